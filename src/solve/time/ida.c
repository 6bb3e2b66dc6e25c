/* Variable-order BDF with error control, by IDA. It stops at every event, and restarts from a
 * consistent state after each jump, and where a trigger falls due. */
#include <ida/ida.h>
#include <math.h>
#include <string.h>

#include "base/comm.h"
#include "base/text.h"
#include "fem/space/halo.h"
#include "solve/nonlinear/consistent_state.h"
#include "solve/nonlinear/state_events.h"
#include "solve/sundials/sundials.h"
#include "solve/time/breakpoints.h"
#include "solve/time/stepper.h"

/* Formulas are taken this far, relative to the end time, inside the stretch between two jumps. */
static const double INSIDE = 1e-11;
static const double LINEAR_REDUCTION = 1e-3;
/* The pace is taken over so many steps, and tells how many more the run would need. */
enum { PACE_STEPS = 2000 };
static const double WORRYING_STEPS = 3e5, HOPELESS_STEPS = 1e9;

/* A resumed run must climb from order 1 again, and those steps all err to one side. So that many
 * resumptions do not add up, its tolerance starts lower by a factor, and is back after some steps.
 */
static const double RESUMED_CARE = 1e-3, CAREFUL_STEPS = 60, LEAST_CAREFUL_TOLERANCE = 1e-10;

static const double UNSEEN = 1e-12;
/* A trigger is hasty if it falls due within so many steps of a restart. After a few of those in a
 * row the steps are no longer cut short, so that time moves; after many, the run stops. */
enum { HASTY_STEPS = 3, FEW_HASTY = 3, MANY_HASTY = 100, HALVINGS = 40 };
/* An unknown of high index is off while the steps grow from a restart. Triggers wait this many
 * times the first step. */
static const double UNSETTLED = 100;

typedef struct {
    Stepper stepper;
    Solver *solver;
    Newton *newton;
    const Timing *timing;
    void *ida;
    Bridge *bridge;
    EventList events;
    int next_event;
    double paced_time;
    bool warned;
    double last_jump, next_jump;
    bool restart_due;
    bool resumed; /* where an unbroken run would not have restarted */
    Triggers *triggers;
    long restarted_at; /* the count of steps */
    int hasty;
    double attempted_time; /* a new one marks a new attempt at a step */
    double *shares;        /* [space]: see weights_for_ida */
    N_Vector y, rate, sample, sample_rate;
} Adaptive;

static Instant instant_at(const Adaptive *adaptive, double time, double shift)
{
    double margin = INSIDE * adaptive->timing->end;
    time = fmin(fmax(time, adaptive->last_jump + margin), adaptive->next_jump - margin);
    return (Instant){.time = time, .shift = shift, .load = 1};
}

/* IDA asks for a new Jacobian only now and then, but here each attempt at a step has its own. */
static int residual_for_ida(double time, N_Vector y, N_Vector rate, N_Vector residual,
                            void *context)
{
    Adaptive *adaptive = context;
    Solver *solver = adaptive->solver;
    double shift;
    IDAGetCurrentCj(adaptive->ida, &shift);
    if (time != adaptive->attempted_time)
        solver->record.norm_count = 0;
    adaptive->attempted_time = time;
    State state = {instant_at(adaptive, time, shift), NV_DATA_S(y), NV_DATA_S(rate)};
    /* A second iteration seldom does more than confirm the first. */
    bool linearise = solver->record.norm_count != 1 || linear_is_direct(solver->linear);
    return solver_residual(solver, state, linearise, NV_DATA_S(residual)) ? 0 : 1;
}

static int leave_to_the_residual(double time, double shift, N_Vector y, N_Vector rate,
                                 N_Vector residual, SUNMatrix matrix, void *context, N_Vector work,
                                 N_Vector more_work, N_Vector yet_more_work)
{
    (void)time, (void)shift, (void)y, (void)rate, (void)residual, (void)matrix, (void)context;
    (void)work, (void)more_work, (void)yet_more_work;
    return 0;
}

/* Ranks may round their copies of an unknown differently, and IDA's extrapolation would let that
 * grow. So a correction also takes each copy back to its owner's value. */
static void correct_copies(Adaptive *adaptive, double *x)
{
    const Layout *layout = adaptive->solver->system->layout;
    if (!layout->halo)
        return;
    N_Vector current;
    IDAGetCurrentY(adaptive->ida, &current);
    const double *y = NV_DATA_S(current);
    double *owners =
        memcpy(NV_DATA_S(adaptive->sample), y, sizeof(double) * (size_t)layout->reduced);
    halo_refresh(layout, owners);
    for (int i = 0; i < layout->reduced; i++)
        x[i] += owners[i] - y[i];
}

