#include "solve/time/predictor.h"

#include <math.h>
#include <string.h>

#include "base/comm.h"
#include "solve/tuning.h"

/* Order k takes k + 1 states, and one more tells its error. */
enum { DEPTH = PREDICTOR_MAX_ORDER + 2 };

struct Predictor {
    const DofMap *dofmap;
    int known;                  /* how many states it has */
    double times[DEPTH];        /* latest first */
    double *differences[DEPTH]; /* Newton's divided differences over the first k + 1 times */
    double *spare;
    int *orders; /* [space] */
};

Predictor *predictor_new(Scope *scope, const DofMap *dofmap)
{
    Predictor *predictor = NEW(scope, Predictor, 1);
    predictor->dofmap = dofmap;
    for (int k = 0; k < DEPTH; k++)
        predictor->differences[k] = NEW(scope, double, dofmap->size);
    predictor->spare = NEW(scope, double, dofmap->size);
    predictor->orders = NEW(scope, int, dofmap->spaces.count);
    return predictor;
}

/* Order k would have missed the latest state by difference k + 1 times its product of spans. */
static int best_order(const Predictor *predictor, const Space *space)
{
    double min = INFINITY, spans = 1;
    int best = 0;
    for (int order = 0; order + 1 < predictor->known; order++) {
        const double *difference = predictor->differences[order + 1] + space->first;
        double sum = 0;
#pragma omp simd reduction(+ : sum)
        for (int i = 0; i < space->count; i++)
            sum += difference[i] * difference[i];
        sum = comm_sum(sum);
        spans *= predictor->times[0] - predictor->times[order + 1];
        if (spans * sqrt(sum) >= PREDICTOR_MIN_GAIN * min)
            break;
        min = spans * sqrt(sum);
        best = order;
    }
    return best;
}

void predictor_add(Predictor *predictor, double time, const double *y)
{
    const DofMap *dofmap = predictor->dofmap;
    int size = dofmap->size;
    if (predictor->known < DEPTH)
        predictor->known++;
    memmove(predictor->times + 1, predictor->times, sizeof(double) * (DEPTH - 1));
    predictor->times[0] = time;
    memcpy(predictor->spare, y, sizeof(double) * (size_t)size);
    for (int k = 0; k < predictor->known; k++) {
        double *latest = predictor->spare, *previous = predictor->differences[k];
        predictor->differences[k] = latest;
        predictor->spare = previous;
        if (k + 1 == predictor->known)
            break;
        double per_span = 1 / (time - predictor->times[k + 1]);
#pragma omp simd
        for (int i = 0; i < size; i++)
            previous[i] = (latest[i] - previous[i]) * per_span;
    }
    for (int s = 0; s < dofmap->spaces.count; s++)
        predictor->orders[s] = best_order(predictor, &dofmap->spaces.items[s]);
}

/* A concentration that is guessed negative may lead Newton's method to a false root. */
static void keep_signs(int count, const double *latest, double *guess)
{
#pragma omp simd
    for (int i = 0; i < count; i++)
        guess[i] = guess[i] * latest[i] < 0 ? latest[i] : guess[i];
}

bool predictor_guess(const Predictor *predictor, double time, double *y)
{
    const DofMap *dofmap = predictor->dofmap;
    bool extrapolated = false;
    memcpy(y, predictor->differences[0], sizeof(double) * (size_t)dofmap->size);
    for (int s = 0; s < dofmap->spaces.count; s++) {
        int first = dofmap->spaces.items[s].first, end = first + dofmap->spaces.items[s].count;
        double spans = 1;
        for (int k = 1; k <= predictor->orders[s]; k++) {
            const double *difference = predictor->differences[k];
            spans *= time - predictor->times[k - 1];
            extrapolated = true;
#pragma omp simd
            for (int i = first; i < end; i++)
                y[i] += spans * difference[i];
        }
        if (field_is_collocated(dofmap->spaces.items[s].field))
            keep_signs(end - first, predictor->differences[0] + first, y + first);
    }
    return extrapolated;
}

void predictor_forget(Predictor *predictor)
{
    predictor->known = 0;
}
