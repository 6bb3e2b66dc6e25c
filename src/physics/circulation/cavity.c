#include "physics/circulation/cavity.h"

#include "case/boundary/surface.h"
#include "case/evaluate.h"
#include "case/regions.h"
#include "expr/derive.h"
#include "mesh/rim.h"
#include "mesh/vectors.h"

/* Each opening adds unknowns and terms. A wall with more was surely selected by mistake. */
enum { MAX_OPENINGS = 64 };

typedef struct {
    const Mesh *mesh;
    const bool *on_rim; /* [node] */
} RimFunction;

/* The function of degree 1 that is 1 at a rim's vertices and 0 at all others, and its gradient. */
static void evaluate_rim_function(const void *context, int cell, Point reference, double *jet)
{
    const RimFunction *function = context;
    Shape shape = function->mesh->cells.items[cell].shape;
    double basis[MAX_NODES];
    Point gradients[MAX_NODES], gradient = {{0}};
    shape_basis(shape, 1, reference, basis, gradients);
    jet[0] = 0;
    for (int a = 0; a < shape_node_count(shape, 1); a++)
        if (function->on_rim[mesh_cell_nodes(function->mesh, cell)[a]]) {
            jet[0] += basis[a];
            gradient = vector_plus(gradient, 1, gradients[a]);
        }
    CellMap map = mesh_map(function->mesh, cell, reference);
    for (int j = 0; j < 3; j++)
        jet[1 + j] = vector_dot(gradient,
                                (Point){{map.inverse[0][j], map.inverse[1][j], map.inverse[2][j]}});
}

/* x is measured from a point of the rim, which changes nothing but the rounding. In two dimensions
 * a rim has no length, and the half becomes 1. */
static Value opening_area(const Setup *setup, const Cavity *cavity, Rim rim)
{
    const Mesh *mesh = setup->problem->mesh;
    bool *on_rim = NEW(setup->scope, bool, mesh->nodes.count);
    EACH (vertex, rim)
        on_rim[vertex->node] = true;
    RimFunction *function =
        scope_copy(setup->scope, &(RimFunction){mesh, on_rim}, 1, sizeof *function);
    Value jet = problem_coefficient(
        setup->problem,
        (Coefficient){.count = JET_SIZE, .evaluate = evaluate_rim_function, .context = function});
    Names *names = with(cavity->names, "w", value_scalar(jet.at[0]));
    names_bind(names, "Grad_w", (Value){VECTOR, {jet.at[1], jet.at[2], jet.at[3]}});
    names_bind(names, "origin", point_value(setup->graph, mesh->nodes.items[rim.items[0].node]));
    return formula(
        names, "w * cof(F) * N + cross(position - origin, F * cross(N, Grad_w)) / (dimension - 1)");
}

Cavity cavity_new(const Setup *setup, const CavityCase *source, Field *displacement)
{
    Scope *scope = setup->scope;
    const Mesh *mesh = setup->problem->mesh;
    CellSet solid = displacement ? displacement->cells : NULL;
    Surface wall = select_surface(setup, source->at, solid);
    Cavity cavity = {.displacement = displacement,
                     .wall = over_surface(setup, wall, solid),
                     .names = on_surface(setup)};
    names_bind(cavity.names, "dimension",
               value_scalar(expr_constant(setup->graph, mesh->dimension)));
    names_bind(cavity.names, "position",
               formula(setup->physics, displacement ? "[x, y, z] + displacement" : "[x, y, z]"));
    if (source->about) {
        cavity.about = evaluate_point(setup, source->about);
        return cavity;
    }
    RimList rims = rims_of(scope, mesh, wall.faces);
    if (rims.count > MAX_OPENINGS)
        reject(scope, source->at->place,
               "this wall has %d openings; name all of the inner surface, or give a point under "
               "'about'",
               rims.count);
    EACH (rim, rims) {
        Opening opening = {.rim = {.measure = OVER_POINTS}, .area = {VECTOR}};
        EACH (vertex, *rim)
            PUSH(scope, opening.rim.points, (WeightedPoint){vertex->location, vertex->weight});
        if (cavity.openings.count)
            opening.area = opening_area(setup, &cavity, *rim);
        PUSH(scope, cavity.openings, opening);
    }
    return cavity;
}

