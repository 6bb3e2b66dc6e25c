/* Quadrature rules on the reference cells, with positive weights and interior points. */
#ifndef MESH_QUADRATURE_H
#define MESH_QUADRATURE_H

#include "base/scope.h"
#include "mesh/shape.h"

typedef struct {
    int count;
    Point *points;
    double *weights; /* they add up to the volume of the reference cell */
} QuadratureRule;

/* Exact for polynomials of that degree, up to 12. Lines, quadrilaterals and hexahedra take
 * degree / 2 + 1 Gauss points in each direction. Triangles take 3 symmetric points for degree 2 and
 * 6 for degree 4; tetrahedra take 4 and 14, and wedges 6 and 18. A point has one point of weight 1.
 */
QuadratureRule quadrature(Scope *scope, Shape shape, int degree);

enum { MAX_RULE_POINTS = 392 };

/* The same rule in the caller's arrays. Returns the number of points. */
int quadrature_fill(Shape shape, int degree, Point *points, double *weights);

#endif
