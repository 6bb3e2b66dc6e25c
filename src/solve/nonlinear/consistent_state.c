/* A consistent state is the limit, as h goes to 0, of backward-Euler steps from the given state y0:
 *
 *   F(t, y, (y - y0) / h) = 0.
 *
 * This needs no splitting of the equations into differential and algebraic ones, and it uses the
 * same Jacobian as every other step.
 *
 * At index 1, x' = f(x, z) and 0 = g(x, z), one step moves x by O(h) and solves g = 0 for z. So one
 * very short step gives y, and the difference quotient of a second gives y'.
 *
 * At a higher index, the constraint 0 = g(x) does not hold its multiplier z:
 *
 *   index 2:  x' = f(x, z)                  z has index 2
 *   index 3:  x' = v,  v' = f(x, v, z)      v has index 2, and z has index 3
 *
 * If y0 misses the constraint by d, the first step projects x onto it with an impulse: a field of
 * index k is of the size d / h^(k - 1) in that step. At index 3, the second step projects v onto
 * the hidden constraint g'(x) v = 0, with another impulse in z. Only the third step is free of
 * both. Rounding acts as a d too, so h cannot be tiny, and the solution moves during the steps. We
 * therefore take four steps, discard the impulses, and extrapolate each field linearly back to t
 * from its first two values that are free of them, with an error of O(h^2). */
#include "solve/nonlinear/consistent_state.h"

#include <math.h>
#include <string.h>

#include "base/comm.h"
#include "base/simd.h"
#include "base/text.h"
#include "solve/nonlinear/continuation.h"
#include "solve/nonlinear/state_events.h"
#include "solve/tuning.h"

/* At most two have impulses, and two more give a line. */
enum { MAX_IMPULSE_STEPS = 2, HIGH_INDEX_STEPS = MAX_IMPULSE_STEPS + 2 };

typedef struct {
    Solver *solver;
    Newton *newton;
    const DofMap *dofmap;
    Instant instant;
    bool at_start, after_switch;
} Start;

/* Whether the rate of a field appears in F. */
static bool is_differential(const Start *start, const Space *space)
{
    return start->solver->system->differential[space - start->dofmap->spaces.items];
}

static double *copy_of(Scope *scope, const Start *start, const double *y)
{
    return scope_copy(scope, y, (size_t)start->dofmap->size, sizeof *y);
}

static void copy_field(const Space *space, const double *from, double *to)
{
    memcpy(to + space->first, from + space->first, sizeof(double) * (size_t)space->count);
}

/* The equation of a backward-Euler step from `base`, with the formulas taken `elapsed` after the
 * instant. */
static Equation euler_step(const Start *start, const double *base, double step, double elapsed)
{
    Equation equation = {.instant = start->instant,
                         .base = base,
                         .tolerance = fmin(start->solver->tolerance, TIGHT_TOLERANCE)};
    equation.instant.shift = 1 / step;
    equation.instant.time += elapsed;
    return equation;
}

/* The first row of a run holds the values before any jump at its start. Although these steps go a
 * little beyond that time, this slack keeps every comparison of times on the earlier side. */
static double slack_before_jumps(const Start *start, double duration)
{
    return start->at_start ? 2 * duration : 0;
}

static void solve_step(const Start *start, Equation equation, bool from_no_load, double *y)
{
    Solver *solver = start->solver;
    Homotopy homotopy = from_no_load ? CONTINUE_IN_LOAD : CONTINUE_IN_RESIDUAL;
    if (continuation_solve(solver, start->newton, equation, homotopy, false, y) == 1)
        return;
    const char *what = text_format(solver->scope, "no consistent state was found at t = %.10g ms",
                                   equation.instant.time);
    solver_give_up(
        solver, (Failure){what, newton_suspect(start->newton), y, "let the loads rise over time"});
}

/* The largest change of a differential field, as a fraction of its size. */
static double change_of(const Start *start, const Space *space, const double *given,
                        const double *y)
{
    double scale = space->field->typical, change = 0;
    for (int i = space->first; i < space->first + space->count; i++) {
        scale = fmax(scale, fabs(y[i]));
        change = fmax(change, fabs(y[i] - given[i]));
    }
    return is_differential(start, space) ? comm_max(change) / comm_max(scale) : 0;
}

/* Whether that is more than the error of the steps. */
static bool is_jump(double change)
{
    return change > CONSISTENT_MAX_DRIFT_RATE * CONSISTENT_STEP;
}

/* Gives the differential fields their given values back, unless they have truly jumped, so that the
 * first row of a run shows them exactly. A restart does not do this: IDA needs the state just as it
 * was solved for, since even so small a violation of a constraint would upset its first step. */
static void undo_drift(const Start *start, const double *given, double *y)
{
    EACH (space, start->dofmap->spaces)
        if (is_differential(start, space) && !is_jump(change_of(start, space, given, y)))
            copy_field(space, given, y);
}

/* ---- Index 1 ---- */

