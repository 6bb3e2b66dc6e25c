/* The rules that turn harmonic coordinates of a ventricle's wall into fibres. */
#ifndef PHYSICS_FIBRES_FRAMES_H
#define PHYSICS_FIBRES_FRAMES_H

#include "mesh/shape.h"

/* Orthonormal and right-handed. Before it is turned, the fibre runs around the ventricle,
 * anticlockwise seen from the base, and the sheet runs outwards through the wall. */
typedef struct {
    Point fibre, sheet, normal;
} Frame;

typedef struct {
    double helix; /* of the fibre towards the base; positive is a right-handed helix */
    double tilt;  /* of the sheet about the fibre, towards the base */
} FibreAngles;

typedef struct {
    FibreAngles endo, epi;
} WallAngles;

/* A harmonic function at a point. */
typedef struct {
    double value;
    Point gradient;
} Potential;

/* Rossi et al. 2014. `epi` rises from 0 to 1 through the wall, and the axis points to the base. */
Frame frame_by_rossi(WallAngles angles, Potential epi, Point axis);

/* Bayer et al. 2012. `epi` and `rv` are 1 on their own surface and 0 on the other two, and the axis
 * is the gradient of a function that rises from apex to base. */
Frame frame_by_bayer(WallAngles angles, Potential epi, Potential rv, Point axis);

#endif
