/* The keys of the `electrics` section. */
#include "physics/electrics/electrics_case.h"

/* clang-format off */
#define MODEL_KEYS(at)                                                                             \
    {at ".model", HOLDS_TEXT, NULL, "a built-in model", NULL},                                     \
    {at ".file", HOLDS_TEXT, NULL, "a model file, or CellML for a cell", NULL},                    \
    {at ".in", HOLDS_FORMULAS, NULL, "its region; default all the tissue", NULL},                  \
    {at ".set", HOLDS_TEXT, NULL, "one of the model's sets of parameters", NULL},                  \
    {at ".*", HOLDS_PARAMETER, NULL, "a parameter of the model", NULL}
#define CELL_KEYS(at)                                                                              \
    MODEL_KEYS(at),                                                                                \
    {at ".pace", HOLDS_MAP, NULL, "start from one cell that was paced alone", NULL},               \
    {at ".pace.beats", HOLDS_TEXT, "", "how many", NULL},                                          \
    {at ".pace.period", HOLDS_TEXT, "ms", "of each beat", NULL},                                   \
    {at ".pace.duration", HOLDS_TEXT, "ms", "of the stimulus that starts it", NULL},               \
    {at ".pace.rate", HOLDS_TEXT, "mV/ms", "of that stimulus", NULL},                              \
    {at ".voltage_limits", HOLDS_FORMULAS, "mV",                                                   \
     "[lowest, highest] of the potential that the rates of its states see", NULL},                 \
    {at ".voltage", HOLDS_TEXT, NULL, "the membrane potential of a CellML file", NULL},            \
    {at ".stimulus", HOLDS_TEXT, NULL, "its stimulus, which the case's replaces, or none", NULL},  \
    {at ".calcium", HOLDS_TEXT, NULL, "its intracellular calcium, or none", NULL}

#define BATH_KEYS(path) \
    {path ".in", HOLDS_FORMULAS, NULL, "default all that is not tissue", NULL}, \
    {path ".conductivity", HOLDS_TEXT, "mS/mm", "the same in every direction", NULL}

#define WAVEFORM_KEYS(path) \
    {path ".start", HOLDS_TEXT, "ms", "it is on after this time", NULL}, \
    {path ".duration", HOLDS_TEXT, "ms", "for this long", NULL}, \
    {path ".time_constant", HOLDS_TEXT, "ms", "of an exponential decay from the start", NULL}, \
    {path ".reverse_after", HOLDS_TEXT, "ms", "the length of a biphasic pulse's first phase", NULL}, \
    {path ".period", HOLDS_TEXT, "ms", "between the starts of a train of pulses", NULL}, \
    {path ".count", HOLDS_TEXT, "", "of the train's pulses; default no end", NULL}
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
    {"electrics.stimuli", HOLDS_LIST, NULL, "prescribed currents", NULL},
    {"electrics.stimuli.#", HOLDS_MAP, NULL, "one stimulus", NULL},
    {"electrics.stimuli.#.space", HOLDS_TEXT, NULL, "where the current goes; default membrane",
     "membrane intracellular extracellular"},
    {"electrics.stimuli.#.in", HOLDS_FORMULAS, NULL, "default everywhere", NULL},
    {"electrics.stimuli.#.at", HOLDS_FORMULAS, NULL, "a surface, in place of a volume", NULL},
    {"electrics.stimuli.#.rate", HOLDS_TEXT, "mV/ms", "added to dphi/dt", NULL},
    {"electrics.stimuli.#.current", HOLDS_TEXT, "uA/mm^3",
     "in place of the rate, with conductivities", NULL},
    {"electrics.stimuli.#.current_density", HOLDS_TEXT, "uA/mm^2", "on a surface", NULL},
    WAVEFORM_KEYS("electrics.stimuli.#"),
    {"electrics.bath", HOLDS_MAP | HOLDS_LIST, NULL, "the conductor around a bidomain", NULL},
    BATH_KEYS("electrics.bath"),
    {"electrics.bath.#", HOLDS_MAP, NULL, "one part; the last that holds a cell counts", NULL},
    BATH_KEYS("electrics.bath.#"),
    {"electrics.electrodes", HOLDS_LIST, NULL, "contacts with the bath or the extracellular space",
     NULL},
    {"electrics.electrodes.#", HOLDS_MAP, NULL, "one electrode", NULL},
    {"electrics.electrodes.#.name", HOLDS_TEXT, NULL,
     "for columns of its potential, current, charge and energy", NULL},
    {"electrics.electrodes.#.at", HOLDS_FORMULAS, NULL, "a surface", NULL},
    {"electrics.electrodes.#.in", HOLDS_FORMULAS, NULL, "or some cells", NULL},
    {"electrics.electrodes.#.current_density", HOLDS_TEXT, "uA/mm^2",
     "into the body; in cells, per volume", NULL},
    {"electrics.electrodes.#.current", HOLDS_TEXT, "uA",
     "in all, through an electrode at one potential", NULL},
    {"electrics.electrodes.#.potential", HOLDS_TEXT, "mV", "0 makes a ground", NULL},
    {"electrics.electrodes.#.capacitor", HOLDS_MAP, NULL, "between the electrode and ground", NULL},
    {"electrics.electrodes.#.capacitor.capacitance", HOLDS_TEXT, "uF", "its size", NULL},
    {"electrics.electrodes.#.capacitor.voltage", HOLDS_TEXT, "mV", "before it discharges", NULL},
    {"electrics.electrodes.#.capacitor.resistance", HOLDS_TEXT, "kOhm", "in series; default 0",
     NULL},
    WAVEFORM_KEYS("electrics.electrodes.#"),
    {0}};
