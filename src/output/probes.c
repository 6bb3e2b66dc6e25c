#include "output/probes.h"

#include "case/evaluate.h"

static Probe locate(const Setup *setup, const Input *input)
{
    Scope *scope = setup->scope;
    const Mesh *mesh = setup->problem->mesh;
    LocationList locations = mesh_locate(scope, mesh, evaluate_point(setup, input));
    if (!locations.count) {
        Point low, high;
        mesh_bounds(mesh, &low, &high);
        reject(scope, input->place,
               "probe '%s' lies outside the mesh; give a point in the cells, which lie within %s "
               "to %s",
               input->key, point_text(scope, low, mesh->dimension),
               point_text(scope, high, mesh->dimension));
    }
    return (Probe){input->key, input->key_place, locations};
}

Probes probes_locate(const Setup *setup, InputList points)
{
    Probes probes = {0};
    EACH (point, points)
        PUSH(setup->scope, probes.all, locate(setup, *point));
    return probes;
}

Sampler *probes_sampler(Scope *scope, const DofMap *dofmap, const Probes *probes, ExprList formulas)
{
    Sampler *sampler = sampler_new(scope, dofmap, formulas, false);
    for (int probe = 0; probe < probes->all.count; probe++)
        EACH (location, probes->all.items[probe].locations) {
            QuadratureRule rules[SHAPE_COUNT] = {0};
            rules[dofmap->problem->mesh->cells.items[location->cell].shape] =
                (QuadratureRule){1, &location->reference, NEW(scope, double, 1)};
            sampler_add(sampler, probe, VIEW(IntList, &location->cell, 1), rules);
        }
    return sampler;
}
