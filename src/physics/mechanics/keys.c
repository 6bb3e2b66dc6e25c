/* The keys of the `mechanics` section. */
#include "case/model_keys.h"
#include "physics/mechanics/mechanics_case.h"

// clang-format off
#define MATERIAL_KEYS(at)                                                                          \
    {at ".in", HOLDS_FORMULAS, NULL, "default all of the solid", NULL},                            \
    {at ".model", HOLDS_TEXT, NULL, "a built-in model", NULL},                                     \
    {at ".file", HOLDS_TEXT, NULL, "a model file", NULL},                                          \
    {at ".energy", HOLDS_TEXT, "kPa", "a formula in the kinematics", NULL},                        \
    {at ".bulk", HOLDS_TEXT, "kPa", "without it the material is incompressible", NULL},            \
    {at ".volumetric", HOLDS_TEXT, NULL, "the energy of the bulk modulus; default quadratic",      \
     "quadratic logarithmic ciarlet"},                                                             \
    {at ".compressible", HOLDS_FLAG, NULL, "the energy itself resists a change of volume", NULL},  \
    {at ".isochoric", HOLDS_FLAG, NULL, "take the energy at J^(-1/3) F", NULL},                    \
    {at ".tension_only", HOLDS_FLAG, NULL, "fibres and sheets bear no compression", NULL},         \
    {at ".*", HOLDS_PARAMETER, NULL, "a parameter of the model", NULL}

#define STIFFNESS_KEYS(at, unit)                                                                   \
    {at, HOLDS_FORMULAS | HOLDS_MAP, unit,                                                         \
     "one value, one for each axis, or {normal, tangential}", NULL},                               \
    {at ".normal", HOLDS_TEXT, unit, "along the reference normal; default 0", NULL},               \
    {at ".tangential", HOLDS_TEXT, unit, "across it; default 0", NULL}
// clang-format on

const Key mechanics_keys[] = {
    {"mechanics", HOLDS_MAP, NULL, "the solid", NULL},
    {"mechanics.in", HOLDS_FORMULAS, NULL, "default all but the bath", NULL},
    {"mechanics.formulation", HOLDS_TEXT, NULL,
     "default displacement with a bulk modulus, else taylor-hood",
     "displacement taylor-hood three-field"},
    {"mechanics.degree", HOLDS_TEXT, "", "of the displacement, 1 or 2", NULL},
    {"mechanics.stabilisation", HOLDS_TEXT, "1/kPa",
     "of three-field; default 0.2 over a typical stress", NULL},
    {"mechanics.augmentation", HOLDS_TEXT, "kPa",
     "of taylor-hood; by default it follows the shear modulus and the tension", NULL},
    {"mechanics.preload", HOLDS_FLAG, NULL,
     "start from the static balance under the loads at time 0", NULL},
    {"mechanics.prestress", HOLDS_FLAG, NULL, "the mesh is the shape that carries those loads",
     NULL},
    {"mechanics.body_force", HOLDS_FORMULAS, "kPa/mm", "per reference volume", NULL},
    {"mechanics.density", HOLDS_TEXT, "g/cm^3", "without it there is no inertia", NULL},
    {"mechanics.viscosity", HOLDS_TEXT | HOLDS_MAP, "kPa*ms",
     "eta of the stress eta dE/dt, or Propp's {delta, beta}", NULL},
    {"mechanics.viscosity.delta", HOLDS_TEXT, "kPa*ms", "of delta exp(beta dI1/dt) dB/dt", NULL},
    {"mechanics.viscosity.beta", HOLDS_TEXT, "ms", "default 0", NULL},
    {"mechanics.material", HOLDS_MAP | HOLDS_LIST, NULL, "the passive law, or one for each region",
     NULL},
    MATERIAL_KEYS("mechanics.material"),
    {"mechanics.material.#", HOLDS_MAP, NULL, "the law of one region", NULL},
    MATERIAL_KEYS("mechanics.material.#"),
    {"mechanics.active", HOLDS_MAP, NULL, "contraction by a stress", NULL},
    {"mechanics.active.in", HOLDS_FORMULAS, NULL, "default all of the solid", NULL},
    {"mechanics.active.model", HOLDS_TEXT, NULL, "a built-in model", NULL},
    {"mechanics.active.file", HOLDS_TEXT, NULL, "a model file", NULL},
    {"mechanics.active.tension", HOLDS_TEXT, "kPa", "a prescribed tension", NULL},
    {"mechanics.active.measure", HOLDS_TEXT, NULL, "default the model's, else second-piola",
     TENSION_MEASURES},
    {"mechanics.active.sheet", HOLDS_TEXT, "", "the share of the tension along s0", NULL},
    {"mechanics.active.normal", HOLDS_TEXT, "", "the share along n0", NULL},
    {"mechanics.active.sheet_normal", HOLDS_TEXT, "", "the share in shear between them", NULL},
    {"mechanics.active.diffusivity", HOLDS_TEXT, "mm^2/ms", "of the model's tension", NULL},
    {"mechanics.active.*", HOLDS_PARAMETER, NULL, "a parameter of the model", NULL},
    {"mechanics.active_strain", HOLDS_MAP, NULL, "contraction by a change of the rest shape", NULL},
    {"mechanics.active_strain.in", HOLDS_FORMULAS, NULL, "default all of the solid", NULL},
    {"mechanics.active_strain.model", HOLDS_TEXT, NULL, "a built-in model", NULL},
    {"mechanics.active_strain.file", HOLDS_TEXT, NULL, "a model file", NULL},
    {"mechanics.active_strain.shortening", HOLDS_TEXT, "",
     "prescribed, as a fraction of the fibre's length", NULL},
    {"mechanics.active_strain.normal", HOLDS_TEXT, "",
     "the shortening along n0 over the fibre's; by default s0 and n0 thicken alike", NULL},
    {"mechanics.active_strain.diffusivity", HOLDS_TEXT, "mm^2/ms", "of the model's shortening",
     NULL},
    {"mechanics.active_strain.*", HOLDS_PARAMETER, NULL, "a parameter of the model", NULL},
    {"mechanics.boundary", HOLDS_LIST, NULL, "supports and loads", NULL},
    {"mechanics.boundary.#", HOLDS_MAP, NULL, "what acts on one boundary", NULL},
    {"mechanics.boundary.#.at", HOLDS_FORMULAS, NULL, "names or ids, or all", NULL},
    {"mechanics.boundary.#.displacement", HOLDS_FORMULAS | HOLDS_MAP, "mm",
     "a vector, some components, or exact", NULL},
    {"mechanics.boundary.#.displacement.x", HOLDS_TEXT, "mm", "one component", NULL},
    {"mechanics.boundary.#.displacement.y", HOLDS_TEXT, "mm", "one component", NULL},
    {"mechanics.boundary.#.displacement.z", HOLDS_TEXT, "mm", "one component", NULL},
    {"mechanics.boundary.#.pressure", HOLDS_TEXT, "kPa",
     "follows the surface, and pushes if positive", NULL},
    {"mechanics.boundary.#.traction", HOLDS_FORMULAS, "kPa", "per reference area", NULL},
    {"mechanics.boundary.#.slide", HOLDS_FLAG, NULL, "no displacement along the normal", NULL},
    STIFFNESS_KEYS("mechanics.boundary.#.spring", "kPa/mm"),
    STIFFNESS_KEYS("mechanics.boundary.#.dashpot", "kPa*ms/mm"),
    {"mechanics.boundary.#.robin", HOLDS_TEXT, "kPa/mm", "k of the traction -k J F^-T u", NULL},
    {0}};
