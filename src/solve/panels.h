/* A supernodal Cholesky factor, repacked for solving. A solve is bound by memory, so the entries
 * are kept in single precision and in the order in which they are read; its arithmetic is double.
 */
#ifndef SOLVE_PANELS_H
#define SOLVE_PANELS_H

#include <cholmod.h>

#include "base/scope.h"

typedef struct Panels Panels;

/* For the pattern of a factor, which must outlive it. */
Panels *panels_new(Scope *scope, const cholmod_factor *factor);
/* Takes the factor's present values. */
void panels_fill(Panels *panels);
void panels_solve(const Panels *panels, double *x);

#endif
