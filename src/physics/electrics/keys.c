/* The keys of the `electrics` section. */
#include "case/keys.h"

/* clang-format off */
#define MODEL_KEYS(at)                                                                             \
    {at ".model", HOLDS_TEXT, NULL, "a built-in model", NULL},                                     \
    {at ".file", HOLDS_TEXT, NULL, "a model file, or CellML for a cell", NULL},                    \
    {at ".in", HOLDS_FORMULAS, NULL, "its region; default all the tissue", NULL},                  \
    {at ".set", HOLDS_TEXT, NULL, "one of the model's sets of parameters", NULL},                  \
    {at ".*", HOLDS_TEXT, NULL, "a parameter of the model", NULL}
#define CELL_KEYS(at)                                                                              \
    MODEL_KEYS(at),                                                                                \
    {at ".pace", HOLDS_MAP, NULL, "start from one cell that was paced alone", NULL},               \
    {at ".pace.beats", HOLDS_TEXT, "", "how many", NULL},                                          \
    {at ".pace.period", HOLDS_TEXT, "ms", "of each beat", NULL},                                   \
    {at ".pace.duration", HOLDS_TEXT, "ms", "of the stimulus that starts it", NULL},               \
    {at ".pace.rate", HOLDS_TEXT, "mV/ms", "of that stimulus", NULL},                              \
    {at ".voltage", HOLDS_TEXT, NULL, "the membrane potential of a CellML file", NULL},            \
    {at ".stimulus", HOLDS_TEXT, NULL, "its stimulus, which the case's replaces, or none", NULL},  \
    {at ".calcium", HOLDS_TEXT, NULL, "its intracellular calcium, or none", NULL}
/* clang-format on */

const Key electrics_keys[] = {
    {"electrics", HOLDS_MAP, NULL, "the potentials and the membrane", NULL},
    {"electrics.model", HOLDS_TEXT, NULL, "default monodomain", "monodomain bidomain"},
    {"electrics.in", HOLDS_FORMULAS, NULL, "the tissue; default everywhere", NULL},
    {"electrics.degree", HOLDS_TEXT, "", "1 or 2; default the mesh's", NULL},
    {"electrics.refine", HOLDS_TEXT, "", "levels finer than the mechanics; default 0", NULL},
    {"electrics.states", HOLDS_TEXT, NULL,
     "where the cell models live; default the integration points", "points nodes"},
    {"electrics.mass", HOLDS_TEXT, NULL, "the mass matrix of phi; default consistent",
     "consistent lumped"},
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
    {"electrics.cell", HOLDS_MAP | HOLDS_LIST, NULL, "the cell model, or one for each region",
     NULL},
    CELL_KEYS("electrics.cell"),
    {"electrics.cell.#", HOLDS_MAP, NULL, "the cell model of one region", NULL},
    CELL_KEYS("electrics.cell.#"),
    {"electrics.currents", HOLDS_LIST, NULL, "currents that are added to the cell models", NULL},
    {"electrics.currents.#", HOLDS_MAP, NULL, "one current", NULL},
    MODEL_KEYS("electrics.currents.#"),
    {0}};
