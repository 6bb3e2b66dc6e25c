#include "fem/operator/tangent_storage.h"

static void store(const PointJacobian *jacobian, StoredEntries *stored, Expr *entry)
{
    ExprNode node = expr_node(jacobian->graph, *entry);
    if (node.uniform)
        return;
    bool negated = node.op == OP_NEGATE;
    Expr value = negated ? node.operands[0] : *entry;
    int found = 0;
    while (found < stored->values.count && stored->values.items[found] != value)
        found++;
    if (found == stored->values.count) {
        PUSH(jacobian->scope, stored->values, value);
        PUSH(jacobian->scope, stored->symbols, expr_symbol(jacobian->graph, false));
    }
    Expr symbol = stored->symbols.items[found];
    *entry = negated ? expr_unary(jacobian->graph, OP_NEGATE, symbol) : symbol;
}

static bool is_gradient_on(const PointJacobian *jacobian, int index, const Mesh *mesh)
{
    return index % JET_SIZE != 0 && jacobian_variable(jacobian, index).space->mesh == mesh;
}

/* On a linear simplex the gradients are constant, and the dimension + 1 quadrature points have one
 * weight w. So an entry between two gradients acts only through its sum over the points q:
 *
 *     sum of w Grad v . T_q Grad u = w Grad v . (sum of T_q) Grad u.
 *
 * Such entries move from T to jacobian->summed, and are applied at one point. */
static StoredEntries store_summed(PointJacobian *jacobian, const Problem *problem,
                                  const Integrand *integrand)
{
    StoredEntries stored = {0};
    PointSet point_set = integrand->point_set;
    const Mesh *mesh = point_set_mesh(problem, point_set);
    if (point_set.measure != OVER_CELLS || point_set.points != AT_QUADRATURE_POINTS ||
        mesh->degree > 1 || !shape_is_simplex(integrand->shape))
        return stored;
    for (int row = 0; row < jacobian->global_end; row++)
        for (int column = 0; column < jacobian->global_end; column++) {
            if (!is_gradient_on(jacobian, row, mesh) || !is_gradient_on(jacobian, column, mesh))
                continue;
            Expr *entry = jacobian_entry(jacobian, row, column);
            if (expr_node(jacobian->graph, *entry).uniform)
                *entry = expr_scale(jacobian->graph, mesh->dimension + 1, *entry);
            store(jacobian, &stored, entry);
            jacobian->summed[column * jacobian->size + row] = *entry;
            *entry = EXPR_ZERO;
        }
    return stored;
}

/* In the order in which a product reads it. */
static StoredEntries store_tangent(PointJacobian *jacobian)
{
    StoredEntries stored = {0};
    for (int row = 0; row < jacobian->states_start; row++)
        for (int column = 0; column < jacobian->states_start; column++)
            store(jacobian, &stored, jacobian_entry(jacobian, row, column));
    for (int i = 0; i < jacobian->propagated.count * jacobian->states_start; i++)
        store(jacobian, &stored, &jacobian->response[i]);
    return stored;
}

static StoredEntries store_factors(PointJacobian *jacobian)
{
    StoredEntries stored = {0};
    for (int row = 0; row < jacobian->size; row++)
        for (int column = 0; column < jacobian->size; column++)
            if (row >= jacobian->states_start || column >= jacobian->states_start)
                store(jacobian, &stored, jacobian_entry(jacobian, row, column));
    for (int i = 0; i < jacobian->states * jacobian->states; i++)
        store(jacobian, &stored, &jacobian->lu.entries[i]);
    return stored;
}

TangentStorage tangent_store(PointJacobian *jacobian, const Problem *problem,
                             const Integrand *integrand)
{
    TangentStorage storage = {.summed = store_summed(jacobian, problem, integrand)};
    storage.tangent = store_tangent(jacobian);
    storage.factors = store_factors(jacobian);
    return storage;
}
