/* The keys of the bath, the stimuli and the electrodes. */
#include "case/keys.h"

/* clang-format off */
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

const Key shock_keys[] = {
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
