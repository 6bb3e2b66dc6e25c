/* The equations of a problem: integrals against test functions, and constraints on the dofs. */
#ifndef FEM_FORM_WEAK_FORM_H
#define FEM_FORM_WEAK_FORM_H

#include "fem/form/field.h"

typedef enum { OVER_CELLS, OVER_POINTS, OVER_FACES, OVER_INTERIOR_FACES } Measure;

static inline bool measure_is_on_faces(Measure measure)
{
    return measure == OVER_FACES || measure == OVER_INTERIOR_FACES;
}

typedef struct {
    Location location;
    double weight;
} WeightedPoint;
typedef LIST(WeightedPoint) WeightedPoints;

/* Where an integral is taken. */
typedef struct {
    Measure measure;
    CellSet cells;
    FaceList faces;        /* of OVER_FACES, each seen from a cell of the set */
    WeightedPoints points; /* of OVER_POINTS, over which an integral is the weighted sum */
    bool from_both_sides;  /* of OVER_INTERIOR_FACES: each is taken twice, once from each cell */
} Domain;

static inline Domain over_cells(CellSet cells)
{
    return (Domain){.measure = OVER_CELLS, .cells = cells};
}

/* Adds the integral of source . v + flux : Grad v to the field's equation, v being its test
 * function. These are the f0 and f1 of PetscDS. Over interior faces the integrand is
 * source . (v - v across), once for each face. A collocated field has the equation source = 0. */
typedef struct {
    Field *field;
    Domain domain;
    Value source, flux;
    Place place;
    bool lumped; /* over cells: the quadrature points are the field's nodes */
    /* The source has branches that depend on scalar unknowns, and on no other: see switches.h. */
    bool piecewise;
} Term;

/* Prescribes a component at some nodes of the mesh. Of several on one node, the last holds. */
typedef struct {
    Field *field;
    int component;
    IntList nodes;
    Expr value;
    Domain extent; /* of a fine field: the nodes that refinement adds here are included */
} Dirichlet;

/* Makes some nodes of a field of one component share one dof, which is that of a scalar. Their
 * equations are added to the scalar's. None of them may have a Dirichlet condition. */
typedef struct {
    Field *field;
    IntList nodes;
    Field *scalar;
    Domain extent; /* as for a Dirichlet condition */
} EqualDofs;

/* Imposes u . normal = 0 on a vector field u at a node. The normal has unit length. */
typedef struct {
    Field *field;
    int node;
    Point normal;
} NormalConstraint;

/* The multiplier of a mean is a uniform source, which vanishes if the data balance. Its integral is
 * compared with their gross size: the integrals of these two formulas, and of the magnitudes of the
 * sources in the field's equation if it says so. */
typedef struct {
    Expr in_cells, on_surface;
    bool of_sources;
    double max;                     /* the fraction beyond which a run stops; 0 if there is none */
    const char *complaint, *advice; /* NULL if nothing is compared */
    Place place;
} Balance;

/* Fixes the mean, over some connected cells, of a field that is otherwise free up to a constant. */
typedef struct {
    Field *field;
    CellSet cells;
    Field *multiplier;
    Balance balance;
} MeanConstraint;

#endif
