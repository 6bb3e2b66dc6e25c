#include "solve/linear/ic0.h"

#include <math.h>

/* A = (I + L) D (I + L^T), nearly. */
struct Incomplete {
    const SparseMatrix *matrix;
    int *starts, *columns; /* of L, by rows */
    float *values;
    double *reciprocals; /* of D */
};

/* Stiffness adds to a column's diagonal but not to its sum, which is the lumped mass. The
 * iterations grow with the root of their ratio, and the cost of factors with the size. A set
 * unknown's neighbours only seem heavier. */
bool incomplete_suffices(const SparseMatrix *matrix)
{
    double greatest_ratio = fmin(matrix->size / 2000.0, 30);
    for (int column = 0; column < matrix->size; column++) {
        double sum = 0, diagonal = 0;
        for (int k = matrix->starts[column]; k < matrix->starts[column + 1]; k++) {
            sum += matrix->values[k];
            diagonal += matrix->rows[k] == column ? matrix->values[k] : 0;
        }
        if (!(diagonal > 0 && diagonal <= greatest_ratio * sum))
            return false;
    }
    return true;
}

Incomplete *incomplete_new(Scope *scope, const SparseMatrix *matrix)
{
    int size = matrix->size, count = (matrix->starts[size] - size) / 2;
    Incomplete made = {matrix, NEW(scope, int, size + 1), NEW(scope, int, count),
                       NEW(scope, float, count), NEW(scope, double, size)};
    for (int row = 0, next = 0; row < size; row++) {
        for (int k = matrix->starts[row]; matrix->rows[k] < row; k++)
            made.columns[next++] = matrix->rows[k];
        made.starts[row + 1] = next;
    }
    return scope_copy(scope, &made, 1, sizeof made);
}

/* The sum of L[row][i] D[i] L[column][i] over the row's entries before k, which is in that column.
 */
static double overlap(const Incomplete *incomplete, int row, int k)
{
    const int *columns = incomplete->columns, *other = incomplete->starts + columns[k];
    double sum = 0;
    for (int a = incomplete->starts[row], b = other[0]; a < k && b < other[1];) {
        int i = columns[a], j = columns[b];
        if (i == j)
            sum += incomplete->values[a] / incomplete->reciprocals[i] * incomplete->values[b];
        a += i <= j;
        b += j <= i;
    }
    return sum;
}

bool incomplete_fill(Incomplete *incomplete, const double *symmetric)
{
    for (int row = 0; row < incomplete->matrix->size; row++) {
        const double *entry = symmetric + incomplete->matrix->starts[row];
        double taken = 0;
        for (int k = incomplete->starts[row]; k < incomplete->starts[row + 1]; k++) {
            double rest = *entry++ - overlap(incomplete, row, k);
            incomplete->values[k] = (float)(rest * incomplete->reciprocals[incomplete->columns[k]]);
            taken += rest * incomplete->values[k];
        }
        if (!(*entry > taken))
            return false;
        incomplete->reciprocals[row] = 1 / (*entry - taken);
    }
    return true;
}

void incomplete_solve(const Incomplete *incomplete, double *x)
{
    const int *starts = incomplete->starts, *columns = incomplete->columns;
    const float *values = incomplete->values;
    int size = incomplete->matrix->size;
    for (int row = 0; row < size; row++) {
        double sum = x[row];
        for (int k = starts[row]; k < starts[row + 1]; k++)
            sum -= values[k] * x[columns[k]];
        x[row] = sum;
    }
    for (int row = 0; row < size; row++)
        x[row] *= incomplete->reciprocals[row];
    for (int row = size - 1; row >= 0; row--) {
        double solved = x[row];
        for (int k = starts[row + 1] - 1; k >= starts[row]; k--)
            x[columns[k]] -= values[k] * solved;
    }
}
