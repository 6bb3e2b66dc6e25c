/* The basis functions of a group's variables at its points, on either of two meshes. */
#include <string.h>

#include "fem/element/group_setup.h"

static int find_or_add(Scope *scope, IntList *list, int item)
{
    for (int i = 0; i < list->count; i++)
        if (list->items[i] == item)
            return i;
    PUSH(scope, *list, item);
    return list->count - 1;
}

static MeshTransfer transfer_new(Scope *scope, const ElementGroup *group, int side)
{
    const Problem *problem = group->dofmap->problem;
    QuadratureRule rule = group->rules[side];
    Shape shape = group->shapes[side];
    bool coarse = group->point_set.coarse;
    MeshTransfer transfer = {.containing = NEW(scope, int, rule.count),
                             .maps = NEW(scope, Affine, rule.count)};
    for (int point = 0; point < rule.count; point++) {
        int descendant = coarse ? descendant_holding(shape, problem->levels, rule.points[point])
                                : group->elements.items[0].cell % problem_descendants(problem);
        transfer.containing[point] = find_or_add(scope, &transfer.descendants, descendant);
        Affine to_ancestor = descendant_map(shape, problem->levels, descendant);
        transfer.maps[point] = coarse ? affine_inverse(&to_ancestor) : to_ancestor;
    }
    return transfer;
}

void group_set_up_transfers(Scope *scope, ElementGroup *group)
{
    if (!group->dofmap->problem->coarse)
        return;
    for (int side = 0; side < 2; side++)
        group->transfers[side] = transfer_new(scope, group, side);
}

bool group_is_collocated(const ElementGroup *group, int v)
{
    if (group->point_set.points == AT_EACH_NODE)
        return true;
    Variable variable = group->variables.items[v];
    Shape shape = group->shapes[variable.side];
    return variable_field(variable)->kind == FIELD_POINTWISE &&
           group->rules[variable.side].points == variable.space->rules[shape].points;
}

/* Only the cell that contains the point contributes. The chain rule carries its reference gradients
 * into this element's reference cell. */
static void basis_on_other_mesh(const ElementGroup *group, int v, int point, double *basis)
{
    Variable variable = group->variables.items[v];
    const MeshTransfer *transfer = &group->transfers[variable.side];
    const Affine *map = &transfer->maps[point];
    int count = group_variable_size(group, v);
    int nodes = count / group_cells_spanned(group, variable);
    Point mapped = affine_apply(map, group->rules[variable.side].points[point]);
    double there[JET_SIZE * MAX_NODES];
    space_basis(variable.space, group->shapes[variable.side], mapped, there);
    memset(basis, 0, sizeof(double) * JET_SIZE * (size_t)count);
    basis += transfer->containing[point] * nodes;
    for (int node = 0; node < nodes; node++) {
        basis[node] = there[node];
        for (int i = 0; i < 3; i++)
            for (int j = 0; j < 3; j++)
                basis[(1 + j) * count + node] += there[(1 + i) * nodes + node] * map->slopes[i][j];
    }
}

void group_basis(const ElementGroup *group, int v, int point, double *basis)
{
    Variable variable = group->variables.items[v];
    if (variable_is_on_other_mesh(group->dofmap, group->point_set, variable))
        basis_on_other_mesh(group, v, point, basis);
    else
        space_basis(variable.space, group->shapes[variable.side],
                    group->rules[variable.side].points[point], basis);
}
