#include "solve/split/segregated.h"

#include <math.h>
#include <string.h>

#include "base/comm.h"
#include "fem/operator/rush_larsen.h"
#include "solve/split/oscillation_monitor.h"
#include "solve/split/splitting.h"
#include "solve/split/theta.h"
#include "solve/time/implicit.h"

/* A share, with the one of the three methods that advances it. */
typedef struct {
    RushLarsen *explicit;
    Theta *theta;
    Implicit *implicit;
    Subsystem *subsystem; /* of the last two */
    bool in_substeps;
} Turn;

typedef struct {
    Scheme scheme;
    Solver *solver;
    const Timing *timing;
    LIST(Turn) turns;
    LIST(OscillationMonitor *) substep_monitors, step_monitors;
    double *latest, *rate; /* the accepted state, and the slope that led to it */
    double step;           /* the length of that */
    double *y;             /* each share's newest values, during a step */
    double *between;       /* room */
    int suspect;
} Segregated;

static bool take_explicit_step(Segregated *segregated, RushLarsen *explicit, Step step)
{
    Solver *solver = segregated->solver;
    State state = {step_instant(step, 1 / step.length), segregated->y, segregated->rate};
    segregated->suspect = rush_larsen_step(explicit, state.instant, segregated->y, state.rate);
    if (!comm_any(segregated->suspect >= 0))
        return true;
    solver_note_undefined(solver, state);
    if (segregated->suspect >= 0)
        solver->trouble.residual[segregated->suspect] = NAN;
    else
        segregated->suspect = ELSEWHERE;
    return false;
}

static bool take_turn(Segregated *segregated, const Turn *turn, Step step)
{
    if (turn->explicit)
        return take_explicit_step(segregated, turn->explicit, step);
    if (turn->theta)
        return (segregated->suspect = theta_step(turn->theta, step)) < 0;
    if (!turn->implicit)
        return true;
    bool solved = implicit_solve(turn->implicit, step);
    if (solved)
        subsystem_give(turn->subsystem, turn->implicit->y);
    else
        segregated->suspect =
            subsystem_blame(turn->subsystem, newton_suspect(turn->implicit->newton));
    return solved;
}

static bool take_turns(Segregated *segregated, Step step)
{
    int substeps = segregated->timing->substeps;
    for (int left = substeps - 1; left >= 0; left--) {
        Step substep = {step.end - left * step.length / substeps, step.length / substeps, false};
        EACH (turn, segregated->turns)
            if (turn->in_substeps && !take_turn(segregated, turn, substep))
                return false;
        EACH (monitor, segregated->substep_monitors)
            oscillation_monitor_check(*monitor, substep.end, segregated->y);
    }
    EACH (turn, segregated->turns)
        if (!turn->in_substeps && !take_turn(segregated, turn, step))
            return false;
    /* An explicit step tests the state that it starts from, so the last one is tested here. */
    State state = {step_instant(step, 0), segregated->y, segregated->rate};
    return step.end < segregated->timing->end ||
           solver_residual(segregated->solver, state, false, segregated->between);
}

static void accept(Segregated *segregated, Step step)
{
    EACH (turn, segregated->turns) {
        if (turn->theta)
            theta_note_change(turn->theta);
        if (turn->implicit)
            implicit_accept(turn->implicit, step);
    }
    double *latest = segregated->latest, *rate = segregated->rate, per_step = 1 / step.length;
    const double *y = segregated->y;
    int size = segregated->solver->system->dofmap->size;
#pragma omp simd
    for (int i = 0; i < size; i++) {
        rate[i] = (y[i] - latest[i]) * per_step;
        latest[i] = y[i];
    }
    segregated->step = step.length;
    EACH (monitor, segregated->step_monitors)
        oscillation_monitor_check(*monitor, step.end, y);
}

static int try_step(Scheme *scheme, Step step)
{
    Segregated *segregated = (Segregated *)scheme;
    Solver *solver = segregated->solver;
    solver_begin_attempt(solver);
    solver->record.last_norm = NAN; /* unless Newton's method runs */
    bool taken = take_turns(segregated, step);
    EACH (turn, segregated->turns)
        if (turn->subsystem)
            subsystem_report(turn->subsystem);
    if (taken)
        accept(segregated, step);
    else
        memcpy(segregated->y, segregated->latest,
               sizeof(double) * (size_t)solver->system->dofmap->size);
    return taken ? 1 : 0;
}

