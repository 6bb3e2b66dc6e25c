/* The keys that a case may have under `equations`. */
#include "physics/equations/equations.h"

const Key equations_keys[] = {
    {"equations", HOLDS_MAP, NULL, "your own: capacity rate(u) = div(flux) + source", NULL},
    {"equations.*", HOLDS_MAP, NULL, "an unknown and its equation", NULL},
    {"equations.*.kind", HOLDS_TEXT, NULL, "default scalar", "scalar vector"},
    {"equations.*.in", HOLDS_FORMULAS, NULL, "default everywhere", NULL},
    {"equations.*.degree", HOLDS_TEXT, "", "1 or 2; default the mesh's", NULL},
    {"equations.*.typical", HOLDS_TEXT, NULL,
     "the size below which errors count absolutely; default 1", NULL},
    {"equations.*.capacity", HOLDS_TEXT, NULL, "default 1; 0 makes it elliptic", NULL},
    {"equations.*.flux", HOLDS_FORMULAS, NULL, "such as grad(u)", NULL},
    {"equations.*.source", HOLDS_FORMULAS, NULL, "default 0", NULL},
    {"equations.*.zero_mean", HOLDS_FLAG, NULL, "for an unknown that is free up to a constant",
     NULL},
    {"equations.*.boundary", HOLDS_LIST, NULL, "default no flux", NULL},
    {"equations.*.boundary.#", HOLDS_MAP, NULL, "the condition on one boundary", NULL},
    {"equations.*.boundary.#.at", HOLDS_FORMULAS, NULL, "names or ids, or all", NULL},
    {"equations.*.boundary.#.value", HOLDS_FORMULAS | HOLDS_MAP, NULL,
     "a value, some components, or exact", NULL},
    {"equations.*.boundary.#.value.x", HOLDS_TEXT, NULL, "one component", NULL},
    {"equations.*.boundary.#.value.y", HOLDS_TEXT, NULL, "one component", NULL},
    {"equations.*.boundary.#.value.z", HOLDS_TEXT, NULL, "one component", NULL},
    {"equations.*.boundary.#.flux", HOLDS_FORMULAS, NULL, "along the outward normal N", NULL},
    {0}};
