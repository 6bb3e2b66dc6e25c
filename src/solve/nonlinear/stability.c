/* Let K be the Jacobian with all other fields eliminated, so that its modes keep the constraints.
 * An equilibrium is unstable if K has a negative eigenvalue. The first to cross zero are the
 * smallest, and Arnoldi's method on K^-1 finds those in a few linear solves. */
#include "solve/nonlinear/stability.h"

#include <math.h>
#include <string.h>

#include "base/comm.h"
#include "base/dense.h"
#include "base/text.h"
#include "fem/space/halo.h"
#include "solve/tuning.h"

enum { SIZE = STABILITY_VECTORS };

typedef struct {
    Solver *solver;
    const Space *space;
    double *basis[SIZE + 1];           /* vectors of the field, which are orthonormal */
    double hessenberg[SIZE][SIZE + 1]; /* by columns */
    double *b, *x;                     /* of a linear solve */
} Arnoldi;

static const Space *tested_space(const DofMap *dofmap)
{
    EACH (space, dofmap->spaces)
        if (space->field->if_unstable && !dofmap->problem->manufactured)
            return space;
    return NULL;
}

bool stability_is_tested(const DofMap *dofmap)
{
    return tested_space(dofmap) != NULL;
}

static double dot(const Arnoldi *arnoldi, const double *a, const double *b)
{
    const DofMap *dofmap = arnoldi->solver->system->dofmap;
    double sum = 0;
    for (int i = 0; i < arnoldi->space->count; i++)
        sum += halo_is_ghost(dofmap, arnoldi->space->first + i) ? 0 : a[i] * b[i];
    dofmap_add(dofmap, &sum, 1);
    return sum;
}

/* Returns the length that it had. */
static double normalise(const Arnoldi *arnoldi, double *vector)
{
    double length = sqrt(dot(arnoldi, vector, vector));
    for (int i = 0; i < arnoldi->space->count; i++)
        vector[i] /= length;
    return length;
}

/* The first vector has no symmetry that could hide a mode. */
static void start(const Arnoldi *arnoldi)
{
    System *system = arnoldi->solver->system;
    const Space *space = arnoldi->space;
    for (int i = 0; i < space->count; i++)
        arnoldi->b[space->first + i] = 0.5 + sin(1.0 * i * i);
    halo_refresh(system->dofmap, arnoldi->b);
    constraints_clear(system->constraints, arnoldi->b);
    memcpy(arnoldi->basis[0], arnoldi->b + space->first, sizeof(double) * (size_t)space->count);
    normalise(arnoldi, arnoldi->basis[0]);
}

/* Fills in column k and the next vector. False if the solve fails. */
static bool extend(Arnoldi *arnoldi, int k)
{
    const Space *space = arnoldi->space;
    size_t bytes = sizeof(double) * (size_t)space->count;
    memcpy(arnoldi->b + space->first, arnoldi->basis[k], bytes);
    if (!linear_solve_non_pointwise(arnoldi->solver->linear, arnoldi->b, arnoldi->x,
                                    STABILITY_REDUCTION))
        return false;
    double *next = memcpy(arnoldi->basis[k + 1], arnoldi->x + space->first, bytes);
    for (int j = 0; j <= k; j++) {
        double part = arnoldi->hessenberg[k][j] = dot(arnoldi, arnoldi->basis[j], next);
        for (int i = 0; i < space->count; i++)
            next[i] -= part * arnoldi->basis[j][i];
    }
    arnoldi->hessenberg[k][k + 1] = normalise(arnoldi, next);
    return true;
}

/* Looks for a real, negative Ritz value that has converged, and is not lost in the error of the
 * solves. Leaves its vector in x. */
static bool find_negative_mode(const Arnoldi *arnoldi, int size)
{
    double matrix[SIZE * SIZE], real[SIZE], imaginary[SIZE], vectors[SIZE * SIZE], largest = 0;
    for (int k = 0; k < size; k++)
        memcpy(matrix + k * size, arnoldi->hessenberg[k], sizeof(double) * (size_t)size);
    if (!dense_eigen_general(size, matrix, real, imaginary, vectors))
        return false;
    for (int k = 0; k < size; k++)
        largest = fmax(largest, hypot(real[k], imaginary[k]));
    for (int k = 0; k < size; k++) {
        const double *weights = vectors + k * size;
        double residual = arnoldi->hessenberg[size - 1][size] * fabs(weights[size - 1]);
        if (imaginary[k] != 0 || !(real[k] < -STABILITY_MIN_RATIO * largest) ||
            !(residual < STABILITY_MAX_RESIDUAL * -real[k]))
            continue;
        memset(arnoldi->x, 0, sizeof(double) * (size_t)arnoldi->space->count);
        for (int j = 0; j < size; j++)
            for (int i = 0; i < arnoldi->space->count; i++)
                arnoldi->x[i] += weights[j] * arnoldi->basis[j][i];
        return true;
    }
    return false;
}

static bool has_negative_mode(Arnoldi *arnoldi)
{
    start(arnoldi);
    for (int k = 0; k < SIZE; k++) {
        if (!extend(arnoldi, k) || !isfinite(arnoldi->hessenberg[k][k + 1]))
            return false;
        if (find_negative_mode(arnoldi, k + 1))
            return true;
        if (!(arnoldi->hessenberg[k][k + 1] >
              STABILITY_REDUCTION * fabs(arnoldi->hessenberg[0][0])))
            return false; /* the field has no more modes */
    }
    return false;
}

/* Factors with no negative pivot to spare prove the stability, and cost less than the solves. */
static bool find_instability(Solver *solver, State state, int *suspect)
{
    const Space *space = tested_space(solver->system->dofmap);
    if (!space)
        return false;
    Linear *linear = solver->linear;
    linear_aim_at(linear, 0);
    linear_move_to(linear, state, NULL);
    if (!linear_refresh(linear) || linear_is_definite(linear, space->field))
        return false;
    Scope *scope = scope_child(solver->scope);
    int size = solver->system->dofmap->non_pointwise;
    Arnoldi arnoldi = {solver, space, .b = NEW(scope, double, size), .x = NEW(scope, double, size)};
    for (int k = 0; k <= SIZE; k++)
        arnoldi.basis[k] = NEW(scope, double, space->count);
    bool unstable = has_negative_mode(&arnoldi);
    int worst = weighted_worst(space->count, arnoldi.x, arnoldi.x);
    *suspect = worst == ELSEWHERE ? worst : space->first + worst;
    scope_free(scope);
    return unstable;
}

bool is_unstable(Solver *solver, State state)
{
    return find_instability(solver, state, &(int){0});
}

bool warn_if_unstable(Solver *solver, State state)
{
    Scope *scope = solver->scope;
    const DofMap *dofmap = solver->system->dofmap;
    int suspect;
    if (!find_instability(solver, state, &suspect))
        return false;
    double time = state.instant.time;
    tell(scope, MC_WARNING, "the equilibrium%s is unstable, most of all in %s; %s",
         time > 0 ? text_format(scope, " at t = %.8g ms", time) : "",
         suspect_text(scope, dofmap, suspect), tested_space(dofmap)->field->if_unstable);
    return true;
}
