#include "fem/space/dofmap.h"

#include <limits.h>
#include <string.h>

#include "base/comm.h"
#include "fem/space/cell_classes.h"
#include "fem/space/halo.h"

/* The entries of Space.numbers for which there is no dof. */
enum {
    UNSEEN = -1,    /* it is in none of the field's cells */
    EQUAL_DOF = -2, /* it will share the dof of a scalar, which is not yet numbered */
    ABSENT = -3,    /* only other ranks have it */
    UNNUMBERED = -4 /* this rank has it, and will number it */
};

int space_dof(const DofMap *dofmap, const Space *space, int cell, int node, int component)
{
    const Field *field = space->field;
    int number = 0;
    cell /= space->descendants;
    if (field->kind == FIELD_CONTINUOUS)
        number = space->numbers[mesh_cell_nodes(space->mesh, cell)[node]];
    else if (field->kind == FIELD_NODAL)
        number = space->numbers[dofmap->classes[cell]] +
                 dofmap->sites[space->mesh->cells.items[cell].first + node];
    else if (field->kind != FIELD_SCALAR)
        number = space->numbers[cell] + node;
    return space->first + field->components * number + component;
}

bool dofmap_owns(const DofMap *dofmap, int cell)
{
    const Partition *partition = dofmap->partition;
    return !partition || partition->ranks[cell / partition->descendants] == comm_rank();
}

void dofmap_add(const DofMap *dofmap, double *values, size_t count)
{
    if (dofmap->partition)
        comm_sum_array(values, count);
}

RealList dofmap_gather(Scope *scope, const DofMap *dofmap, RealList own)
{
    return dofmap->partition ? comm_gather(scope, own) : own;
}

bool dofmap_has_dofs(const DofMap *dofmap, const Field *field, int cell)
{
    if (!dofmap->partition || field_is_local(field))
        return dofmap_owns(dofmap, cell);
    int ranks[MAX_HOLDERS];
    int count = partition_holders(dofmap->partition, cell, ranks);
    for (int i = 0; i < count; i++)
        if (ranks[i] == comm_rank())
            return true;
    return false;
}

/* The nodes of a space, on this rank and on all. A count that overflows an int is refused
 * afterwards, so the numbers that it leaves are never used. */
typedef struct {
    long here, total;
} NodeCount;

static int *unseen_numbers(Scope *scope, int count)
{
    int *numbers = NEW(scope, int, count);
    for (int i = 0; i < count; i++)
        numbers[i] = UNSEEN;
    return numbers;
}

static NodeCount number_mesh_nodes(Scope *scope, const DofMap *dofmap, Space *space)
{
    const Field *field = space->field;
    const Mesh *mesh = space->mesh;
    space->numbers = unseen_numbers(scope, dofmap->problem->mesh->nodes.count);
    EACH (equal, dofmap->problem->equal_dofs)
        if (equal->field == field)
            EACH (node, equal->nodes)
                space->numbers[*node] = EQUAL_DOF;
    NodeCount count = {0};
    for (int cell = 0; cell < mesh->cells.count; cell++) {
        if (!cells_have(field->cells, cell * space->descendants))
            continue;
        bool here = dofmap_has_dofs(dofmap, field, cell * space->descendants);
        int nodes = space_node_count(space, mesh->cells.items[cell].shape);
        for (int node = 0; node < nodes; node++) {
            int *number = &space->numbers[mesh_cell_nodes(mesh, cell)[node]];
            if (*number == UNSEEN) {
                *number = ABSENT;
                count.total++;
            }
            if (*number == ABSENT && here)
                *number = UNNUMBERED;
        }
    }
    Scope *temporary = scope_child(scope);
    IntList order = mesh_node_order(temporary, mesh);
    EACH (node, order)
        if (space->numbers[*node] == UNNUMBERED)
            space->numbers[*node] = (int)count.here++;
    scope_free(temporary);
    return count;
}

static NodeCount number_cell_nodes(Scope *scope, const DofMap *dofmap, Space *space)
{
    const Mesh *mesh = space->mesh;
    space->numbers = unseen_numbers(scope, mesh->cells.count);
    NodeCount count = {0};
    for (int cell = 0; cell < mesh->cells.count; cell++) {
        if (!cells_have(space->field->cells, cell * space->descendants))
            continue;
        int nodes = space_node_count(space, mesh->cells.items[cell].shape);
        count.total += nodes;
        space->numbers[cell] = ABSENT;
        if (dofmap_has_dofs(dofmap, space->field, cell * space->descendants)) {
            space->numbers[cell] = (int)count.here;
            count.here += nodes;
        }
    }
    return count;
}

static NodeCount number_sites(Scope *scope, const DofMap *dofmap, Space *space)
{
    bool *lives = NEW(scope, bool, dofmap->class_count);
    for (int cell = 0; cell < space->mesh->cells.count; cell++)
        lives[dofmap->classes[cell]] = cells_have(space->field->cells, cell);
    space->numbers = NEW(scope, int, dofmap->class_count);
    NodeCount count = {0};
    for (int cell_class = 0; cell_class < dofmap->class_count; cell_class++)
        if (lives[cell_class]) {
            space->numbers[cell_class] = (int)count.here;
            count.here += dofmap->class_sites[cell_class].count;
            count.total += dofmap->site_totals[cell_class];
        }
    return count;
}

