/* Where the circulation meets the solid: a cavity's pressure loads its wall, and the wall gives its
 * volume. */
#include <math.h>

#include "base/text.h"
#include "case/evaluate.h"
#include "case/regions.h"
#include "physics/circulation/circulation.h"
#include "physics/mechanics/equilibrium.h"

/* Of the volume that a cube with the wall's area on one side would have. */
static const double MIN_VOLUME = 1e-9;
/* As a fraction of the unloaded one. */
static const double TYPICAL_VOLUME = 0.1;

static CavitySize size_in(Scope *scope, const Cavity *cavity, SteadyState solid)
{
    Scope *temporary = scope_child(scope);
    const double *rest = NEW(temporary, double, solid.dofmap->size);
    CavitySize size = cavity_measure(cavity_meter(temporary, solid.dofmap, cavity),
                                     (State){.y = solid.y ? solid.y : rest, .rate = rest});
    scope_free(temporary);
    return size;
}

static void require_enclosure(const Setup *setup, const Chamber *chamber, CavitySize size)
{
    int dimension = setup->problem->mesh->dimension;
    double min = MIN_VOLUME * pow(size.area, dimension / fmax(dimension - 1, 1));
    if (size.volume > min)
        return;
    const YamlNode *at = yaml_child(chamber->node, "at");
    if (size.volume < -min)
        reject(setup->scope, at->place,
               "the wall of '%s' faces away from what it encloses, which has the volume %.6g; name "
               "the inner surface%s",
               chamber->name, size.volume,
               yaml_child(chamber->node, "about") ? ", or move 'about'" : "");
    reject(setup->scope, at->place,
           "the wall of '%s' encloses no volume; name a hollow surface, or give a point off it "
           "under 'about'",
           chamber->name);
}

static void require_own_walls(const Setup *setup, const Circulation *circulation)
{
    Scope *scope = scope_child(setup->scope);
    const Mesh *mesh = setup->problem->mesh;
    const char **owners = NEW(scope, const char *, (size_t)mesh->cells.count *MAX_SIDES);
    EACH (chamber, circulation->chambers) {
        FaceList faces = chamber->cavity ? chamber->cavity->wall.faces : (FaceList){0};
        EACH (face, faces) {
            const char **owner = &owners[(size_t)face->cell * MAX_SIDES + (size_t)face->side];
            if (*owner)
                reject(scope, yaml_child(chamber->node, "at")->place,
                       "the wall of '%s' is in part that of '%s'; give each cavity its own",
                       chamber->name, *owner);
            *owner = chamber->name;
        }
    }
    scope_free(scope);
}

static void start_with(const Setup *setup, const Chamber *chamber, CavitySize size)
{
    if (!yaml_child(yaml_child(setup->root, "initial"), chamber->volume->name))
        chamber->volume->initial = value_scalar(expr_constant(setup->graph, size.volume));
    if (chamber->apex)
        chamber->apex->initial = point_value(setup->graph, size.apex);
}

/* Under a known solution any exact value serves, as the apex is only a means to the volume. */
static void declare_apex(const Setup *setup, Chamber *chamber, Point start)
{
    Value exact = point_value(setup->graph, start);
    chamber->apex = problem_field(
        setup->problem, (Field){.name = text_format(setup->scope, "%s.centre", chamber->name),
                                .unit = "mm",
                                .kind = FIELD_SCALAR,
                                .type = VECTOR,
                                .block = problem_block(setup->problem, "circulation"),
                                .typical = 10 * chamber->cavity->displacement->typical,
                                .exact = scope_copy(setup->scope, &exact, 1, sizeof exact)});
}

static void add_load(const Setup *setup, Chamber *chamber, const DofMap *dofmap)
{
    Cavity *cavity = chamber->cavity;
    CavitySize unloaded = size_in(setup->scope, cavity, (SteadyState){.dofmap = dofmap});
    require_enclosure(setup, chamber, unloaded);
    if (cavity->rim.points.count)
        declare_apex(setup, chamber, unloaded.apex);
    start_with(setup, chamber, unloaded);
    chamber->volume->resting = value_scalar(expr_constant(setup->graph, unloaded.volume));
    chamber->volume->typical = TYPICAL_VOLUME * unloaded.volume;

    /* The solid's own start takes the pressure at rest. */
    const YamlNode *preload = yaml_child(chamber->node, "preload");
    const YamlNode *rival = yaml_child(yaml_child(setup->root, "initial"), chamber->volume->name);
    if (preload && rival)
        reject(setup->scope, rival->key_place,
               "this and the 'preload' both say how full '%s' starts; keep one", chamber->name);
    Expr start = expr_constant(setup->graph, evaluate_number(setup, preload, 0));
    chamber->pressure->initial = value_scalar(start);
    chamber->pressure->resting = setup_load(setup, value_scalar(start), chamber->node->place);
    add_surface_flux(setup, cavity->displacement, cavity->wall,
                     formula(with(cavity->names, "p", chamber->pressure->value), "-p * cof(F) * N"),
                     chamber->node->key_place);
}

void circulation_add_loads(const Setup *setup, Circulation *circulation)
{
    Scope *scope = scope_child(setup->scope);
    const DofMap *dofmap = dofmap_new(scope, setup->problem);
    EACH (chamber, circulation->chambers)
        if (chamber->cavity) {
            CavityCase source = cavity_read(scope, chamber->node);
            *chamber->cavity =
                cavity_new(setup, &source, problem_find_field(setup->problem, "displacement"));
            add_load(setup, chamber, dofmap);
        }
    require_own_walls(setup, circulation);
    scope_free(scope);
}

static void add_wall(const Setup *setup, const Circulation *circulation, const CircuitEquation *row,
                     const SteadyState *preloaded)
{
    const Chamber *chamber = row->walled;
    const Cavity *cavity = chamber->cavity;
    Graph *graph = setup->graph;
    Expr enclosed = chamber->volume->resting.at[0];
    if (preloaded) {
        CavitySize size = size_in(setup->scope, cavity, *preloaded);
        start_with(setup, chamber, size);
        enclosed = expr_constant(graph, size.volume);
    }
    Value apex = chamber->apex ? chamber->apex->value : point_value(graph, cavity->about);
    if (chamber->apex)
        problem_term(setup->problem, (Term){chamber->apex, cavity->rim,
                                            .source = formula(with(cavity->names, "apex", apex),
                                                              "apex - position")});
    circuit_add_term(setup, circulation, row->decides, chamber->volume->value.at[0],
                     expr_subtract(graph, chamber->volume->initial.at[0], enclosed));
    problem_term(
        setup->problem,
        (Term){row->decides, cavity->wall,
               .source = value_scalar(expr_negate(graph, cavity_volume_density(cavity, apex)))});
}

void circuit_add_walls(const Setup *setup, const Circulation *circulation,
                       const Mechanics *mechanics)
{
    EACH (equation, circulation->equations)
        if (equation->walled)
            add_wall(setup, circulation, equation, equilibrium_preloaded(mechanics));
}
