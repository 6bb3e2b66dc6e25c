/* A problem's outputs, component by component. */
#ifndef OUTPUT_QUANTITIES_H
#define OUTPUT_QUANTITIES_H

#include "fem/form/problem.h"

typedef struct {
    TextList names; /* such as "displacement_x" */
    ExprList formulas;
    CellSetList cells;
} Quantities;

Quantities quantities_of(Scope *scope, const Problem *problem);

#endif
