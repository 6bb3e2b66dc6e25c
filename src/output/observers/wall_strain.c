/* Frohlich 2022, definition 7.4: the mean over a wall of its thickness at first over its thickness
 * now, less 1. We take the mean by area, and not by nodes, so that it converges. */
#include "case/boundary/surface.h"
#include "case/regions.h"
#include "mesh/search/nearest.h"
#include "mesh/vectors.h"
#include "output/observer.h"

typedef struct {
    Observer observer;
    Scope *scope;
    const Field *displacement;
    const DofMap *dofmap;
    Domain inner;
    Nearest outer;
    Sampler *sampler;
    /* For each quadrature point of the inner surface, the nearest point of the outer one. */
    LocationList partners;
    LIST(Point) positions; /* of the partners, in the reference shape */
    /* The rest belongs to the evaluation in hand. */
    Point *moves; /* the displacements of the partners */
    int next;
    double area, sum;
} Wall;

static void find_partner(void *context, const Sample *sample)
{
    Wall *wall = context;
    const Mesh *mesh = wall->dofmap->problem->mesh;
    Location partner = nearest_find(&wall->outer, sample_position(wall->dofmap, sample));
    Point position = mesh_map(mesh, partner.cell, partner.reference).position;
    for (int axis = mesh->dimension; axis < 3; axis++)
        position.at[axis] = 0;
    PUSH(wall->scope, wall->partners, partner);
    PUSH(wall->scope, wall->positions, position);
}

static void attach(Observer *observer, System *system)
{
    Wall *wall = (Wall *)observer;
    const double *rest = NEW(wall->scope, double, system->dofmap->size);
    ExprList components = {0};
    for (int axis = 0; axis < wall->displacement->components; axis++)
        PUSH(wall->scope, components, wall->displacement->value.at[axis]);
    wall->dofmap = system->dofmap;
    wall->sampler = sampler_over(wall->scope, system->dofmap, components, wall->inner);
    sampler_visit(wall->sampler, (State){.y = rest, .rate = rest}, find_partner, wall);
    wall->moves = NEW(wall->scope, Point, wall->partners.count);
}

static void add_sample(void *context, const Sample *sample)
{
    Wall *wall = context;
    int partner = wall->next++;
    Point first = vector_plus(wall->positions.items[partner], -1,
                              sample_position(wall->dofmap, sample)),
          now = first;
    for (int axis = 0; axis < wall->displacement->components; axis++)
        now.at[axis] += wall->moves[partner].at[axis] - sample->values[axis];
    wall->area += sample->weight;
    wall->sum += sample->weight * (vector_length(first) / vector_length(now) - 1);
}

static void evaluate(Observer *observer, State state, double *strain)
{
    Wall *wall = (Wall *)observer;
    dofmap_vectors(wall->dofmap, wall->displacement, state.y, wall->partners, wall->moves);
    wall->next = 0;
    wall->area = wall->sum = 0;
    sampler_visit(wall->sampler, state, add_sample, wall);
    *strain = wall->sum / wall->area;
}

static void require_apart(const Setup *setup, Surface inner, Surface outer)
{
    const Mesh *mesh = setup->problem->mesh;
    bool *on_inner = NEW(setup->scope, bool, mesh->nodes.count);
    EACH (node, inner.nodes)
        on_inner[*node] = true;
    EACH (node, outer.nodes)
        if (on_inner[*node])
            reject(setup->scope, outer.node->place,
                   "the wall has no thickness at %s; give two surfaces that do not meet",
                   point_text(setup->scope, mesh->nodes.items[*node], mesh->dimension));
}

Observer *wall_strain_observer(const Physics *physics, const Probes *probes,
                               const ObserverCase *source)
{
    (void)probes;
    const Setup *setup = &physics->setup;
    Scope *scope = setup->scope;
    const Field *displacement = observer_displacement(physics, source->entry);
    CellSet solid = displacement->cells;
    Surface inner = select_surface(setup, source->wall.inner, solid);
    Surface outer = select_surface(setup, source->wall.outer, solid);
    require_apart(setup, inner, outer);
    Wall *wall = NEW(scope, Wall, 1);
    wall->observer =
        (Observer){.place = source->entry->key_place, .attach = attach, .evaluate = evaluate};
    wall->scope = scope;
    wall->displacement = displacement;
    wall->inner = over_surface(setup, inner, solid);
    wall->outer = nearest_new(scope, setup->problem->mesh, over_surface(setup, outer, solid).faces);
    PUSH(scope, wall->observer.columns, observer_column(scope, source->entry->key, "strain", NULL));
    return &wall->observer;
}
