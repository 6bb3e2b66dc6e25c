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
    double *y;        /* the accepted state; during a step, the newest values of each stage */
    double *previous; /* the state from which the latest attempt at a step started */
    double step;      /* the length of the latest step, and its slope: */
    double *rate;
    /* The slopes of the local fields cost a pass over memory, and so wait until they are asked for,
     * unless another field's equation uses them. */
    bool *waits; /* [space] */
    bool is_waiting;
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
    Scope *scope = scope_child(segregated->solver->scope);
    bool finite =
        solver_residual(segregated->solver, state, false, NEW(scope, double, segregated->size));
    scope_free(scope);
    return finite;
}

static void copy_in_parallel(const Segregated *segregated, const double *from, double *to)
{
    long threads = segregated->solver->system->threads, size = segregated->size;
#pragma omp parallel for schedule(static) if (threads > 1) num_threads(threads)
    for (long part = 0; part < threads; part++) {
        long first = size * part / threads, end = size * (part + 1) / threads;
        memcpy(to + first, from + first, sizeof(double) * (size_t)(end - first));
    }
}

static bool solve(Scheme *scheme, Step step)
{
    Segregated *segregated = (Segregated *)scheme;
    solver_begin_attempt(segregated->solver);
    segregated->solver->record.last_norm = NAN; /* unless Newton's method runs */
    scheme->suspect = ELSEWHERE;
    copy_in_parallel(segregated, segregated->y, segregated->previous);
    segregated->is_waiting = false;
    if (solve_all_stages(segregated, step))
        return true;
    memcpy(segregated->y, segregated->previous, sizeof(double) * (size_t)segregated->size);
    return false;
}

/* A stage in substeps is told of the whole step only, so it can keep no history of its own. */
static void accept_stages(const Sequence *sequence, Step step)
{
    EACH (stage, sequence->stages)
        if ((*stage)->accept)
            (*stage)->accept(*stage, step);
}

static void find_slopes(const Segregated *segregated, bool waiting)
{
    const DofMap *dofmap = segregated->solver->system->dofmap;
    const double *y = segregated->y, *previous = segregated->previous;
    double *rate = segregated->rate, per_step = 1 / segregated->step;
    for (int s = 0; s < dofmap->spaces.count; s++) {
        int first = dofmap->spaces.items[s].first, end = first + dofmap->spaces.items[s].count;
        if (segregated->waits[s] != waiting)
            continue;
#pragma omp simd
        for (int i = first; i < end; i++)
            rate[i] = (y[i] - previous[i]) * per_step;
    }
}

static void complete_slopes(Segregated *segregated)
{
    if (segregated->is_waiting)
        find_slopes(segregated, true);
    segregated->is_waiting = false;
}

static void accept(Scheme *scheme, Step step)
{
    Segregated *segregated = (Segregated *)scheme;
    accept_stages(&segregated->each_substep, step);
    accept_stages(&segregated->each_step, step);
    segregated->step = step.length;
    find_slopes(segregated, false);
    segregated->is_waiting = true;
    check_monitors(&segregated->each_step, step.end, segregated->y);
}

static State interpolate(const Segregated *segregated, double now, double time, int size)
{
    Instant instant = step_instant((Step){.end = time, .length = segregated->step}, 0);
    if (time == now)
        return (State){instant, segregated->y, segregated->rate};
    for (int i = 0; i < size; i++)
        segregated->work[i] = segregated->y[i] + (time - now) * segregated->rate[i];
    return (State){instant, segregated->work, segregated->rate};
}

static State state_at(Scheme *scheme, double now, double time)
{
    Segregated *segregated = (Segregated *)scheme;
    complete_slopes(segregated);
    return interpolate(segregated, now, time, segregated->size);
}

static State condensed_at(Scheme *scheme, double now, double time)
{
    const Segregated *segregated = (Segregated *)scheme;
    return interpolate(segregated, now, time, segregated->solver->system->dofmap->condensed);
}

static void serialise(Scheme *scheme, double now, Archive *archive)
{
    Segregated *segregated = (Segregated *)scheme;
    complete_slopes(segregated);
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

static bool can_wait(const Problem *problem, const Field *field)
{
    if (!field_is_collocated(field))
        return false;
    EACH (term, problem->terms)
        for (int i = 0; term->field != field && i < field->components * COUNT(term->flux.at); i++) {
            Expr rate = field->jets[0][i / COUNT(term->flux.at)][1][0];
            Expr source = term->source.at[i % COUNT(term->flux.at)];
            Expr flux = term->flux.at[i % COUNT(term->flux.at)];
            if ((source && expr_depends(problem->graph, source, rate)) ||
                (flux && expr_depends(problem->graph, flux, rate)))
                return false;
        }
    return true;
}

Scheme *segregated_scheme(Scope *scope, Solver *solver, const Timing *timing, double *y)
{
    const DofMap *dofmap = solver->system->dofmap;
    Segregated *segregated = NEW(scope, Segregated, 1);
    *segregated = (Segregated){.scheme = {.solve = solve,
                                          .order = 1,
                                          .accept = accept,
                                          .serialise = serialise,
                                          .state_at = state_at,
                                          .condensed_at = condensed_at},
                               .solver = solver,
                               .timing = timing,
                               .size = dofmap->size,
                               .y = y,
                               .rate = NEW(scope, double, dofmap->size),
                               .previous = NEW(scope, double, dofmap->size),
                               .waits = NEW(scope, bool, dofmap->spaces.count),
                               .work = NEW(scope, double, dofmap->size)};
    for (int s = 0; s < dofmap->spaces.count; s++)
        segregated->waits[s] = can_wait(dofmap->problem, dofmap->spaces.items[s].field);
    linear_forget(solver->linear); /* each stage has its own */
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
