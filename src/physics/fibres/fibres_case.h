/* The section `fibres` of a case. */
#ifndef PHYSICS_FIBRES_FIBRES_CASE_H
#define PHYSICS_FIBRES_FIBRES_CASE_H

#include "case/mesh/mesh_case.h"

/* By default it is Bayer's for two ventricles, and Rossi's for one. */
typedef enum { RULE_DEFAULT, RULE_ROSSI, RULE_BAYER } RuleModel;

/* Both are NULL if the case leaves the pair out. */
typedef struct {
    const Input *endo, *epi;
} AnglesCase;

typedef struct {
    const char *key;    /* by default, the surface is the mesh's boundary of this name */
    const Input *given; /* NULL for that default */
} WallSurfaceCase;

typedef struct {
    const Input *section;
    RuleModel model;
    Place model_place;
    AnglesCase helix, tilt;
    const Input *apex; /* NULL, or a list of three coordinates */
    const Input *in;
    WallSurfaceCase endo, lv, rv, epi, base;
} FibreRuleCase;

typedef struct FibresCase {
    const Input *fibre, *sheet;
    const FibreRuleCase *rule; /* NULL if there is none */
} FibresCase;

extern const Key fibres_keys[];

/* For a case that has no such section, all the members are NULL. */
const FibresCase *fibres_read(Scope *scope, const YamlNode *section);

/* Only what the mesh needs to know, with no checks. Tissue has fibres even without a section. */
DirectionsCase fibres_read_directions(const YamlNode *section, bool has_tissue);

#endif
