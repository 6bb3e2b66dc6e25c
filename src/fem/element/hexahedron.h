/* Between a hexahedron's nodes and as many Gauss points, one direction at a time. That takes a
 * quarter of the arithmetic of a table of every basis function at every point. */
#ifndef FEM_ELEMENT_HEXAHEDRON_H
#define FEM_ELEMENT_HEXAHEDRON_H

#include "expr/kernel/kernel.h"
#include "mesh/quadrature.h"

typedef struct {
    int count;                               /* a direction: 2 or 3 */
    double values[3][3], slopes[3][3];       /* [point][node] of a line */
    int node_at[3][3][3], point_at[3][3][3]; /* [z][y][x]; at a point, where its value would be */
    bool has_value, has_gradient;
} Hexahedron;

/* The nodes stand from `first` on, and the points `width` apart from `position` on, each with its
 * value and then its reference gradient. NULL if the rule does not fit the degree. */
Hexahedron *hexahedron_new(Scope *scope, int degree, QuadratureRule rule, int first, int position,
                           int width);

void hexahedron_interpolate(const Hexahedron *hexahedron, const Lanes *nodes, Lanes *points);
/* The transpose, which adds to the nodes. */
void hexahedron_integrate(const Hexahedron *hexahedron, const Lanes *points, Lanes *nodes);

#endif
