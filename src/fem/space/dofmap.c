#include "fem/space/dofmap.h"

#include <limits.h>
#include <math.h>
#include <string.h>

#include "base/comm.h"
#include "base/dense.h"
#include "base/text.h"
#include "fem/space/halo.h"

/* The numbers of nodes that are in none of a field's cells, whose scalar has no place yet, or that
 * only other ranks have. */
enum { UNSEEN = -1, EQUAL_DOF = -2, ABSENT = -3 };

int space_node_count(const Space *space, Shape shape)
{
    if (space->field->kind == FIELD_POINTWISE)
        return space->rules[shape].count;
    return shape_node_count(shape, space->field->degree);
}

QuadratureRule nodes_as_rule(Scope *scope, Shape shape, int degree)
{
    int count = shape_node_count(shape, degree);
    QuadratureRule nodes = {count, NEW(scope, Point, count), NEW(scope, double, count)};
    for (int node = 0; node < count; node++)
        nodes.points[node] = shape_node(shape, degree, node);
    return nodes;
}

QuadratureRule lumping_rule(Scope *scope, Shape shape, int degree)
{
    QuadratureRule nodes = nodes_as_rule(scope, shape, degree),
                   exact = quadrature(scope, shape, 2 * degree);
    for (int point = 0; point < exact.count; point++) {
        double values[MAX_NODES];
        shape_basis(shape, degree, exact.points[point], values, NULL);
        for (int node = 0; node < nodes.count; node++)
            nodes.weights[node] += exact.weights[point] * values[node];
    }
    return nodes;
}

QuadratureRule space_nodes(Scope *scope, const Space *space, Shape shape)
{
    if (space->field->kind == FIELD_POINTWISE)
        return space->rules[shape];
    return nodes_as_rule(scope, shape, space->field->degree);
}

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

void space_basis(const Space *space, Shape shape, Point point, double *basis)
{
    double values[MAX_NODES];
    Point gradients[MAX_NODES];
    int count = space_node_count(space, shape);
    memset(basis, 0, sizeof(double) * JET_SIZE * (size_t)count);
    if (space->field->kind == FIELD_POINTWISE) {
        int terms = shape_node_count(shape, space->degree);
        shape_basis(shape, space->degree, point, values, NULL);
        for (int node = 0; node < count; node++)
            for (int term = 0; term < terms; term++)
                basis[node] += space->fit[shape][node * terms + term] * values[term];
        return;
    }
    shape_basis(shape, space->degree, point, values, gradients);
    for (int node = 0; node < count; node++) {
        basis[node] = values[node];
        for (int axis = 0; axis < 3; axis++)
            basis[(1 + axis) * count + node] = gradients[node].at[axis];
    }
}

