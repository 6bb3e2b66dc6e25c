/* Every output at the nodes of the mesh, for fields.e. A node takes the mean of the cells around it
 * that have the field, and 0 if none has. */
#ifndef OUTPUT_SNAPSHOTS_H
#define OUTPUT_SNAPSHOTS_H

#include "fem/evaluate/sampler.h"
#include "io/mesh/field_file.h"
#include "output/quantities.h"

typedef struct {
    const Mesh *mesh;
    Quantities quantities;
    FieldFile *file; /* for the caller to open; may stay NULL */
    double *values;  /* [quantity][node], of the latest snapshot */
    size_t size;
    int *counts; /* the cells that gave each value */
    int fibre;   /* the first quantity that is a component of the fibre; those come last */
    Sampler *sampler;
    QuadratureRule nodes[SHAPE_COUNT];
} Snapshots;

/* The fibre is taken too, unless it is NULL. */
Snapshots *snapshots_new(Scope *scope, const DofMap *dofmap, const Value *fibre);
void snapshots_append(Snapshots *snapshots, double time, State state);

#endif
