/* What a problem prescribes in time. A forcing is a part of an equation that varies in time and
 * uses no unknown. They are found in the finished equations, so no physics has to declare them. */
#ifndef FEM_EVALUATE_FORCINGS_H
#define FEM_EVALUATE_FORCINGS_H

#include "fem/form/problem.h"

/* Those of some formulas, under the whole load and with the present values of the parameters. */
ForcingList forcings_in(Scope *scope, const Problem *problem, ExprList formulas);

/* Those of the terms, the constraints, the events and the clocks. A manufactured solution is
 * included on request: a study of fixed steps may well start from steps that pass over it. */
ForcingList forcings_of(Scope *scope, const Problem *problem, bool with_exact);

#endif
