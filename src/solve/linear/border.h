/* The dense border of the preconditioner. With the assembled dofs x and the scalars z,
 *
 *     [A B] [x]   [f]        S = D - C A^-1 B,   z = S^-1 (g - C A^-1 f),   x = A^-1 f - A^-1 B z,
 *     [C D] [z] = [g],
 *
 * where A^-1 is a sweep over the blocks. So the scalars add no fill to the sparse factors.
 *
 * A field with a mean constraint is free up to a constant, and its block of A is singular. A pin
 * adds s x_i to one of its rows. One more unknown of the border, z = x_i, subtracts that again. */
#ifndef SOLVE_LINEAR_BORDER_H
#define SOLVE_LINEAR_BORDER_H

#include "solve/linear/blocks.h"

typedef struct Border Border;

Border *border_new(Scope *scope, const System *system, const Blocks *blocks);
/* For blocks_update, which must come before each update of the border. */
PinList border_pins(const Border *border);
/* Computes A^-1 B, and factorises S. False if S is singular. */
bool border_update(Border *border, const SparseMatrix *matrix);
/* Solves the whole bordered system. Both vectors are of the condensed system. */
void border_solve(Border *border, const double *b, double *x);

#endif
