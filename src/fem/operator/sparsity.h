/* The pattern of the condensed matrix, and where the entries of each element go in it. */
#ifndef FEM_OPERATOR_SPARSITY_H
#define FEM_OPERATOR_SPARSITY_H

#include "fem/operator/matrix.h"

typedef struct {
    const System *system;
    SparseMatrix matrix; /* whose values are allocated, and zero */
    int **variables;     /* [integral][dof of an element]: the variable that it belongs to */
    int **positions;     /* [integral][element][column][row]: an index into the values, or -1 */
} Sparsity;

/* See assembly_new for the entries that are kept. */
Sparsity sparsity_new(Scope *scope, const System *system, const int *block_of);

/* The rows and the columns of its elements' matrices. */
static inline int element_matrix_size(const Integral *integral)
{
    return integral->integrand->has_matrix ? integral->group->global_end : 0;
}

/* The positions of an element's matrix, as [column][row]. */
static inline int *sparsity_positions(const Sparsity *sparsity, int integral, int element)
{
    size_t size = (size_t)element_matrix_size(sparsity->system->integrals.items[integral]);
    return sparsity->positions[integral] + (size_t)element * size * size;
}

#endif