/* A field that moves fast may seem to jump. Unlike a jump, its change shrinks with the step. */
static bool was_drifting(const Start *start, const double *given, const double *longer,
                         const double *shorter)
{
    EACH (space, start->dofmap->spaces) {
        double change = change_of(start, space, given, longer);
        if (is_jump(change) && change_of(start, space, given, shorter) < 0.9 * change)
            return true;
    }
    return false;
}

static bool has_jump(const Start *start, const double *given, const double *y)
{
    EACH (space, start->dofmap->spaces)
        if (is_jump(change_of(start, space, given, y)))
            return true;
    return false;
}

static void solve_index_one(Scope *scope, const Start *start, const double *given, double *y)
{
    Equation equation = euler_step(start, given, CONSISTENT_STEP, 0);
    solve_step(start, equation, start->at_start, y);
    newton_solve(start->newton, equation, y); /* once more, for the tightest tolerances in time */
    for (int cut = 0; cut < CONSISTENT_MAX_CUTS && has_jump(start, given, y); cut++) {
        double *shorter = copy_of(scope, start, y);
        equation.instant.shift /= CONSISTENT_CUT;
        if (!newton_solve(start->newton, equation, shorter) ||
            !was_drifting(start, given, y, shorter))
            return;
        memcpy(y, shorter, sizeof(double) * (size_t)start->dofmap->size);
    }
}

/* The step that gives the rates is thrown away. If it fails, they stay as they were. */
static void find_rates(Scope *scope, const Start *start, const double *y, double *rate)
{
    double step = CONSISTENT_RATE_STEP, *after = copy_of(scope, start, y);
    Equation equation = euler_step(start, y, step, step);
    equation.instant.slack = slack_before_jumps(start, step);
    if (!newton_solve(start->newton, equation, after))
        return;
    for (int i = 0; i < start->dofmap->size; i++)
        rate[i] = (after[i] - y[i]) / step;
}

/* ---- Index 2 and 3 ---- */

/* What a field is in the systems above. A field that is left out of the error test for another
 * reason, such as the multiplier of a mean value, is treated like one of high index. */
typedef enum {
    ROLE_POSITION,  /* x: differential, and of index at most 1 */
    ROLE_VELOCITY,  /* v: differential, and of index 2 */
    ROLE_ALGEBRAIC, /* of index 1, but perhaps a function of the others */
    ROLE_MULTIPLIER /* z: algebraic, and of index 2 or 3 */
} DaeRole;

static DaeRole role_of(const Start *start, const Space *space)
{
    bool low_index = is_error_controlled(space->field);
    if (is_differential(start, space))
        return low_index ? ROLE_POSITION : ROLE_VELOCITY;
    return low_index ? ROLE_ALGEBRAIC : ROLE_MULTIPLIER;
}

/* Whether a differential field has a high index, as v has in a system of index 3. */
static bool has_index_three(const Start *start)
{
    EACH (space, start->dofmap->spaces)
        if (is_differential(start, space) && field_has_high_index(space->field))
            return true;
    return false;
}

/* How a field's consistent value is taken from the steps. */
typedef struct {
    int impulse_steps; /* the leading steps whose values are not used */
    bool reset;        /* each of those ends with the field put back to its given value */
    int age;           /* for how many steps it has evolved, at its first value that is used */
    bool has_rate;     /* or else its rate is given as 0 */
} Extrapolation;

static Extrapolation extrapolation_of(const Start *start, const Space *space)
{
    switch (role_of(start, space)) {
    case ROLE_POSITION:
        /* At index 3 the impulse goes into v, and x is only projected. At index 2 it acts on x
         * itself, and if dF/dx' is singular, the part of x that has no rate follows it for a step.
         */
        if (has_index_three(start))
            return (Extrapolation){.impulse_steps = 0, .age = 1, .has_rate = true};
        return (Extrapolation){.impulse_steps = 1, .age = 2, .has_rate = true};
    case ROLE_VELOCITY:
        /* It must not keep the d / h of the first step, so it starts again in the second. */
        return (Extrapolation){.impulse_steps = 1, .reset = true, .age = 1, .has_rate = true};
    case ROLE_ALGEBRAIC:
        return (Extrapolation){.impulse_steps = MAX_IMPULSE_STEPS, .age = 3, .has_rate = true};
    case ROLE_MULTIPLIER:
        break;
    }
    /* An impulse would be a poor guess for the next step, and a difference would be mostly noise.
     */
    return (Extrapolation){.impulse_steps = MAX_IMPULSE_STEPS, .reset = true, .age = 3};
}

