#include "solve/time/ida.h"

#include <ida/ida.h>

#include "base/text.h"
#include "fem/evaluate/breakpoints.h"
#include "solve/nonlinear/consistent_state.h"
#include "solve/nonlinear/corrector.h"
#include "solve/time/error_norm.h"
#include "solve/time/event_locator.h"
#include "solve/tuning.h"

typedef struct {
    Stepper stepper;
    Solver *solver;
    const DofMap *dofmap;
    const Timing *timing;
    SUNContext context;
    Scope *history; /* IDA's memory and the corrector, from one restart to the next */
    void *memory;
    int flag; /* that IDA returned last */
    Corrector *corrector;
    EventLocator locator;

    BreakpointList breakpoints;
    int next_breakpoint;
    double restart_time, next_jump; /* the forcings are continuous between these */
    long restart_step;              /* the count of steps at the restart */
    long tested_steps;              /* since then, those that were tested for events */
    bool at_jump, at_event;         /* either calls for a restart */
    bool resumed;                   /* at a time when an unbroken run would not have restarted */

    double pace_start; /* the time from which the mean step is being measured */
    bool warned_of_pace;

    ErrorNorm *norm;
    N_Vector y, rate;                     /* at the time asked for last, or at a restart */
    double held;                          /* that time; NaN if they hold nothing */
    N_Vector condensed_y, condensed_rate; /* for when the leading parts are enough */
} Ida;

/* The time is kept just inside the interval between two jumps, so that every formula takes the
 * branch that belongs to that interval. */
static Instant instant_at(const void *context, double time, double shift)
{
    const Ida *ida = context;
    double from = ida->restart_time, to = ida->next_jump, end = ida->timing->end;
    time = fmin(fmax(time, from + time_margin(from, end)), to - time_margin(to, end));
    return (Instant){.time = time, .shift = shift, .load = 1};
}

static State state_of(Instant instant, N_Vector y, N_Vector rate)
{
    return (State){instant, vector_entries(y), vector_entries(rate)};
}

/* ---- Callbacks ---- */

/* IDA demands one, but leaves it to the corrector. */
static int unused_residual(double time, N_Vector y, N_Vector rate, N_Vector residual, void *context)
{
    (void)time, (void)y, (void)rate, (void)residual, (void)context;
    return -1;
}

static double norm_of_update(const void *context, const double *update, bool is_whole)
{
    return error_norm_of(((const Ida *)context)->norm, update, is_whole);
}

static int set_weights(N_Vector y, N_Vector weights, void *context)
{
    (void)weights;
    const Ida *ida = context;
    double tolerance = ida->timing->tolerance;
    if (ida->resumed)
        tolerance = tolerance_after_resuming(tolerance, ida->solver->steps);
    const double *rate = corrector_rates(ida->corrector);
    error_norm_update(ida->norm, tolerance, vector_entries(y),
                      rate ? rate : vector_entries(ida->rate));
    return 0;
}

/* ---- Dense output ---- */

/* Until it has taken a step, IDA has no polynomial, and y holds the state. */
static State interpolate(Ida *ida, double time, N_Vector y, N_Vector rate)
{
    double now = ida->stepper.time;
    if (now == ida->timing->start)
        return state_of((Instant){.time = now, .load = 1}, ida->y, ida->rate);
    time = now == ida->restart_time ? now : fmin(time, now);
    if (time == ida->held)
        return state_of(instant_at(ida, time, 0), ida->y, ida->rate);
    sundials_check(ida->solver->scope, IDAGetDky(ida->memory, time, 0, y));
    sundials_check(ida->solver->scope, IDAGetDky(ida->memory, time, 1, rate));
    if (y == ida->y)
        ida->held = time;
    return state_of(instant_at(ida, time, 0), y, rate);
}

static State state_at(Stepper *stepper, double time)
{
    Ida *ida = (Ida *)stepper;
    return interpolate(ida, time, ida->y, ida->rate);
}

static State condensed_at(Stepper *stepper, double time)
{
    Ida *ida = (Ida *)stepper;
    return interpolate(ida, time, ida->condensed_y, ida->condensed_rate);
}

/* ---- Runs that make no progress ---- */

static const double *latest_y(Ida *ida)
{
    return state_at(&ida->stepper, ida->stepper.time).y;
}

/* The controlled dof with the largest weighted error in the latest step. */
static int worst_dof(Ida *ida)
{
    Scope *scope = scope_child(ida->solver->scope);
    N_Vector errors = vector_new(scope, ida->context, vector_ownership(ida->y));
    IDAGetEstLocalErrors(ida->memory, errors);
    int worst = error_norm_worst(ida->norm, vector_entries(errors));
    scope_free(scope);
    return worst;
}

static _Noreturn void give_up(Ida *ida)
{
    const char *what = text_format(ida->solver->scope, "no step could be taken from t = %.10g ms",
                                   ida->stepper.time);
    /* If Newton's method has failed, there is no estimate of the error to go by. */
    int suspect = ida->flag == IDA_CONV_FAIL ? solver_worst_equation(ida->solver) : worst_dof(ida);
    solver_give_up(ida->solver,
                   (Failure){what, suspect, latest_y(ida), "look at the results up to then"});
}

