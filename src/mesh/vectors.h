/* Points as vectors. */
#ifndef MESH_VECTORS_H
#define MESH_VECTORS_H

#include <math.h>

#include "mesh/shape.h"

static inline double vector_dot(Point a, Point b)
{
    return a.at[0] * b.at[0] + a.at[1] * b.at[1] + a.at[2] * b.at[2];
}

static inline double vector_length(Point a)
{
    return sqrt(vector_dot(a, a));
}

static inline Point vector_cross(Point a, Point b)
{
    return (Point){{a.at[1] * b.at[2] - a.at[2] * b.at[1], a.at[2] * b.at[0] - a.at[0] * b.at[2],
                    a.at[0] * b.at[1] - a.at[1] * b.at[0]}};
}

static inline Point vector_scaled(double factor, Point a)
{
    return (Point){{factor * a.at[0], factor * a.at[1], factor * a.at[2]}};
}

/* a + factor b */
static inline Point vector_plus(Point a, double factor, Point b)
{
    for (int i = 0; i < 3; i++)
        a.at[i] += factor * b.at[i];
    return a;
}

#endif
