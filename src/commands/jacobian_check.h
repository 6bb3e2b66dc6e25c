/* The Jacobian against central differences of the residual, block by block. */
#ifndef COMMANDS_JACOBIAN_CHECK_H
#define COMMANDS_JACOBIAN_CHECK_H

#include "solve/linear/linear.h"

typedef struct {
    const char *equation, *unknown;
    double size;  /* of the block, relative to its whole row */
    double error; /* relative to the block's size */
    bool agrees;
} BlockCheck;
typedef LIST(BlockCheck) BlockChecks;

/* At a deformed, excited state. Blocks that both find empty are left out. The last entry checks the
 * static condensation and the linear solver: its solution of J x = b must have b for its
 * difference. */
BlockChecks jacobian_check(Scope *scope, System *system, double time);

/* Tells the table, and fails with MC_UNMET if a block disagrees. */
void jacobian_report(Scope *scope, BlockChecks checks);

#endif
