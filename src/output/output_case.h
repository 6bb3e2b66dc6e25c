/* The `output` section of a case. A zeroed OutputCase stands for a case without one. */
#ifndef OUTPUT_OUTPUT_CASE_H
#define OUTPUT_OUTPUT_CASE_H

#include "physics/circulation/cavity.h"
#include "physics/physics.h"

/* An integral, a maximum, a minimum or a mean. */
typedef struct {
    const Input *formula;
    const Input *in, *at; /* a region and a boundary; either may be NULL */
} FormulaCase;

typedef struct {
    const Input *at;
    const Input *medium;  /* what the surroundings conduct */
    bool by_conductivity; /* or else the medium is given as a diffusivity */
} LeadCase;

typedef struct {
    const Input *inner, *outer;
} WallStrainCase;

typedef struct {
    const Input *activated, *repolarised, *after;
} ActivationCase;

typedef struct Observer Observer;
typedef struct ObserverCase ObserverCase;
typedef struct Probes Probes;

typedef Observer *ObserverConstructor(const Physics *physics, const Probes *probes,
                                      const ObserverCase *source);

/* One observer that the case asks for. Its constructor knows which member of the union is set. */
struct ObserverCase {
    const Input *entry; /* its key names the columns */
    ObserverConstructor *construct;
    union {
        FormulaCase formula;
        LeadCase lead;
        CavityCase cavity;
        WallStrainCase wall;
        ActivationCase activation;
    };
};

typedef struct {
    const Input *every, *fields_every, *checkpoint_every;
    InputList probes;             /* each is a point, with the probe's name as its key */
    LIST(ObserverCase) observers; /* in the order of their columns */
} OutputCase;

extern const Key output_keys[];

OutputCase output_read(Scope *scope, const YamlNode *root);

#endif
