/* A conductor with no ground has a solution only if the currents into it add up to zero. */
#ifndef PHYSICS_ELECTRICS_CURRENT_BALANCE_H
#define PHYSICS_ELECTRICS_CURRENT_BALANCE_H

#include "case/setup.h"

/* A prescribed current into the body, per unit of the domain's measure. It uses no field. */
typedef struct {
    Domain domain;
    Expr density;
    Place place;
} Injection;
typedef LIST(Injection) Injections;

/* Adds a check of values that the currents balance in each piece, throughout the run. */
void require_current_balance(const Setup *setup, Injections injections, CellSetList pieces);

#endif
