/* The `circulation` section of a case. keys.c lists its keys, and read.c fills this in. */
#ifndef PHYSICS_CIRCULATION_CIRCULATION_CASE_H
#define PHYSICS_CIRCULATION_CIRCULATION_CASE_H

#include "case/common.h"
#include "case/model_case.h"

/* An entry of `circulation.cavities` or of `output.cavities`. */
typedef struct {
    const Input *entry; /* its key is the cavity's name */
    const Input *at, *about;
} CavityCase;

CavityCase cavity_read(Scope *scope, const YamlNode *entry);

/* A cavity of the solid, or else a chamber with a law for its pressure. */
typedef struct {
    const Input *entry; /* its key is the name */
    bool is_cavity;
    CavityCase cavity;
    const Input *preload;            /* of a cavity */
    const Input *initial, *pressure; /* of any other */
} CircuitChamberCase;

typedef struct {
    const Input *entry; /* its key is the name */
    const Input *initial, *typical;
} UnknownCase;

typedef struct {
    const Input *when;
    InputList assignments; /* their keys name unknowns */
} EventCase;

/* The circuit comes from the section itself or from a model's file. */
typedef struct CirculationCase {
    const Input *section;
    const ModelCase *model; /* NULL if the section has the circuit */
    InputList parameters;   /* the model's entries for its own */
    const Input *period, *periodic;
    LIST(CircuitChamberCase) chambers; /* the cavities first */
    LIST(UnknownCase) unknowns;
    InputList definitions, equations;
    Place equations_place; /* of that key, or else of the section's */
    LIST(EventCase) events;
} CirculationCase;

extern const Key circulation_keys[];

/* NULL if the section is. */
const CirculationCase *circulation_read(Scope *scope, const YamlNode *section,
                                        const CommonCase *common, bool has_solid);

/* The first `preload` of a cavity. NULL if there is none, or no circulation. */
const Input *circulation_preload(const CirculationCase *circulation);

#endif
