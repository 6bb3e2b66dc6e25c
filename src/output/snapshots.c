#include "output/snapshots.h"

#include <math.h>
#include <string.h>

#include "base/comm.h"
#include "base/text.h"
#include "output/observer.h"

/* A larger mesh sets up its sample points anew for each snapshot, to save memory. */
enum { MAX_CELLS_KEPT = 100000 };

static void add_fibre(Scope *scope, const Problem *problem, const Value *fibre,
                      Quantities *quantities)
{
    const char *name = "fibre";
    if (problem_find_field(problem, name)) /* a field of the user's own keeps its name */
        return;
    for (int i = 0; i < 3; i++) {
        PUSH(scope, quantities->columns,
             (Column){.name = text_format(scope, "%s%s", name, component_suffix(VECTOR, i))});
        PUSH(scope, quantities->formulas, fibre->at[i]);
        PUSH(scope, quantities->cells, NULL);
        PUSH(scope, quantities->axes, i);
    }
}

Snapshots *snapshots_new(Scope *scope, const DofMap *dofmap, const Value *fibre)
{
    const Mesh *mesh = dofmap->problem->mesh;
    Snapshots *snapshots = NEW(scope, Snapshots, 1);
    snapshots->mesh = mesh;
    snapshots->quantities = quantities_of(scope, dofmap->problem, true);
    snapshots->fibre = snapshots->quantities.columns.count;
    if (fibre)
        add_fibre(scope, dofmap->problem, fibre, &snapshots->quantities);
    snapshots->size = (size_t)snapshots->quantities.columns.count * (size_t)mesh->nodes.count;
    snapshots->values = NEW(scope, double, snapshots->size);
    snapshots->counts = NEW(scope, int, snapshots->size);
    observer_nodal_rules(scope, mesh, snapshots->nodes);
    snapshots->sampler = sampler_new(scope, dofmap, snapshots->quantities.formulas, false);
    if (mesh->cells.count <= MAX_CELLS_KEPT)
        sampler_add(snapshots->sampler, 0, cells_listed(scope, mesh, NULL), snapshots->nodes);
    return snapshots;
}

/* -1 if the fibre at a node points against those that other cells have given it. */
static double fibre_sign(const Snapshots *snapshots, size_t node, const double *values)
{
    double agreement = 0;
    for (int i = snapshots->fibre; i < snapshots->quantities.columns.count; i++)
        agreement +=
            values[i] * snapshots->values[(size_t)i * (size_t)snapshots->mesh->nodes.count + node];
    return agreement < 0 ? -1 : 1;
}

/* A formula can be undefined at a corner of a cell that is sound at its quadrature points. */
static void add_to_node(void *context, const Sample *sample)
{
    Snapshots *snapshots = context;
    if (!comm_is_root())
        return;
    size_t node = (size_t)mesh_cell_nodes(snapshots->mesh, sample->cell)[sample->point];
    double sign = fibre_sign(snapshots, node, sample->values);
    for (int i = 0; i < snapshots->quantities.columns.count; i++) {
        double value = sample->values[i];
        if (!cells_have(snapshots->quantities.cells.items[i], sample->cell) || !isfinite(value))
            continue;
        size_t at = (size_t)i * (size_t)snapshots->mesh->nodes.count + node;
        snapshots->values[at] += i < snapshots->fibre ? value : sign * value;
        snapshots->counts[at]++;
    }
}

void snapshots_append(Snapshots *snapshots, double time, State state)
{
    size_t size = comm_is_root() ? snapshots->size : 0;
    memset(snapshots->values, 0, sizeof(double) * size);
    memset(snapshots->counts, 0, sizeof(int) * size);
    if (snapshots->mesh->cells.count <= MAX_CELLS_KEPT)
        sampler_visit(snapshots->sampler, state, add_to_node, snapshots);
    else
        sampler_sweep(snapshots->sampler, NULL, snapshots->nodes, state, add_to_node, snapshots);
    for (size_t i = 0; i < size; i++)
        snapshots->values[i] /= snapshots->counts[i] ? snapshots->counts[i] : 1;
    if (snapshots->file)
        field_file_append(snapshots->file, time, snapshots->values);
}
