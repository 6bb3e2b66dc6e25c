#include "solve/time/implicit.h"

#include <string.h>

#include "solve/nonlinear/continuation.h"
#include "solve/nonlinear/state_events.h"
#include "solve/time/multistep.h"
#include "solve/time/predictor.h"

typedef struct {
    Scheme scheme;
    Solver *solver;
    Newton *newton;
    Multistep method;
    Predictor *predictor;
    StateEvents *state_events;
    double *y, *rate; /* the latest solution, or the latest state asked for */
} Implicit;

static State state_at(Scheme *scheme, double now, double time)
{
    Implicit *implicit = (Implicit *)scheme;
    multistep_interpolate(&implicit->method, time - now, implicit->y, implicit->rate);
    Step step = {.end = time, .length = implicit->method.steps[0]};
    return (State){step_instant(step, 0), implicit->y, implicit->rate};
}

/* Fires the state events that the latest step left due. The state jumps, so its history is dropped.
 */
static void fire_state_events(Implicit *implicit, double now)
{
    if (!implicit->solver->system->problem->state_events.count)
        return;
    for (int round = 0;; round++) {
        State state = state_at(&implicit->scheme, now, now);
        const StateEvent *fired = state_events_fire(implicit->state_events, state, implicit->y);
        if (!fired)
            return;
        if (round > state_events_max_rounds(implicit->state_events))
            state_events_give_up(implicit->solver->scope, fired, now);
        multistep_restart(&implicit->method, implicit->y);
        predictor_forget(implicit->predictor);
        predictor_add(implicit->predictor, now, implicit->y);
    }
}

static bool solve(Scheme *scheme, Step step)
{
    Implicit *implicit = (Implicit *)scheme;
    Multistep *method = &implicit->method;
    fire_state_events(implicit, time_rounded(step.end - step.length));
    scheme->order = multistep_prepare(method, step.length, step.after_jump);
    Equation equation = {.instant = step_instant(step, method->shift),
                         .base = method->base,
                         .tolerance = implicit->solver->tolerance};
    bool extrapolated = predictor_guess(implicit->predictor, step.end, implicit->y);
    if (newton_solve(implicit->newton, equation, implicit->y))
        return true;

    /* An extrapolation may overshoot, so the latest state is tried as a guess too. */
    memcpy(implicit->y, method->states[0], sizeof(double) * (size_t)method->size);
    if (extrapolated && newton_solve(implicit->newton, equation, implicit->y))
        return true;
    scheme->suspect = newton_suspect(implicit->newton);
    if (!step.is_shortest)
        return false;

    /* The first of these helps where states move fast, and the second where loads do. */
    if (continuation_relax(implicit->solver, implicit->newton, equation, implicit->y))
        return true;
    memcpy(implicit->y, method->states[0], sizeof(double) * (size_t)method->size);
    return continuation_solve(implicit->solver, implicit->newton, equation, CONTINUE_IN_RESIDUAL,
                              false, implicit->y) == 1;
}

static void accept(Scheme *scheme, Step step)
{
    Implicit *implicit = (Implicit *)scheme;
    multistep_accept(&implicit->method, step.length, scheme->order, implicit->y);
    predictor_add(implicit->predictor, step.end, implicit->y);
}

/* The restored history also feeds the predictor, so that Newton starts nearly where it would have.
 */
static void serialise(Scheme *scheme, double now, Archive *archive)
{
    Implicit *implicit = (Implicit *)scheme;
    const Multistep *method = &implicit->method;
    bool has_history = multistep_serialise(&implicit->method, archive);
    if (archive->saved)
        return;
    double ages[] = {0, method->steps[0], method->steps[0] + method->steps[1]};
    predictor_forget(implicit->predictor);
    for (int k = COUNT(ages) - 1; k >= 0; k--)
        if (k == 0 || (has_history && ages[k] > ages[k - 1]))
            predictor_add(implicit->predictor, now - ages[k], method->states[k]);
}

Scheme *implicit_scheme(Scope *scope, Solver *solver, Newton *newton, const Timing *timing,
                        double *y)
{
    const DofMap *dofmap = solver->system->dofmap;
    Implicit *implicit = NEW(scope, Implicit, 1);
    *implicit = (Implicit){
        .scheme = {.solve = solve, .accept = accept, .serialise = serialise, .state_at = state_at},
        .solver = solver,
        .newton = newton,
        .method = multistep_new(scope, timing, dofmap->size, y),
        .predictor = predictor_new(scope, dofmap),
        .state_events = state_events_new(scope, dofmap),
        .y = y,
        .rate = NEW(scope, double, dofmap->size)};
    predictor_add(implicit->predictor, timing->start, y);
    return &implicit->scheme;
}
