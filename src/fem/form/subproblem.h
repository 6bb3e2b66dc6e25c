/* Problems that are derived from another. */
#ifndef FEM_FORM_SUBPROBLEM_H
#define FEM_FORM_SUBPROBLEM_H

#include "fem/form/field.h"

typedef struct Problem Problem;

/* An empty problem that shares the mesh, the graph and the symbols of another. */
Problem *problem_like(const Problem *model);
/* Some of the fields, with their equations. Its formulas may use the others, which are frozen. */
Problem *problem_subproblem(const Problem *whole, FieldList fields);

#endif
