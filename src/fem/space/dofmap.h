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
    const Rule *rules; /* of that mesh */
    int descendants;   /* the problem's cells in each of that mesh's */
    int first, count;
    long total; /* on all the ranks, without copies */
    int *numbers;
    int degree;               /* of its basis */
    double *fit[SHAPE_COUNT]; /* pointwise: [point][node], the polynomial nearest to its values */
} Space;

typedef struct Halo Halo;
typedef struct Layout Layout;
struct Layout {
    const Problem *problem;
    const Layout *whole; /* itself, unless the problem is a part */
    LIST(Space) spaces;  /* in the order of y */
    int shared;          /* y[0, shared) are the unknowns of the sparse matrix, */
    int reduced;         /* y[shared, reduced) the scalars, and the rest are local */
    int coupled;         /* y[coupled, size) are the pointwise and nodal ones */
    int size;
    long total_shared, total_projected, total_size; /* as for a space */
    const Partition *partition;                     /* NULL unless it is divided, */
    const Halo *halo;                               /* as is this */
    Rule rules[SHAPE_COUNT], coarse_rules[SHAPE_COUNT];
    int *classes; /* cells of one class have the same shape, fields, terms and conditions */
    int class_count;
    int *sites;        /* of the nodal fields, beside the mesh's connectivity */
    FaceList *owners;  /* [class]: for each of its sites in turn, a cell and its node there */
    long *site_totals; /* [class] */
};

/* All of the problem, on each rank. */
Layout *layout_new(Scope *scope, const Problem *problem);
/* This rank's share of it, if it can be divided. */
Layout *layout_divided(Scope *scope, const Problem *problem);
Layout *layout_of_part(Scope *scope, const Layout *whole, const Problem *part);
const Space *layout_space(const Layout *layout, const Field *field);
const Space *layout_space_of(const Layout *layout, int unknown);

bool layout_owns(const Layout *layout, int cell);
/* Sums, or joins end to end, what each rank has found in the cells that it owns. */
void layout_add(const Layout *layout, double *values, size_t count);
RealList layout_gather(Scope *scope, const Layout *layout, RealList own);

/* The nodes of a Lagrange element, with no weights. */
Rule nodes_as_rule(Scope *scope, Shape shape, int degree);
/* The same with the integrals of its basis functions. */
Rule lumping_rule(Scope *scope, Shape shape, int degree);
/* The reference points at which a field has its unknowns in a cell. */
Rule space_nodes(Scope *scope, const Space *space, Shape shape);
int space_node_count(const Space *space, Shape shape);
/* The cell is the problem's. A coarse field takes its ancestor, and the node is one of that. */
int space_unknown(const Layout *layout, const Space *space, int cell, int node, int component);
/* Fills basis[slot][node], with gradients in the reference cell. */
void space_basis(const Space *space, Shape shape, Point point, double *basis);

/* A continuous field's first unknown at a node of the mesh, or -1 if it has none there. */
int layout_node_unknown(const Layout *layout, const Field *field, int node);
/* A component of a field at a point, or NaN in another rank's cell. At an integration point a
 * pointwise field has its own value. */
double layout_value(const Layout *layout, const Field *field, int component, const double *y,
                    int cell, Point reference);
/* A vector field at points of any rank's cells. */
void layout_vectors(const Layout *layout, const Field *field, const double *y, LocationList points,
                    Point *vectors);

/* "displacement_x at (1, 0, 2)" */
const char *layout_describe(Scope *scope, const Layout *layout, int unknown);
const char *point_text(Scope *scope, Point point, int dimension);

#endif
