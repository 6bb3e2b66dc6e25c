/* What a linearisation stores. A product is limited by reading it from memory, so uniform entries
 * are not stored, and those that are equal or opposite are stored once. */
#ifndef FEM_OPERATOR_TANGENT_STORAGE_H
#define FEM_OPERATOR_TANGENT_STORAGE_H

#include "fem/operator/point_jacobian.h"

typedef struct {
    ExprList values;  /* which a linearisation evaluates */
    ExprList symbols; /* by which the linear QFunctions read them */
} StoredEntries;

typedef struct {
    StoredEntries summed;  /* for each element: entries of T, summed over its points */
    StoredEntries tangent; /* for each point: the rest of T, and the propagated rows of -A^-1 B */
    StoredEntries factors; /* for each point: B, C and the LU factors of A */
} TangentStorage;

/* Replaces the entries of the Jacobian that are to be stored by their symbols. */
TangentStorage tangent_store(PointJacobian *jacobian, const Problem *problem,
                             const Integrand *integrand);

#endif
