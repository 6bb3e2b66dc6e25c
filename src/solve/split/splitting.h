/* How the segregated method shares out the fields of a problem. */
#ifndef SOLVE_SPLIT_SPLITTING_H
#define SOLVE_SPLIT_SPLITTING_H

#include "solve/time/stepper.h"

/* In the order in which they are solved for. Any of them may be empty. */
typedef enum {
    /* in each substep */
    SHARE_MEMBRANE,    /* the cell states, and the ionic rate */
    SHARE_POTENTIALS,  /* with the circuits of the electrodes */
    SHARE_METERS,      /* their scalars that act on nothing, such as the energy delivered */
    SHARE_CONTRACTION, /* the states of a tension or a shortening */
    /* in each step */
    SHARE_SPREADING, /* those, if one of them diffuses */
    SHARE_REST,      /* the solid, the circulation and general equations */
    SHARE_COUNT
} Share;

typedef struct {
    FieldList shares[SHARE_COUNT];
    bool *in_substeps; /* [space] */
} Splitting;

/* Before there is a layout: makes a field of each coupling that the method takes explicitly. */
void splitting_prepare(Problem *problem, const Timing *timing);
Splitting splitting_new(Scope *scope, const DofMap *dofmap, const Timing *timing);

/* The sources and fluxes of the fields' terms. */
ExprList splitting_formulas(Scope *scope, const Problem *problem, FieldList fields);

#endif
