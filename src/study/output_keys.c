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
    {0}};
