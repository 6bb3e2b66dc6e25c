/* Variable-order BDF with error control, by IDA. It stops at every event, and restarts from a
 * consistent state after each jump, and where a trigger falls due. */
#include <ida/ida.h>
#include <math.h>
#include <string.h>

#include "base/comm.h"
#include "base/text.h"
#include "fem/evaluate/breakpoints.h"
#include "fem/space/halo.h"
#include "solve/nonlinear/consistent_state.h"
#include "solve/nonlinear/state_events.h"
#include "solve/sundials/sundials.h"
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
static const double RESUMED_CARE = 1e-3, CAREFUL_STEPS = 60, MIN_CAREFUL_TOLERANCE = 1e-10;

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
    void *memory;
    SundialsLinear *sundials_linear;
    BreakpointList breakpoints;
    int next_breakpoint;
    double paced_time;
    bool warned;
    double last_jump, next_jump;
    bool restart_due;
    bool resumed; /* where an unbroken run would not have restarted */
    StateEvents *state_events;
    long restarted_at; /* the count of steps */
    int hasty;
    double attempted_time; /* a new one marks a new attempt at a step */
    double *shares;        /* [space]: see weights_for_ida */
    N_Vector y, rate, sample, sample_rate;
    N_Vector condensed_sample, condensed_sample_rate;
} IdaStepper;

static Instant instant_at(const IdaStepper *ida, double time, double shift)
{
    double margin = INSIDE * ida->timing->end;
    time = fmin(fmax(time, ida->last_jump + margin), ida->next_jump - margin);
    return (Instant){.time = time, .shift = shift, .load = 1};
}

