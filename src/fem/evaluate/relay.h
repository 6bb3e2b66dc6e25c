/* Brings each rank's samples to a visitor on every rank, through a buffer of bounded size. */
#ifndef FEM_EVALUATE_RELAY_H
#define FEM_EVALUATE_RELAY_H

#include "fem/evaluate/sampler.h"

typedef struct Relay Relay;

/* The width is the number of values in a sample. */
Relay *relay_open(Scope *scope, int width, Visitor *visitor, void *context);
/* A Visitor, whose context is the relay. */
void relay_sample(void *context, const Sample *sample);
/* Delivers the rest. The relay may be NULL. */
void relay_close(Relay *relay);

#endif
