/* A problem's outputs, component by component. */
#ifndef STUDY_QUANTITIES_H
#define STUDY_QUANTITIES_H

#include "fem/problem.h"

typedef struct {
    TextList names; /* such as "displacement_x" */
    ExprList formulas;
    CellSetList cells;
} Quantities;

Quantities quantities_of(Scope *scope, const Problem *problem);

#endif