/* IDA asks for a new Jacobian only now and then, but here each attempt at a step has its own. */
static int residual_for_ida(double time, N_Vector y, N_Vector rate, N_Vector residual,
                            void *context)
{
    IdaStepper *ida = context;
    Solver *solver = ida->solver;
    double shift;
    IDAGetCurrentCj(ida->memory, &shift);
    if (time != ida->attempted_time)
        solver->record.norm_count = 0;
    ida->attempted_time = time;
    State state = {instant_at(ida, time, shift), vector_entries(y), vector_entries(rate)};
    /* A second iteration seldom does more than confirm the first. */
    bool linearise = solver->record.norm_count != 1 || linear_is_direct(solver->linear);
    return solver_residual(solver, state, linearise, vector_entries(residual)) ? 0 : 1;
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
static void correct_ghosts(IdaStepper *ida, double *x)
{
    const DofMap *dofmap = ida->solver->system->dofmap;
    if (!dofmap->halo)
        return;
    N_Vector current;
    IDAGetCurrentY(ida->memory, &current);
    const double *y = vector_entries(current);
    double *owners =
        memcpy(vector_entries(ida->sample), y, sizeof(double) * (size_t)dofmap->condensed);
    halo_refresh(dofmap, owners);
    for (int i = 0; i < dofmap->condensed; i++)
        x[i] += owners[i] - y[i];
}

static bool solve_for_ida(void *context, const double *b, double *x)
{
    Solver *solver = ((IdaStepper *)context)->solver;
    solver->trouble.singular = !linear_solve(solver->linear, b, x, LINEAR_REDUCTION);
    correct_ghosts(context, x);
    solver_note_iteration(solver, linear_latest_norm(solver->linear));
    return !solver->trouble.singular;
}

static double tolerance_now(const IdaStepper *ida)
{
    double tolerance = ida->timing->tolerance;
    long steps = ida->solver->steps;
    /* The very first are as short as the tolerance anyway, and must show in the time's digits. */
    double left = ida->resumed && steps > 2 ? 1 - (double)steps / CAREFUL_STEPS : 0;
    return left <= 0
               ? tolerance
               : fmax(tolerance * pow(RESUMED_CARE, left), fmin(tolerance, MIN_CAREFUL_TOLERANCE));
}

/* IDA takes the root mean square over all of y. With these weights that is the root of the sum of
 * each field's own mean square, so that a small field counts as much as a large one. */
static int weights_for_ida(N_Vector y, N_Vector weights, void *context)
{
    const IdaStepper *ida = context;
    const DofMap *dofmap = ida->solver->system->dofmap;
    const double *values = vector_entries(y);
    double *weight = vector_entries(weights);
    EACH (space, dofmap->spaces) {
        double share = ida->shares[space - dofmap->spaces.items] / tolerance_now(ida);
        /* Newton's test sees their errors through the others. */
        if (field_has_high_index(space->field) || space->field->auxiliary)
            share *= UNSEEN;
        double typical = space->field->typical;
        int end = space->first + space->count;
#pragma omp simd
        for (int i = space->first; i < end; i++)
            weight[i] = share / (fabs(values[i]) + typical);
    }
    return 0;
}

static void restart(IdaStepper *ida)
{
    Solver *solver = ida->solver;
    double now = ida->stepper.time;
    int jump = ida->next_breakpoint;
    while (!ida->breakpoints.items[jump].jump)
        jump++;
    ida->last_jump = now;
    ida->next_jump = ida->breakpoints.items[jump].time;
    ida->restart_due = false;
    ida->restarted_at = solver->steps;
    consistent_state(solver, ida->newton, instant_at(ida, now, 0), false, vector_entries(ida->y),
                     vector_entries(ida->rate));
    sundials_check(solver->scope, IDAReInit(ida->memory, now, ida->y, ida->rate));
}

static int worst_dof(IdaStepper *ida)
{
    IDAGetEstLocalErrors(ida->memory, ida->sample);
    IDAGetErrWeights(ida->memory, ida->sample_rate);
    EACH (space, ida->solver->system->dofmap->spaces)
        for (int i = space->first; i < space->first + space->count; i++)
            vector_entries(ida->sample_rate)[i] *= is_controlled(space->field);
    return weighted_worst(ida->solver->system->dofmap->size, vector_entries(ida->sample),
                          vector_entries(ida->sample_rate));
}

/* Steps that stay tiny are the mark of a switch that chatters. */
static void monitor_pace(IdaStepper *ida)
{
    Solver *solver = ida->solver;
    double now = ida->stepper.time;
    if (solver->steps % PACE_STEPS)
        return;
    double step = (now - ida->paced_time) / PACE_STEPS, left = (ida->timing->end - now) / step;
    ida->paced_time = now;
    if (left > HOPELESS_STEPS)
        solver_give_up(solver,
                       text_format(solver->scope,
                                   "the steps have stayed near %.2g ms at t = %.10g ms", step, now),
                       worst_dof(ida), "smooth any switch in its equation, or use fixed steps");
    if (left > WORRYING_STEPS && !ida->warned)
        tell(solver->scope, MC_WARNING,
             "the steps have stayed near %.2g ms at t = %.10g ms, because of %s; if its equation "
             "has a "
             "switch, smooth it or use fixed steps",
             step, now, suspect_text(solver->scope, solver->system->dofmap, worst_dof(ida)));
    ida->warned |= left > WORRYING_STEPS;
}

static _Noreturn void give_up(IdaStepper *ida)
{
    Solver *solver = ida->solver;
    solver_give_up(
        solver,
        text_format(solver->scope, "no step could be taken from t = %.10g ms", ida->stepper.time),
        worst_dof(ida), "look at the results up to then");
}

static State interpolate(Stepper *stepper, double time, N_Vector y, N_Vector rate)
{
    IdaStepper *ida = (IdaStepper *)stepper;
    if (stepper->time == ida->timing->start)
        return (State){
            {.time = stepper->time, .load = 1}, vector_entries(ida->y), vector_entries(ida->rate)};
    if (stepper->time == ida->last_jump) /* IDA has no polynomial yet */
        return (State){instant_at(ida, stepper->time, 0), vector_entries(ida->y),
                       vector_entries(ida->rate)};
    time = fmin(time, stepper->time);
    sundials_check(ida->solver->scope, IDAGetDky(ida->memory, time, 0, y));
    sundials_check(ida->solver->scope, IDAGetDky(ida->memory, time, 1, rate));
    return (State){instant_at(ida, time, 0), vector_entries(ida->sample),
                   vector_entries(ida->sample_rate)};
}

static State state_at(Stepper *stepper, double time)
{
    IdaStepper *ida = (IdaStepper *)stepper;
    return interpolate(stepper, time, ida->sample, ida->sample_rate);
}

static State condensed_at(Stepper *stepper, double time)
{
    IdaStepper *ida = (IdaStepper *)stepper;
    return interpolate(stepper, time, ida->condensed_sample, ida->condensed_sample_rate);
}

/* Ends the latest step at the first time at which a trigger is due, if one is at its end. The tests
 * may be any formulas, so the time is found by halving, on IDA's own polynomial. */
static bool stop_at_event(IdaStepper *ida, double start)
{
    Stepper *stepper = &ida->stepper;
    Solver *solver = ida->solver;
    double end = stepper->time, due = end;
    if (end - ida->last_jump < UNSETTLED * consistent_first_step(solver->system->dofmap))
        return false;
    State reached = {instant_at(ida, end, 0), vector_entries(ida->y), vector_entries(ida->rate)};
    const StateEvent *event = state_events_due(ida->state_events, reached);
    if (!event)
        return false;
    ida->hasty = solver->steps - ida->restarted_at < HASTY_STEPS ? ida->hasty + 1 : 0;
    if (ida->hasty > MANY_HASTY)
        state_events_give_up(solver->scope, event, end);
    double min = INSIDE * ida->timing->end, early = start + min;
    for (int k = 0; k < HALVINGS && ida->hasty <= FEW_HASTY && due - early > min; k++) {
        double middle = (early + due) / 2;
        *(state_events_due(ida->state_events, state_at(stepper, middle)) ? &due : &early) = middle;
    }
    stepper->time = end - due > 10 * min ? due : end;
    reached.instant = state_at(stepper, stepper->time).instant;
    N_VScale(1, ida->sample, ida->y);
    N_VScale(1, ida->sample_rate, ida->rate);
    state_events_follow(ida->state_events, reached, vector_entries(ida->y));
    return true;
}

static void advance(Stepper *stepper)
{
    IdaStepper *ida = (IdaStepper *)stepper;
    Solver *solver = ida->solver;
    if (ida->restart_due)
        restart(ida);
    Breakpoint breakpoint = ida->breakpoints.items[ida->next_breakpoint];
    double time, step;
    int order;
    /* IDA creeps up to where a residual is undefined, so that evidence outlives a step. */
    double creep = stepper->time - solver->trouble.instant.time;
    if (creep > 0 || !solver->trouble.not_finite)
        solver_begin_attempt(solver);
    else if (-creep < INSIDE * ida->timing->end)
        give_up(ida);
    linear_aim_at(solver->linear, ida->timing->tolerance);
    linear_note_sizes(solver->linear, vector_entries(ida->y));
    IDASetStopTime(ida->memory, breakpoint.time);
    int flag = IDASolve(ida->memory, ida->next_jump, &time, ida->y, ida->rate, IDA_ONE_STEP);
    sundials_resume_failure(ida->sundials_linear);
    IDAGetLastStep(ida->memory, &step);
    IDAGetLastOrder(ida->memory, &order);
    if (flag < 0)
        give_up(ida);
    double start = stepper->time;
    time = stepper->time = flag == IDA_TSTOP_RETURN ? breakpoint.time : fmin(time, breakpoint.time);
    ida->restart_due = stop_at_event(ida, start);
    if (stepper->time == breakpoint.time) {
        ida->restart_due |= breakpoint.jump;
        ida->next_breakpoint++;
    }
    solver_log_step(solver, stepper->time, step - (time - stepper->time), order, 1);
    monitor_pace(ida);
}

static void release_ida(void *object)
{
    IDAFree(&object);
}

/* IDA copies the mask, and reads it in every test of the error. */
static void spare_the_uncontrolled(Scope *scope, IdaStepper *ida)
{
    const DofMap *dofmap = ida->solver->system->dofmap;
    bool all = true;
    EACH (space, dofmap->spaces) {
        all &= is_controlled(space->field);
        for (int i = space->first; i < space->first + space->count; i++)
            vector_entries(ida->sample)[i] = is_controlled(space->field);
    }
    if (all)
        return;
    sundials_check(scope, IDASetId(ida->memory, ida->sample));
    sundials_check(scope, IDASetSuppressAlg(ida->memory, SUNTRUE));
}

static void set_up_ida(Scope *scope, IdaStepper *ida, SUNContext context)
{
    const SundialsLinear *sundials_linear = ida->sundials_linear =
        sundials_linear_new(scope, context, solve_for_ida, ida);
    void *memory = ida->memory = scope_own(scope, IDACreate(context), release_ida);
    sundials_check(scope, IDASetErrFile(memory, NULL));
    sundials_check(scope, IDAInit(memory, residual_for_ida, 0, ida->y, ida->rate));
    sundials_check(scope, IDASetUserData(memory, ida));
    sundials_check(scope, IDAWFtolerances(memory, weights_for_ida));
    sundials_check(scope,
                   IDASetLinearSolver(memory, sundials_linear->solver, sundials_linear->matrix));
    sundials_check(scope, IDASetJacFn(memory, leave_to_the_residual));
    sundials_check(scope, IDASetLinearSolutionScaling(memory, SUNFALSE));
    spare_the_uncontrolled(scope, ida);
    sundials_check(scope, IDASetMaxErrTestFails(memory, 20));
    sundials_check(scope, IDASetMaxConvFails(memory, 20));
    sundials_check(scope,
                   IDASetInitStep(memory, consistent_first_step(ida->solver->system->dofmap)));
    sundials_check(scope, IDASetMaxStep(memory, ida->timing->max_step));
    sundials_check(scope, IDASetMaxOrd(memory, ida->timing->max_order));
}

Stepper *ida_stepper(Scope *scope, Solver *solver, Newton *newton, const Timing *timing, double *y)
{
    const DofMap *dofmap = solver->system->dofmap;
    SUNContext context = sundials_context(scope);
    IdaStepper *ida = NEW(scope, IdaStepper, 1);
    *ida = (IdaStepper){.stepper = {timing->start, advance, state_at, .condensed_at = condensed_at},
                        .solver = solver,
                        .newton = newton,
                        .timing = timing,
                        .breakpoints = breakpoints_find(scope, dofmap->problem, timing->end),
                        .state_events = state_events_new(scope, dofmap),
                        .paced_time = timing->start,
                        .restart_due = true,
                        .resumed = timing->start > 0};
    while (ida->next_breakpoint + 1 < ida->breakpoints.count &&
           ida->breakpoints.items[ida->next_breakpoint].time <= timing->start * (1 + INSIDE)) {
        Breakpoint passed = ida->breakpoints.items[ida->next_breakpoint++];
        ida->resumed &= !passed.jump || passed.time < timing->start * (1 - INSIDE);
    }
    const Ownership *ownership = ownership_new(scope, dofmap, dofmap->size);
    N_Vector *vectors[] = {&ida->y, &ida->rate, &ida->sample, &ida->sample_rate};
    for (int i = 0; i < COUNT(vectors); i++)
        *vectors[i] = vector_new(scope, context, ownership);
    const Ownership *condensed = ownership_new(scope, dofmap, dofmap->condensed);
    ida->condensed_sample = vector_leading_part(scope, ida->sample, condensed);
    ida->condensed_sample_rate = vector_leading_part(scope, ida->sample_rate, condensed);
    memcpy(vector_entries(ida->y), y, sizeof(double) * (size_t)dofmap->size);
    ida->shares = NEW(scope, double, dofmap->spaces.count);
    double size = (double)dofmap->total_size;
    for (int s = 0; s < dofmap->spaces.count; s++)
        ida->shares[s] = sqrt(size / (double)dofmap->spaces.items[s].total);
    set_up_ida(scope, ida, context);
    return &ida->stepper;
}
