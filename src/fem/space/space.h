/* The finite-element space of one field: its basis functions, and its range of y. */
#ifndef FEM_SPACE_SPACE_H
#define FEM_SPACE_SPACE_H

#include "fem/form/problem.h"
#include "mesh/quadrature.h"

/* A field's dofs are y[first + components * n + component], where n numbers the nodes of the space.
 * `numbers` leads to n, and is negative where this rank has no dof:
 *
 *     continuous    n = numbers[node of the mesh]
 *     nodal         n = numbers[cell class] + the site's number in that class
 *     scalar        n = 0
 *     the others    n = numbers[cell] + the node's number in the cell
 */
typedef struct {
    const Field *field;
    const Mesh *mesh;            /* problem->mesh, or the coarse one */
    const QuadratureRule *rules; /* [shape], for that mesh */
    int descendants;             /* the cells of problem->mesh in each of that mesh's */
    int first, count;            /* its dofs on this rank */
    long total;                  /* its dofs on all ranks, without ghosts */
    int *numbers;
    int degree; /* of its basis */
    /* Between its points, a pointwise field is its least-squares polynomial. This is the matrix of
     * that fit, as [point][node of the Lagrange element]. */
    double *fit[SHAPE_COUNT];
} Space;

/* One that has no dofs yet. */
Space space_new(Scope *scope, const Problem *problem, const Field *field,
                const QuadratureRule *rules);

/* The reference points at which it has dofs in a cell. */
QuadratureRule space_nodes(Scope *scope, const Space *space, Shape shape);
int space_node_count(const Space *space, Shape shape);
/* Fills basis[derivative][node] at a reference point, with gradients in the reference cell. */
void space_basis(const Space *space, Shape shape, Point point, double *basis);

/* The nodes of a Lagrange element, with zero weights. */
QuadratureRule nodes_as_rule(Scope *scope, Shape shape, int degree);
/* The same, weighted by the integrals of their basis functions. It gives a lumped mass matrix. */
QuadratureRule lumping_rule(Scope *scope, Shape shape, int degree);

#endif
