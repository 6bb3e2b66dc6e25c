#include "solve/nonlinear/state_events.h"

#include <string.h>

#include "base/text.h"

struct Triggers {
    const Layout *layout;
    Sampler *sampler; /* of whether each is due, and then of the values of each */
    RealList values;
};

Triggers *triggers_new(Scope *scope, const Layout *layout)
{
    const Problem *problem = layout->problem;
    Triggers *triggers = NEW(scope, Triggers, 1);
    ExprList formulas = {0};
    EACH (trigger, problem->triggers)
        PUSH(scope, formulas, trigger->due);
    EACH (trigger, problem->triggers)
        EACH (value, trigger->values)
            PUSH(scope, formulas, *value);
    *triggers = (Triggers){layout,
                           sampler_new(scope, layout, formulas, false),
                           {NEW(scope, double, formulas.count), formulas.count, formulas.count}};
    Rule anywhere[SHAPE_COUNT] = {0};
    anywhere[problem->mesh->cells.items[0].shape] =
        (Rule){1, NEW(scope, Point, 1), NEW(scope, double, 1)};
    if (formulas.count)
        sampler_add(triggers->sampler, 0, (IntList){&(int){0}, 1, 1}, anywhere);
    return triggers;
}

static void keep_values(void *context, const Sample *sample)
{
    RealList *values = context;
    memcpy(values->items, sample->values, sizeof(double) * (size_t)values->count);
}

static const Trigger *first_due(Triggers *triggers, State state, bool following_only)
{
    const Problem *problem = triggers->layout->problem;
    sampler_visit(triggers->sampler, state, keep_values, &triggers->values);
    for (int i = 0; i < problem->triggers.count; i++)
        if (triggers->values.items[i] != 0 &&
            (problem->triggers.items[i].follows || !following_only))
            return &problem->triggers.items[i];
    return NULL;
}

const Trigger *triggers_due(Triggers *triggers, State state)
{
    return first_due(triggers, state, false);
}

/* With the values of the latest evaluation. */
static void fire(const Triggers *triggers, const Trigger *trigger, double *y)
{
    const Problem *problem = triggers->layout->problem;
    const double *value = triggers->values.items + problem->triggers.count;
    for (const Trigger *earlier = problem->triggers.items; earlier < trigger; earlier++)
        value += earlier->values.count;
    EACH (field, trigger->fields)
        y[layout_space(triggers->layout, *field)->first] = *value++;
}

/* A test may use the switches listed before its own, so this comes to an end. */
const Trigger *triggers_follow(Triggers *triggers, State state, double *y)
{
    const Trigger *fired = NULL;
    for (int i = 0; i < triggers->layout->problem->triggers.count; i++) {
        const Trigger *due = first_due(triggers, state, true);
        if (!due)
            break;
        fire(triggers, fired = due, y);
    }
    return fired;
}

const Trigger *triggers_fire(Triggers *triggers, State state, double *y)
{
    const Trigger *trigger = triggers_follow(triggers, state, y);
    if (!trigger && (trigger = triggers_due(triggers, state)))
        fire(triggers, trigger, y);
    return trigger;
}

int triggers_most_rounds(const Triggers *triggers)
{
    return 2 * triggers->layout->problem->triggers.count;
}

void triggers_give_up(Scope *scope, const Trigger *trigger, double time)
{
    fail(scope, MC_FAILED,
         "the test at %s switches back and forth without end at t = %.10g ms; make the switch "
         "smooth, or leave a gap between the levels at which it goes on and off",
         place_text(scope, trigger->place), time);
}
