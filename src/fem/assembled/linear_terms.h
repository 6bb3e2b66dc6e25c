/* Recognises an integrand that is linear in its variables, with coefficients that never change.
 *
 * Its part of the residual is then a sum of terms  factor(t) A x,  where x is a variable, its rate
 * or the number 1, and A is the matrix of a bilinear form. Those matrices are assembled once. A
 * product with them costs a tenth of a sweep over linear tetrahedra. */
#ifndef FEM_ASSEMBLED_LINEAR_TERMS_H
#define FEM_ASSEMBLED_LINEAR_TERMS_H

#include "fem/operator/integrand.h"

/* The integral of the sum of coefficients[i][j] v_i u_j, for the jets v of a test function and u of
 * a trial function. The degree 0 stands for a constant. */
typedef struct {
    int test_degree, trial_degree;
    Expr coefficients[JET_SIZE][JET_SIZE];
} BilinearForm;

enum { THE_NUMBER_ONE = -1 };

typedef struct {
    int row, column; /* variables; the column may be THE_NUMBER_ONE */
    int order;       /* 1 for the column's rate */
    int form;
    Expr factor; /* uniform */
} LinearTerm;

typedef struct {
    PointSet point_set;
    Shape shape;
    VariableList variables;
    LIST(BilinearForm) forms; /* no two are equal or opposite */
    LIST(LinearTerm) terms;
} LinearTerms;

static inline int variable_degree(Variable variable)
{
    return variable_field(variable)->kind == FIELD_SCALAR ? 0 : variable_field(variable)->degree;
}

bool forms_are_equal(const BilinearForm *a, const BilinearForm *b);

/* NULL unless the integrand is such, in scalar fields. Otherwise it keeps only its sources that are
 * no product of a function of time and one of space. */
LinearTerms *linear_terms_take(Scope *scope, const Problem *problem, Integrand *integrand);

#endif
