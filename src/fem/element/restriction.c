/* The element restriction: the map between a vector like y and the dofs of a batch of elements. */
#include "base/simd.h"
#include "fem/element/group_setup.h"

/* Each state of a model is a stream through memory, and there are more of them than the processor
 * prefetches by itself. They are fetched this many entries ahead. */
enum { PREFETCH_DISTANCE = 4 * LANES };

static void count_dofs(Scope *scope, ElementGroup *group)
{
    int *starts = group->starts = NEW(scope, int, group->variables.count + 1);
    for (int v = 0; v < group->variables.count; v++) {
        Variable variable = group->variables.items[v];
        int nodes = group->point_set.points == AT_EACH_NODE
                        ? 1
                        : space_node_count(variable.space, group->shapes[variable.side]);
        starts[v + 1] = starts[v] + group_cells_spanned(group, variable) * nodes;
    }
    RoleBounds bounds = variables_bounds(group->variables);
    group->global_end = starts[bounds.global_end];
    group->interpolated_end = starts[bounds.interpolated_end];
    group->local_start = starts[bounds.local_start];
    group->states_start = starts[bounds.states_start];
    group->size = starts[group->variables.count];
}

static void number_variable(const ElementGroup *group, int v, int batch, int lane)
{
    const DofMap *dofmap = group->dofmap;
    PointSet point_set = group->point_set;
    Variable variable = group->variables.items[v];
    Face element = group_element(group, batch, lane);
    if (variable.side)
        element =
            point_set_mesh(dofmap->problem, point_set)->neighbours[element.cell][element.side];
    bool is_finer = point_set.coarse && variable_is_on_other_mesh(dofmap, point_set, variable);
    int cells = group_cells_spanned(group, variable);
    int nodes = group_variable_size(group, v) / cells;
    int *dofs =
        group->dofs + ((size_t)batch * (size_t)group->size + (size_t)group->starts[v]) * LANES;
    for (int k = 0; k < cells; k++) {
        int cell = point_set_cell(dofmap->problem, point_set, element.cell);
        if (is_finer)
            cell += group->transfers[variable.side].descendants.items[k];
        for (int i = 0; i < nodes; i++, dofs += LANES) {
            int node = point_set.points == AT_EACH_NODE ? element.side : i;
            dofs[lane] = space_dof(dofmap, variable.space, cell, node, variable.component);
        }
    }
}

/* A run is gathered by vector loads. */
static void find_runs(Scope *scope, ElementGroup *group)
{
    group->runs = NEW(scope, int, group->size);
    for (int local = 0; local < group->size; local++) {
        int first = group_dofs(group, 0, local)[0], count = 0;
        while (count < group->elements.count &&
               group_dofs(group, count / LANES, local)[count % LANES] == first + count)
            count++;
        group->runs[local] = count == group->elements.count ? first : -1;
    }
}

void group_set_up_restriction(Scope *scope, ElementGroup *group)
{
    count_dofs(scope, group);
    size_t count = (size_t)group->batches * (size_t)group->size * LANES;
    group->dofs = NEW(scope, int, count);
#pragma omp parallel for schedule(static) if (group->batches >= MIN_PARALLEL_SETUP_BATCHES)
    for (int batch = 0; batch < group->batches; batch++)
        for (int lane = 0; lane < LANES; lane++)
            for (int v = 0; v < group->variables.count; v++)
                number_variable(group, v, batch, lane);
    find_runs(scope, group);
}

FOR_EACH_PROCESSOR
void group_gather(const ElementGroup *group, int batch, int from, int to, const double *vector,
                  Lanes *local)
{
    bool full = group_lanes(group, batch) == LANES;
    const int *at = group_dofs(group, batch, from), *runs = group->runs;
    for (int i = from; i < to; i++, at += LANES) {
        Four *halves = (Four *)&local[i];
        if (full && runs[i] >= 0) {
            const double *run = vector + runs[i] + batch * LANES;
            __builtin_prefetch(run + PREFETCH_DISTANCE);
            halves[0] = *(const LooseFour *)run;
            halves[1] = *(const LooseFour *)(run + 4);
        } else {
            __builtin_prefetch(at + 2 * LANES * group->size);
            halves[0] = (Four){vector[at[0]], vector[at[1]], vector[at[2]], vector[at[3]]};
            halves[1] = (Four){vector[at[4]], vector[at[5]], vector[at[6]], vector[at[7]]};
        }
    }
}

void group_scatter(const ElementGroup *group, int batch, int from, int to, const Lanes *local,
                   double *vector)
{
    int lanes = group_lanes(group, batch);
    const int *at = group_dofs(group, batch, from);
    for (int i = from; i < to; i++, at += LANES) {
        const double *values = (const double *)&local[i];
#pragma GCC unroll 8
        for (int lane = 0; lane < LANES; lane++)
            if (lane < lanes)
                vector[at[lane]] += values[lane];
    }
}

__attribute__((always_inline)) static inline void
store(const ElementGroup *group, int batch, int dof, const double *values, double *vector)
{
    if (group->runs[dof] >= 0 && group_lanes(group, batch) == LANES) {
        double *run = vector + group->runs[dof] + batch * LANES;
        __builtin_prefetch(run + PREFETCH_DISTANCE, 1);
        *(LooseFour *)run = *(const Four *)values;
        *(LooseFour *)(run + 4) = *(const Four *)(values + 4);
        return;
    }
    const int *at = group_dofs(group, batch, dof);
#pragma GCC unroll 8
    for (int lane = 0; lane < LANES; lane++)
        vector[at[lane]] = values[lane];
}

FOR_EACH_PROCESSOR
void group_store(const ElementGroup *group, int batch, int from, int to, const Lanes *local,
                 double *vector)
{
    for (int dof = from; dof < to; dof++)
        store(group, batch, dof, (const double *)&local[dof], vector);
}

FOR_EACH_PROCESSOR
void group_store_one(const ElementGroup *group, int batch, int dof, const Lanes *values,
                     double *vector)
{
    store(group, batch, dof, (const double *)values, vector);
}
