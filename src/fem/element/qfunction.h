/* A QFunction, as in libCEED: the part of an operator that acts at each point alone. It is a
 * kernel made from formulas, and the element groups that have the same variables share it. */
#ifndef FEM_ELEMENT_QFUNCTION_H
#define FEM_ELEMENT_QFUNCTION_H

#include "expr/kernel/kernel.h"
#include "fem/element/geometry.h"

/* What multiplies the jet of a variable's test function: the source, and then the flux. */
typedef Expr Row[JET_SIZE];

/* Consecutive entries of a variable's jet, among the inputs or the outputs of a kernel. */
typedef struct {
    int variable;
    int order; /* of an input: 0 if it comes from the first vector, and 1 if from the second */
    int first_derivative, derivatives;
    int position; /* of the first of them, among the entries of a point */
} KernelArgument;
typedef LIST(KernelArgument) KernelArgumentList;

typedef struct {
    Kernel *kernel;
    KernelArgumentList inputs, outputs;
    int input_width, output_width; /* the entries of a point */
    bool once;                     /* it runs at an element's first point alone */
} QFunction;

/* The banks of its kernel. */
enum {
    BANK_GEOMETRY = 0,
    BANK_VARIABLES = CACHED_BANK,
    BANK_FACTORS = 2,
    BANK_TANGENT = FLOAT_BANK,
    BANK_INVERSES = COMMON_BANK
};

/* What the formulas may use, beside the uniform symbols. The variables' symbols of
 * order 0 and 1 stand for the operator's first and second vector, which need not be y and y'. */
typedef struct {
    const Problem *problem;
    GeometryLayout geometry;
    VariableList variables;
    ExprList tangent, factors; /* the symbols for what a linearisation has stored */
} QFunctionInputs;

/* Its outputs are the values of the formulas. */
QFunction *qfunction_of_values(Scope *scope, const QFunctionInputs *inputs, ExprList values);
/* Its outputs are one row for each variable, weighted for integration. A state's is not. */
QFunction *qfunction_of_rows(Scope *scope, const QFunctionInputs *inputs, Row *rows);
/* The same, with some values after the rows. */
QFunction *qfunction_of_rows_and_values(Scope *scope, const QFunctionInputs *inputs, Row *rows,
                                        ExprList more);

/* The symbols of an Instant, and then the parameters that the whole problem has so far. */
ExprList uniform_symbols(Scope *scope, const Problem *problem);
/* Gives a kernel that was planned with those symbols the instant and the parameters' present
 * values. It keeps them until the next call. Parameters that were added since are ignored. */
void kernel_set_instant(Kernel *kernel, const Problem *problem, Instant instant);

#endif