static bool solve_for_ida(void *context, const double *b, double *x)
{
    Solver *solver = ((Adaptive *)context)->solver;
    solver->trouble.singular = !linear_solve(solver->linear, b, x, LINEAR_REDUCTION);
    correct_copies(context, x);
    solver_note_iteration(solver, linear_latest_norm(solver->linear));
    return !solver->trouble.singular;
}

static double tolerance_now(const Adaptive *adaptive)
{
    double tolerance = adaptive->timing->tolerance;
    long steps = adaptive->solver->steps;
    /* The very first are as short as the tolerance anyway, and must show in the time's digits. */
    double left = adaptive->resumed && steps > 2 ? 1 - (double)steps / CAREFUL_STEPS : 0;
    return left <= 0 ? tolerance
                     : fmax(tolerance * pow(RESUMED_CARE, left),
                            fmin(tolerance, LEAST_CAREFUL_TOLERANCE));
}

/* IDA takes the root mean square over all of y. With these weights that is the root of the sum of
 * each field's own mean square, so that a small field counts as much as a large one. */
static int weights_for_ida(N_Vector y, N_Vector weights, void *context)
{
    const Adaptive *adaptive = context;
    const Layout *layout = adaptive->solver->system->layout;
    const double *values = NV_DATA_S(y);
    double *weight = NV_DATA_S(weights);
    EACH (space, layout->spaces) {
        double share = adaptive->shares[space - layout->spaces.items] / tolerance_now(adaptive);
        /* Newton's test sees their errors through the others. */
        if (space->field->high_index || space->field->auxiliary)
            share *= UNSEEN;
        double typical = space->field->typical;
        int end = space->first + space->count;
#pragma omp simd
        for (int i = space->first; i < end; i++)
            weight[i] = share / (fabs(values[i]) + typical);
    }
    return 0;
}

static void restart(Adaptive *adaptive)
{
    Solver *solver = adaptive->solver;
    double now = adaptive->stepper.time;
    int jump = adaptive->next_event;
    while (!adaptive->events.items[jump].jump)
        jump++;
    adaptive->last_jump = now;
    adaptive->next_jump = adaptive->events.items[jump].time;
    adaptive->restart_due = false;
    adaptive->restarted_at = solver->steps;
    settle_consistent(solver, adaptive->newton, instant_at(adaptive, now, 0), false,
                      NV_DATA_S(adaptive->y), NV_DATA_S(adaptive->rate));
    bridge_check(solver->scope, IDAReInit(adaptive->ida, now, adaptive->y, adaptive->rate));
}

static int worst_unknown(Adaptive *adaptive)
{
    IDAGetEstLocalErrors(adaptive->ida, adaptive->sample);
    IDAGetErrWeights(adaptive->ida, adaptive->sample_rate);
    EACH (space, adaptive->solver->system->layout->spaces)
        for (int i = space->first; i < space->first + space->count; i++)
            NV_DATA_S(adaptive->sample_rate)[i] *= is_controlled(space->field);
    return weighted_worst(adaptive->solver->system->layout->size, NV_DATA_S(adaptive->sample),
                          NV_DATA_S(adaptive->sample_rate));
}

/* Steps that stay tiny are the mark of a switch that chatters. */
static void watch_pace(Adaptive *adaptive)
{
    Solver *solver = adaptive->solver;
    double now = adaptive->stepper.time;
    if (solver->steps % PACE_STEPS)
        return;
    double step = (now - adaptive->paced_time) / PACE_STEPS,
           left = (adaptive->timing->end - now) / step;
    adaptive->paced_time = now;
    if (left > HOPELESS_STEPS)
        solver_give_up(solver,
                       text_format(solver->scope,
                                   "the steps have stayed near %.2g ms at t = %.10g ms", step, now),
                       worst_unknown(adaptive),
                       "smooth any switch in its equation, or use fixed steps");
    if (left > WORRYING_STEPS && !adaptive->warned)
        tell(solver->scope, MC_WARNING,
             "the steps have stayed near %.2g ms at t = %.10g ms, because of %s; if its equation "
             "has a "
             "switch, smooth it or use fixed steps",
             step, now,
             suspect_text(solver->scope, solver->system->layout, worst_unknown(adaptive)));
    adaptive->warned |= left > WORRYING_STEPS;
}

