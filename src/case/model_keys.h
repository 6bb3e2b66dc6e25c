/* What the table of a model file's keys has in common with those of a case's sections. */
#ifndef CASE_MODEL_KEYS_H
#define CASE_MODEL_KEYS_H

#include "io/yaml/schema.h"

#define TENSION_MEASURES "second-piola nominal cauchy isochoric"

/* The rows of a circuit, under a prefix. */
// clang-format off
#define CIRCUIT_KEYS(at)                                                                           \
    {at "period", HOLDS_TEXT, "ms", "of a beat; default the model's, or no beats", NULL},          \
    {at "chambers", HOLDS_MAP, NULL, "chambers with a law, unless a cavity has the name", NULL},   \
    {at "chambers.*", HOLDS_MAP, NULL, "brings NAME.volume and NAME.pressure", NULL},              \
    {at "chambers.*.initial", HOLDS_TEXT, "uL", "its volume at time 0", NULL},                     \
    {at "chambers.*.pressure", HOLDS_TEXT, "kPa", "a formula in its volume and t", NULL},          \
    {at "unknowns", HOLDS_MAP, NULL, "the other unknowns", NULL},                                  \
    {at "unknowns.*", HOLDS_TEXT | HOLDS_MAP, NULL, "its initial value", NULL},                    \
    {at "unknowns.*.initial", HOLDS_TEXT, NULL, "default 0", NULL},                                \
    {at "unknowns.*.typical", HOLDS_TEXT, NULL,                                                    \
     "the size below which errors count absolutely; default 1", NULL},                             \
    {at "equations", HOLDS_LIST, NULL, "one for each unknown and each chamber or cavity", NULL},   \
    {at "equations.#", HOLDS_TEXT, NULL, "LEFT = RIGHT, with rate(...) for d/dt", NULL},           \
    {at "events", HOLDS_LIST, NULL, "jumps of the unknowns", NULL},                                \
    {at "events.#", HOLDS_MAP, NULL, "one event", NULL},                                           \
    {at "events.#.when", HOLDS_TEXT, NULL, "a test; it happens each time that this turns true",    \
     NULL},                                                                                        \
    {at "events.#.set", HOLDS_MAP, NULL, "unknowns that have a rate", NULL},                       \
    {at "events.#.set.*", HOLDS_TEXT, NULL, "its new value", NULL}
// clang-format on

#endif
