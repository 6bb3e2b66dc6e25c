/* The space within a wall. Let x be the deformed position, and n da = cof(F) N dA the element of
 * area, which points into the cavity. The cone from an apex a to the wall has the volume
 *
 *   V = (integral of (a - x) . n da) / dimension. */
#ifndef PHYSICS_CIRCULATION_CAVITY_H
#define PHYSICS_CIRCULATION_CAVITY_H

#include "case/setup.h"
#include "fem/evaluate/sampler.h"
#include "physics/circulation/circulation_case.h"

typedef struct {
    Field *displacement; /* NULL if nothing moves */
    Domain wall;
    Domain rim;   /* the apex is the weighted sum of x over it; it has no points if that is fixed */
    Point about;  /* the fixed apex */
    Names *names; /* those of a surface, and the deformed `position` */
} Cavity;

/* The displacement is the solid's, or NULL if the case has none. */
Cavity cavity_new(const Setup *setup, const CavityCase *source, Field *displacement);
/* The integrand of V over the reference wall. */
Expr cavity_volume_density(const Cavity *cavity, Value apex);
Value point_value(Graph *graph, Point point);

typedef struct {
    double volume;
    double area; /* of the wall in the reference shape */
    Point apex;
} CavitySize;

typedef struct CavityMeter CavityMeter;
CavityMeter *cavity_meter(Scope *scope, const DofMap *dofmap, const Cavity *cavity);
CavitySize cavity_measure(CavityMeter *meter, State state);

#endif