static void solve_high_index(Scope *scope, const Start *start, const double *given, double *y,
                             double *rate)
{
    const double step = CONSISTENT_HIGH_INDEX_STEP;
    double *states[HIGH_INDEX_STEPS];
    for (int k = 0; k < HIGH_INDEX_STEPS; k++) {
        const double *base = k ? states[k - 1] : given;
        Equation equation = euler_step(start, base, step, (k + 1) * step);
        equation.instant.slack = slack_before_jumps(start, HIGH_INDEX_STEPS * step);
        equation.tolerance = fmax(start->solver->tolerance, CONSISTENT_HIGH_INDEX_TOLERANCE);
        states[k] = copy_of(scope, start, base);
        solve_step(start, equation, start->at_start && k == 0, states[k]);
        EACH (space, start->dofmap->spaces) {
            Extrapolation how = extrapolation_of(start, space);
            if (how.reset && k < how.impulse_steps)
                copy_field(space, given, states[k]);
        }
    }

    EACH (space, start->dofmap->spaces) {
        Extrapolation how = extrapolation_of(start, space);
        const double *first = states[how.impulse_steps], *second = states[how.impulse_steps + 1];
        for (int i = space->first; i < space->first + space->count; i++) {
            double change = second[i] - first[i];
            y[i] = first[i] - how.age * change;
            if (rate)
                rate[i] = how.has_rate ? change / step : 0;
        }
    }
}

static bool has_high_index(const DofMap *dofmap)
{
    EACH (space, dofmap->spaces)
        if (field_has_high_index(space->field))
            return true;
    return false;
}

double consistent_first_step(const DofMap *dofmap)
{
    return has_high_index(dofmap) ? CONSISTENT_HIGH_INDEX_STEP : 0;
}

/* ---- Any index, with state events ---- */

static void make_consistent(const Start *start, double *y, double *rate)
{
    Scope *scope = scope_child(start->solver->scope);
    const double *given = copy_of(scope, start, y);
    bool high_index = has_high_index(start->dofmap);
    if (high_index)
        solve_high_index(scope, start, given, y, rate);
    else
        solve_index_one(scope, start, given, y);
    if (start->at_start)
        undo_drift(start, given, y);
    if (rate && !high_index)
        find_rates(scope, start, y, rate);
    scope_free(scope);
}

/* With a switch in the wrong position, an impulse may have passed that should not have. So the
 * differential dofs return to their given values, except those that an event has just changed from
 * the solved ones. The result is the given state of the next round. */
static void undo_impulses(const Start *start, const double *solved, double *given, double *y)
{
    EACH (space, start->dofmap->spaces)
        for (int i = space->first; i < space->first + space->count; i++) {
            if (is_differential(start, space) && y[i] == solved[i])
                y[i] = given[i];
            given[i] = y[i];
        }
}

/* Events that go round in a circle are left to the steps in time, which may take them out of it. */
static void make_consistent_with_events(const Start *start, double *y, double *rate)
{
    int size = start->dofmap->size;
    Scope *scope = scope_child(start->solver->scope);
    StateEvents *events = state_events_new(scope, start->dofmap);
    if (!rate)
        rate = NEW(scope, double, size);
    State state = {start->instant, y, rate};
    if (start->at_start)
        state_events_follow(events, state, y);
    double *given = copy_of(scope, start, y), *solved = NEW(scope, double, size);
    for (int round = 0;; round++) {
        make_consistent(start, y, rate);
        memcpy(solved, y, sizeof(double) * (size_t)size);
        /* A field of high index is too inexact here to overrule a switch that was just located. */
        bool holds_switches = round == 0 && start->after_switch && has_high_index(start->dofmap);
        if (round == state_events_max_rounds(events) ||
            !(holds_switches ? state_events_jump : state_events_fire)(events, state, y))
            break;
        undo_impulses(start, solved, given, y);
    }
    scope_free(scope);
}

/* Whether all the fields that are not collocated have equations that only give their rates. */
static bool has_only_local_constraints(const Problem *problem)
{
    EACH (field, problem->fields)
        if (field_has_high_index(*field) || !(field_is_collocated(*field) || (*field)->is_ode))
            return false;
    return !problem->dirichlet.count;
}

/* Such fields need no global solve. False if the equations are undefined there. */
static bool solve_locally(const Start *start, double *y)
{
    Scope *scope = scope_child(start->solver->scope);
    int size = start->dofmap->size;
    double *solved = copy_of(scope, start, y), *work = NEW(scope, double, size);
    System *system = start->solver->system;
    system_solve_local(system, euler_step(start, y, CONSISTENT_STEP, 0).instant, solved, work);
    bool found = !comm_any(!all_finite(solved, (size_t)size)) && !has_jump(start, y, solved);
    if (found) {
        undo_drift(start, y, solved);
        memcpy(y, solved, sizeof(double) * (size_t)size);
        memset(solved, 0, sizeof(double) * (size_t)size);
        found = system_residual(system, start->instant, y, solved, work);
    }
    scope_free(scope);
    return found;
}

void consistent_state(Solver *solver, Instant instant, StartCause cause, double *y, double *rate)
{
    Start start = {.solver = solver,
                   .dofmap = solver->system->dofmap,
                   .instant = instant,
                   .at_start = cause == START_OF_RUN,
                   .after_switch = cause == START_AFTER_EVENT};
    if (!rate && has_only_local_constraints(solver->system->problem) && solve_locally(&start, y))
        return;
    Scope *scope = scope_child(solver->scope);
    start.newton = newton_new(scope, solver);
    if (solver->system->problem->state_events.count)
        make_consistent_with_events(&start, y, rate);
    else
        make_consistent(&start, y, rate);
    scope_free(scope);
    solver_begin_record(solver); /* this work belongs to no step */
}
