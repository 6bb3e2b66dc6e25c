/* One sweep over a batch of elements: interpolate, run a kernel, integrate. */
#ifndef FEM_ELEMENT_ELEMENT_OPERATOR_H
#define FEM_ELEMENT_ELEMENT_OPERATOR_H

#include "fem/element/element_group.h"

/* What multiplies a channel's test function, and its derivatives. */
typedef Expr Row[JET_SIZE];

/* Consecutive slots of a channel in a kernel's bank. */
typedef struct {
    int variable, order;
    int first_slot, slots;
    int position;
} KernelArgument;
typedef LIST(KernelArgument) KernelArgumentList;

/* The pointwise part of a pass, which patches with the same channels can share. */
typedef struct {
    Kernel *kernel;
    KernelArgumentList inputs, outputs;
    int input_width, output_width;
    bool once; /* it runs at the first point alone */
} QFunction;

/* The formulas may use the geometry, the channels' symbols and the stored symbols. The symbols of
 * order 0 and 1 stand for the first and second vector that the pass is given. */
typedef struct {
    const Problem *problem;
    Measure measure;
    VariableList variables;
    ExprList tangent, factors; /* stored */
} QFunctionInputs;

QFunction *qfunction_of_values(Scope *scope, const QFunctionInputs *inputs, ExprList values);
/* One row for each channel. Those of states are not integrated. */
QFunction *qfunction_of_rows(Scope *scope, const QFunctionInputs *inputs, Row *rows);
/* The same, with some values at the end of its outputs. */
QFunction *qfunction_of_rows_and_values(Scope *scope, const QFunctionInputs *inputs, Row *rows,
                                        ExprList more);

ExprList uniform_symbols(Scope *scope, const Problem *problem);
void kernel_set_instant(Kernel *kernel, const Problem *problem, Instant instant);

typedef struct ElementOperator ElementOperator;

ElementOperator *element_op_new(Scope *scope, const ElementGroup *group,
                                const QFunction *qfunction);
size_t element_op_scratch_size(const ElementOperator *element_op);

/* One thread's room for a batch. */
typedef struct {
    Lanes *vectors[2]; /* the unknowns of the elements */
    Lanes *result;
    Lanes *scratch;
} Workspace;

Workspace workspace_new(Scope *scope, int dofs, size_t scratch);

/* What a linearisation has kept of a batch, each as [point][entry]. */
typedef struct {
    void *tangent; /* FloatLanes or Lanes */
    Lanes *factors;
    bool single_precision;
} Stored;

/* Leaves values[point][value] for the workspace's vectors. */
void element_op_evaluate(const ElementOperator *element_op, int batch, const Workspace *work,
                         const Stored *stored, Lanes *values);
/* Evaluates again, after a change of the pointwise fields alone, into the start of the scratch. */
void element_op_repeat(const ElementOperator *element_op, int batch, const Workspace *work);
/* Adds the rows in the scratch, tested with each basis function, to the workspace's result. */
void element_op_test(const ElementOperator *element_op, const Workspace *work);
/* Evaluates the rows, and tests them. */
void element_op_integrate(const ElementOperator *element_op, int batch, const Workspace *work,
                          const Stored *stored);

#endif
