#include "solve/linear/ic0.h"

#include <math.h>

/* A = (I + L) D (I + L^T), nearly. */
struct Ic0 {
    const SparseMatrix *matrix;
    int *starts, *columns; /* of L, by rows */
    float *values;
    double *reciprocals; /* of D */
};

/* Stiffness adds to a column's diagonal but not to its sum, which is the lumped mass. The
 * iterations grow with the root of their ratio, and the cost of factors with the size. A set
 * unknown's neighbours only seem heavier. */
bool ic0_suffices(const SparseMatrix *matrix)
{
    double max_ratio = fmin(matrix->size / 2000.0, 30);
    for (int column = 0; column < matrix->size; column++) {
        double sum = 0, diagonal = 0;
        for (int k = matrix->starts[column]; k < matrix->starts[column + 1]; k++) {
            sum += matrix->values[k];
            diagonal += matrix->rows[k] == column ? matrix->values[k] : 0;
        }
        if (!(diagonal > 0 && diagonal <= max_ratio * sum))
            return false;
    }
    return true;
}

Ic0 *ic0_new(Scope *scope, const SparseMatrix *matrix)
{
    int size = matrix->size, count = (matrix->starts[size] - size) / 2;
    Ic0 made = {matrix, NEW(scope, int, size + 1), NEW(scope, int, count), NEW(scope, float, count),
                NEW(scope, double, size)};
    for (int row = 0, next = 0; row < size; row++) {
        for (int k = matrix->starts[row]; matrix->rows[k] < row; k++)
            made.columns[next++] = matrix->rows[k];
        made.starts[row + 1] = next;
    }
    return scope_copy(scope, &made, 1, sizeof made);
}

/* The sum of L[row][i] D[i] L[column][i] over the row's entries before k, which is in that column.
 */
static double overlap(const Ic0 *ic0, int row, int k)
{
    const int *columns = ic0->columns, *other = ic0->starts + columns[k];
    double sum = 0;
    for (int a = ic0->starts[row], b = other[0]; a < k && b < other[1];) {
        int i = columns[a], j = columns[b];
        if (i == j)
            sum += ic0->values[a] / ic0->reciprocals[i] * ic0->values[b];
        a += i <= j;
        b += j <= i;
    }
    return sum;
}

bool ic0_fill(Ic0 *ic0, const double *symmetric)
{
    for (int row = 0; row < ic0->matrix->size; row++) {
        const double *entry = symmetric + ic0->matrix->starts[row];
        double taken = 0;
        for (int k = ic0->starts[row]; k < ic0->starts[row + 1]; k++) {
            double rest = *entry++ - overlap(ic0, row, k);
            ic0->values[k] = (float)(rest * ic0->reciprocals[ic0->columns[k]]);
            taken += rest * ic0->values[k];
        }
        if (!(*entry > taken))
            return false;
        ic0->reciprocals[row] = 1 / (*entry - taken);
    }
    return true;
}

void ic0_solve(const Ic0 *ic0, double *x)
{
    const int *starts = ic0->starts, *columns = ic0->columns;
    const float *values = ic0->values;
    int size = ic0->matrix->size;
    for (int row = 0; row < size; row++) {
        double sum = x[row];
        for (int k = starts[row]; k < starts[row + 1]; k++)
            sum -= values[k] * x[columns[k]];
        x[row] = sum;
    }
    for (int row = 0; row < size; row++)
        x[row] *= ic0->reciprocals[row];
    for (int row = size - 1; row >= 0; row--) {
        double solved = x[row];
        for (int k = starts[row + 1] - 1; k >= starts[row]; k--)
            x[columns[k]] -= values[k] * solved;
    }
}
