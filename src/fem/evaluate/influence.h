/* When the parameters of a problem begin to act, read from the graph of its formulas.
 *
 * Up to a time T, a test such as start < t may have one outcome throughout, which interval
 * arithmetic shows. With each such test replaced by its outcome, the formulas simplify: a pulse
 * that has not begun vanishes, and its strength with it. If no parameter is then left, the solution
 * up to T is the same for all values of the parameters that leave the same formulas. */
#ifndef FEM_EVALUATE_INFLUENCE_H
#define FEM_EVALUATE_INFLUENCE_H

#include "fem/operator/system.h"

/* The latest time, up to the end, before which none of the parameters with these symbols acts. */
double influence_onset(Scope *scope, const System *system, ExprList parameters, double end);

/* The formulas that hold from 0 to the time, for the present values of the parameters. */
ExprList influence_formulas(Scope *scope, const Problem *problem, double time);

#endif
