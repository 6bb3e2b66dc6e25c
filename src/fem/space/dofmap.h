/* The numbering of the degrees of freedom: where each stands in the vector y. In a partitioned map,
 * y has only the dofs of this rank's cells and the scalars, so a space may be empty. */
#ifndef FEM_SPACE_DOFMAP_H
#define FEM_SPACE_DOFMAP_H

#include "fem/space/partition.h"
#include "fem/space/space.h"

typedef struct Halo Halo;
typedef struct DofMap DofMap;
struct DofMap {
    const Problem *problem;
    const DofMap *whole; /* itself, unless the problem is a subproblem */
    LIST(Space) spaces;  /* in the order of y */
    QuadratureRule rules[SHAPE_COUNT], coarse_rules[SHAPE_COUNT];

    /* The ends of the four parts of y. Static condensation keeps the first two. */
    int global;        /* the continuous and discontinuous fields, */
    int condensed;     /* the scalars, */
    int non_pointwise; /* the projected fields, */
    int size;          /* and the pointwise and nodal ones */
    /* The lengths of the first part, of the third and of all, over all ranks and without ghosts. */
    long total_global, total_projected, total_size;

    const Partition *partition; /* NULL unless it is partitioned, */
    const Halo *halo;           /* as is this */

    /* The cells of a class have the same shape, fields, terms, requirements and indicators. So they
     * have the same formulas, and share kernels. */
    int *classes; /* [cell] */
    int class_count;

    /* A nodal field has a value at each site, which is a node of the mesh as one class sees it. */
    int *sites;            /* like the mesh's connectivity: the site's number in its class */
    FaceList *class_sites; /* [class][site]: a cell, with the node's number there as its side */
    long *site_totals;     /* [class]: its sites on all ranks */
};

/* The whole problem, on each rank. */
DofMap *dofmap_new(Scope *scope, const Problem *problem);
/* This rank's part of it, if it can be partitioned. */
DofMap *dofmap_partitioned(Scope *scope, const Problem *problem);
/* It has the partition, the classes and the quadrature rules of the whole. */
DofMap *dofmap_of_subproblem(Scope *scope, const DofMap *whole, const Problem *subproblem);

const Space *dofmap_space(const DofMap *dofmap, const Field *field);
const Space *dofmap_space_of(const DofMap *dofmap, int dof);
/* The cell is one of problem->mesh. For a coarse field, the node is one of that cell's ancestor. */
int space_dof(const DofMap *dofmap, const Space *space, int cell, int node, int component);
/* A continuous field's first dof at a node of the mesh, or -1 if it has none there. */
int dofmap_node_dof(const DofMap *dofmap, const Field *field, int node);

/* Whether this rank integrates over a cell. */
bool dofmap_owns(const DofMap *dofmap, int cell);
/* Whether it has a field's dofs in a cell, as it also may across a face that it integrates over. */
bool dofmap_has_dofs(const DofMap *dofmap, const Field *field, int cell);
/* These sum, and concatenate, what each rank has found in the cells that it owns. */
void dofmap_add(const DofMap *dofmap, double *values, size_t count);
RealList dofmap_gather(Scope *scope, const DofMap *dofmap, RealList own);

/* The rest is in dof_values.c. */

/* A component of a field at a point, or NaN in another rank's cell. At one of its quadrature points
 * a pointwise field has its own value, and not that of its fit. */
double dofmap_value(const DofMap *dofmap, const Field *field, int component, const double *y,
                    int cell, Point reference);
/* A vector field at points of any rank's cells. It is collective. */
void dofmap_vectors(const DofMap *dofmap, const Field *field, const double *y, LocationList points,
                    Point *vectors);
/* Where a dof lies in problem->mesh; false for a scalar. It searches the cells, so it is slow. */
bool dofmap_locate(Scope *scope, const DofMap *dofmap, int dof, Location *at);
/* A dof in words, such as "u_x at (1, 0, 2)". */
const char *dofmap_describe(Scope *scope, const DofMap *dofmap, int dof);
const char *point_text(Scope *scope, Point point, int dimension);

#endif
