#include "fem/evaluate/relay.h"

#include "base/comm.h"

enum { NUMBERS_AT_ONCE = 1 << 20 };

/* A sample travels as its heading and then its values. */
enum { TAG, CELL, POINT, WEIGHT, POSITION, HEADING = POSITION + 3 };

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
    for (const double *at = all.items; at < all.items + all.count; at += HEADING + relay->width)
        relay->visitor(relay->context,
                       &(Sample){(int)at[TAG],
                                 (int)at[CELL],
                                 (int)at[POINT],
                                 at[WEIGHT],
                                 {{at[POSITION], at[POSITION + 1], at[POSITION + 2]}},
                                 at + HEADING});
    relay->numbers.count = 0;
    scope_free(scope);
}

void relay_sample(void *context, const Sample *sample)
{
    Relay *relay = context;
    if (relay->numbers.count > NUMBERS_AT_ONCE / comm_size()) {
        comm_any(true);
        pass_on(relay);
    }
    const double *position = sample->position.at;
    double heading[HEADING] = {sample->tag, sample->cell, sample->point, sample->weight,
                               position[0], position[1],  position[2]};
    for (int i = 0; i < HEADING + relay->width; i++)
        PUSH(relay->scope, relay->numbers, i < HEADING ? heading[i] : sample->values[i - HEADING]);
}

Relay *relay_open(Scope *scope, int width, Visitor *visitor, void *context)
{
    Relay relay = {scope_child(scope), width, .visitor = visitor, .context = context};
    return scope_copy(relay.scope, &relay, 1, sizeof relay);
}

/* A rank that has no more goes on listening until none has. */
void relay_close(Relay *relay)
{
    if (!relay)
        return;
    while (comm_any(relay->numbers.count > 0))
        pass_on(relay);
    scope_free(relay->scope);
}
