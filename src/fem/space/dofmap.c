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
enum { UNSEEN = -1, TIED = -2, ABSENT = -3 };

int space_node_count(const Space *space, Shape shape)
{
    if (space->field->kind == FIELD_POINTWISE)
        return space->rules[shape].count;
    return shape_node_count(shape, space->field->degree);
}

Rule nodes_as_rule(Scope *scope, Shape shape, int degree)
{
    int count = shape_node_count(shape, degree);
    Rule nodes = {count, NEW(scope, Point, count), NEW(scope, double, count)};
    for (int node = 0; node < count; node++)
        nodes.points[node] = shape_node(shape, degree, node);
    return nodes;
}

Rule lumping_rule(Scope *scope, Shape shape, int degree)
{
    Rule nodes = nodes_as_rule(scope, shape, degree), exact = quadrature(scope, shape, 2 * degree);
    for (int point = 0; point < exact.count; point++) {
        double values[MOST_NODES];
        shape_basis(shape, degree, exact.points[point], values, NULL);
        for (int node = 0; node < nodes.count; node++)
            nodes.weights[node] += exact.weights[point] * values[node];
    }
    return nodes;
}

Rule space_nodes(Scope *scope, const Space *space, Shape shape)
{
    if (space->field->kind == FIELD_POINTWISE)
        return space->rules[shape];
    return nodes_as_rule(scope, shape, space->field->degree);
}

int space_unknown(const Layout *layout, const Space *space, int cell, int node, int component)
{
    const Field *field = space->field;
    int number = 0;
    cell /= space->descendants;
    if (field->kind == FIELD_CONTINUOUS)
        number = space->numbers[mesh_cell_nodes(space->mesh, cell)[node]];
    else if (field->kind == FIELD_NODAL)
        number = space->numbers[layout->classes[cell]] +
                 layout->sites[space->mesh->cells.items[cell].first + node];
    else if (field->kind != FIELD_SCALAR)
        number = space->numbers[cell] + node;
    return space->first + field->components * number + component;
}

