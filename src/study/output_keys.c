/* The keys of the `output` section. */
#include "study/case.h"

const Key output_keys[] = {
    {"output", HOLDS_MAP, NULL, "what is written", NULL},
    {"output.every", HOLDS_TEXT, "ms", "between rows of probes.csv; default each step", NULL},
    {"output.fields_every", HOLDS_TEXT, "ms",
     "between times of fields.e; default about a hundredth of the run", NULL},
    {"output.probes", HOLDS_MAP, NULL, "material points", NULL},
    {"output.probes.*", HOLDS_FORMULAS, "mm", "reference coordinates", NULL},
    {"output.integrals", HOLDS_MAP, NULL, "columns that are integrals over the reference shape",
     NULL},
    {"output.integrals.*", HOLDS_TEXT | HOLDS_MAP, NULL, "a formula in the fields", NULL},
    {"output.integrals.*.of", HOLDS_TEXT, NULL, "the formula", NULL},
    {"output.integrals.*.in", HOLDS_FORMULAS, NULL, "default everywhere", NULL},
    {"output.integrals.*.at", HOLDS_FORMULAS, NULL, "a boundary, for an integral over it", NULL},
    {"output.cavities", HOLDS_MAP, NULL, "columns NAME.volume", NULL},
    {"output.cavities.*", HOLDS_MAP, NULL, "one cavity", NULL},
    {"output.cavities.*.at", HOLDS_FORMULAS, NULL, "its wall", NULL},
    {"output.cavities.*.about", HOLDS_FORMULAS, "mm",
     "the tip of the cone that closes it; default the centre of its deformed rim", NULL},
    {"output.reactions", HOLDS_MAP, NULL, "columns NAME.force_x and so on", NULL},
    {"output.reactions.*", HOLDS_FORMULAS, NULL, "a boundary that is held or slides", NULL},
    {"output.walls", HOLDS_MAP, NULL, "columns NAME.strain, the mean strain across a wall", NULL},
    {"output.walls.*", HOLDS_MAP, NULL, "one wall", NULL},
    {"output.walls.*.inner", HOLDS_FORMULAS, NULL, "its endocardium", NULL},
    {"output.walls.*.outer", HOLDS_FORMULAS, NULL, "its epicardium", NULL},
    {0}};
