/* The material points at which a case asks for the fields. */
#ifndef OUTPUT_PROBES_H
#define OUTPUT_PROBES_H

#include "case/setup.h"
#include "fem/evaluate/sampler.h"

typedef struct {
    const char *name;       /* NULL for the one point of a case without a mesh */
    Place place;            /* of the name */
    LocationList locations; /* one in each cell that has the point */
} Probe;

typedef struct Probes {
    LIST(Probe) all;
} Probes;

/* Rejects a point outside the mesh. */
Probes probes_locate(const Setup *setup, InputList points);

/* The tag of a sample is the number of its probe. */
Sampler *probes_sampler(Scope *scope, const DofMap *dofmap, const Probes *probes,
                        ExprList formulas);

#endif