/* Steps that stay tiny are the mark of a switch that chatters. */
static void monitor_pace(Ida *ida)
{
    Solver *solver = ida->solver;
    if (solver->steps % PACE_STEPS)
        return;
    double now = ida->stepper.time, step = (now - ida->pace_start) / PACE_STEPS;
    double steps_left = (ida->timing->end - now) / step;
    ida->pace_start = now;
    if (steps_left > PACE_MAX_STEPS_LEFT) {
        const char *what = text_format(
            solver->scope, "the steps have stayed near %.2g ms at t = %.10g ms", step, now);
        solver_give_up(solver, (Failure){what, worst_dof(ida), latest_y(ida),
                                         "smooth any switch in its equation, or use fixed steps"});
    }
    if (steps_left > PACE_WARNING_STEPS_LEFT && !ida->warned_of_pace) {
        ida->warned_of_pace = true;
        tell(solver->scope, MC_WARNING,
             "the steps have stayed near %.2g ms at t = %.10g ms, because of %s; if its equation "
             "has a switch, smooth it or use fixed steps",
             step, now, suspect_text(solver->scope, ida->dofmap, worst_dof(ida)));
    }
}

/* IDA creeps up to a time at which the residual is undefined, in steps that succeed. So the
 * evidence is kept until that time has been passed, and the run ends if it is reached. */
static void begin_attempt(Ida *ida)
{
    Solver *solver = ida->solver;
    double ahead = solver->trouble.instant.time - ida->stepper.time;
    if (!solver->trouble.not_finite || ahead < 0)
        solver_begin_attempt(solver);
    else if (ahead < time_margin(ida->stepper.time, ida->timing->end))
        give_up(ida);
}

/* ---- Steps ---- */

static void release_ida(void *object)
{
    IDAFree(&object);
}

static void start_ida(Ida *ida)
{
    Scope *scope = ida->history = scope_child(ida->solver->scope);
    /* The corrector is made first, so that it is released after IDA, which points to it. */
    ida->corrector = corrector_new(scope, ida->solver, ida->context,
                                   (CorrectorHost){instant_at, norm_of_update, ida});
    void *memory = ida->memory = scope_own(scope, IDACreate(ida->context), release_ida);
    sundials_check(scope, IDASetErrFile(memory, NULL));
    sundials_check(scope, IDAInit(memory, unused_residual, ida->stepper.time, ida->y, ida->rate));
    sundials_check(scope, IDASetUserData(memory, ida));
    corrector_attach(ida->corrector, memory);

    sundials_check(scope, IDAWFtolerances(memory, set_weights));
    /* This makes IDA ask for the masked norm. Ours knows its fields, and reads no mask. */
    sundials_check(scope, IDASetId(memory, ida->condensed_y));
    sundials_check(scope, IDASetSuppressAlg(memory, SUNTRUE));
    sundials_check(scope, IDASetMaxErrTestFails(memory, ADAPTIVE_MAX_FAILURES));
    sundials_check(scope, IDASetMaxConvFails(memory, ADAPTIVE_MAX_FAILURES));
    sundials_check(scope, IDASetInitStep(memory, consistent_first_step(ida->dofmap)));
    sundials_check(scope, IDASetMaxStep(memory, ida->timing->max_step));
    sundials_check(scope, IDASetMaxOrd(memory, ida->timing->max_order));
}

/* IDA's history is of no more use, and gives its memory to the search for a consistent state. */
static void restart(Ida *ida)
{
    Solver *solver = ida->solver;
    double now = ida->stepper.time;
    State state = state_at(&ida->stepper, now);
    if (ida->at_event)
        state_events_follow(ida->locator.events, state, vector_entries(ida->y));
    scope_free(ida->history);
    ida->history = NULL;
    const Breakpoint *next = &ida->breakpoints.items[ida->next_breakpoint];
    while (!next->jump)
        next++;
    ida->restart_time = ida->held = now;
    ida->next_jump = next->time;
    ida->restart_step = solver->steps;
    ida->tested_steps = 0;
    consistent_state(solver, instant_at(ida, now, 0),
                     ida->at_jump ? START_AFTER_JUMP : START_AFTER_EVENT, vector_entries(ida->y),
                     vector_entries(ida->rate));
    ida->at_jump = ida->at_event = false;
    start_ida(ida);
    /* At a high index that state is extrapolated, so its algebraic fields are a little off. No
     * shorter step would cure that. */
    error_norm_test_algebraic(ida->norm, consistent_first_step(ida->dofmap) == 0);
}

static const double *sizes_to_note(Ida *ida)
{
    bool has_projected = ida->dofmap->total_projected > 0;
    return (has_projected ? state_at : condensed_at)(&ida->stepper, ida->stepper.time).y;
}

