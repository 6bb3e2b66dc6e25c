#include "solve/nonlinear/consistent_state.h"

#include <math.h>
#include <string.h>

#include "base/comm.h"
#include "base/text.h"
#include "fem/evaluate/initial_values.h"
#include "fem/space/checkpoint.h"
#include "solve/nonlinear/state_events.h"

static const double MIN_RISE = 1e-4, TIGHT = 1e-12, ON_THE_WAY = 1e-6, WITH_IMPULSES = 1e-8;
static const double INSTANT_STEP = 1e-9, RATE_STEP = 1e-6, PROBING_STEP = 1e-4; /* ms */
enum { EASY_ITERATIONS = 5, HARD_ITERATIONS = 9, PROBING_STEPS = 4 };

/* A family of equations, solved by y at the fraction 0 and wanted at 1. */
typedef struct {
    Equation equation;
    const double *imbalance; /* what the offset falls from; NULL if the load rises instead */
    bool logged;
} Path;

static Equation equation_at(const Solver *solver, Path path, double fraction, double *offset)
{
    Equation equation = path.equation;
    if (fraction < 1)
        equation.tolerance = fmax(equation.tolerance, ON_THE_WAY);
    if (!path.imbalance) {
        equation.instant.load = fraction;
        return equation;
    }
    for (int i = 0; i < solver->system->dofmap->non_pointwise; i++)
        offset[i] = (1 - fraction) * path.imbalance[i];
    equation.offset = offset;
    return equation;
}

/* Each guess follows the secant through the last two solutions. Returns the fraction reached. */
static double follow(Solver *solver, Newton *newton, Path path, double *y)
{
    int size = solver->system->dofmap->size;
    Scope *scope = scope_child(solver->scope);
    double *slope = NEW(scope, double, size), *guess = NEW(scope, double, size);
    double *offset = NEW(scope, double, solver->system->dofmap->non_pointwise);
    double reached = 0, rise = 1;
    while (reached < 1 && rise >= MIN_RISE) {
        double fraction = reached + 1.2 * rise >= 1 ? 1 : reached + rise;
        long before = solver->newton_iterations;
        rise = fraction - reached;
        for (int i = 0; i < size; i++)
            guess[i] = y[i] + rise * slope[i];
        if (!newton_solve(newton, equation_at(solver, path, fraction, offset), guess)) {
            rise /= 4;
            continue;
        }
        for (int i = 0; i < size; i++) {
            slope[i] = (guess[i] - y[i]) / rise;
            y[i] = guess[i];
        }
        reached = fraction;
        if (path.logged)
            solver_log_step(solver, 0, 0, 0, fraction);
        long iterations = solver->newton_iterations - before;
        rise *= iterations <= EASY_ITERATIONS ? 2 : iterations < HARD_ITERATIONS ? 1.2 : 0.7;
    }
    scope_free(scope);
    return reached;
}

/* A manufactured problem starts beside its solution, and has no loads to raise. */
static Path path_from(Scope *scope, Solver *solver, Newton *newton, Equation equation,
                      bool raise_load, const double *y)
{
    Path path = {.equation = equation};
    if (!raise_load || solver->system->problem->manufactured)
        path.imbalance = scope_copy(scope, newton_residual(newton, equation, y),
                                    (size_t)solver->system->dofmap->non_pointwise, sizeof(double));
    return path;
}

void steady_solve(Solver *solver, Newton *newton, double *y)
{
    Scope *scope = scope_child(solver->scope);
    Equation equation = {{.load = 1}, y, .tolerance = solver->tolerance};
    Path path = path_from(scope, solver, newton, equation, true, y);
    path.logged = true;
    double reached = follow(solver, newton, path, y);
    if (reached < 1)
        solver_give_up(solver,
                       text_format(scope, "no steady state was found beyond %.4g%% of the load",
                                   100 * reached),
                       newton_suspect(newton), "lower the load or change the mesh");
    scope_free(scope);
}