static _Noreturn void give_up(Adaptive *adaptive)
{
    Solver *solver = adaptive->solver;
    solver_give_up(solver,
                   text_format(solver->scope, "no step could be taken from t = %.10g ms",
                               adaptive->stepper.time),
                   worst_unknown(adaptive), "look at the results up to then");
}

static State state_at(Stepper *stepper, double time)
{
    Adaptive *adaptive = (Adaptive *)stepper;
    if (stepper->time == adaptive->timing->start)
        return (State){
            {.time = stepper->time, .load = 1}, NV_DATA_S(adaptive->y), NV_DATA_S(adaptive->rate)};
    if (stepper->time == adaptive->last_jump) /* IDA has no polynomial yet */
        return (State){instant_at(adaptive, stepper->time, 0), NV_DATA_S(adaptive->y),
                       NV_DATA_S(adaptive->rate)};
    time = fmin(time, stepper->time);
    bridge_check(adaptive->solver->scope, IDAGetDky(adaptive->ida, time, 0, adaptive->sample));
    bridge_check(adaptive->solver->scope, IDAGetDky(adaptive->ida, time, 1, adaptive->sample_rate));
    return (State){instant_at(adaptive, time, 0), NV_DATA_S(adaptive->sample),
                   NV_DATA_S(adaptive->sample_rate)};
}

/* IDA's polynomial fills as much of a vector as there is. */
static State reduced_at(Stepper *stepper, double time)
{
    Adaptive *adaptive = (Adaptive *)stepper;
    const Layout *layout = adaptive->solver->system->layout;
    NV_LENGTH_S(adaptive->sample) = NV_LENGTH_S(adaptive->sample_rate) = layout->reduced;
    State state = state_at(stepper, time);
    NV_LENGTH_S(adaptive->sample) = NV_LENGTH_S(adaptive->sample_rate) = layout->size;
    return state;
}

/* Ends the latest step at the first time at which a trigger is due, if one is at its end. The tests
 * may be any formulas, so the time is found by halving, on IDA's own polynomial. */
static bool stop_at_trigger(Adaptive *adaptive, double start)
{
    Stepper *stepper = &adaptive->stepper;
    Solver *solver = adaptive->solver;
    double end = stepper->time, due = end;
    if (end - adaptive->last_jump < UNSETTLED * settle_first_step(solver->system->layout))
        return false;
    State reached = {instant_at(adaptive, end, 0), NV_DATA_S(adaptive->y),
                     NV_DATA_S(adaptive->rate)};
    const Trigger *trigger = triggers_due(adaptive->triggers, reached);
    if (!trigger)
        return false;
    adaptive->hasty =
        solver->steps - adaptive->restarted_at < HASTY_STEPS ? adaptive->hasty + 1 : 0;
    if (adaptive->hasty > MANY_HASTY)
        triggers_give_up(solver->scope, trigger, end);
    double least = INSIDE * adaptive->timing->end, early = start + least;
    for (int k = 0; k < HALVINGS && adaptive->hasty <= FEW_HASTY && due - early > least; k++) {
        double middle = (early + due) / 2;
        *(triggers_due(adaptive->triggers, state_at(stepper, middle)) ? &due : &early) = middle;
    }
    stepper->time = end - due > 10 * least ? due : end;
    reached.instant = state_at(stepper, stepper->time).instant;
    N_VScale(1, adaptive->sample, adaptive->y);
    N_VScale(1, adaptive->sample_rate, adaptive->rate);
    triggers_follow(adaptive->triggers, reached, NV_DATA_S(adaptive->y));
    return true;
}

static void advance(Stepper *stepper)
{
    Adaptive *adaptive = (Adaptive *)stepper;
    Solver *solver = adaptive->solver;
    if (adaptive->restart_due)
        restart(adaptive);
    Event event = adaptive->events.items[adaptive->next_event];
    double time, step;
    int order;
    /* IDA creeps up to where a residual is undefined, so that evidence outlives a step. */
    double creep = stepper->time - solver->trouble.instant.time;
    if (creep > 0 || !solver->trouble.not_finite)
        solver_begin_attempt(solver);
    else if (-creep < INSIDE * adaptive->timing->end)
        give_up(adaptive);
    linear_aim_at(solver->linear, adaptive->timing->tolerance);
    linear_note_sizes(solver->linear, NV_DATA_S(adaptive->y));
    IDASetStopTime(adaptive->ida, event.time);
    int flag = IDASolve(adaptive->ida, adaptive->next_jump, &time, adaptive->y, adaptive->rate,
                        IDA_ONE_STEP);
    bridge_resume_failure(adaptive->bridge);
    IDAGetLastStep(adaptive->ida, &step);
    IDAGetLastOrder(adaptive->ida, &order);
    if (flag < 0)
        give_up(adaptive);
    double start = stepper->time;
    time = stepper->time = flag == IDA_TSTOP_RETURN ? event.time : fmin(time, event.time);
    adaptive->restart_due = stop_at_trigger(adaptive, start);
    if (stepper->time == event.time) {
        adaptive->restart_due |= event.jump;
        adaptive->next_event++;
    }
    solver_log_step(solver, stepper->time, step - (time - stepper->time), order, 1);
    watch_pace(adaptive);
}

