/* The keys of the `circulation` section. */
#include "case/model_keys.h"
#include "physics/circulation/circulation_case.h"

const Key circulation_keys[] = {
    {"circulation", HOLDS_MAP, NULL, "cavities, and the circuit that they drive", NULL},
    {"circulation.cavities", HOLDS_MAP, NULL, "chambers whose walls are the solid", NULL},
    {"circulation.cavities.*", HOLDS_MAP, NULL, "brings NAME.volume and NAME.pressure", NULL},
    {"circulation.cavities.*.at", HOLDS_FORMULAS, NULL, "its wall", NULL},
    {"circulation.cavities.*.about", HOLDS_FORMULAS, "mm",
     "the tip of the cone that closes it; default the centre of its deformed rim", NULL},
    {"circulation.cavities.*.preload", HOLDS_TEXT, "kPa",
     "the pressure at which it starts; default none, at its unloaded volume", NULL},
    {"circulation.model", HOLDS_TEXT, NULL, "a built-in circuit", NULL},
    {"circulation.file", HOLDS_TEXT, NULL, "a model file", NULL},
    {"circulation.set", HOLDS_TEXT, NULL, "one of the model's sets of parameters", NULL},
    CIRCUIT_KEYS("circulation."),
    {"circulation.define", HOLDS_MAP, NULL, "named formulas, in any order", NULL},
    {"circulation.define.*", HOLDS_TEXT, NULL, "a column too, if it uses an unknown", NULL},
    {"circulation.periodic", HOLDS_TEXT, "",
     "the run ends with the first beat that changes less than this", NULL},
    {"circulation.*", HOLDS_PARAMETER, NULL, "a parameter of the model", NULL},
    {0}};
