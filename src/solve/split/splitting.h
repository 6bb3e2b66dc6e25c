/* The stages that physics has declared, as the segregated method runs them. */
#ifndef SOLVE_SPLIT_SPLITTING_H
#define SOLVE_SPLIT_SPLITTING_H

#include "solve/time/stepper.h"

typedef struct {
    SplitStage stage;
    FieldList fields; /* may be empty */
} StageFields;

typedef struct {
    LIST(StageFields) stages; /* in order, up to the last, implicit one */
    bool *in_substeps;        /* [space] */
} Splitting;

/* Before there is a dof map: makes a field of each coupling that the method takes explicitly. */
void splitting_add_coupling_fields(Problem *problem, const Timing *timing);

Splitting splitting_new(Scope *scope, const DofMap *dofmap, const Timing *timing);

/* The forcings that act on a field which takes no substeps. */
ForcingList splitting_forcings_outside_substeps(Scope *scope, const DofMap *dofmap,
                                                const Timing *timing);

/* The sources and fluxes of the fields' terms. */
ExprList splitting_formulas(Scope *scope, const Problem *problem, FieldList fields);

#endif
