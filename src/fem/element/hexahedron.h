/* Sum factorisation: interpolates from a hexahedron's nodes to as many Gauss points, one direction
 * at a time. That takes a quarter of the arithmetic of a full table of the basis functions. */
#ifndef FEM_ELEMENT_HEXAHEDRON_H
#define FEM_ELEMENT_HEXAHEDRON_H

#include "expr/kernel/kernel.h"
#include "mesh/quadrature.h"

typedef struct {
    int count;                         /* of nodes, and of points, in a direction: 2 or 3 */
    double values[3][3], slopes[3][3]; /* [point][node]: the basis on a line, and its derivative */
    int node_at[3][3][3];              /* [z][y][x]: the index of a node's dof */
    int point_at[3][3][3];             /* [z][y][x]: the index that a point's value has, or would */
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
