#include "base/dense.h"

#include <stddef.h>

/* Fortran passes the length of each string after the other arguments. */
void dgetf2_(const int *rows, const int *columns, double *a, const int *lda, int *pivots,
             int *info);
void dgetrs_(const char *transpose, const int *size, const int *count, const double *a,
             const int *lda, const int *pivots, double *b, const int *ldb, int *info, size_t);
void dsyev_(const char *job, const char *half, const int *size, double *a, const int *lda,
            double *values, double *work, const int *room, int *info, size_t, size_t);
void dgeev_(const char *left, const char *right, const int *size, double *a, const int *lda,
            double *real, double *imaginary, double *lefts, const int *ldl, double *rights,
            const int *ldr, double *work, const int *room, int *info, size_t, size_t);

bool dense_factor(int size, double *matrix, int *pivots)
{
    int info = 0;
    if (size)
        dgetf2_(&size, &size, matrix, &size, pivots, &info);
    return info == 0;
}

void dense_solve(int size, const double *factors, const int *pivots, int count, double *sides)
{
    int info;
    if (size)
        dgetrs_("N", &size, &count, factors, &size, pivots, sides, &size, &info, 1);
}

void dense_eigen(int size, double *matrix, double *values)
{
    enum { ROOM = 64 };
    double work[ROOM];
    int room = ROOM, info;
    dsyev_("V", "U", &size, matrix, &size, values, work, &room, &info, 1, 1);
}

bool dense_eigen_general(int size, double *matrix, double *real, double *imaginary, double *vectors)
{
    enum { ROOM = 64 };
    double work[ROOM];
    int room = ROOM, info;
    dgeev_("N", "V", &size, matrix, &size, real, imaginary, NULL, &size, vectors, &size, work,
           &room, &info, 1, 1);
    return info == 0;
}