SteadyState steady_state(Scope *scope, const Problem *problem, KernelChoice kernels)
{
    Scope *temporary = scope_child(scope);
    const DofMap *dofmap = dofmap_partitioned(temporary, problem),
                 *whole = dofmap_new(scope, problem);
    double *y = NEW(temporary, double, dofmap->size), *whole_y = NEW(scope, double, whole->size);
    Solver *solver =
        solver_new(temporary, system_new(temporary, dofmap, kernels), (LinearChoice){0}, TIGHT);
    state_initial(temporary, dofmap, (Instant){.load = 1}, y);
    steady_solve(solver, newton_new(temporary, solver), y);
    Checkpoint *gathered = checkpoint_new(temporary);
    archive_state(&(Archive){temporary, dofmap, .saved = gathered}, "state", y);
    archive_state(&(Archive){temporary, whole, .restored = gathered}, "state", whole_y);
    scope_free(temporary);
    return (SteadyState){whole, whole_y};
}

/* What the short step changes in an unknown that has a rate is only the step's own error, unless
 * that unknown truly jumps. */
static void undo_drift(const Solver *solver, const double *before, double *y)
{
    const DofMap *dofmap = solver->system->dofmap;
    for (int s = 0; s < dofmap->spaces.count; s++) {
        const Space *space = &dofmap->spaces.items[s];
        bool drifted = solver->system->differential[s];
        double scale = space->field->typical;
        for (int i = space->first; i < space->first + space->count; i++)
            scale = fmax(scale, fabs(y[i]));
        scale = comm_max(scale);
        for (int i = space->first; drifted && i < space->first + space->count; i++)
            drifted = fabs(y[i] - before[i]) <= 10 * INSTANT_STEP * scale;
        if (!comm_any(!drifted))
            memcpy(y + space->first, before + space->first, sizeof(double) * (size_t)space->count);
    }
}

static void take_short_step(Solver *solver, Newton *newton, Equation equation, bool raise_load,
                            double *y)
{
    Scope *scope = scope_child(solver->scope);
    if (follow(solver, newton, path_from(scope, solver, newton, equation, raise_load, y), y) < 1)
        solver_give_up(solver,
                       text_format(scope, "no consistent state was found at t = %.10g ms",
                                   equation.instant.time),
                       newton_suspect(newton), "let the loads rise over time");
    scope_free(scope);
}

static void consistent_index_one(Scope *scope, Solver *solver, Newton *newton, Equation equation,
                                 bool at_start, double *y, double *rate)
{
    size_t size = (size_t)solver->system->dofmap->size;
    equation.instant.shift = 1 / INSTANT_STEP;
    take_short_step(solver, newton, equation, at_start, y);
    newton_solve(newton, equation, y); /* once more, for the tightest tolerances in time */
    if (at_start) /* for the first row; IDA needs the state just as it was solved for */
        undo_drift(solver, equation.base, y);

    /* The rates come from a second step, which is then thrown away. */
    double *after = scope_copy(scope, y, size, sizeof *y);
    equation.base = y;
    equation.instant.shift = 1 / RATE_STEP;
    equation.instant.time += RATE_STEP;
    equation.instant.slack = at_start ? 2 * RATE_STEP : 0; /* before any edge */
    if (rate && newton_solve(newton, equation, after))
        for (size_t i = 0; i < size; i++)
            rate[i] = (after[i] - y[i]) / RATE_STEP;
}

static bool has_constrained_velocity(const Solver *solver)
{
    const DofMap *dofmap = solver->system->dofmap;
    for (int s = 0; s < dofmap->spaces.count; s++)
        if (solver->system->differential[s] && field_has_high_index(dofmap->spaces.items[s].field))
            return true;
    return false;
}

/* How many short steps pass before a field is free of the impulses that enforce a constraint: the
 * first step moves the displacement onto it, and the second the velocity. With no inertia the first
 * impulse also throws a body on its springs, as viscosity does not resist a rigid motion. */
static int steps_with_impulses(const Solver *solver, int space)
{
    if (!solver->system->differential[space])
        return 2;
    return !is_controlled(solver->system->dofmap->spaces.items[space].field) ||
           !has_constrained_velocity(solver);
}

double consistent_first_step(const DofMap *dofmap)
{
    EACH (space, dofmap->spaces)
        if (field_has_high_index(space->field))
            return PROBING_STEP;
    return 0;
}

/* A multiplier carries rounding over the step squared, so these steps are longer, and time moves.
 * Each field drops its impulses, and is then extrapolated back from its first two sound values. */
