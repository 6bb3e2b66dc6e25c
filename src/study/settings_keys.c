/* The keys of the `time` and `solver` sections. */
#include "study/case.h"

const Key settings_keys[] = {
    {"time", HOLDS_MAP, NULL, "without it the problem is steady", NULL},
    {"time.end", HOLDS_TEXT, "ms", "runs start at 0", NULL},
    {"time.method", HOLDS_TEXT, NULL, "default adaptive",
     "adaptive backward-euler bdf2 generalised-alpha"},
    {"time.spectral_radius", HOLDS_TEXT, "",
     "of generalised-alpha, from 0 (most damping) to 1 (none); default 0.5", NULL},
    {"time.tolerance", HOLDS_TEXT, "", "of the adaptive method; default 1e-5", NULL},
    {"time.step", HOLDS_TEXT, "ms", "of a fixed-step method", NULL},
    {"time.steps", HOLDS_LIST, NULL, "in place of one step", NULL},
    {"time.steps.#", HOLDS_MAP, NULL, "a span of time", NULL},
    {"time.steps.#.until", HOLDS_TEXT, "ms", "its end", NULL},
    {"time.steps.#.step", HOLDS_TEXT, "ms", "its step", NULL},
    {"time.least_step", HOLDS_TEXT, "ms", "a step that fails may be cut down to this", NULL},
    {"time.greatest_step", HOLDS_TEXT, "ms", "of the adaptive method, or with iterations", NULL},
    {"time.iterations", HOLDS_TEXT, "", "steps grow and shrink to take this many of Newton's",
     NULL},
    {"solver", HOLDS_MAP, NULL, "how the equations are solved", NULL},
    {"solver.linear", HOLDS_TEXT, NULL, "default auto", "auto klu umfpack fgmres"},
    {"solver.kernels", HOLDS_TEXT, NULL, "default auto", "auto native tape"},
    {"solver.tolerance", HOLDS_TEXT, "", "of Newton's weighted residual", NULL},
    {0}};
