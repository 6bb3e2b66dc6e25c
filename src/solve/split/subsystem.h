/* Some fields of a problem as a system of their own, in which all the others are frozen. */
#ifndef SOLVE_SPLIT_SUBSYSTEM_H
#define SOLVE_SPLIT_SUBSYSTEM_H

#include "solve/nonlinear/solver.h"

typedef struct {
    Solver *whole, *solver;
    double *whole_y; /* it reads the frozen fields from these two */
    const double *whole_rate;
} Subsystem;

/* Without the problem's requirements, its residual does not test them. */
Subsystem *subsystem_new(Scope *scope, Solver *whole, FieldList fields, bool with_requirements,
                         double *whole_y, const double *whole_rate);

/* Copy its fields from the whole y to a vector of its own, and back. */
void subsystem_gather(const Subsystem *subsystem, double *y);
void subsystem_scatter(const Subsystem *subsystem, const double *y);

/* Moves the record of its work to the whole's solver. */
void subsystem_report(const Subsystem *subsystem);
/* Moves the evidence of a failure likewise. Returns the suspect as a dof of the whole. */
int subsystem_blame(const Subsystem *subsystem, int suspect);

#endif
