/* L2 and H1 norms of the error of each output that has an order, at the time a solve reached. */
#ifndef COMMANDS_CONVERGE_NORMS_H
#define COMMANDS_CONVERGE_NORMS_H

#include "simulation/simulation.h"

typedef struct {
    const char *field;
    const char *kind; /* "L2" or "H1" */
    int order;        /* expected as the mesh is refined */
    double value;
    double noise; /* a value below this may be all rounding */
} Norm;
typedef LIST(Norm) NormList;

bool norm_is_rounding(const Norm *norm);
/* "phi L2" */
const char *norm_title(Scope *scope, const Norm *norm);

/* Whether there is an exact or a reference solution to take errors against. */
bool solution_is_known(const Problem *problem);
/* The maximum diameter of a cell. */
double max_diameter(const Mesh *mesh);

NormList norms_of_error(Scope *scope, Simulation *simulation);
/* The other solves the same case on the same mesh, or on the one before its last refinement. If it
 * is NULL the values are NaN. */
NormList norms_of_difference(Scope *scope, Simulation *simulation, Simulation *other);

#endif
