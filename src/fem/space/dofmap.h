/* Where each unknown stands in y, and the basis function that goes with it. In a divided layout, y
 * has only the unknowns of this rank's cells, and the scalars; a space may then be empty. */
#ifndef FEM_SPACE_DOFMAP_H
#define FEM_SPACE_DOFMAP_H

#include "fem/space/partition.h"
#include "mesh/quadrature.h"

/* A field's unknowns are y[first + components * node + component]. A continuous field has a number
 * for each node of the mesh, a nodal one adds one for each class to the sites, and the rest have
 * one for each cell: that of its first node. It is negative where there is no unknown. */
typedef struct {
    const Field *field;
    const Mesh *mesh;
    const QuadratureRule *rules; /* of that mesh */
    int descendants;             /* the problem's cells in each of that mesh's */
    int first, count;
    long total; /* on all the ranks, without copies */
    int *numbers;
    int degree;               /* of its basis */
    double *fit[SHAPE_COUNT]; /* pointwise: [point][node], the polynomial nearest to its values */
} Space;

typedef struct Halo Halo;
typedef struct DofMap DofMap;
struct DofMap {
    const Problem *problem;
    const DofMap *whole; /* itself, unless the problem is a part */
    LIST(Space) spaces;  /* in the order of y */
    int global;          /* y[0, shared) are the unknowns of the sparse matrix, */
    int condensed;       /* y[shared, reduced) the scalars, and the rest are local */
    int non_pointwise;   /* y[coupled, size) are the pointwise and nodal ones */
    int size;
    long total_global, total_projected, total_size; /* as for a space */
    const Partition *partition;                     /* NULL unless it is divided, */
    const Halo *halo;                               /* as is this */
    QuadratureRule rules[SHAPE_COUNT], coarse_rules[SHAPE_COUNT];
    int *classes; /* cells of one class have the same shape, fields, terms and conditions */
    int class_count;
    int *sites;            /* of the nodal fields, beside the mesh's connectivity */
    FaceList *class_sites; /* [class]: for each of its sites in turn, a cell and its node there */
    long *site_totals;     /* [class] */
};

/* All of the problem, on each rank. */
DofMap *dofmap_new(Scope *scope, const Problem *problem);
/* This rank's share of it, if it can be divided. */
DofMap *dofmap_partitioned(Scope *scope, const Problem *problem);
DofMap *dofmap_of_subproblem(Scope *scope, const DofMap *whole, const Problem *part);
const Space *dofmap_space(const DofMap *dofmap, const Field *field);
const Space *dofmap_space_of(const DofMap *dofmap, int dof);

bool dofmap_owns(const DofMap *dofmap, int cell);
/* Sums, or joins end to end, what each rank has found in the cells that it owns. */
void dofmap_add(const DofMap *dofmap, double *values, size_t count);
RealList dofmap_gather(Scope *scope, const DofMap *dofmap, RealList own);

/* The nodes of a Lagrange element, with no weights. */
QuadratureRule nodes_as_rule(Scope *scope, Shape shape, int degree);
/* The same with the integrals of its basis functions. */
QuadratureRule lumping_rule(Scope *scope, Shape shape, int degree);
/* The reference points at which a field has its unknowns in a cell. */
QuadratureRule space_nodes(Scope *scope, const Space *space, Shape shape);
int space_node_count(const Space *space, Shape shape);
/* The cell is the problem's. A coarse field takes its ancestor, and the node is one of that. */
int space_dof(const DofMap *dofmap, const Space *space, int cell, int node, int component);
/* Fills basis[slot][node], with gradients in the reference cell. */
void space_basis(const Space *space, Shape shape, Point point, double *basis);

/* A continuous field's first unknown at a node of the mesh, or -1 if it has none there. */
int dofmap_node_dof(const DofMap *dofmap, const Field *field, int node);
/* A component of a field at a point, or NaN in another rank's cell. At an integration point a
 * pointwise field has its own value. */
double dofmap_value(const DofMap *dofmap, const Field *field, int component, const double *y,
                    int cell, Point reference);
/* A vector field at points of any rank's cells. */
void dofmap_vectors(const DofMap *dofmap, const Field *field, const double *y, LocationList points,
                    Point *vectors);

/* "displacement_x at (1, 0, 2)" */
const char *dofmap_describe(Scope *scope, const DofMap *dofmap, int dof);
const char *point_text(Scope *scope, Point point, int dimension);

#endif
