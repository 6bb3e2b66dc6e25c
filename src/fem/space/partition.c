#include "fem/space/partition.h"

#include "base/comm.h"
#include "base/plugin.h"

/* A mesh with fewer is solved whole on every rank, since most would have almost nothing to do. */
enum { MIN_CELLS_A_RANK = 2 };

/* The work of a cell goes roughly with the components that live in it. */
static int weight_of(const Problem *problem, int cell)
{
    int weight = 1, descendants = problem_descendants(problem);
    EACH (field, problem->fields)
        if ((*field)->kind != FIELD_SCALAR && cells_have((*field)->cells, cell * descendants))
            weight += (*field)->components * ((*field)->fine ? descendants : 1);
    return weight;
}

/* Partitions the graph of the cells that share a face. */
static void divide(Scope *scope, const Problem *problem, const Partition *partition)
{
    const Mesh *mesh = partition->mesh;
    int size = mesh->cells.count;
    int *starts = NEW(scope, int, size + 1), *weights = NEW(scope, int, size);
    int *adjacent = NEW(scope, int, MAX_SIDES *(size_t)size);
    int next = 0;
    for (int cell = 0; cell < size; cell++) {
        for (int side = 0; side < shape_side_count(mesh->cells.items[cell].shape); side++)
            if (mesh->neighbours[cell][side].cell >= 0)
                adjacent[next++] = mesh->neighbours[cell][side].cell;
        starts[cell + 1] = next;
        weights[cell] = weight_of(problem, cell);
    }
    if (!plugin_load(scope)->partition(size, starts, adjacent, weights, comm_size(),
                                       partition->ranks))
        fail(scope, MC_FAILED, "METIS cannot divide the mesh among %d ranks; use fewer",
             comm_size());
}

const Partition *partition_new(Scope *scope, const Problem *problem)
{
    const Mesh *mesh = problem->coarse ? problem->coarse : problem->mesh;
    if (comm_size() == 1 || mesh->cells.count / MIN_CELLS_A_RANK < comm_size())
        return NULL;
    Partition partition = {.mesh = mesh,
                           .descendants = problem_descendants(problem),
                           .ranks = NEW(scope, int, mesh->cells.count)};
    EACH (term, problem->terms) {
        partition.joins_cells |= term->domain.measure == OVER_INTERIOR_FACES;
        partition.from_both_sides |= term->domain.from_both_sides;
    }
    Scope *temporary = scope_child(scope);
    if (comm_is_root())
        divide(temporary, problem, &partition);
    scope_free(temporary);
    comm_broadcast(partition.ranks, sizeof(int) * (size_t)mesh->cells.count);
    return scope_copy(scope, &partition, 1, sizeof partition);
}

/* A face between two cells belongs to the earlier, unless it is taken from both sides. */
int partition_holders(const Partition *partition, int cell, int ranks[MAX_HOLDERS])
{
    const Mesh *mesh = partition->mesh;
    cell /= partition->descendants;
    int count = 1, sides = shape_side_count(mesh->cells.items[cell].shape);
    ranks[0] = partition->ranks[cell];
    if (!partition->joins_cells)
        return count;
    for (int side = 0; side < sides; side++) {
        int across = mesh->neighbours[cell][side].cell;
        bool integrates = across >= 0 && (across < cell || partition->from_both_sides);
        if (integrates && partition->ranks[across] != ranks[0])
            ranks[count++] = partition->ranks[across];
    }
    return count;
}