static void release_ida(void *object)
{
    IDAFree(&object);
}

/* IDA copies the mask, and reads it in every test of the error. */
static void spare_the_uncontrolled(Scope *scope, Adaptive *adaptive)
{
    const Layout *layout = adaptive->solver->system->layout;
    bool all = true;
    EACH (space, layout->spaces) {
        all &= is_controlled(space->field);
        for (int i = space->first; i < space->first + space->count; i++)
            NV_DATA_S(adaptive->sample)[i] = is_controlled(space->field);
    }
    if (all)
        return;
    bridge_check(scope, IDASetId(adaptive->ida, adaptive->sample));
    bridge_check(scope, IDASetSuppressAlg(adaptive->ida, SUNTRUE));
}

static void set_up_ida(Scope *scope, Adaptive *adaptive, SUNContext context)
{
    const Bridge *bridge = adaptive->bridge = bridge_new(scope, context, solve_for_ida, adaptive);
    void *ida = adaptive->ida = scope_own(scope, IDACreate(context), release_ida);
    bridge_check(scope, IDASetErrFile(ida, NULL));
    bridge_check(scope, IDAInit(ida, residual_for_ida, 0, adaptive->y, adaptive->rate));
    bridge_check(scope, IDASetUserData(ida, adaptive));
    bridge_check(scope, IDAWFtolerances(ida, weights_for_ida));
    bridge_check(scope, IDASetLinearSolver(ida, bridge->solver, bridge->matrix));
    bridge_check(scope, IDASetJacFn(ida, leave_to_the_residual));
    bridge_check(scope, IDASetLinearSolutionScaling(ida, SUNFALSE));
    spare_the_uncontrolled(scope, adaptive);
    bridge_check(scope, IDASetMaxErrTestFails(ida, 20));
    bridge_check(scope, IDASetMaxConvFails(ida, 20));
    bridge_check(scope, IDASetInitStep(ida, settle_first_step(adaptive->solver->system->layout)));
    bridge_check(scope, IDASetMaxStep(ida, adaptive->timing->greatest_step));
    bridge_check(scope, IDASetMaxOrd(ida, adaptive->timing->greatest_order));
}

Stepper *adaptive_stepper(Scope *scope, Solver *solver, Newton *newton, const Timing *timing,
                          double *y)
{
    const Layout *layout = solver->system->layout;
    SUNContext context = bridge_context(scope);
    Adaptive *adaptive = NEW(scope, Adaptive, 1);
    *adaptive = (Adaptive){.stepper = {timing->start, advance, state_at, .reduced_at = reduced_at},
                           .solver = solver,
                           .newton = newton,
                           .timing = timing,
                           .events = events_find(scope, layout->problem, timing->end),
                           .triggers = triggers_new(scope, layout),
                           .paced_time = timing->start,
                           .restart_due = true,
                           .resumed = timing->start > 0};
    while (adaptive->next_event + 1 < adaptive->events.count &&
           adaptive->events.items[adaptive->next_event].time <= timing->start * (1 + INSIDE)) {
        Event passed = adaptive->events.items[adaptive->next_event++];
        adaptive->resumed &= !passed.jump || passed.time < timing->start * (1 - INSIDE);
    }
    N_Vector *vectors[] = {&adaptive->y, &adaptive->rate, &adaptive->sample,
                           &adaptive->sample_rate};
    for (int i = 0; i < COUNT(vectors); i++)
        *vectors[i] = vector_new(scope, context, layout->size);
    memcpy(NV_DATA_S(adaptive->y), y, sizeof(double) * (size_t)layout->size);
    adaptive->shares = NEW(scope, double, layout->spaces.count);
    double size = ranks_sum(layout->size);
    for (int s = 0; s < layout->spaces.count; s++)
        adaptive->shares[s] = sqrt(size / ranks_sum(layout->spaces.items[s].count));
    set_up_ida(scope, adaptive, context);
    return &adaptive->stepper;
}
