/* The unknowns whose values are set. */
#ifndef FEM_CONSTRAINTS_H
#define FEM_CONSTRAINTS_H

#include "fem/layout.h"

typedef struct Constraints Constraints;

Constraints *constraints_new(Scope *scope, const Layout *layout);
/* An unknown may appear more than once; its last value holds. */
IntList constraints_unknowns(const Constraints *constraints);
/* One for each of those unknowns, until the next call. */
const double *constraints_values(Constraints *constraints, Instant instant);

#endif