static void give_up(Scheme *scheme, const char *what, const char *advice)
{
    Segregated *segregated = (Segregated *)scheme;
    solver_give_up(segregated->solver, what, segregated->suspect, advice);
}

static State state_at(Scheme *scheme, double now, double time)
{
    Segregated *segregated = (Segregated *)scheme;
    Instant instant = step_instant((Step){.end = time, .length = segregated->step}, 0);
    if (time == now)
        return (State){instant, segregated->latest, segregated->rate};
    for (int i = 0; i < segregated->solver->system->dofmap->size; i++)
        segregated->between[i] = segregated->latest[i] + (time - now) * segregated->rate[i];
    return (State){instant, segregated->between, segregated->rate};
}

static void serialise(Scheme *scheme, double now, Archive *archive)
{
    Segregated *segregated = (Segregated *)scheme;
    archive_state(archive, "slope", segregated->rate);
    archive_numbers(archive, "steps.latest", &segregated->step, 1);
    EACH (turn, segregated->turns) {
        Implicit *implicit = turn->implicit;
        if (!implicit)
            continue;
        Archive own = *archive;
        own.dofmap = implicit->solver->system->dofmap;
        implicit->scheme.serialise(&implicit->scheme, now, &own);
    }
}

static Turn turn_new(Scope *scope, Segregated *segregated, const Splitting *splitting,
                     SplitStage stage, FieldList fields)
{
    Solver *whole = segregated->solver;
    if (!fields.count)
        return (Turn){0};
    if (stage.method == STAGE_EXPLICIT)
        return (Turn){.explicit = rush_larsen_new(scope, whole->system, fields,
                                                  splitting->in_substeps, stage.gates_first)};

    Subsystem *subsystem =
        subsystem_new(scope, whole, fields, !stage.in_substeps, segregated->y, segregated->rate);
    if (stage.method != STAGE_IMPLICIT) {
        double theta = stage.method == STAGE_THETA ? segregated->timing->theta : 1;
        return (Turn){.theta = theta_new(scope, subsystem, theta, splitting->in_substeps),
                      .subsystem = subsystem};
    }
    double *y = NEW(scope, double, subsystem->solver->system->dofmap->size);
    subsystem_take(subsystem, y);
    return (Turn){.implicit =
                      implicit_new(scope, subsystem->solver, newton_new(scope, subsystem->solver),
                                   segregated->timing, y),
                  .subsystem = subsystem};
}

Scheme *segregated_scheme(Scope *scope, Solver *solver, const Timing *timing, double *y)
{
    const DofMap *dofmap = solver->system->dofmap;
    Segregated *segregated = NEW(scope, Segregated, 1);
    *segregated = (Segregated){.scheme = {try_step, give_up, state_at, serialise},
                               .solver = solver,
                               .timing = timing,
                               .latest = y,
                               .rate = NEW(scope, double, dofmap->size),
                               .y = scope_copy(scope, y, (size_t)dofmap->size, sizeof *y),
                               .between = NEW(scope, double, dofmap->size)};
    Splitting splitting = splitting_new(scope, dofmap, timing);
    EACH (own, splitting.stages) {
        SplitStage stage = own->stage;
        Turn turn = turn_new(scope, segregated, &splitting, stage, own->fields);
        turn.in_substeps = stage.in_substeps;
        PUSH(scope, segregated->turns, turn);
        if (!stage.monitored || (stage.lags_on_request && !timing->lagged))
            continue;
        OscillationMonitor *monitor =
            oscillation_monitor_new(scope, dofmap, stage.monitored, stage.advice);
        if (stage.monitored->stage && stage.monitored->stage->in_substeps)
            PUSH(scope, segregated->substep_monitors, monitor);
        else
            PUSH(scope, segregated->step_monitors, monitor);
    }
    return &segregated->scheme;
}
