#include "fem/evaluate/relay.h"

#include "base/comm.h"

/* About the most that one gather brings to a rank: 8 MB. */
enum { NUMBERS_AT_ONCE = 1 << 20 };

/* A sample travels as its heading and then its values. */
enum { TAG, CELL, POINT, WEIGHT, REFERENCE, HEADING = REFERENCE + 3 };

struct Relay {
    Scope *scope;
    int width;
    RealList numbers;
    Visitor *visitor;
    void *context;
};

static void pass_on(Relay *relay)
{
    Scope *scope = scope_child(relay->scope);
    RealList all = comm_gather(scope, relay->numbers);
    for (int i = 0; i < all.count; i += HEADING + relay->width) {
        const double *at = all.items + i;
        Sample sample = {.tag = (int)at[TAG],
                         .cell = (int)at[CELL],
                         .point = (int)at[POINT],
                         .weight = at[WEIGHT],
                         .reference = {{at[REFERENCE], at[REFERENCE + 1], at[REFERENCE + 2]}},
                         .values = at + HEADING};
        relay->visitor(relay->context, &sample);
    }
    relay->numbers.count = 0;
    scope_free(scope);
}

void relay_sample(void *context, const Sample *sample)
{
    Relay *relay = context;
    if (relay->numbers.count > NUMBERS_AT_ONCE / comm_size()) {
        comm_any(true); /* matches the same call in relay_close, where other ranks may be */
        pass_on(relay);
    }
    const double *reference = sample->reference.at;
    double heading[HEADING] = {sample->tag,  sample->cell, sample->point, sample->weight,
                               reference[0], reference[1], reference[2]};
    for (int i = 0; i < HEADING; i++)
        PUSH(relay->scope, relay->numbers, heading[i]);
    for (int i = 0; i < relay->width; i++)
        PUSH(relay->scope, relay->numbers, sample->values[i]);
}

Relay *relay_open(Scope *scope, int width, Visitor *visitor, void *context)
{
    Relay relay = {
        .scope = scope_child(scope), .width = width, .visitor = visitor, .context = context};
    return scope_copy(relay.scope, &relay, 1, sizeof relay);
}

/* A rank that has no more samples goes on receiving until none has any. */
void relay_close(Relay *relay)
{
    if (!relay)
        return;
    while (comm_any(relay->numbers.count > 0))
        pass_on(relay);
    scope_free(relay->scope);
}
