#include "solve/nonlinear/state_events.h"

#include "base/text.h"
#include "fem/evaluate/scalar_sampler.h"

struct StateEvents {
    const DofMap *dofmap;
    ScalarSampler *sampler; /* of whether each is due, and then of the values of each */
    RealList values;
};

StateEvents *state_events_new(Scope *scope, const DofMap *dofmap)
{
    const Problem *problem = dofmap->problem;
    StateEvents *state_events = NEW(scope, StateEvents, 1);
    ExprList formulas = {0};
    EACH (event, problem->state_events)
        PUSH(scope, formulas, event->due);
    EACH (event, problem->state_events)
        EACH (value, event->values)
            PUSH(scope, formulas, *value);
    state_events->dofmap = dofmap;
    state_events->sampler = scalar_sampler_new(scope, dofmap, formulas);
    state_events->values = VIEW(RealList, NEW(scope, double, formulas.count), formulas.count);
    return state_events;
}

typedef enum { ANY, FOLLOWING, JUMPING } Wanted;

static const StateEvent *first_due(StateEvents *state_events, State state, Wanted wanted)
{
    const Problem *problem = state_events->dofmap->problem;
    scalar_sampler_evaluate(state_events->sampler, state, state_events->values.items);
    for (int i = 0; i < problem->state_events.count; i++)
        if (state_events->values.items[i] != 0 &&
            wanted != (problem->state_events.items[i].follows ? JUMPING : FOLLOWING))
            return &problem->state_events.items[i];
    return NULL;
}

const StateEvent *state_events_due(StateEvents *state_events, State state)
{
    return first_due(state_events, state, ANY);
}

/* Sets the fields of an event to the values of the latest evaluation. */
static void fire(const StateEvents *state_events, const StateEvent *event, double *y)
{
    const Problem *problem = state_events->dofmap->problem;
    const double *value = state_events->values.items + problem->state_events.count;
    for (const StateEvent *earlier = problem->state_events.items; earlier < event; earlier++)
        value += earlier->values.count;
    EACH (field, event->fields)
        y[dofmap_space(state_events->dofmap, *field)->first] = *value++;
}

/* A test may use only the switches listed before its own, so this comes to an end. */
const StateEvent *state_events_follow(StateEvents *state_events, State state, double *y)
{
    const StateEvent *fired = NULL;
    for (int i = 0; i < state_events->dofmap->problem->state_events.count; i++) {
        const StateEvent *due = first_due(state_events, state, FOLLOWING);
        if (!due)
            break;
        fire(state_events, due, y);
        fired = due;
    }
    return fired;
}

const StateEvent *state_events_jump(StateEvents *state_events, State state, double *y)
{
    const StateEvent *event = first_due(state_events, state, JUMPING);
    if (event)
        fire(state_events, event, y);
    return event;
}

const StateEvent *state_events_fire(StateEvents *state_events, State state, double *y)
{
    const StateEvent *event = state_events_follow(state_events, state, y);
    return event ? event : state_events_jump(state_events, state, y);
}

int state_events_max_rounds(const StateEvents *state_events)
{
    return 2 * state_events->dofmap->problem->state_events.count;
}

void state_events_give_up(Scope *scope, const StateEvent *event, double time)
{
    fail(scope, MC_FAILED,
         "the test at %s switches back and forth without end at t = %.10g ms; make the switch "
         "smooth, or leave a gap between the levels at which it goes on and off",
         place_text(scope, event->place), time);
}
