/* The factors of ldlt.c, repacked for solving. A solve is bound by memory, so it works in single
 * precision, on entries in the order in which it reads them. */
#ifndef SOLVE_LINEAR_SOLVERS_LDLT_SOLVE_H
#define SOLVE_LINEAR_SOLVERS_LDLT_SOLVE_H

#include "solve/linear/solvers/supernodes.h"

typedef struct LdltPanels LdltPanels;

/* Keeps the pattern and the owners, which are from supernodes_assign. */
LdltPanels *ldlt_panels_new(Scope *scope, const Supernodes *pattern, const int *owners,
                            int threads);
/* Takes one supernode's entries, as [column][row], and its signs. */
void ldlt_panels_fill(LdltPanels *panels, int supernode, const double *dense, const double *signs);
void ldlt_panels_solve(const LdltPanels *panels, double *x);

#endif
