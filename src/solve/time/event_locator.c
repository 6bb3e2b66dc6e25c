#include "solve/time/event_locator.h"

#include "base/times.h"
#include "solve/tuning.h"

/* Returns a time at which an event is due, and just before which none is. */
static double bisect(const EventLocator *locator, Stepper *stepper, double start)
{
    double margin = time_margin(stepper->time, locator->end);
    double early = start + margin, due = stepper->time;
    while (due - early > margin) {
        double middle = (early + due) / 2;
        if (state_events_due(locator->events, stepper->condensed_at(stepper, middle)))
            due = middle;
        else
            early = middle;
    }
    return due;
}

bool event_locate(EventLocator *locator, Stepper *stepper, double start, State reached,
                  long steps_since_restart, double *time)
{
    const StateEvent *event = state_events_due(locator->events, reached);
    if (!event)
        return false;
    locator->rapid_events = steps_since_restart < RAPID_EVENT_STEPS ? locator->rapid_events + 1 : 0;
    if (locator->rapid_events > MAX_RAPID_EVENTS)
        state_events_give_up(locator->scope, event, stepper->time);

    /* After a few rapid events the steps are no longer cut short, so that time moves on. */
    *time = stepper->time;
    if (locator->rapid_events > MAX_RAPID_EVENTS_LOCATED)
        return true;
    double due = bisect(locator, stepper, start);
    if (stepper->time - due > time_min_interval(due, locator->end))
        *time = due;
    return true;
}
