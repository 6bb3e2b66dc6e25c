/* The keys of the `electrics` section. */
#include "physics/case_keys.h"

const Key electrics_keys[] = {
    {"electrics", HOLDS_MAP, NULL, "the potentials and the membrane", NULL},
    {"electrics.model", HOLDS_TEXT, NULL, "default monodomain", "monodomain bidomain"},
    {"electrics.in", HOLDS_FORMULAS, NULL, "the tissue; default everywhere", NULL},
    {"electrics.degree", HOLDS_TEXT, "", "1 or 2; default the mesh's", NULL},
    {"electrics.diffusivity", HOLDS_FORMULAS | HOLDS_MAP, "mm^2/ms",
     "one value, [along, across] or [fibre, sheet, normal]", NULL},
    {"electrics.diffusivity.intracellular", HOLDS_FORMULAS, "mm^2/ms", "of a bidomain", NULL},
    {"electrics.diffusivity.extracellular", HOLDS_FORMULAS, "mm^2/ms", "of a bidomain", NULL},
    {"electrics.conductivity", HOLDS_FORMULAS | HOLDS_MAP, "mS/mm",
     "one value, [along, across] or [fibre, sheet, normal]", NULL},
    {"electrics.conductivity.intracellular", HOLDS_FORMULAS, "mS/mm", "of a bidomain", NULL},
    {"electrics.conductivity.extracellular", HOLDS_FORMULAS, "mS/mm", "of a bidomain", NULL},
    {"electrics.surface_to_volume", HOLDS_TEXT, "1/mm", "with a conductivity", NULL},
    {"electrics.capacitance", HOLDS_TEXT, "uF/mm^2", "with a conductivity", NULL},
    {"electrics.deformation", HOLDS_TEXT, NULL, "how conduction follows it; default dal",
     "dal propp chaste froehlich none"},
    {"electrics.stress_assisted", HOLDS_TEXT, "mm^2/(ms*kPa)", "diffusivity per stress", NULL},
    {"electrics.cell", HOLDS_MAP, NULL, "the membrane", NULL},
    {"electrics.cell.model", HOLDS_TEXT, NULL, "a built-in model", NULL},
    {"electrics.cell.file", HOLDS_TEXT, NULL, "a model file", NULL},
    {"electrics.cell.*", HOLDS_TEXT, NULL, "a parameter of the model", NULL},
    {0}};