static NodeCount number_nodes(Scope *scope, const DofMap *dofmap, Space *space)
{
    switch (space->field->kind) {
    case FIELD_SCALAR:
        return (NodeCount){1, 1};
    case FIELD_CONTINUOUS:
        return number_mesh_nodes(scope, dofmap, space);
    case FIELD_NODAL:
        return number_sites(scope, dofmap, space);
    default:
        return number_cell_nodes(scope, dofmap, space);
    }
}

static void add_space(Scope *scope, DofMap *dofmap, const Field *field)
{
    const Problem *problem = dofmap->problem;
    const DofMap *whole = dofmap->whole;
    Space space = space_new(scope, problem, field,
                            field_is_coarse(problem, field) ? whole->coarse_rules : whole->rules);
    NodeCount nodes = number_nodes(scope, dofmap, &space);
    if (nodes.here * field->components >= INT_MAX - dofmap->size)
        fail(scope, MC_BAD_INPUT, "the problem has over %d unknowns; use a coarser mesh", INT_MAX);
    space.first = dofmap->size;
    space.count = (int)nodes.here * field->components;
    space.total = nodes.total * field->components;
    PUSH(scope, dofmap->spaces, space);

    dofmap->size += space.count;
    dofmap->total_size += space.total;
    if (field_is_assembled(field))
        dofmap->total_global += space.total;
    if (field->kind == FIELD_PROJECTED)
        dofmap->total_projected += space.total;
}

static void add_spaces_of_kind(Scope *scope, DofMap *dofmap, FieldKind kind)
{
    EACH (field, dofmap->problem->fields)
        if ((*field)->kind == kind)
            add_space(scope, dofmap, *field);
}

/* The number of such a node reaches beyond its own space, to the dof of the scalar. */
static void number_equal_dofs(const DofMap *dofmap)
{
    EACH (equal, dofmap->problem->equal_dofs) {
        const Space *space = dofmap_space(dofmap, equal->field);
        EACH (node, equal->nodes)
            space->numbers[*node] = dofmap_space(dofmap, equal->scalar)->first - space->first;
    }
}

static void number_dofs(Scope *scope, DofMap *dofmap)
{
    add_spaces_of_kind(scope, dofmap, FIELD_CONTINUOUS);
    add_spaces_of_kind(scope, dofmap, FIELD_DISCONTINUOUS);
    dofmap->global = dofmap->size;
    add_spaces_of_kind(scope, dofmap, FIELD_SCALAR);
    dofmap->condensed = dofmap->size;
    add_spaces_of_kind(scope, dofmap, FIELD_PROJECTED);
    dofmap->non_pointwise = dofmap->size;
    add_spaces_of_kind(scope, dofmap, FIELD_POINTWISE);
    add_spaces_of_kind(scope, dofmap, FIELD_NODAL);
    number_equal_dofs(dofmap);
    dofmap->halo = dofmap->partition ? halo_new(scope, dofmap) : NULL;
}

/* The rules integrate the product of any two basis functions of their mesh exactly. */
static DofMap *dofmap_with_partition(Scope *scope, const Problem *problem,
                                     const Partition *partition)
{
    DofMap *dofmap = NEW(scope, DofMap, 1);
    *dofmap = (DofMap){.problem = problem, .whole = dofmap, .partition = partition};
    for (Shape shape = 0; shape < SHAPE_COUNT; shape++) {
        dofmap->rules[shape] = quadrature(scope, shape, 2 * problem_degree(problem));
        dofmap->coarse_rules[shape] =
            quadrature(scope, shape, 2 * problem_degree_among(problem, false));
    }
    dofmap_classify_cells(scope, dofmap);
    number_dofs(scope, dofmap);
    return dofmap;
}

DofMap *dofmap_new(Scope *scope, const Problem *problem)
{
    return dofmap_with_partition(scope, problem, NULL);
}

DofMap *dofmap_partitioned(Scope *scope, const Problem *problem)
{
    return dofmap_with_partition(scope, problem, partition_new(scope, problem));
}

DofMap *dofmap_of_subproblem(Scope *scope, const DofMap *whole, const Problem *subproblem)
{
    DofMap *dofmap = scope_copy(scope, whole, 1, sizeof *whole);
    dofmap->problem = subproblem;
    memset(&dofmap->spaces, 0, sizeof dofmap->spaces);
    dofmap->global = dofmap->condensed = dofmap->non_pointwise = dofmap->size = 0;
    dofmap->total_global = dofmap->total_projected = dofmap->total_size = 0;
    number_dofs(scope, dofmap);
    return dofmap;
}

const Space *dofmap_space(const DofMap *dofmap, const Field *field)
{
    const Space *space = dofmap->spaces.items;
    while (space->field != field)
        space++;
    return space;
}

const Space *dofmap_space_of(const DofMap *dofmap, int dof)
{
    const Space *space = dofmap->spaces.items;
    while (dof >= space->first + space->count)
        space++;
    return space;
}

int dofmap_node_dof(const DofMap *dofmap, const Field *field, int node)
{
    const Space *space = dofmap_space(dofmap, field);
    return space->numbers[node] < 0 ? -1 : space->first + field->components * space->numbers[node];
}
