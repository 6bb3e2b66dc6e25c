/* The keys that a case may have under `stokes`. */
#include "physics/stokes/stokes.h"

const Key stokes_keys[] = {
    {"stokes", HOLDS_MAP, NULL, "slow incompressible flow", NULL},
    {"stokes.in", HOLDS_FORMULAS, NULL, "default everywhere", NULL},
    {"stokes.viscosity", HOLDS_TEXT, "kPa*ms", "dynamic", NULL},
    {"stokes.body_force", HOLDS_FORMULAS, "kPa/mm", "per volume", NULL},
    {"stokes.boundary", HOLDS_LIST, NULL, "default no traction", NULL},
    {"stokes.boundary.#", HOLDS_MAP, NULL, "the condition on one boundary", NULL},
    {"stokes.boundary.#.at", HOLDS_FORMULAS, NULL, "names or ids, or all", NULL},
    {"stokes.boundary.#.velocity", HOLDS_FORMULAS | HOLDS_MAP, "mm/ms",
     "a vector, some components, or exact", NULL},
    {"stokes.boundary.#.velocity.x", HOLDS_TEXT, "mm/ms", "one component", NULL},
    {"stokes.boundary.#.velocity.y", HOLDS_TEXT, "mm/ms", "one component", NULL},
    {"stokes.boundary.#.velocity.z", HOLDS_TEXT, "mm/ms", "one component", NULL},
    {"stokes.boundary.#.traction", HOLDS_FORMULAS, "kPa", "per area", NULL},
    {0}};