/* Least squares with the rule's weights: M^-1 N^T W, where M = N^T W N. */
static double *fit_to_points(Scope *scope, Shape shape, int degree, QuadratureRule rule)
{
    int terms = shape_node_count(shape, degree), pivots[MAX_NODES];
    double mass[MAX_NODES * MAX_NODES] = {0}, values[MAX_NODES];
    double *fit = NEW(scope, double, rule.count *terms);
    for (int point = 0; point < rule.count; point++) {
        shape_basis(shape, degree, rule.points[point], values, NULL);
        for (int a = 0; a < terms; a++) {
            fit[point * terms + a] = rule.weights[point] * values[a];
            for (int b = 0; b < terms; b++)
                mass[a * terms + b] += rule.weights[point] * values[a] * values[b];
        }
    }
    dense_factor(terms, mass, pivots);
    dense_solve(terms, mass, pivots, rule.count, fit);
    return fit;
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

static bool has_dofs(const DofMap *dofmap, const Field *field, int cell)
{
    if (!dofmap->partition || field->kind > FIELD_SCALAR)
        return dofmap_owns(dofmap, cell);
    int ranks[MAX_HOLDERS], count = partition_holders(dofmap->partition, cell, ranks);
    while (count && ranks[count - 1] != comm_rank())
        count--;
    return count;
}

static long number_sites(Scope *scope, const DofMap *dofmap, Space *space)
{
    long count = 0;
    space->numbers = NEW(scope, int, dofmap->class_count);
    bool *lives = NEW(scope, bool, dofmap->class_count);
    for (int cell = 0; cell < space->mesh->cells.count; cell++)
        lives[dofmap->classes[cell]] = cells_have(space->field->cells, cell);
    for (int cell_class = 0; cell_class < dofmap->class_count && count < INT_MAX; cell_class++)
        if (lives[cell_class]) {
            space->numbers[cell_class] = (int)count;
            count += dofmap->class_sites[cell_class].count;
            space->total += dofmap->site_totals[cell_class];
        }
    return count;
}

/* Numbers the nodes in the order in which the cells reach them, and returns how many there are. It
 * leaves the nodes of all the ranks in the space's total. */
static long number_nodes(Scope *scope, const DofMap *dofmap, Space *space)
{
    const Mesh *mesh = space->mesh;
    const Field *field = space->field;
    if (field->kind == FIELD_SCALAR)
        return space->total = 1;
    if (field->kind == FIELD_NODAL)
        return number_sites(scope, dofmap, space);
    int length =
        field->kind == FIELD_CONTINUOUS ? dofmap->problem->mesh->nodes.count : mesh->cells.count;
    int *numbers = memset(NEW(scope, int, length), UNSEEN, sizeof(int) * (size_t)length);
    long count = 0;
    EACH (equal, dofmap->problem->equal_dofs)
        EACH (node, equal->nodes)
            if (equal->field == field)
                numbers[*node] = EQUAL_DOF;
    for (int cell = 0; cell < mesh->cells.count && count < INT_MAX; cell++) {
        if (!cells_have(field->cells, cell * space->descendants))
            continue;
        bool here = has_dofs(dofmap, field, cell * space->descendants);
        int nodes = space_node_count(space, mesh->cells.items[cell].shape);
        if (field->kind != FIELD_CONTINUOUS) {
            numbers[cell] = here ? (int)count : ABSENT;
            count += here ? nodes : 0;
            space->total += nodes;
            continue;
        }
        for (int node = 0; node < nodes; node++) {
            int *number = &numbers[mesh_cell_nodes(mesh, cell)[node]];
            space->total += *number == UNSEEN;
            if (*number == UNSEEN || *number == ABSENT)
                *number = here ? (int)count++ : ABSENT;
        }
    }
    space->numbers = numbers;
    return count;
}

static void add_space(Scope *scope, DofMap *dofmap, const Field *field)
{
    const Problem *problem = dofmap->problem;
    Space space = {field, problem->mesh, dofmap->whole->rules, 1, .first = dofmap->size};
    if (field_is_coarse(problem, field))
        space = (Space){field, problem->coarse, dofmap->whole->coarse_rules,
                        problem_descendants(problem), .first = dofmap->size};
    space.degree =
        field->kind == FIELD_POINTWISE ? problem_degree_among(problem, field->fine) : field->degree;
    long count = number_nodes(scope, dofmap, &space) * field->components;
    if (count >= INT_MAX - dofmap->size)
        fail(scope, MC_BAD_INPUT, "the problem has over %d unknowns; use a coarser mesh", INT_MAX);
    space.count = (int)count;
    space.total *= field->components;
    for (Shape shape = 0; shape < SHAPE_COUNT && field->kind == FIELD_POINTWISE; shape++)
        if (shape_dimension(shape) == problem->mesh->dimension)
            space.fit[shape] = fit_to_points(scope, shape, space.degree, space.rules[shape]);
    PUSH(scope, dofmap->spaces, space);
    dofmap->size += space.count;
    dofmap->total_size += space.total;
    dofmap->total_global += field->kind < FIELD_SCALAR ? space.total : 0;
    dofmap->total_projected += field->kind == FIELD_PROJECTED ? space.total : 0;
    if (field->kind < FIELD_SCALAR)
        dofmap->global = dofmap->size;
    if (field->kind <= FIELD_SCALAR)
        dofmap->condensed = dofmap->size;
    if (field->kind <= FIELD_PROJECTED)
        dofmap->non_pointwise = dofmap->size;
}

/* A tied node's number reaches beyond its space, to the scalar. */
static void number_equal_dofs(const DofMap *dofmap)
{
    EACH (equal, dofmap->problem->equal_dofs) {
        const Space *space = dofmap_space(dofmap, equal->field);
        EACH (node, equal->nodes)
            space->numbers[*node] = dofmap_space(dofmap, equal->scalar)->first - space->first;
    }
}

/* Splits each class into the cells inside a set and those outside. */
static void split_classes(Scope *scope, DofMap *dofmap, CellSet cells)
{
    int *renamed = NEW(scope, int, 2 * dofmap->class_count), count = 0;
    for (int cell = 0; cell < dofmap->problem->mesh->cells.count; cell++) {
        int *name = &renamed[2 * dofmap->classes[cell] + cells_have(cells, cell)];
        if (!*name)
            *name = ++count;
        dofmap->classes[cell] = *name - 1;
    }
    dofmap->class_count = count;
}

static void classify_cells(Scope *scope, DofMap *dofmap)
{
    const Problem *problem = dofmap->problem;
    dofmap->classes = NEW(scope, int, problem->mesh->cells.count);
    dofmap->class_count = SHAPE_COUNT;
    for (int cell = 0; cell < problem->mesh->cells.count; cell++)
        dofmap->classes[cell] = (int)problem->mesh->cells.items[cell].shape;
    EACH (field, problem->fields)
        split_classes(scope, dofmap, (*field)->cells);
    EACH (term, problem->terms)
        split_classes(scope, dofmap, term->domain.cells);
    EACH (requirement, problem->requirements)
        split_classes(scope, dofmap, requirement->cells);
    EACH (indicator, problem->indicators)
        split_classes(scope, dofmap, indicator->cells);
}

/* A node has a site for each class around it, so that regions keep their own cell models. */
static void find_sites(Scope *scope, DofMap *dofmap, const Field *host)
{
    const Mesh *mesh = dofmap->problem->mesh;
    Scope *temporary = scope_child(scope);
    int *site = NEW(temporary, int, mesh->nodes.count);
    int *seen_by = NEW(temporary, int, mesh->nodes.count);
    dofmap->sites = NEW(scope, int, mesh->connectivity.count);
    dofmap->class_sites = NEW(scope, FaceList, dofmap->class_count);
    dofmap->site_totals = NEW(scope, long, dofmap->class_count);
    for (int cell_class = 0; cell_class < dofmap->class_count; cell_class++)
        for (int cell = 0; cell < mesh->cells.count; cell++) {
            if (dofmap->classes[cell] != cell_class || !cells_have(host->cells, cell))
                continue;
            for (int a = 0; a < shape_node_count(mesh->cells.items[cell].shape, host->degree);
                 a++) {
                int node = mesh_cell_nodes(mesh, cell)[a];
                if (seen_by[node] != cell_class + 1) {
                    seen_by[node] = cell_class + 1;
                    site[node] = ABSENT;
                    dofmap->site_totals[cell_class]++;
                }
                if (site[node] == ABSENT && dofmap_owns(dofmap, cell)) {
                    site[node] = dofmap->class_sites[cell_class].count;
                    PUSH(scope, dofmap->class_sites[cell_class], (Face){cell, a});
                }
                dofmap->sites[mesh->cells.items[cell].first + a] = site[node];
            }
        }
    scope_free(temporary);
}

static DofMap *with_spaces(Scope *scope, DofMap *dofmap)
{
    for (FieldKind kind = 0; kind <= FIELD_NODAL; kind++)
        EACH (field, dofmap->problem->fields)
            if ((*field)->kind == kind)
                add_space(scope, dofmap, *field);
    number_equal_dofs(dofmap);
    dofmap->halo = dofmap->partition ? halo_new(scope, dofmap) : NULL;
    return dofmap;
}

static DofMap *dofmap_under(Scope *scope, const Problem *problem, const Partition *partition)
{
    DofMap *dofmap = NEW(scope, DofMap, 1);
    *dofmap = (DofMap){.problem = problem, .whole = dofmap, .partition = partition};
    for (Shape shape = 0; shape < SHAPE_COUNT; shape++) {
        dofmap->rules[shape] = quadrature(scope, shape, 2 * problem_degree(problem));
        dofmap->coarse_rules[shape] =
            quadrature(scope, shape, 2 * problem_degree_among(problem, false));
    }
    classify_cells(scope, dofmap);
    EACH (field, problem->fields)
        if ((*field)->host && !dofmap->sites)
            find_sites(scope, dofmap, (*field)->host);
    return with_spaces(scope, dofmap);
}

DofMap *dofmap_new(Scope *scope, const Problem *problem)
{
    return dofmap_under(scope, problem, NULL);
}

DofMap *dofmap_partitioned(Scope *scope, const Problem *problem)
{
    return dofmap_under(scope, problem, partition_new(scope, problem));
}

DofMap *dofmap_of_subproblem(Scope *scope, const DofMap *whole, const Problem *part)
{
    DofMap *dofmap = scope_copy(scope, whole, 1, sizeof *whole);
    dofmap->problem = part;
    memset(&dofmap->spaces, 0, sizeof dofmap->spaces);
    dofmap->global = dofmap->condensed = dofmap->non_pointwise = dofmap->size = 0;
    dofmap->total_global = dofmap->total_projected = dofmap->total_size = 0;
    return with_spaces(scope, dofmap);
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

double dofmap_value(const DofMap *dofmap, const Field *field, int component, const double *y,
                    int cell, Point reference)
{
    if (field->kind != FIELD_SCALAR && !dofmap_owns(dofmap, cell))
        return NAN;
    const Space *space = dofmap_space(dofmap, field);
    Shape shape = dofmap->problem->mesh->cells.items[cell].shape;
    int nodes = space_node_count(space, shape);
    if (field_is_coarse(dofmap->problem, field))
        reference = problem_coarse_location(dofmap->problem, (Location){cell, reference}).reference;
    for (int node = 0; node < nodes && field->kind == FIELD_POINTWISE; node++)
        if (point_distance(space->rules[shape].points[node], reference) == 0)
            return y[space_dof(dofmap, space, cell, node, component)];
    double basis[JET_SIZE * MAX_NODES], value = 0;
    space_basis(space, shape, reference, basis);
    for (int node = 0; node < nodes; node++)
        value += basis[node] * y[space_dof(dofmap, space, cell, node, component)];
    return value;
}

void dofmap_vectors(const DofMap *dofmap, const Field *field, const double *y, LocationList points,
                    Point *vectors)
{
    for (int i = 0; i < points.count; i++) {
        Location at = points.items[i];
        vectors[i] = (Point){{0}};
        for (int axis = 0; axis < field->components && dofmap_owns(dofmap, at.cell); axis++)
            vectors[i].at[axis] = dofmap_value(dofmap, field, axis, y, at.cell, at.reference);
    }
    dofmap_add(dofmap, (double *)vectors, 3 * (size_t)points.count);
}

const char *point_text(Scope *scope, Point point, int dimension)
{
    TextList coordinates = {0};
    for (int axis = 0; axis < dimension; axis++)
        PUSH(scope, coordinates, text_format(scope, "%.6g", point.at[axis]));
    return text_format(scope, "(%s)", text_join(scope, coordinates, ", "));
}

const char *dofmap_describe(Scope *scope, const DofMap *dofmap, int dof)
{
    const Mesh *mesh = dofmap->problem->mesh;
    const Space *space = dofmap_space_of(dofmap, dof);
    const Field *field = space->field;
    int component = (dof - space->first) % field->components;
    const char *suffix =
        component_suffix(field->type, component_index(field->type, mesh->dimension, component));
    bool has_place = field->kind != FIELD_SCALAR && mesh->dimension;
    for (int cell = 0; cell < mesh->cells.count && has_place; cell += space->descendants) {
        Shape shape = mesh->cells.items[cell].shape;
        bool here = cells_have(field->cells, cell) && has_dofs(dofmap, field, cell);
        int nodes = here ? space_node_count(space, shape) : 0;
        for (int node = 0; node < nodes; node++)
            if (space_dof(dofmap, space, cell, node, component) == dof) {
                Point reference = space_nodes(scope, space, shape).points[node];
                Point position =
                    mesh_map(space->mesh, cell / space->descendants, reference).position;
                return text_format(scope, "%s%s at %s", field->name, suffix,
                                   point_text(scope, position, mesh->dimension));
            }
    }
    return field->name;
}
