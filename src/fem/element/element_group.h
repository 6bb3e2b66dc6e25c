/* Elements that have the same reference points and the same variables, so that one kernel and one
 * table of basis functions serve them all. They are processed in batches of LANES, one element to a
 * SIMD lane. An element is a cell, one of its sides, a face between two cells, or a node.
 *
 * A group holds what libCEED calls the element restriction (restriction.c), the basis (basis.c) and
 * the geometric factors (geometry.c). */
#ifndef FEM_ELEMENT_ELEMENT_GROUP_H
#define FEM_ELEMENT_ELEMENT_GROUP_H

#include "expr/kernel/kernel.h"
#include "fem/element/geometry.h"
#include "mesh/nesting.h"

/* Where the points of one side of an element lie in the other of two meshes. */
typedef struct {
    IntList descendants; /* of a coarse cell, those that contain a point; of a fine one, itself */
    int *containing;     /* [point]: an index into that list */
    Affine *maps;        /* [point]: from this reference cell to the other */
} MeshTransfer;

typedef struct {
    const DofMap *dofmap;
    PointSet point_set;
    VariableList variables;
    /* All are of one cell class and have one side number. At nodes, Face.side is instead the node's
     * number in the cell, which may vary. */
    FaceList elements;
    int batches;

    /* Of the element's cell, and of the cell across an interior face. */
    Shape shapes[2];
    QuadratureRule rules[2]; /* the points in that reference cell */
    MeshTransfer transfers[2];

    /* The dofs of an element. Those of variable v are [starts[v], starts[v + 1]). */
    int *starts;
    int global_end, interpolated_end, local_start, states_start; /* as in RoleBounds */
    int size;
    int *dofs; /* [batch][size][lane]: indices into y. Spare lanes repeat the last element */
    int *runs; /* [size]: the first element's index if the others' follow it in turn, or else -1 */

    Lanes *geometry; /* [batch][point][symbol], in the order of its GeometryLayout */
    int geometry_width;
    Lanes *inverses;    /* [batch][point][i][j]: the inverse Jacobian of the cell's map */
    int inverses_width; /* of a batch */
    bool affine;        /* the inverses are stored for the first point alone */
} ElementGroup;
typedef LIST(ElementGroup *) ElementGroupList;

/* Sorts elements of one cell class into groups, and leaves out those that other ranks own. There is
 * a rule for each shape. A face takes the rule for its own shape. */
ElementGroupList element_groups_new(Scope *scope, const DofMap *dofmap, PointSet point_set,
                                    VariableList variables, GeometryLayout geometry,
                                    FaceList elements, const QuadratureRule *rules);

/* The number of lanes of a batch that hold elements of their own. */
static inline int group_lanes(const ElementGroup *group, int batch)
{
    int left = group->elements.count - batch * LANES;
    return left < LANES ? left : LANES;
}

static inline const int *group_dofs(const ElementGroup *group, int batch, int local)
{
    return group->dofs + ((size_t)batch * (size_t)group->size + (size_t)local) * LANES;
}

static inline int group_variable_size(const ElementGroup *group, int variable)
{
    return group->starts[variable + 1] - group->starts[variable];
}

/* The element restriction, between a vector like y and the dofs [from, to) of a batch. Scattering
 * adds to the vector, and storing overwrites it. */
void group_gather(const ElementGroup *group, int batch, int from, int to, const double *vector,
                  Lanes *local);
void group_scatter(const ElementGroup *group, int batch, int from, int to, const Lanes *local,
                   double *vector);
void group_store(const ElementGroup *group, int batch, int from, int to, const Lanes *local,
                 double *vector);
void group_store_one(const ElementGroup *group, int batch, int dof, const Lanes *values,
                     double *vector);

/* Whether a variable's dofs are its values at the group's points, so that it needs no basis. */
bool group_is_collocated(const ElementGroup *group, int variable);
/* Otherwise: fills basis[derivative][dof of the variable], with gradients in the reference cell. */
void group_basis(const ElementGroup *group, int variable, int point, double *basis);

static inline Lanes *group_geometry(const ElementGroup *group, int batch)
{
    return group->geometry +
           (size_t)batch * (size_t)group->rules[0].count * (size_t)group->geometry_width;
}

static inline Lanes *group_inverses(const ElementGroup *group, int batch)
{
    return group->inverses + (size_t)batch * (size_t)group->inverses_width;
}

#endif
