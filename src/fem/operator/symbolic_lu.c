#include "fem/operator/symbolic_lu.h"

#include <limits.h>

/* The entry at the i-th pivot's row and the j-th pivot's column. */
static Expr *at(const SymbolicLu *lu, int i, int j)
{
    return &lu->entries[lu->order[i] * lu->size + lu->order[j]];
}

/* Markowitz's rule: minimise the product of the other entries in the pivot's row and column, which
 * bounds the fill. A zero on the diagonal is passed over until fill has reached it. */
static void choose_pivot(SymbolicLu *lu, int step)
{
    int best = step, min = INT_MAX;
    for (int k = step; k < lu->size; k++) {
        int in_row = 0, in_column = 0;
        for (int other = step; other < lu->size; other++) {
            in_row += other != k && *at(lu, k, other);
            in_column += other != k && *at(lu, other, k);
        }
        if (*at(lu, k, k) && in_row * in_column < min) {
            min = in_row * in_column;
            best = k;
        }
    }
    int chosen = lu->order[best];
    lu->order[best] = lu->order[step];
    lu->order[step] = chosen;
}

SymbolicLu symbolic_lu_new(Scope *scope, Graph *graph, int size, Expr *matrix)
{
    SymbolicLu lu = {.size = size, .order = NEW(scope, int, size), .entries = matrix};
    for (int k = 0; k < size; k++)
        lu.order[k] = k;
    for (int k = 0; k < size; k++) {
        choose_pivot(&lu, k);
        *at(&lu, k, k) = expr_divide(graph, EXPR_ONE, *at(&lu, k, k));
        for (int i = k + 1; i < size; i++) {
            Expr factor = *at(&lu, i, k) = expr_multiply(graph, *at(&lu, i, k), *at(&lu, k, k));
            if (factor == EXPR_ZERO)
                continue;
            for (int j = k + 1; j < size; j++)
                *at(&lu, i, j) = expr_subtract(graph, *at(&lu, i, j),
                                               expr_multiply(graph, factor, *at(&lu, k, j)));
        }
    }
    return lu;
}

/* Row i of the factors times x, over the columns from `from` to `to` - 1. */
static Expr partial_row(const SymbolicLu *lu, Graph *graph, int i, int from, int to, const Expr *x)
{
    Expr sum = EXPR_ZERO;
    for (int j = from; j < to; j++)
        sum = expr_add(graph, sum, expr_multiply(graph, *at(lu, i, j), x[lu->order[j]]));
    return sum;
}

void symbolic_lu_solve(const SymbolicLu *lu, Graph *graph, Expr *x)
{
    for (int i = 0; i < lu->size; i++)
        x[lu->order[i]] = expr_subtract(graph, x[lu->order[i]], partial_row(lu, graph, i, 0, i, x));
    for (int i = lu->size - 1; i >= 0; i--) {
        Expr rest = partial_row(lu, graph, i, i + 1, lu->size, x);
        x[lu->order[i]] =
            expr_multiply(graph, *at(lu, i, i), expr_subtract(graph, x[lu->order[i]], rest));
    }
}

void symbolic_lu_multiply(const SymbolicLu *lu, Graph *graph, Expr *x)
{
    for (int i = 0; i < lu->size; i++)
        x[lu->order[i]] = expr_add(graph, expr_divide(graph, x[lu->order[i]], *at(lu, i, i)),
                                   partial_row(lu, graph, i, i + 1, lu->size, x));
    for (int i = lu->size - 1; i >= 0; i--)
        x[lu->order[i]] = expr_add(graph, x[lu->order[i]], partial_row(lu, graph, i, 0, i, x));
}
