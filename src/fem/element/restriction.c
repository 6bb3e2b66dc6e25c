/* Between the vectors of the whole system and the unknowns of a batch. */
#include "base/simd.h"
#include "fem/element/element_group.h"

/* A model's states are more streams than a processor follows by itself. */
enum { AHEAD = 4 * LANES };

FOR_EACH_PROCESSOR
void group_gather(const ElementGroup *group, int batch, int from, int to, const double *vector,
                  Lanes *local)
{
    bool full = group_lanes(group, batch) == LANES;
    const int *at = group_dofs(group, batch, from), *runs = group->runs;
    for (int i = from; i < to; i++, at += LANES) {
        Four *halves = (Four *)&local[i];
        if (full && runs[i] >= 0) {
            const double *run = vector + runs[i] + batch * LANES;
            __builtin_prefetch(run + AHEAD);
            halves[0] = *(const LooseFour *)run;
            halves[1] = *(const LooseFour *)(run + 4);
        } else {
            halves[0] = (Four){vector[at[0]], vector[at[1]], vector[at[2]], vector[at[3]]};
            halves[1] = (Four){vector[at[4]], vector[at[5]], vector[at[6]], vector[at[7]]};
        }
    }
}

void group_scatter(const ElementGroup *group, int batch, int from, int to, const Lanes *local,
                   double *vector)
{
    int lanes = group_lanes(group, batch);
    const int *at = group_dofs(group, batch, from);
    for (int i = from; i < to; i++, at += LANES) {
        const double *values = (const double *)&local[i];
#pragma GCC unroll 8
        for (int lane = 0; lane < LANES; lane++)
            if (lane < lanes)
                vector[at[lane]] += values[lane];
    }
}

FOR_EACH_PROCESSOR
void group_store(const ElementGroup *group, int batch, int from, int to, const Lanes *local,
                 double *vector)
{
    bool full = group_lanes(group, batch) == LANES;
    const int *at = group_dofs(group, batch, from), *runs = group->runs;
    for (int i = from; i < to; i++, at += LANES) {
        const double *values = (const double *)&local[i];
        if (full && runs[i] >= 0) {
            double *run = vector + runs[i] + batch * LANES;
            __builtin_prefetch(run + AHEAD, 1);
            *(LooseFour *)run = *(const Four *)values;
            *(LooseFour *)(run + 4) = *(const Four *)(values + 4);
        } else {
#pragma GCC unroll 8
            for (int lane = 0; lane < LANES; lane++)
                vector[at[lane]] = values[lane];
        }
    }
}
