/* The theta-method on a subsystem, by one linear solve a step:
 *
 *   (dF/dy' / (theta dt) + dF/dy) d = -F(t + dt, y, 0)
 *
 * A field that has a rate then changes by d / theta, and any other by d. For linear equations that
 * is exact; for others it is the linearly implicit form, which is of first order too. */
#ifndef SOLVE_SPLIT_THETA_H
#define SOLVE_SPLIT_THETA_H

#include "solve/split/subsystem.h"
#include "solve/time/scheme.h"

/* Advances the subsystem's fields in the whole y. It is linearised again only when something that
 * its Jacobian depends on has changed. `in_substeps` says which spaces of the whole change between
 * two solves; the others change only when a step is accepted. */
Scheme *theta_scheme(Scope *scope, const Subsystem *subsystem, double theta,
                     const bool *in_substeps);

#endif
