/* A problem for some of the fields of another. */
#ifndef FEM_FORM_SUBPROBLEM_H
#define FEM_FORM_SUBPROBLEM_H

#include "fem/form/weak_form.h"

typedef struct Problem Problem;

/* What becomes of the fields that a subproblem leaves out. */
typedef enum {
    /* Its formulas still use them, and a solver supplies their values from the whole problem's. */
    OTHERS_FROZEN,
    /* Their resting values replace them. The subproblem then stands alone, with its own copies of
     * its fields, so that no later change of the whole reaches it, not even a refinement. It is
     * meant for a steady solve, and has no events. */
    OTHERS_AT_REST
} OtherFields;

/* Has the fields with their terms and constraints, and shares the whole's mesh, graph and symbols.
 * The multiplier of a field's mean constraint must be among the fields. */
Problem *problem_subproblem(const Problem *whole, FieldList fields, OtherFields others);

/* The subproblem's field that has the same symbols as this one; NULL if there is none. */
Field *subproblem_field(const Problem *subproblem, const Field *field);

/* Adds a term that is written in the fields of the whole. */
void subproblem_term(const Problem *whole, Problem *subproblem, Term term);

#endif
