#include "solve/time/implicit.h"

#include <string.h>

#include "fem/evaluate/breakpoints.h"

static State state_at(Scheme *scheme, double now, double time)
{
    Implicit *implicit = (Implicit *)scheme;
    multistep_interpolate(&implicit->method, time - now, implicit->y, implicit->rate);
    Step step = {.end = time, .length = implicit->method.steps[0]};
    return (State){step_instant(step, 0), implicit->y, implicit->rate};
}

/* Those that the latest step left due. The past then says nothing of the rates. */
static void fire_state_events(Implicit *implicit, double now)
{
    Multistep *method = &implicit->method;
    for (int round = 0; implicit->solver->system->problem->state_events.count; round++) {
        State state = state_at(&implicit->scheme, now, now);
        const StateEvent *fired = state_events_fire(implicit->state_events, state, implicit->y);
        if (!fired)
            return;
        if (round > state_events_max_rounds(implicit->state_events))
            state_events_give_up(implicit->solver->scope, fired, now);
        memcpy(method->states[0], implicit->y, sizeof(double) * (size_t)method->size);
        method->steps[0] = method->order = 0;
        predictor_forget(implicit->predictor);
        predictor_add(implicit->predictor, now, implicit->y);
    }
}

bool implicit_solve(Implicit *implicit, Step step)
{
    Multistep *method = &implicit->method;
    fire_state_events(implicit, time_rounded(step.end - step.length));
    implicit->order = multistep_prepare(method, step.length, step.after_jump);
    Equation equation = {step_instant(step, method->shift), method->base,
                         .tolerance = implicit->solver->tolerance};
    bool extrapolated = predictor_guess(implicit->predictor, step.end, implicit->y);
    if (newton_solve(implicit->newton, equation, implicit->y))
        return true;
    memcpy(implicit->y, method->states[0], sizeof(double) * (size_t)method->size);
    return extrapolated && newton_solve(implicit->newton, equation, implicit->y);
}

void implicit_accept(Implicit *implicit, Step step)
{
    multistep_accept(&implicit->method, step.length, implicit->order, implicit->y);
    predictor_add(implicit->predictor, step.end, implicit->y);
}

static int try_step(Scheme *scheme, Step step)
{
    Implicit *implicit = (Implicit *)scheme;
    if (!implicit_solve(implicit, step))
        return 0;
    implicit_accept(implicit, step);
    return implicit->order;
}

static void give_up(Scheme *scheme, const char *what, const char *advice)
{
    Implicit *implicit = (Implicit *)scheme;
    solver_give_up(implicit->solver, what, newton_suspect(implicit->newton), advice);
}

/* The past serves the first guess too, so that Newton starts nearly where it would have. */
static void serialise(Scheme *scheme, double now, Archive *archive)
{
    Implicit *implicit = (Implicit *)scheme;
    const Multistep *method = &implicit->method;
    bool has_past = multistep_serialise(&implicit->method, archive);
    if (archive->saved)
        return;
    double ages[] = {0, method->steps[0], method->steps[0] + method->steps[1]};
    predictor_forget(implicit->predictor);
    for (int k = COUNT(ages) - 1; k >= 0; k--)
        if (k == 0 || (has_past && ages[k] > ages[k - 1]))
            predictor_add(implicit->predictor, now - ages[k], method->states[k]);
}

Implicit *implicit_new(Scope *scope, Solver *solver, Newton *newton, const Timing *timing,
                       double *y)
{
    const DofMap *dofmap = solver->system->dofmap;
    Implicit *implicit = NEW(scope, Implicit, 1);
    *implicit = (Implicit){.scheme = {try_step, give_up, state_at, serialise},
                           .solver = solver,
                           .newton = newton,
                           .method = multistep_new(scope, timing, dofmap->size, y),
                           .predictor = predictor_new(scope, dofmap),
                           .state_events = state_events_new(scope, dofmap),
                           .y = y,
                           .rate = NEW(scope, double, dofmap->size)};
    predictor_add(implicit->predictor, timing->start, y);
    return implicit;
}