Expr cavity_volume_density(const Cavity *cavity, const Value *centres)
{
    Value apex = cavity->openings.count ? centres[0]
                                        : point_value(names_graph(cavity->names), cavity->about);
    Names *names = with(cavity->names, "apex", apex);
    Value density = formula(names, "dot(apex - position, cof(F) * N) / dimension");
    for (int k = 1; k < cavity->openings.count; k++) {
        names_bind(names, "so_far", density);
        names_bind(names, "centre", centres[k]);
        names_bind(names, "B", cavity->openings.items[k].area);
        density = formula(names, "so_far + dot(centre - apex, B) / dimension");
    }
    return density.at[0];
}

Value point_value(Graph *graph, Point point)
{
    Value value = {.type = VECTOR};
    for (int axis = 0; axis < 3; axis++)
        value.at[axis] = expr_constant(graph, point.at[axis]);
    return value;
}

/* V is affine in the centres. So the integrals are V with all of them at the origin, the area, and
 * then the derivatives of V by the coordinates of each. */
enum { AT_ORIGIN, AREA, DERIVATIVES };

struct CavityMeter {
    const DofMap *dofmap;
    Cavity cavity;
    Sampler *sampler;
    double *sums;
    LocationList rims;    /* the points of one after another */
    Point *displacements; /* at those */
    Point *centres;
};

static ExprList meter_integrands(Scope *scope, Graph *graph, const Cavity *cavity)
{
    int count = cavity->openings.count;
    Value *centres = NEW(scope, Value, count);
    ExprList symbols = {0};
    for (int i = 0; i < 3 * count; i++) {
        PUSH(scope, symbols, expr_symbol(graph, true));
        centres[i / 3].type = VECTOR;
        centres[i / 3].at[i % 3] = symbols.items[i];
    }
    Expr density = cavity_volume_density(cavity, centres);
    ExprList integrands =
        VIEW(ExprList, NEW(scope, Expr, DERIVATIVES + symbols.count), DERIVATIVES + symbols.count);
    expr_gradient(graph, density, symbols.items, symbols.count, integrands.items + DERIVATIVES);
    for (int i = 0; i < 3 * count; i++)
        centres[i / 3].at[i % 3] = EXPR_ZERO;
    integrands.items[AT_ORIGIN] = cavity_volume_density(cavity, centres);
    integrands.items[AREA] = EXPR_ONE;
    return integrands;
}

CavityMeter *cavity_meter(Scope *scope, const DofMap *dofmap, const Cavity *cavity)
{
    ExprList integrands = meter_integrands(scope, dofmap->problem->graph, cavity);
    CavityMeter meter = {dofmap, *cavity, sampler_over(scope, dofmap, integrands, cavity->wall),
                         .sums = NEW(scope, double, integrands.count),
                         .centres = NEW(scope, Point, cavity->openings.count)};
    EACH (opening, cavity->openings)
        EACH (point, opening->rim.points)
            PUSH(scope, meter.rims, point->location);
    meter.displacements = NEW(scope, Point, meter.rims.count);
    return scope_copy(scope, &meter, 1, sizeof meter);
}

static void find_centres(const CavityMeter *meter, const double *y)
{
    const Mesh *mesh = meter->dofmap->problem->mesh;
    const Field *displacement = meter->cavity.displacement;
    if (displacement)
        dofmap_vectors(meter->dofmap, displacement, y, meter->rims, meter->displacements);
    const Point *moved = meter->displacements;
    Point *centre = meter->centres;
    EACH (opening, meter->cavity.openings) {
        *centre = (Point){{0}};
        EACH (point, opening->rim.points) {
            Point position =
                mesh_map(mesh, point->location.cell, point->location.reference).position;
            for (int axis = 0; axis < mesh->dimension; axis++)
                centre->at[axis] += point->weight * (position.at[axis] + moved->at[axis]);
            moved++;
        }
        centre++;
    }
}

CavitySize cavity_measure(CavityMeter *meter, State state)
{
    sampler_integrate(meter->sampler, state, meter->sums);
    find_centres(meter, state.y);
    CavitySize size = {meter->sums[AT_ORIGIN], meter->sums[AREA], meter->centres};
    for (int i = 0; i < 3 * meter->cavity.openings.count; i++)
        size.volume += size.centres[i / 3].at[i % 3] * meter->sums[DERIVATIVES + i];
    return size;
}
