/* Linear terms with their matrices, as a part of the system. */
#ifndef FEM_ASSEMBLED_ASSEMBLED_INTEGRAL_H
#define FEM_ASSEMBLED_ASSEMBLED_INTEGRAL_H

#include "fem/assembled/form_matrices.h"

typedef struct AssembledIntegral AssembledIntegral;
typedef LIST(AssembledIntegral *) AssembledList;

/* The matrices must have all the forms. */
AssembledIntegral *assembled_new(Scope *scope, const DofMap *dofmap, const LinearTerms *linear,
                                 const FormMatrices *matrices);
const LinearTerms *assembled_terms(const AssembledIntegral *integral);
/* The entries that a product with the Jacobian reads. */
double assembled_entries(const AssembledIntegral *integral);

/* Adds its part of F. `own` and `frozen` are y and y' of the subproblem and of the whole. */
void assembled_residual(AssembledIntegral *integral, Instant instant, const double *const own[2],
                        const double *const frozen[2], double *residual, int threads);
/* Sets the instant of the Jacobian. */
void assembled_linearise(AssembledIntegral *integral, Instant instant);
/* Adds J times a direction, whose global and local entries stand in two vectors. The first may be
 * NULL for zeros. If `roughly`, large matrices are read in single precision. */
void assembled_product(AssembledIntegral *integral, const double *global, const double *local,
                       double *product, bool roughly, int threads);

/* A block of the condensed Jacobian: the matrix, with each column times a weight. */
typedef struct {
    const RowPattern *pattern;
    const SlicedMatrix *matrix;
    const int *row_dofs, *column_dofs;
    const double *weights;
} JacobianPart;
typedef void PartVisitor(void *context, const JacobianPart *part);

/* `slopes` has the derivative of each nodal field by its host. If it is NULL, so are the weights.
 */
void assembled_visit_parts(AssembledIntegral *integral, const double *slopes, PartVisitor *visitor,
                           void *context);

#endif
