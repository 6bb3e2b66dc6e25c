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
    const DofMap *dofmap;
    PointSet point_set;
    VariableList variables;
    FaceList elements; /* all of one class, and with one side number; at nodes that is the node's */
    int batches;
    Shape shapes[2];
    QuadratureRule rules[2]; /* the points as each of the two cells sees them */
    Crossing crossings[2];
    int *starts;   /* an element's unknowns of channel c are starts[c] to starts[c + 1] - 1 */
    int condensed; /* how many of an element's unknowns are shared, */
    int interpolated_end; /* are those or guests, */
    int foreign;          /* are those or held, */
    int non_pointwise;    /* are not states, */
    int size;             /* and how many it has */
    int *dofs;            /* [batch][size][lane]; spare lanes repeat the last element */
    int *runs;            /* [size]: the first element's unknown if the others' follow it, or -1 */
    Lanes *geometry;      /* [batch][point][symbol] */
    int geometry_width;
    Lanes *inverses;    /* likewise, with one point for all if the cells are affine */
    int inverses_width; /* of a batch */
    bool affine;
} ElementGroup;
typedef LIST(ElementGroup *) ElementGroupList;

/* The symbols of a patch's geometry, in their order. */
ExprList geometry_symbols(Scope *scope, const Problem *problem, Measure measure);
ExprList inverse_symbols(Scope *scope, const Problem *problem);

/* Those elements of one class that this rank owns, in as many patches as they need. There is a rule
 * for each shape, of which a face takes that of its own. */
ElementGroupList element_groups_new(Scope *scope, const DofMap *dofmap, PointSet point_set,
                                    VariableList variables, FaceList elements,
                                    const QuadratureRule *rules);

/* Whether a channel's unknowns are its values at the points. */
bool group_has_values(const ElementGroup *group, int variable);
/* Otherwise: fills basis[slot][unknown of the channel], with gradients in the reference cell. */
void group_basis(const ElementGroup *group, int variable, int point, double *basis);

static inline int group_lanes(const ElementGroup *group, int batch)
{
    int left = group->elements.count - batch * LANES;
    return left < LANES ? left : LANES;
}

static inline const int *group_dofs(const ElementGroup *group, int batch, int local)
{
    return group->dofs + ((size_t)batch * (size_t)group->size + (size_t)local) * LANES;
}

static inline Lanes *group_geometry(const ElementGroup *group, int batch)
{
    return group->geometry +
           (size_t)batch * (size_t)group->rules[0].count * (size_t)group->geometry_width;
}

static inline Lanes *group_inverses(const ElementGroup *group, int batch)
{
    return group->inverses + (size_t)batch * (size_t)group->inverses_width;
}

/* Between a vector and the unknowns `from` to `to` - 1 of a batch. Scattering adds, and storing
 * replaces. */
void group_gather(const ElementGroup *group, int batch, int from, int to, const double *vector,
                  Lanes *local);
void group_scatter(const ElementGroup *group, int batch, int from, int to, const Lanes *local,
                   double *vector);
void group_store(const ElementGroup *group, int batch, int from, int to, const Lanes *local,
                 double *vector);

/* The first entries of the geometry at a point are the weight and the position. */
enum { GEOMETRY_WEIGHT, GEOMETRY_POSITION };

#endif