void space_basis(const Space *space, Shape shape, Point point, double *basis)
{
    double values[MOST_NODES];
    Point gradients[MOST_NODES];
    int count = space_node_count(space, shape);
    memset(basis, 0, sizeof(double) * SLOTS * (size_t)count);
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
static double *fit_to_points(Scope *scope, Shape shape, int degree, Rule rule)
{
    int terms = shape_node_count(shape, degree), pivots[MOST_NODES];
    double mass[MOST_NODES * MOST_NODES] = {0}, values[MOST_NODES];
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

bool layout_owns(const Layout *layout, int cell)
{
    const Partition *partition = layout->partition;
    return !partition || partition->ranks[cell / partition->descendants] == ranks_index();
}

void layout_add(const Layout *layout, double *values, size_t count)
{
    if (layout->partition)
        ranks_add(values, count);
}

RealList layout_gather(Scope *scope, const Layout *layout, RealList own)
{
    return layout->partition ? ranks_gather(scope, own) : own;
}

static bool has_unknowns(const Layout *layout, const Field *field, int cell)
{
    if (!layout->partition || field->kind > FIELD_SCALAR)
        return layout_owns(layout, cell);
    int ranks[MOST_HOLDERS], count = partition_holders(layout->partition, cell, ranks);
    while (count && ranks[count - 1] != ranks_index())
        count--;
    return count;
}

static long number_sites(Scope *scope, const Layout *layout, Space *space)
{
    long count = 0;
    space->numbers = NEW(scope, int, layout->class_count);
    bool *lives = NEW(scope, bool, layout->class_count);
    for (int cell = 0; cell < space->mesh->cells.count; cell++)
        lives[layout->classes[cell]] = cells_have(space->field->cells, cell);
    for (int class = 0; class < layout->class_count && count < INT_MAX; class ++)
        if (lives[class]) {
            space->numbers[class] = (int)count;
            count += layout->owners[class].count;
            space->total += layout->site_totals[class];
        }
    return count;
}

/* Numbers the nodes in the order in which the cells reach them, and returns how many there are. It
 * leaves the nodes of all the ranks in the space's total. */
static long number_nodes(Scope *scope, const Layout *layout, Space *space)
{
    const Mesh *mesh = space->mesh;
    const Field *field = space->field;
    if (field->kind == FIELD_SCALAR)
        return space->total = 1;
    if (field->kind == FIELD_NODAL)
        return number_sites(scope, layout, space);
    int length =
        field->kind == FIELD_CONTINUOUS ? layout->problem->mesh->nodes.count : mesh->cells.count;
    int *numbers = memset(NEW(scope, int, length), UNSEEN, sizeof(int) * (size_t)length);
    long count = 0;
    EACH (tie, layout->problem->ties)
        EACH (node, tie->nodes)
            if (tie->field == field)
                numbers[*node] = TIED;
    for (int cell = 0; cell < mesh->cells.count && count < INT_MAX; cell++) {
        if (!cells_have(field->cells, cell * space->descendants))
            continue;
        bool here = has_unknowns(layout, field, cell * space->descendants);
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

static void add_space(Scope *scope, Layout *layout, const Field *field)
{
    const Problem *problem = layout->problem;
    Space space = {field, problem->mesh, layout->whole->rules, 1, .first = layout->size};
    if (field_is_coarse(problem, field))
        space = (Space){field, problem->coarse, layout->whole->coarse_rules,
                        problem_descendants(problem), .first = layout->size};
    space.degree =
        field->kind == FIELD_POINTWISE ? problem_degree_among(problem, field->fine) : field->degree;
    long count = number_nodes(scope, layout, &space) * field->components;
    if (count >= INT_MAX - layout->size)
        fail(scope, MC_BAD_INPUT, "the problem has over %d unknowns; use a coarser mesh", INT_MAX);
    space.count = (int)count;
    space.total *= field->components;
    for (Shape shape = 0; shape < SHAPE_COUNT && field->kind == FIELD_POINTWISE; shape++)
        if (shape_dimension(shape) == problem->mesh->dimension)
            space.fit[shape] = fit_to_points(scope, shape, space.degree, space.rules[shape]);
    PUSH(scope, layout->spaces, space);
    layout->size += space.count;
    layout->total_size += space.total;
    layout->total_shared += field->kind < FIELD_SCALAR ? space.total : 0;
    layout->total_projected += field->kind == FIELD_PROJECTED ? space.total : 0;
    if (field->kind < FIELD_SCALAR)
        layout->shared = layout->size;
    if (field->kind <= FIELD_SCALAR)
        layout->reduced = layout->size;
    if (field->kind <= FIELD_PROJECTED)
        layout->coupled = layout->size;
}

/* A tied node's number reaches beyond its space, to the scalar. */
static void tie_nodes(const Layout *layout)
{
    EACH (tie, layout->problem->ties) {
        const Space *space = layout_space(layout, tie->field);
        EACH (node, tie->nodes)
            space->numbers[*node] = layout_space(layout, tie->scalar)->first - space->first;
    }
}

/* Splits each class into the cells inside a set and those outside. */
static void split_classes(Scope *scope, Layout *layout, CellSet cells)
{
    int *renamed = NEW(scope, int, 2 * layout->class_count), count = 0;
    for (int cell = 0; cell < layout->problem->mesh->cells.count; cell++) {
        int *name = &renamed[2 * layout->classes[cell] + cells_have(cells, cell)];
        if (!*name)
            *name = ++count;
        layout->classes[cell] = *name - 1;
    }
    layout->class_count = count;
}

static void classify_cells(Scope *scope, Layout *layout)
{
    const Problem *problem = layout->problem;
    layout->classes = NEW(scope, int, problem->mesh->cells.count);
    layout->class_count = SHAPE_COUNT;
    for (int cell = 0; cell < problem->mesh->cells.count; cell++)
        layout->classes[cell] = (int)problem->mesh->cells.items[cell].shape;
    EACH (field, problem->fields)
        split_classes(scope, layout, (*field)->cells);
    EACH (term, problem->terms)
        split_classes(scope, layout, term->domain.cells);
    EACH (condition, problem->conditions)
        split_classes(scope, layout, condition->cells);
    EACH (indicator, problem->indicators)
        split_classes(scope, layout, indicator->cells);
}

/* A node has a site for each class around it, so that regions keep their own cell models. */
static void find_sites(Scope *scope, Layout *layout, const Field *host)
{
    const Mesh *mesh = layout->problem->mesh;
    Scope *temporary = scope_child(scope);
    int *site = NEW(temporary, int, mesh->nodes.count);
    int *seen_by = NEW(temporary, int, mesh->nodes.count);
    layout->sites = NEW(scope, int, mesh->connectivity.count);
    layout->owners = NEW(scope, FaceList, layout->class_count);
    layout->site_totals = NEW(scope, long, layout->class_count);
    for (int class = 0; class < layout->class_count; class ++)
        for (int cell = 0; cell < mesh->cells.count; cell++) {
            if (layout->classes[cell] != class || !cells_have(host->cells, cell))
                continue;
            for (int a = 0; a < shape_node_count(mesh->cells.items[cell].shape, host->degree);
                 a++) {
                int node = mesh_cell_nodes(mesh, cell)[a];
                if (seen_by[node] != class + 1) {
                    seen_by[node] = class + 1;
                    site[node] = ABSENT;
                    layout->site_totals[class]++;
                }
                if (site[node] == ABSENT && layout_owns(layout, cell)) {
                    site[node] = layout->owners[class].count;
                    PUSH(scope, layout->owners[class], (Face){cell, a});
                }
                layout->sites[mesh->cells.items[cell].first + a] = site[node];
            }
        }
    scope_free(temporary);
}

static Layout *with_spaces(Scope *scope, Layout *layout)
{
    for (FieldKind kind = 0; kind <= FIELD_NODAL; kind++)
        EACH (field, layout->problem->fields)
            if ((*field)->kind == kind)
                add_space(scope, layout, *field);
    tie_nodes(layout);
    layout->halo = layout->partition ? halo_new(scope, layout) : NULL;
    return layout;
}

static Layout *layout_under(Scope *scope, const Problem *problem, const Partition *partition)
{
    Layout *layout = NEW(scope, Layout, 1);
    *layout = (Layout){.problem = problem, .whole = layout, .partition = partition};
    for (Shape shape = 0; shape < SHAPE_COUNT; shape++) {
        layout->rules[shape] = quadrature(scope, shape, 2 * problem_degree(problem));
        layout->coarse_rules[shape] =
            quadrature(scope, shape, 2 * problem_degree_among(problem, false));
    }
    classify_cells(scope, layout);
    EACH (field, problem->fields)
        if ((*field)->host && !layout->sites)
            find_sites(scope, layout, (*field)->host);
    return with_spaces(scope, layout);
}

Layout *layout_new(Scope *scope, const Problem *problem)
{
    return layout_under(scope, problem, NULL);
}

Layout *layout_divided(Scope *scope, const Problem *problem)
{
    return layout_under(scope, problem, partition_new(scope, problem));
}

Layout *layout_of_part(Scope *scope, const Layout *whole, const Problem *part)
{
    Layout *layout = scope_copy(scope, whole, 1, sizeof *whole);
    layout->problem = part;
    memset(&layout->spaces, 0, sizeof layout->spaces);
    layout->shared = layout->reduced = layout->coupled = layout->size = 0;
    layout->total_shared = layout->total_projected = layout->total_size = 0;
    return with_spaces(scope, layout);
}

const Space *layout_space(const Layout *layout, const Field *field)
{
    const Space *space = layout->spaces.items;
    while (space->field != field)
        space++;
    return space;
}

const Space *layout_space_of(const Layout *layout, int unknown)
{
    const Space *space = layout->spaces.items;
    while (unknown >= space->first + space->count)
        space++;
    return space;
}

int layout_node_unknown(const Layout *layout, const Field *field, int node)
{
    const Space *space = layout_space(layout, field);
    return space->numbers[node] < 0 ? -1 : space->first + field->components * space->numbers[node];
}

double layout_value(const Layout *layout, const Field *field, int component, const double *y,
                    int cell, Point reference)
{
    if (field->kind != FIELD_SCALAR && !layout_owns(layout, cell))
        return NAN;
    const Space *space = layout_space(layout, field);
    Shape shape = layout->problem->mesh->cells.items[cell].shape;
    int nodes = space_node_count(space, shape);
    if (field_is_coarse(layout->problem, field))
        reference = problem_coarse_location(layout->problem, (Location){cell, reference}).reference;
    for (int node = 0; node < nodes && field->kind == FIELD_POINTWISE; node++)
        if (point_distance(space->rules[shape].points[node], reference) == 0)
            return y[space_unknown(layout, space, cell, node, component)];
    double basis[SLOTS * MOST_NODES], value = 0;
    space_basis(space, shape, reference, basis);
    for (int node = 0; node < nodes; node++)
        value += basis[node] * y[space_unknown(layout, space, cell, node, component)];
    return value;
}

void layout_vectors(const Layout *layout, const Field *field, const double *y, LocationList points,
                    Point *vectors)
{
    for (int i = 0; i < points.count; i++) {
        Location at = points.items[i];
        vectors[i] = (Point){{0}};
        for (int axis = 0; axis < field->components && layout_owns(layout, at.cell); axis++)
            vectors[i].at[axis] = layout_value(layout, field, axis, y, at.cell, at.reference);
    }
    layout_add(layout, (double *)vectors, 3 * (size_t)points.count);
}

const char *point_text(Scope *scope, Point point, int dimension)
{
    TextList coordinates = {0};
    for (int axis = 0; axis < dimension; axis++)
        PUSH(scope, coordinates, text_format(scope, "%.6g", point.at[axis]));
    return text_format(scope, "(%s)", text_join(scope, coordinates, ", "));
}

const char *layout_describe(Scope *scope, const Layout *layout, int unknown)
{
    const Mesh *mesh = layout->problem->mesh;
    const Space *space = layout_space_of(layout, unknown);
    const Field *field = space->field;
    int component = (unknown - space->first) % field->components;
    const char *suffix =
        component_suffix(field->rank, component_index(field->rank, mesh->dimension, component));
    bool has_place = field->kind != FIELD_SCALAR && mesh->dimension;
    for (int cell = 0; cell < mesh->cells.count && has_place; cell += space->descendants) {
        Shape shape = mesh->cells.items[cell].shape;
        bool here = cells_have(field->cells, cell) && has_unknowns(layout, field, cell);
        int nodes = here ? space_node_count(space, shape) : 0;
        for (int node = 0; node < nodes; node++)
            if (space_unknown(layout, space, cell, node, component) == unknown) {
                Point reference = space_nodes(scope, space, shape).points[node];
                Point position =
                    mesh_map(space->mesh, cell / space->descendants, reference).position;
                return text_format(scope, "%s%s at %s", field->name, suffix,
                                   point_text(scope, position, mesh->dimension));
            }
    }
    return field->name;
}
