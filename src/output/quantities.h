/* The outputs of a problem that vary in space, component by component. */
#ifndef OUTPUT_QUANTITIES_H
#define OUTPUT_QUANTITIES_H

#include "fem/form/problem.h"
#include "output/column.h"

/* Each list has one item for each component. */
typedef struct {
    ColumnList columns; /* with names such as "displacement_x" */
    ExprList formulas;
    CellSetList cells;
    IntList axes; /* of a component of a vector; otherwise -1 */
} Quantities;

/* With `usual_units`, an output that declares no unit takes the usual one for its name. */
Quantities quantities_of(Scope *scope, const Problem *problem, bool usual_units);

#endif
