/* Small dense systems, by LAPACK. Matrices are stored by columns. */
#ifndef BASE_DENSE_H
#define BASE_DENSE_H

#include <stdbool.h>

/* LU in place, with room for `size` pivots. False if the matrix is singular. */
bool dense_factor(int size, double *matrix, int *pivots);
/* Overwrites `count` right-hand sides with the solutions. */
void dense_solve(int size, const double *factors, const int *pivots, int count, double *sides);
/* The eigenvalues of a symmetric matrix of at most 8 rows, in ascending order. The matrix is
 * overwritten with the eigenvectors. */
void dense_eigen(int size, double *matrix, double *values);
/* The same for any matrix of at most 16 rows. The vector of a real eigenvalue is a column of
 * `vectors`, of unit length. False if the iteration fails. */
bool dense_eigen_general(int size, double *matrix, double *real, double *imaginary,
                         double *vectors);

#endif
