/* Checks that the multiplier of a mean does not hide data that are out of balance. */
#ifndef FEM_EVALUATE_BALANCES_H
#define FEM_EVALUATE_BALANCES_H

#include "fem/evaluate/sampler.h"

typedef struct BalanceMonitor BalanceMonitor;

/* NULL if the problem has no Balance to check. A manufactured solution need not keep one. */
BalanceMonitor *balance_monitor_new(Scope *scope, const DofMap *dofmap);
/* Warns once of each that is a little out, and fails at one that is beyond its limit. */
void balance_monitor_check(BalanceMonitor *monitor, State state);

#endif