static void consistent_higher_index(Scope *scope, Solver *solver, Newton *newton, Equation equation,
                                    bool at_start, double *y, double *rate)
{
    const DofMap *dofmap = solver->system->dofmap;
    const double *before = equation.base;
    double *steps[PROBING_STEPS], start = equation.instant.time;
    equation.instant.shift = 1 / PROBING_STEP;
    equation.instant.slack = at_start ? 2 * PROBING_STEPS * PROBING_STEP : 0; /* before any edge */
    equation.tolerance = fmax(solver->tolerance, WITH_IMPULSES);
    for (int k = 0; k < PROBING_STEPS; k++) {
        steps[k] = scope_copy(scope, equation.base, (size_t)dofmap->size, sizeof *y);
        equation.instant.time = start + (k + 1) * PROBING_STEP;
        take_short_step(solver, newton, equation, at_start && k == 0, steps[k]);
        for (int s = 0; s < dofmap->spaces.count; s++) {
            const Space *space = &dofmap->spaces.items[s];
            if (!is_controlled(space->field) && k < steps_with_impulses(solver, s))
                memcpy(steps[k] + space->first, before + space->first,
                       sizeof(double) * (size_t)space->count);
        }
        equation.base = steps[k];
    }
    for (int s = 0; s < dofmap->spaces.count; s++) {
        const Space *space = &dofmap->spaces.items[s];
        int k = steps_with_impulses(solver, s);
        int back = k == 1 && !is_controlled(space->field) ? 1 : k + 1;
        for (int i = space->first; i < space->first + space->count; i++) {
            double change = steps[k + 1][i] - steps[k][i];
            y[i] = steps[k][i] - back * change;
            if (rate)
                rate[i] = k == 2 && !is_controlled(space->field) ? 0 : change / PROBING_STEP;
        }
    }
    if (at_start) /* later, a constraint broken by so little would still give IDA's first step a
                     blow */
        undo_drift(solver, before, y);
}

static void consistent_once(Solver *solver, Newton *newton, Instant instant, bool at_start,
                            double *y, double *rate)
{
    const DofMap *dofmap = solver->system->dofmap;
    Scope *scope = scope_child(solver->scope);
    Equation equation = {instant, scope_copy(scope, y, (size_t)dofmap->size, sizeof *y),
                         .tolerance = fmin(solver->tolerance, TIGHT)};
    if (consistent_first_step(dofmap) > 0)
        consistent_higher_index(scope, solver, newton, equation, at_start, y, rate);
    else
        consistent_index_one(scope, solver, newton, equation, at_start, y, rate);
    scope_free(scope);
}

/* With a switch in the wrong position, an impulse may have passed that should not have. So only
 * what the triggers set is kept of the unknowns that have rates. */
static void take_back(const Solver *solver, const double *settled, double *before, double *y)
{
    const DofMap *dofmap = solver->system->dofmap;
    for (int s = 0; s < dofmap->spaces.count; s++) {
        const Space *space = &dofmap->spaces.items[s];
        for (int i = space->first; i < space->first + space->count; i++)
            y[i] = before[i] =
                solver->system->differential[s] && y[i] == settled[i] ? before[i] : y[i];
    }
}

/* Triggers that go round in a circle are left to the steps, which may take them out of it. */
static void consistent_with_events(Solver *solver, Newton *newton, Instant instant, bool at_start,
                                   double *y, double *rate)
{
    size_t size = (size_t)solver->system->dofmap->size;
    Scope *scope = scope_child(solver->scope);
    StateEvents *state_events = state_events_new(scope, solver->system->dofmap);
    rate = rate ? rate : NEW(scope, double, size);
    State state = {instant, y, rate};
    if (at_start)
        state_events_follow(state_events, state, y);
    double *before = scope_copy(scope, y, size, sizeof *y), *settled = NEW(scope, double, size);
    for (int round = 0;; round++) {
        consistent_once(solver, newton, instant, at_start, y, rate);
        memcpy(settled, y, size * sizeof *y);
        if (round == state_events_max_rounds(state_events) ||
            !state_events_fire(state_events, state, y))
            break;
        take_back(solver, settled, before, y);
    }
    scope_free(scope);
}

void consistent_state(Solver *solver, Newton *newton, Instant instant, bool at_start, double *y,
                      double *rate)
{
    if (solver->system->problem->state_events.count)
        consistent_with_events(solver, newton, instant, at_start, y, rate);
    else
        consistent_once(solver, newton, instant, at_start, y, rate);
    solver->record = (StepRecord){0};
    solver->counted = linear_counts(solver->linear).iterations;
}
