#include "solve/time/stepper.h"

#include "fem/evaluate/breakpoints.h"
#include "fem/form/switches.h"
#include "solve/nonlinear/consistent_state.h"
#include "solve/nonlinear/state_events.h"
#include "solve/nonlinear/steady.h"
#include "solve/split/segregated.h"
#include "solve/split/splitting.h"
#include "solve/time/fixed.h"
#include "solve/time/ida.h"
#include "solve/time/implicit.h"
#include "solve/time/step_grid.h"

void timing_prepare_problem(Problem *problem, const Timing *timing)
{
    if (timing->method == METHOD_ADAPTIVE && !problem->manufactured)
        switches_add_for_piecewise_terms(problem);
    switches_add_for_jumps(problem);
    if (timing->method == METHOD_SEGREGATED)
        splitting_add_coupling_fields(problem, timing);
}

void timing_check(Scope *scope, const DofMap *dofmap, const Timing *timing)
{
    if (!timing->spans.count || timing->target_iterations)
        return;
    const Problem *problem = dofmap->problem;
    breakpoints_require_seen(scope, problem, forcings_of(scope, problem, false), timing->end,
                             substeps_around, timing);
    if (timing->substeps == 1)
        return;
    ForcingList once_a_step = splitting_forcings_outside_substeps(scope, dofmap, timing);
    breakpoints_require_seen(scope, problem, once_a_step, timing->end, steps_around, timing);
}

static Stepper *stepper_from(Scope *scope, Solver *solver, const Timing *timing, double *y)
{
    if (timing->method == METHOD_ADAPTIVE)
        return ida_stepper(scope, solver, timing, y);
    Scheme *scheme = timing->method == METHOD_SEGREGATED
                         ? segregated_scheme(scope, solver, timing, y)
                         : implicit_scheme(scope, solver, newton_new(scope, solver), timing, y);
    return fixed_stepper(scope, solver, scheme, timing);
}

void stepper_save(Stepper *stepper, Archive *archive)
{
    archive->saved->time = stepper->time;
    archive_state(archive, "state", (double *)stepper->state_at(stepper, stepper->time).y);
    if (stepper->serialise)
        stepper->serialise(stepper, archive);
}

Stepper *stepper_resume(Scope *scope, Solver *solver, const Timing *timing, Archive *archive)
{
    double *y = NEW(scope, double, solver->system->dofmap->size);
    if (!archive_state(archive, "state", y))
        reject(scope, archive->restored->place,
               "this lacks a field of the case; use the case that saved it");
    /* Another method may have saved no switches. */
    State saved = {{.time = timing->start, .load = 1},
                   y,
                   .rate = NEW(scope, double, solver->system->dofmap->condensed)};
    if (timing->method == METHOD_ADAPTIVE)
        state_events_follow(state_events_new(scope, solver->system->dofmap), saved, y);
    Stepper *stepper = stepper_from(scope, solver, timing, y);
    if (stepper->serialise)
        stepper->serialise(stepper, archive);
    return stepper;
}

Stepper *stepper_start(Scope *scope, Solver *solver, const Timing *timing, double *y)
{
    Instant start = {.load = 1};
    if (timing->method == METHOD_STEADY)
        steady_solve(solver, newton_new(scope, solver), y);
    else
        consistent_state(solver, start, START_OF_RUN, y, NULL);
    return stepper_from(scope, solver, timing, y);
}
