/* A field: an unknown function of a problem, with its discretisation and its symbols. */
#ifndef FEM_FORM_FIELD_H
#define FEM_FORM_FIELD_H

#include "fem/form/cells.h"
#include "fem/form/solver_hints.h"
#include "fem/form/tensor_components.h"

typedef enum {
    FIELD_CONTINUOUS,    /* Lagrange elements */
    FIELD_DISCONTINUOUS, /* the same, with separate dofs in each cell */
    FIELD_SCALAR,        /* one number for the whole problem */
    FIELD_PROJECTED,     /* the L2 projection of a formula onto polynomials, cell by cell */
    FIELD_POINTWISE,     /* a value at each quadrature point, whose equation holds there */
    FIELD_NODAL          /* the same at each node of its host, once for each cell class there */
} FieldKind;

/* A jet is a value followed by its derivatives along x, y and z. */
enum { JET_SIZE = 4 };

/* The symbols of one component, as [order in time][derivative]: the jet of the component, and then
 * the jet of its rate. A derivative that the field does not have is EXPR_ZERO. */
typedef Expr Jet[2][JET_SIZE];

struct Field {
    /* What users see. */
    const char *name;
    const char *unit;   /* NULL if it is not known */
    const char *advice; /* for when its equation cannot be solved; may be NULL */
    /* Not NULL if it is in static equilibrium, whose stability is then tested: the advice for that.
     */
    const char *if_unstable;
    bool explains; /* a message about a failure gives its value at that place */
    bool reported; /* a scalar that has a column of its own */

    /* The finite-element space. */
    FieldKind kind;
    ValueType type; /* a tensor is symmetric */
    int degree;
    CellSet cells;
    bool fine;         /* it lives on the finer of two meshes: see refinement.h */
    const Field *host; /* the continuous field whose nodes a nodal one uses; the same for all */

    /* Given values. */
    Value resting;      /* replaces the field in the cells where it does not live */
    Value initial;      /* the resting value unless it is changed */
    const Value *exact; /* a manufactured solution, which may use other fields; or NULL */

    /* Hints for the solvers: see solver_hints.h. */
    const Block *block;      /* NULL stands for the block "general" */
    const SplitStage *stage; /* NULL stands for the last, implicit stage */
    Diagonal diagonal;
    bool rigid_modes; /* translations and rotations are the near null space of its block */
    bool is_ode;      /* its rate has a regular mass matrix, so it has no algebraic part */
    int index;        /* its differential index if that is 2 or 3; otherwise 0 */

    /* Error control and checkpoints. */
    double typical;    /* a size below which errors count absolutely */
    bool uncontrolled; /* left out of the error test in time, as is a field of high index */
    bool auxiliary;    /* it only carries a formula, so Newton's test leaves it out too */
    bool unsaved;      /* each step computes it afresh, so a checkpoint leaves it out */
    bool optional;     /* it follows from the other fields, so a checkpoint may lack it */

    /* The symbols by which formulas use it, which problem_field fills in. */
    int components;
    Value value, across;         /* in this cell, and on the other side of an interior face */
    Jet jets[2][MAX_COMPONENTS]; /* [side][component], where side 1 is `across` */
};
typedef LIST(Field *) FieldList;

/* Continuous or discontinuous: it has a gradient, and its dofs are rows of the sparse matrix. */
static inline bool field_is_assembled(const Field *field)
{
    return field->kind == FIELD_CONTINUOUS || field->kind == FIELD_DISCONTINUOUS;
}

/* Pointwise or nodal: its equation holds at each of its points, and has no test function. */
static inline bool field_is_collocated(const Field *field)
{
    return field->kind == FIELD_POINTWISE || field->kind == FIELD_NODAL;
}

/* Projected or collocated: static condensation eliminates it before each linear solve. */
static inline bool field_is_local(const Field *field)
{
    return field->kind == FIELD_PROJECTED || field_is_collocated(field);
}

/* Whether a constraint decides the field only through its derivatives in time. */
static inline bool field_has_high_index(const Field *field)
{
    return field->index > 1;
}

/* Fills in the last group of members. */
void field_make_symbols(Field *field, Graph *graph, int dimension);

#endif
