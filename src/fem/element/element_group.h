/* Elements that share their reference points and their fields, in batches of LANES. An element is a
 * cell, one of its sides, a face between two cells, or a node. */
#ifndef FEM_ELEMENT_ELEMENT_GROUP_H
#define FEM_ELEMENT_ELEMENT_GROUP_H

#include "expr/kernel/kernel.h"
#include "fem/element/point_set.h"
#include "mesh/nesting.h"

/* How the points of one side lie in the other of two meshes. */
typedef struct {
    IntList descendants; /* of a coarse cell: those that hold a point; of a fine one: its own */
    int *holders;        /* [point]: among those */
    Affine *maps;        /* [point]: from this reference cell to the other */
} Crossing;

typedef struct {
    const Layout *layout;
    Ground ground;
    ChannelList channels;
    FaceList elements; /* all of one class, and with one side number; at nodes that is the node's */
    int batches;
    Shape shapes[2];
    Rule rules[2]; /* the points as each of the two cells sees them */
    Crossing crossings[2];
    int *starts;     /* an element's unknowns of channel c are starts[c] to starts[c + 1] - 1 */
    int reduced;     /* how many of an element's unknowns are shared, */
    int guests;      /* are those or guests, */
    int foreign;     /* are those or held, */
    int coupled;     /* are not states, */
    int size;        /* and how many it has */
    int *unknowns;   /* [batch][size][lane]; spare lanes repeat the last element */
    int *runs;       /* [size]: the first element's unknown if the others' follow it, or -1 */
    Lanes *geometry; /* [batch][point][symbol] */
    int geometry_width;
    Lanes *inverses;    /* likewise, with one point for all if the cells are affine */
    int inverses_width; /* of a batch */
    bool affine;
} Patch;
typedef LIST(Patch *) PatchList;

/* The symbols of a patch's geometry, in their order. */
ExprList geometry_symbols(Scope *scope, const Problem *problem, Measure measure);
ExprList inverse_symbols(Scope *scope, const Problem *problem);

/* Those elements of one class that this rank owns, in as many patches as they need. There is a rule
 * for each shape, of which a face takes that of its own. */
PatchList patches_new(Scope *scope, const Layout *layout, Ground ground, ChannelList channels,
                      FaceList elements, const Rule *rules);

/* Whether a channel's unknowns are its values at the points. */
bool patch_has_values(const Patch *patch, int channel);
/* Otherwise: fills basis[slot][unknown of the channel], with gradients in the reference cell. */
void patch_basis(const Patch *patch, int channel, int point, double *basis);

static inline int patch_lanes(const Patch *patch, int batch)
{
    int left = patch->elements.count - batch * LANES;
    return left < LANES ? left : LANES;
}

static inline const int *patch_unknowns(const Patch *patch, int batch, int local)
{
    return patch->unknowns + ((size_t)batch * (size_t)patch->size + (size_t)local) * LANES;
}

static inline Lanes *patch_geometry(const Patch *patch, int batch)
{
    return patch->geometry +
           (size_t)batch * (size_t)patch->rules[0].count * (size_t)patch->geometry_width;
}

static inline Lanes *patch_inverses(const Patch *patch, int batch)
{
    return patch->inverses + (size_t)batch * (size_t)patch->inverses_width;
}

/* Between a vector and the unknowns `from` to `to` - 1 of a batch. Scattering adds, and storing
 * replaces. */
void patch_gather(const Patch *patch, int batch, int from, int to, const double *vector,
                  Lanes *local);
void patch_scatter(const Patch *patch, int batch, int from, int to, const Lanes *local,
                   double *vector);
void patch_store(const Patch *patch, int batch, int from, int to, const Lanes *local,
                 double *vector);

/* The first entries of the geometry at a point are the weight and the position. */
enum { GEOMETRY_WEIGHT, GEOMETRY_POSITION };

#endif
