/* What a convergence study has measured, level by level. */
#ifndef COMMANDS_CONVERGE_LEVEL_SERIES_H
#define COMMANDS_CONVERGE_LEVEL_SERIES_H

#include "commands/converge/converge.h"
#include "commands/converge/norms.h"

/* What falls from one level to the next: by half, by half and tenfold. */
typedef enum { REFINED_MESH, REFINED_STEP, REFINED_TOLERANCE } Refined;

typedef struct {
    double h, step;   /* NaN where there is none */
    double tolerance; /* of the adaptive method, or else of the solver */
    long unknowns, steps;
    NormList norms;
    const double *values; /* of the quantities, at the end time */
} Level;

typedef struct {
    Refined refined;
    bool known; /* the norms are of errors, and not of differences from the level before */
    Method method;
    double end;
    TextList quantities; /* the columns of probes.csv after the time */
    LIST(Level) levels;
    TextList remarks;
} LevelSeries;

Variation series_variation(const LevelSeries *series, int level);
/* The h, the step or the tolerance of a level, whichever is refined. */
double series_size(const LevelSeries *series, int level);
/* Between a level and the one before. NaN if either norm is missing or is rounding. */
double series_rate(const LevelSeries *series, int level, int norm);
/* NaN under error control, for which theory gives none. */
double series_expected_rate(const LevelSeries *series, int norm);

Convergence series_numbers(Scope *scope, const LevelSeries *series);

#endif
