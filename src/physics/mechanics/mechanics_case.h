/* The `mechanics` section of a case. keys.c lists its keys, and read.c fills this in. */
#ifndef PHYSICS_MECHANICS_MECHANICS_CASE_H
#define PHYSICS_MECHANICS_MECHANICS_CASE_H

#include "case/common.h"
#include "case/model_case.h"

typedef enum { DISPLACEMENT_ONLY, TAYLOR_HOOD, THREE_FIELD } Formulation;

typedef enum { VOLUMETRIC_QUADRATIC, VOLUMETRIC_LOGARITHMIC, VOLUMETRIC_CIARLET } Volumetric;

/* The passive material of one region. */
typedef struct {
    const Input *entry, *in;
    const ModelCase *model; /* NULL if the case gives the energy */
    const Input *energy;    /* the case's or the model's */
    const Input *bulk;
    Volumetric volumetric;
    bool compressible; /* by a bulk modulus, or by the energy itself */
    bool isochoric;
    const Input *tension_only; /* NULL unless it is true */
} MaterialCase;

typedef enum { ACTIVE_STRESS, ACTIVE_STRAIN } ActiveKind;

/* The kind of stress that a tension is. */
typedef enum {
    TENSION_SECOND_PIOLA,
    TENSION_NOMINAL,
    TENSION_CAUCHY,
    TENSION_ISOCHORIC
} TensionMeasure;

/* `active` or `active_strain`. */
typedef struct {
    ActiveKind kind;
    const char *name; /* "tension" or "shortening": of the quantity, and of its kind of model */
    const Input *section, *in;
    const Input *prescribed; /* NULL if there is a model */
    const ModelCase *model;
    const Input *definition; /* of the quantity in the model; NULL if it is a state */
    const Input *diffusivity;
    const Input *capacity; /* the model's, in the diffusion equation */

    TensionMeasure measure;
    const Input *sheet, *normal, *sheet_normal; /* fractions of a tension in those directions */
    const Input *normal_ratio;                  /* of a shortening: that along n0 over it */
} ActiveCase;

/* Of a spring or a dashpot: one value, a list with one for each axis, or else two values by the
 * normal. */
typedef struct {
    const Input *entry; /* NULL if there is none */
    InputList axes;
    bool by_axis, by_normal;
    const Input *normal, *tangential;
} StiffnessCase;

/* An entry of `boundary`. */
typedef struct {
    const Input *at;
    DirichletCase displacement;
    bool slide;
    const Input *pressure, *traction;
    StiffnessCase spring, dashpot, robin;
} SolidBoundaryCase;

typedef struct {
    const Input *entry; /* NULL if there is none; the coefficient eta, unless delta is given */
    const Input *delta, *beta; /* of Propp's law */
} ViscosityCase;

typedef struct MechanicsCase {
    const Input *section, *in;
    Formulation formulation;
    const Input *degree, *stabilisation, *augmentation;
    const Input *material;
    LIST(MaterialCase) materials;
    const ActiveCase *tension, *shortening; /* either may be NULL */
    const Input *body_force, *density;
    ViscosityCase viscosity;
    LIST(SolidBoundaryCase) boundaries;
    Place boundary_place;             /* of that key, or else of the section's */
    const Input *preload, *prestress; /* each is NULL unless it is true */
} MechanicsCase;

extern const Key mechanics_keys[];

/* NULL if the section is. */
const MechanicsCase *mechanics_read(Scope *scope, const YamlNode *section,
                                    const CommonCase *common);

#endif
