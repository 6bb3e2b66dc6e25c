/* A formula that uses no field, evaluated at some nodes of the mesh. */
#ifndef FEM_ELEMENT_NODAL_FORMULA_H
#define FEM_ELEMENT_NODAL_FORMULA_H

#include "expr/kernel/kernel.h"
#include "fem/form/problem.h"

typedef struct {
    const Problem *problem;
    Kernel *kernel;
    int batches;
    Lanes *inputs, *values, *scratch;
} NodalFormula;

NodalFormula nodal_formula_new(Scope *scope, const Problem *problem, Expr formula, IntList nodes);
void nodal_formula_evaluate(const NodalFormula *formula, Instant instant);

/* The latest value at the i-th of its nodes. */
static inline double nodal_formula_value(const NodalFormula *formula, int i)
{
    return formula->values[i / LANES][i % LANES];
}

#endif
