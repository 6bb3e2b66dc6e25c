/* Which geometric factors and coefficients the kernels of an element group read. A group computes
 * and stores only those. */
#ifndef FEM_ELEMENT_GEOMETRY_H
#define FEM_ELEMENT_GEOMETRY_H

#include "fem/element/point_set.h"

typedef struct {
    ExprList symbols;  /* of a point: its weight, and then the others that are used */
    ExprList inverses; /* of the inverse Jacobian of the cell's map; empty if it is not used */
} GeometryLayout;
enum { GEOMETRY_WEIGHT };

/* For some formulas in those variables, and all their derivatives. `has_flux` says whether one of
 * them is tested with a gradient. */
GeometryLayout geometry_layout(Scope *scope, const Problem *problem, VariableList variables,
                               ExprList formulas, bool has_flux);

#endif
