#include "fem/space/space.h"

#include <string.h>

#include "base/dense.h"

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
    QuadratureRule nodes = nodes_as_rule(scope, shape, degree);
    QuadratureRule exact = quadrature(scope, shape, 2 * degree);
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

/* Least squares with the rule's weights: M^-1 N^T W, where M = N^T W N and N is the Lagrange basis
 * at the points. */
static double *fit_to_points(Scope *scope, Shape shape, int degree, QuadratureRule rule)
{
    int terms = shape_node_count(shape, degree), pivots[MAX_NODES];
    double mass[MAX_NODES * MAX_NODES] = {0}, values[MAX_NODES];
    double *fit = NEW(scope, double, (size_t)rule.count *(size_t)terms);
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

Space space_new(Scope *scope, const Problem *problem, const Field *field,
                const QuadratureRule *rules)
{
    bool coarse = field_is_coarse(problem, field);
    Space space = {.field = field,
                   .mesh = coarse ? problem->coarse : problem->mesh,
                   .rules = rules,
                   .descendants = coarse ? problem_descendants(problem) : 1,
                   .degree = field->degree};
    if (field->kind != FIELD_POINTWISE)
        return space;
    space.degree = problem_degree_among(problem, field->fine);
    for (Shape shape = 0; shape < SHAPE_COUNT; shape++)
        if (shape_dimension(shape) == problem->mesh->dimension)
            space.fit[shape] = fit_to_points(scope, shape, space.degree, rules[shape]);
    return space;
}
