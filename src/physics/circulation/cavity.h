/* The space within a wall. With x the deformed position and n da = cof(F) N dA, which points into
 * the cavity, the volume of the cone from an apex a to the wall is
 *
 *   V = -(integral of (x - a) . n da) / dimension. */
#ifndef PHYSICS_CIRCULATION_CAVITY_H
#define PHYSICS_CIRCULATION_CAVITY_H

#include "case/setup.h"
#include "fem/evaluate/sampler.h"

typedef struct {
    const YamlNode *node;
    Field *displacement; /* NULL if nothing moves */
    Domain wall;
    Domain rim;   /* the apex is the sum of x over it; it has no points if the apex is fixed */
    Point about;  /* the fixed apex */
    Names *names; /* those of a surface, and the deformed `position` */
} Cavity;

/* Reads a map of `at` and `about`. */
Cavity cavity_read(const Setup *setup, const YamlNode *node);
/* What the wall's area is multiplied by in V. */
Expr cavity_volume_density(const Cavity *cavity, Value apex);
Value point_value(Graph *graph, Point point);

typedef struct {
    double volume, area; /* the latter of the wall in the reference shape */
    Point apex;
} CavitySize;

typedef struct CavityMeter CavityMeter;
CavityMeter *cavity_meter(Scope *scope, const DofMap *dofmap, const Cavity *cavity);
CavitySize cavity_measure(CavityMeter *meter, State state);

#endif
