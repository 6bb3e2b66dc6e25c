/* Some fields of a problem as a system of their own, to which all the others are given. */
#ifndef SOLVE_SPLIT_SUBSYSTEM_H
#define SOLVE_SPLIT_SUBSYSTEM_H

#include "solve/nonlinear/solver.h"

typedef struct {
    Solver *whole, *solver;
    double *whole_y; /* from which it reads the other fields, as it does from their rates */
    const double *whole_rate;
} Part;

/* Only a guarded part keeps the problem's fatal conditions. */
Part *part_new(Scope *scope, Solver *whole, FieldList fields, bool guarded, double *whole_y,
               const double *whole_rate);

/* Between the whole y and a vector of the part's. */
void part_take(const Part *part, double *y);
void part_give(const Part *part, const double *y);

/* Moves the record of its work to the whole's solver. */
void part_report(const Part *part);
/* Moves the evidence of a failure likewise. Returns the suspect as an unknown of the whole. */
int part_blame(const Part *part, int suspect);

#endif
