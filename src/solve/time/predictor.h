/* First guesses for Newton, by extrapolation. Each field takes the order that would have predicted
 * its latest step best, so a front or a jump lowers it. */
#ifndef SOLVE_TIME_PREDICTOR_H
#define SOLVE_TIME_PREDICTOR_H

#include "fem/space/dofmap.h"

typedef struct Predictor Predictor;

Predictor *predictor_new(Scope *scope, const DofMap *dofmap);
void predictor_add(Predictor *predictor, double time, const double *y);
/* False if the guess is just the latest state. */
bool predictor_guess(const Predictor *predictor, double time, double *y);
void predictor_forget(Predictor *predictor);

#endif
