/* The matrices of bilinear forms over this rank's cells of one class. They are numbered by the
 * nodes of those cells, and not by dofs, so that several fields and subproblems share them. */
#ifndef FEM_ASSEMBLED_FORM_MATRICES_H
#define FEM_ASSEMBLED_FORM_MATRICES_H

#include "fem/assembled/linear_terms.h"
#include "fem/assembled/sliced.h"

enum { DEGREES = 3 };

typedef struct {
    BilinearForm form;
    SlicedMatrix matrix;
} FormMatrix;

typedef struct {
    Scope *scope;
    const DofMap *dofmap;
    PointSet point_set;
    Shape shape;
    int cell_class;
    FaceList nodes[DEGREES]; /* a cell and the node's number in it; the degree 0 has one node */
    RowPattern patterns[DEGREES][DEGREES]; /* [test][trial]: the pairs of nodes that share a cell */
    LIST(FormMatrix *) assembled;
} FormMatrices;

/* Assembles those of the forms that it lacks. */
void form_matrices_add(FormMatrices *matrices, const LinearTerms *linear, FaceList cells,
                       const QuadratureRule *rules);
/* NULL if it has not been added. */
const SlicedMatrix *form_matrix(const FormMatrices *matrices, const BilinearForm *form);

#endif
