/* Evaluates formulas in the fields at chosen points of chosen cells. Each rank evaluates them in
 * its own cells, and then every rank visits all the samples, in the same order. */
#ifndef FEM_EVALUATE_SAMPLER_H
#define FEM_EVALUATE_SAMPLER_H

#include "fem/space/dofmap.h"

/* The arguments of F(t, y, y'). */
typedef struct {
    Instant instant;
    const double *y, *rate;
} State;

typedef struct {
    int tag;              /* as given to sampler_add */
    int cell, point;      /* the point's number in its rule */
    double weight;        /* for integrating */
    Point reference;      /* in the cell */
    const double *values; /* one for each formula */
} Sample;

static inline Point sample_position(const DofMap *dofmap, const Sample *sample)
{
    return mesh_map(dofmap->problem->mesh, sample->cell, sample->reference).position;
}

typedef void Visitor(void *context, const Sample *sample);

typedef struct Sampler Sampler;

/* `exact` appends the value of each formula at the exact solution to a sample's values. */
Sampler *sampler_new(Scope *scope, const DofMap *dofmap, ExprList formulas, bool exact);

/* Makes a new one sweep the cells of a field's own mesh. A sample then has the first descendant of
 * its cell. */
Sampler *sampler_on_mesh_of(Sampler *sampler, const Field *field);

/* Makes each rank visit its own samples alone, which is quicker. */
Sampler *sampler_unshared(Sampler *sampler);

/* One whose points are the quadrature points of some cells or faces. */
Sampler *sampler_over(Scope *scope, const DofMap *dofmap, ExprList formulas, Domain domain);

/* Adds points that will be visited often. There is a rule for each shape. */
void sampler_add(Sampler *sampler, int tag, IntList cells, const QuadratureRule *rules);
void sampler_visit(Sampler *sampler, State state, Visitor *visitor, void *context);
/* Fills in the integral of each formula over those points. */
void sampler_integrate(Sampler *sampler, State state, double *integrals);

/* The greatest value on this rank of the first formula times `sign`. It is NaN if one is, except
 * that the points with the tag `lenient` count only where they are finite. */
double sampler_greatest(Sampler *sampler, State state, double sign, int lenient);

/* Visits the rules' points in some cells once, and stores nothing. */
void sampler_sweep(Sampler *sampler, CellSet cells, const QuadratureRule *rules, State state,
                   Visitor *visitor, void *context);

#endif
