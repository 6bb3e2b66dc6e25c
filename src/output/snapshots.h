/* Every output at the nodes of the mesh, for fields.e. A node takes the mean of the cells around it
 * that have the field, and 0 if none has. */
#ifndef OUTPUT_SNAPSHOTS_H
#define OUTPUT_SNAPSHOTS_H

#include "fem/evaluate/sampler.h"
#include "io/mesh/field_file.h"
#include "output/quantities.h"

/* Quantities that are evaluated at the nodes of each cell. */
typedef struct {
    IntList numbers;
    Sampler *sampler; /* NULL if there is nothing to evaluate, or nothing more */
    bool keeps_points;
} SampledQuantities;

typedef struct {
    const Mesh *mesh;
    Quantities quantities;
    FieldFile *file; /* for the caller to open; may stay NULL */
    double *values;  /* [quantity][node], of the latest snapshot */
    size_t size;
    Scope *scope;
    const DofMap *dofmap;
    const Space **spaces; /* [quantity]: the field whose values at the nodes it is, or NULL */
    SampledQuantities varying, fibre;
    QuadratureRule nodes[SHAPE_COUNT];
} Snapshots;

/* The fibre is taken too, unless it is NULL. */
Snapshots *snapshots_new(Scope *scope, const DofMap *dofmap, const Value *fibre);
void snapshots_append(Snapshots *snapshots, double time, State state);

#endif