/* Tries one step that ends no later than `stop`, and gives its end. */
static bool try_step(Ida *ida, double stop, double *end)
{
    begin_attempt(ida);
    linear_aim_at(ida->solver->linear, ida->timing->tolerance);
    linear_note_sizes(ida->solver->linear, sizes_to_note(ida));
    IDASetStopTime(ida->memory, stop);
    double time, now = ida->stepper.time;
    /* IDA uses this only to bound its first step, which thus does not depend on what follows. */
    double horizon = now + fmax(1, 1e-6 * now);
    library_enter();
    ida->flag =
        IDASolve(ida->memory, horizon, &time, ida->condensed_y, ida->condensed_rate, IDA_ONE_STEP);
    library_leave();
    corrector_resume_failure(ida->corrector);
    *end = ida->flag == IDA_TSTOP_RETURN ? stop : fmin(time, stop);
    if (ida->flag < 0)
        return false;
    ida->held = NAN;
    error_norm_test_algebraic(ida->norm, true);
    return true;
}

/* An inexact linear solve leaves noise in the history, and Newton's method may stop short at a kink
 * in an algebraic equation. No shorter step cures either, so the last resort starts afresh. Such
 * steps may also go on succeeding while they shrink, until they no longer show in the time. */
static double take_step(Ida *ida, double stop)
{
    double end;
    Solver *solver = ida->solver;
    bool has_history = solver->steps - ida->restart_step >= RESTART_MIN_STEPS;
    if (try_step(ida, stop, &end) && (end > ida->stepper.time || end == stop || !has_history))
        return end;
    if (solver->trouble.not_finite || !(linear_turn_direct(solver->linear) || has_history))
        give_up(ida);
    ida->at_jump = true;
    restart(ida);
    if (!try_step(ida, stop, &end))
        give_up(ida);
    return end;
}

/* If a state event fell due in the latest step, which began at `start`, moves the end of the step
 * back to it. It fires at the restart. */
static bool stop_at_event(Ida *ida, double start)
{
    Stepper *stepper = &ida->stepper;
    if (stepper->time - ida->restart_time < EVENT_DELAY * consistent_first_step(ida->dofmap))
        return false;
    State reached =
        state_of(instant_at(ida, stepper->time, 0), ida->condensed_y, ida->condensed_rate);
    double time;
    if (!event_locate(&ida->locator, stepper, start, reached, ida->tested_steps++, &time))
        return false;
    stepper->time = time;
    return true;
}

static void advance(Stepper *stepper)
{
    Ida *ida = (Ida *)stepper;
    if (ida->at_jump || ida->at_event)
        restart(ida);
    Breakpoint breakpoint = ida->breakpoints.items[ida->next_breakpoint];
    double start = stepper->time, end = take_step(ida, breakpoint.time);
    stepper->time = end;
    ida->at_event = stop_at_event(ida, start);
    if (stepper->time == breakpoint.time) {
        ida->at_jump = breakpoint.jump;
        ida->next_breakpoint++;
    }

    double step;
    int order;
    IDAGetLastStep(ida->memory, &step);
    IDAGetLastOrder(ida->memory, &order);
    solver_log_step(ida->solver, stepper->time, step - (end - stepper->time), order, 1);
    monitor_pace(ida);
}

/* ---- Setting up ---- */

static void skip_past_breakpoints(Ida *ida)
{
    double start = ida->timing->start;
    while (ida->next_breakpoint + 1 < ida->breakpoints.count) {
        Breakpoint breakpoint = ida->breakpoints.items[ida->next_breakpoint];
        if (time_before(start, breakpoint.time))
            return;
        if (breakpoint.jump && time_equal(breakpoint.time, start))
            ida->resumed = false;
        ida->next_breakpoint++;
    }
}

static void make_vectors(Scope *scope, Ida *ida, double *y)
{
    Ownership *all = ownership_new(scope, ida->dofmap, ida->dofmap->size);
    ida->norm = error_norm_new(scope, ida->solver->system, all);
    const Ownership *condensed = ownership_new(scope, ida->dofmap, ida->dofmap->condensed);
    ida->y = vector_over(scope, ida->context, all, y);
    ida->rate = vector_new(scope, ida->context, all);
    ida->condensed_y = vector_new(scope, ida->context, condensed);
    ida->condensed_rate = vector_new(scope, ida->context, condensed);
}

Stepper *ida_stepper(Scope *scope, Solver *solver, const Timing *timing, double *y)
{
    const DofMap *dofmap = solver->system->dofmap;
    scope_allow_interrupts(scope, true);
    BreakpointList breakpoints = breakpoints_find(scope, dofmap->problem, timing->end);
    scope_allow_interrupts(scope, false);
    Ida *ida = NEW(scope, Ida, 1);
    *ida = (Ida){
        .stepper = {.time = timing->start,
                    .advance = advance,
                    .state_at = state_at,
                    .condensed_at = condensed_at},
        .solver = solver,
        .dofmap = dofmap,
        .timing = timing,
        .locator = {.scope = scope, .events = state_events_new(scope, dofmap), .end = timing->end},
        .breakpoints = breakpoints,
        .at_jump = true,
        .context = sundials_context(scope),
        .resumed = timing->start > 0,
        .pace_start = timing->start};
    skip_past_breakpoints(ida);
    make_vectors(scope, ida, y);
    return &ida->stepper;
}
