#include "physics/circulation/cavity.h"

#include "case/boundary/surface.h"
#include "case/evaluate.h"
#include "case/regions.h"
#include "mesh/rim.h"

Cavity cavity_new(const Setup *setup, const CavityCase *source, Field *displacement)
{
    Scope *scope = setup->scope;
    const Mesh *mesh = setup->problem->mesh;
    CellSet solid = displacement ? displacement->cells : NULL;
    Surface wall = select_surface(setup, source->at, solid);
    Cavity cavity = {.displacement = displacement,
                     .wall = over_surface(setup, wall, solid),
                     .rim = {.measure = OVER_POINTS},
                     .names = on_surface(setup)};
    names_bind(cavity.names, "dimension",
               value_scalar(expr_constant(setup->graph, mesh->dimension)));
    names_bind(cavity.names, "position",
               formula(setup->physics, displacement ? "[x, y, z] + displacement" : "[x, y, z]"));
    if (source->about) {
        cavity.about = evaluate_point(setup, source->about);
        return cavity;
    }
    Rim rim = rim_of(scope, mesh, wall.faces);
    EACH (vertex, rim)
        PUSH(scope, cavity.rim.points, (WeightedPoint){vertex->location, vertex->weight});
    return cavity;
}

Expr cavity_volume_density(const Cavity *cavity, Value apex)
{
    return formula(with(cavity->names, "apex", apex),
                   "dot(apex - position, cof(F) * N) / dimension")
        .at[0];
}

Value point_value(Graph *graph, Point point)
{
    Value value = {.type = VECTOR};
    for (int axis = 0; axis < 3; axis++)
        value.at[axis] = expr_constant(graph, point.at[axis]);
    return value;
}

/* V is affine in the apex, so it is integrated for the three unit vectors and for the origin. The
 * last integral is the area. */
enum { ORIGIN = 3, AREA, SUMS };

struct CavityMeter {
    const DofMap *dofmap;
    Cavity cavity;
    Sampler *sampler;
    LocationList rim;
    Point *displacements; /* at those */
};

CavityMeter *cavity_meter(Scope *scope, const DofMap *dofmap, const Cavity *cavity)
{
    ExprList integrands = {0};
    for (int i = 0; i <= ORIGIN; i++) {
        Value apex = point_value(dofmap->problem->graph, (Point){{i == 0, i == 1, i == 2}});
        PUSH(scope, integrands, cavity_volume_density(cavity, apex));
    }
    PUSH(scope, integrands, EXPR_ONE);
    CavityMeter meter = {dofmap, *cavity, sampler_over(scope, dofmap, integrands, cavity->wall),
                         .displacements = NEW(scope, Point, cavity->rim.points.count)};
    EACH (point, cavity->rim.points)
        PUSH(scope, meter.rim, point->location);
    return scope_copy(scope, &meter, 1, sizeof meter);
}

static Point apex_of(const CavityMeter *meter, const double *y)
{
    const Mesh *mesh = meter->dofmap->problem->mesh;
    const Field *displacement = meter->cavity.displacement;
    Point apex = meter->cavity.about;
    if (displacement)
        dofmap_vectors(meter->dofmap, displacement, y, meter->rim, meter->displacements);
    for (int i = 0; i < meter->rim.count; i++) {
        Location at = meter->rim.items[i];
        Point position = mesh_map(mesh, at.cell, at.reference).position;
        for (int axis = 0; axis < mesh->dimension; axis++)
            apex.at[axis] += meter->cavity.rim.points.items[i].weight *
                             (position.at[axis] + meter->displacements[i].at[axis]);
    }
    return apex;
}

CavitySize cavity_measure(CavityMeter *meter, State state)
{
    double sums[SUMS];
    sampler_integrate(meter->sampler, state, sums);
    CavitySize size = {sums[ORIGIN], sums[AREA], apex_of(meter, state.y)};
    for (int axis = 0; axis < 3; axis++)
        size.volume += size.apex.at[axis] * (sums[axis] - sums[ORIGIN]);
    return size;
}
