/* Idealised ventricles, whose finer meshes can follow their curved surfaces. */
#ifndef MESH_GENERATE_VENTRICLES_H
#define MESH_GENERATE_VENTRICLES_H

#include "mesh/mesh.h"

/* Where each point of each cell lies in the exact shape. */
typedef struct Chart Chart;

/* The mesh has degree 1. */
typedef struct {
    Mesh *mesh;
    const Chart *chart;
} ChartedMesh;

/* Moves every node to its position in the exact shape. The mesh is the chart's own, refined any
 * number of times and of either degree. Rejects cells that this tangles. */
void chart_follow(Scope *scope, const Chart *chart, Mesh *mesh);

/* The radii along x, y and z of two ellipsoids about the origin, one within the other. */
typedef struct {
    Point endo, epi;
} Chamber;

typedef struct {
    Chamber radii;
    int axis;       /* the apex is at its negative end */
    double base[2]; /* where it cuts the endocardium and the epicardium */
    Shape shape;    /* tetrahedra or hexahedra */
    int through, along, around;
} Ellipsoid;

/* The fewest cells from apex to base. With hexahedra, `around` must be a multiple of 4. */
int ellipsoid_min_along(const Ellipsoid *ellipsoid);
/* With the boundaries endo, epi and base. The radii and the height of the base are linear in the
 * nodal data `transmural`, which runs from 0 to 1. Messages begin with `source`. */
ChartedMesh mesh_ellipsoid(Scope *scope, const char *source, Ellipsoid ellipsoid);

/* Both ellipsoids of the right ventricle reach beyond the left's epicardium along x only. */
typedef struct {
    Chamber left, right;
    double spacing; /* the usual length of an edge */
} Biventricle;

/* The part below z = 0, with the right ventricle towards +x, in tetrahedra. It has the boundaries
 * lv, rv, epi and base. */
ChartedMesh mesh_biventricle(Scope *scope, const char *source, Biventricle biventricle);

#endif
