/* The inverse mass matrices of the projected variables, in each element of a group. */
#ifndef FEM_OPERATOR_INVERSE_MASS_H
#define FEM_OPERATOR_INVERSE_MASS_H

#include "fem/element/element_group.h"

typedef struct {
    Lanes *entries; /* [batch][projected dof][dof of the same variable] */
    int width;      /* of a row: the max of the projected variables' sizes */
} InverseMass;

InverseMass inverse_mass_new(Scope *scope, const ElementGroup *group);

/* The row of a projected dof of the element. */
static inline Lanes *inverse_mass_row(InverseMass mass, const ElementGroup *group, int batch,
                                      int dof)
{
    size_t row = (size_t)batch * (size_t)(group->states_start - group->local_start) +
                 (size_t)(dof - group->local_start);
    return mass.entries + row * (size_t)mass.width;
}

#endif
