#include "solve/split/segregated.h"

#include <string.h>

#include "solve/split/oscillation_monitor.h"
#include "solve/split/stages.h"

/* The stages that run at one rate, in order, and the monitors of their fields. */
typedef struct {
    LIST(Scheme *) stages;
    LIST(OscillationMonitor *) monitors;
} Sequence;

typedef struct {
    Scheme scheme;
    Solver *solver;
    const Timing *timing;
    int size;
    Sequence each_substep, each_step;
    double *latest, *rate; /* the accepted state, and the slope that led to it */
    double step;           /* the length of the step that led to it */
    double *y;             /* the newest values of each stage, during a step */
    double *work;
} Segregated;

static bool solve_stages(Segregated *segregated, const Sequence *sequence, Step step)
{
    EACH (stage, sequence->stages)
        if (!(*stage)->solve(*stage, step)) {
            segregated->scheme.suspect = (*stage)->suspect;
            return false;
        }
    return true;
}

static void check_monitors(const Sequence *sequence, double time, const double *y)
{
    EACH (monitor, sequence->monitors)
        oscillation_monitor_check(*monitor, time, y);
}

static bool solve_all_stages(Segregated *segregated, Step step)
{
    int substeps = segregated->timing->substeps;
    for (int left = substeps - 1; left >= 0; left--) {
        Step substep = {.end = step.end - left * step.length / substeps,
                        .length = step.length / substeps};
        if (!solve_stages(segregated, &segregated->each_substep, substep))
            return false;
        check_monitors(&segregated->each_substep, substep.end, segregated->y);
    }
    if (!solve_stages(segregated, &segregated->each_step, step))
        return false;
    if (step.end < segregated->timing->end)
        return true;
    /* An explicit stage tests the state that it starts from, so that of the end is tested here. */
    State state = {step_instant(step, 0), segregated->y, segregated->rate};
    return solver_residual(segregated->solver, state, false, segregated->work);
}

static bool solve(Scheme *scheme, Step step)
{
    Segregated *segregated = (Segregated *)scheme;
    solver_begin_attempt(segregated->solver);
    segregated->solver->record.last_norm = NAN; /* unless Newton's method runs */
    scheme->suspect = ELSEWHERE;
    if (solve_all_stages(segregated, step))
        return true;
    memcpy(segregated->y, segregated->latest, sizeof(double) * (size_t)segregated->size);
    return false;
}

/* A stage in substeps is told of the whole step only, so it can keep no history of its own. */
static void accept_stages(const Sequence *sequence, Step step)
{
    EACH (stage, sequence->stages)
        if ((*stage)->accept)
            (*stage)->accept(*stage, step);
}

static void accept(Scheme *scheme, Step step)
{
    Segregated *segregated = (Segregated *)scheme;
    accept_stages(&segregated->each_substep, step);
    accept_stages(&segregated->each_step, step);
    double *latest = segregated->latest, *rate = segregated->rate, per_step = 1 / step.length;
    const double *y = segregated->y;
    int size = segregated->size;
#pragma omp simd
    for (int i = 0; i < size; i++) {
        rate[i] = (y[i] - latest[i]) * per_step;
        latest[i] = y[i];
    }
    segregated->step = step.length;
    check_monitors(&segregated->each_step, step.end, y);
}

static State state_at(Scheme *scheme, double now, double time)
{
    Segregated *segregated = (Segregated *)scheme;
    Instant instant = step_instant((Step){.end = time, .length = segregated->step}, 0);
    if (time == now)
        return (State){instant, segregated->latest, segregated->rate};
    for (int i = 0; i < segregated->size; i++)
        segregated->work[i] = segregated->latest[i] + (time - now) * segregated->rate[i];
    return (State){instant, segregated->work, segregated->rate};
}

static void serialise(Scheme *scheme, double now, Archive *archive)
{
    Segregated *segregated = (Segregated *)scheme;
    archive_state(archive, "slope", segregated->rate);
    archive_numbers(archive, "steps.latest", &segregated->step, 1);
    EACH (stage, segregated->each_step.stages)
        if ((*stage)->serialise)
            (*stage)->serialise(*stage, now, archive);
}

static Sequence *sequence_of(Segregated *segregated, const SplitStage *stage)
{
    return stage && stage->in_substeps ? &segregated->each_substep : &segregated->each_step;
}

static void add_monitor(Scope *scope, Segregated *segregated, const SplitStage *stage)
{
    const Field *field = stage->monitored;
    if (!field || (stage->lags_on_request && !segregated->timing->lagged))
        return;
    Sequence *sequence = sequence_of(segregated, field->stage);
    PUSH(scope, sequence->monitors,
         oscillation_monitor_new(scope, segregated->solver->system->dofmap, field, stage->advice));
}

Scheme *segregated_scheme(Scope *scope, Solver *solver, const Timing *timing, double *y)
{
    const DofMap *dofmap = solver->system->dofmap;
    Segregated *segregated = NEW(scope, Segregated, 1);
    *segregated = (Segregated){.scheme = {.solve = solve,
                                          .order = 1,
                                          .accept = accept,
                                          .serialise = serialise,
                                          .state_at = state_at},
                               .solver = solver,
                               .timing = timing,
                               .size = dofmap->size,
                               .latest = y,
                               .rate = NEW(scope, double, dofmap->size),
                               .y = scope_copy(scope, y, (size_t)dofmap->size, sizeof *y),
                               .work = NEW(scope, double, dofmap->size)};
    Splitting splitting = splitting_new(scope, dofmap, timing);
    EACH (own, splitting.stages) {
        Sequence *sequence = sequence_of(segregated, &own->stage);
        if (own->fields.count)
            PUSH(scope, sequence->stages,
                 stage_scheme(scope, solver, timing, &splitting, own, segregated->y,
                              segregated->rate));
        add_monitor(scope, segregated, &own->stage);
    }
    return &segregated->scheme;
}
