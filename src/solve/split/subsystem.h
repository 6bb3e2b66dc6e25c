/* Some fields of a problem as a system of their own, to which all the others are given. */
#ifndef SOLVE_SPLIT_SUBSYSTEM_H
#define SOLVE_SPLIT_SUBSYSTEM_H

#include "solve/nonlinear/solver.h"

typedef struct {
    Solver *whole, *solver;
    double *whole_y; /* from which it reads the other fields, as it does from their rates */
    const double *whole_rate;
} Subsystem;

/* Only a guarded part keeps the problem's fatal conditions. */
Subsystem *subsystem_new(Scope *scope, Solver *whole, FieldList fields, bool guarded,
                         double *whole_y, const double *whole_rate);

/* Between the whole y and a vector of the part's. */
void subsystem_take(const Subsystem *subsystem, double *y);
void subsystem_give(const Subsystem *subsystem, const double *y);

/* Moves the record of its work to the whole's solver. */
void subsystem_report(const Subsystem *subsystem);
/* Moves the evidence of a failure likewise. Returns the suspect as an unknown of the whole. */
int subsystem_blame(const Subsystem *subsystem, int suspect);

#endif
