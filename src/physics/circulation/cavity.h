/* The space within a wall. Let x be the deformed position, and n da = cof(F) N dA the element of
 * area, which points into the cavity. Each opening k is closed by the cone from the centre a_k of
 * its rim, whose vector area B_k depends on the rim alone. By the divergence theorem about a_0,
 *
 *   V = (integral of (a_0 - x) . n da + the sum over k of (a_k - a_0) . B_k) / dimension.
 *
 * Stokes' theorem makes B_k an integral over the wall too. With any w that is 1 on that rim and 0
 * on the others,
 *
 *   B_k = integral of (w cof(F) N + x cross F (N cross Grad w) / 2) dA.
 *
 * A case may instead fix one apex, from which a single cone closes all the openings. */
#ifndef PHYSICS_CIRCULATION_CAVITY_H
#define PHYSICS_CIRCULATION_CAVITY_H

#include "case/setup.h"
#include "fem/evaluate/sampler.h"
#include "physics/circulation/circulation_case.h"

typedef struct {
    Domain rim; /* its centre is the weighted sum of x over these points */
    Value area; /* the integrand of B; the first opening needs none */
} Opening;

typedef struct {
    Field *displacement; /* NULL if nothing moves */
    Domain wall;
    LIST(Opening) openings; /* none if the wall is closed, or if the apex is fixed */
    Point about;            /* the fixed apex */
    Names *names;           /* those of a surface, and the deformed `position` */
} Cavity;

/* The displacement is the solid's, or NULL if the case has none. */
Cavity cavity_new(const Setup *setup, const CavityCase *source, Field *displacement);
/* The integrand of V over the reference wall, given the centre of each opening. */
Expr cavity_volume_density(const Cavity *cavity, const Value *centres);
Value point_value(Graph *graph, Point point);

typedef struct {
    double volume;
    double area;    /* of the wall in the reference shape */
    Point *centres; /* [opening]; they belong to the meter */
} CavitySize;

typedef struct CavityMeter CavityMeter;
CavityMeter *cavity_meter(Scope *scope, const DofMap *dofmap, const Cavity *cavity);
CavitySize cavity_measure(CavityMeter *meter, State state);

#endif
