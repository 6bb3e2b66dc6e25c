/* What a convergence study has measured, level by level. */
#ifndef COMMANDS_CONVERGE_LEVELS_H
#define COMMANDS_CONVERGE_LEVELS_H

#include "commands/converge/norms.h"
#include "io/table/table.h"

/* What falls from one level to the next: by half, by half and tenfold. */
typedef enum { REFINED_MESH, REFINED_STEP, REFINED_TOLERANCE } Refined;

typedef struct {
    double h, step;   /* NaN where there is none */
    double tolerance; /* of the adaptive method, or else of the solver */
    long dofs, steps;
    NormList norms;
    const double *values; /* of the quantities, at the end time */
} Level;

typedef struct {
    Refined refined;
    bool known; /* the norms are of errors, and not of differences from the level before */
    Method method;
    double end;
    TextList quantities; /* the columns of probes.csv after the time */
    LIST(Level) all;
    TextList remarks;
} Levels;

Variation level_variation(const Levels *levels, int level);
/* The h, the step or the tolerance of a level, whichever is refined. */
double level_size(const Levels *levels, int level);
/* Between a level and the one before. NaN if either norm is missing or is rounding. */
double level_rate(const Levels *levels, int level, int norm);
/* NaN under error control, for which theory gives none. */
double levels_expected_rate(const Levels *levels, int norm);

/* The content of convergence.csv. */
Numbers levels_numbers(Scope *scope, const Levels *levels);

#endif
