/* A QFunction D on an element group with basis B, applied to one batch at a time. With the element
 * restriction E, an operator of the system is the sum of E^T B^T D B E over the groups. */
#ifndef FEM_ELEMENT_ELEMENT_OPERATOR_H
#define FEM_ELEMENT_ELEMENT_OPERATOR_H

#include "fem/element/element_group.h"
#include "fem/element/qfunction.h"

typedef struct ElementOperator ElementOperator;

ElementOperator *element_op_new(Scope *scope, const ElementGroup *group,
                                const QFunction *qfunction);
size_t element_op_scratch_size(const ElementOperator *element_op);

/* One thread's arrays for a batch. */
typedef struct {
    Lanes *vectors[2]; /* [dof of the element]: the first and the second vector */
    Lanes *result;     /* [dof of the element] */
    Lanes *scratch;    /* the kernel's outputs, its inputs and its own scratch, in that order */
} Workspace;

Workspace workspace_new(Scope *scope, int dofs, size_t scratch);
/* Zeroes the entries [from, to) of its result. */
void workspace_clear(const Workspace *work, int from, int to);

/* What a linearisation has stored for a batch, each as [point][entry]. */
typedef struct {
    void *tangent; /* FloatLanes in single precision, and otherwise Lanes */
    Lanes *factors;
    bool single_precision;
} Stored;

/* values[point][output] = D B (the workspace's vectors). `stored` may be NULL if D uses none. */
void element_op_evaluate(const ElementOperator *element_op, int batch, const Workspace *work,
                         const Stored *stored, Lanes *values);
/* The same into the scratch, when only collocated variables have changed since the last call. */
void element_op_repeat(const ElementOperator *element_op, int batch, const Workspace *work);
/* result += B^T (the rows in the scratch), which tests them with each basis function. */
void element_op_test(const ElementOperator *element_op, const Workspace *work);
/* result += B^T D B (the workspace's vectors) */
void element_op_integrate(const ElementOperator *element_op, int batch, const Workspace *work,
                          const Stored *stored);

#endif
