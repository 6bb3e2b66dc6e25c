/* All that we ask of MPI, METIS and PETSc. It is a shared object (src/plugin) that the library
 * carries within itself and loads on demand, so that no other run pays for those libraries. */
#ifndef BASE_PLUGIN_H
#define BASE_PLUGIN_H

#include "base/scope.h"

/* Consecutive dofs of one field, among those that a rank owns in a block. */
typedef struct {
    const char *name;
    int count, components;
    const double *positions; /* [node][axis], of a vector field that has rigid modes; or NULL */
} PluginField;

/* A square matrix that is the sum of each rank's own part. Its pattern is symmetric. */
typedef struct {
    const char *name;
    bool distributed; /* or else it is this rank's alone */
    int size;
    const int *starts, *rows; /* by columns, with sorted rows */
    const double *values;
    const int *numbers; /* [dof]: its number across the ranks; owned ones are consecutive */
    /* [owned dof]: bounds on the entries of its row in the owned columns, and in the others. */
    const int *inside, *outside;
    const PluginField *fields;
    int field_count;
    const char *defaults, *options; /* PETSc's, without the block's name */
} PluginMatrix;

typedef struct PluginSolver PluginSolver;

/* Every rank makes each call. Those that return a text give NULL, or the error. */
typedef struct {
    void (*join)(int *rank, int *count);
    void (*gather)(const void *own, int size, void *all);
    void (*gather_uneven)(const void *own, void *all, const int *sizes, const int *starts);
    void (*broadcast)(void *bytes, int size, int from);
    void (*add)(double *values, int count);
    /* Sends out[starts[k]] to out[starts[k + 1] - 1] to neighbour k, and receives as many. */
    void (*exchange)(int count, const int *neighbours, const int *starts, const double *out,
                     double *in);

    /* Partitions a graph with weighted vertices. This call alone is not collective. */
    bool (*partition)(int size, int *starts, int *adjacent, int *weights, int parts, int *part_of);

    /* The matrix must outlive the solver. */
    const char *(*solver_new)(const PluginMatrix *matrix, PluginSolver **solver);
    const char *(*solver_update)(PluginSolver *solver, bool *regular);
    /* From each rank's part of a sum to the solution, in place. */
    const char *(*solver_apply)(PluginSolver *solver, double *x);
    /* Whether PETSc has read an option, such as "-pc_type". */
    bool (*solver_knows)(PluginSolver *solver, const char *option);
    void (*solver_free)(void *solver);
} Plugin;

bool plugin_is_built(void);
/* Loads it on the first call, and keeps it for the life of the process. */
const Plugin *plugin_load(Scope *scope);

/* The shared object. Its size is 0 in a build without it. */
extern const unsigned char plugin_image[];
extern const size_t plugin_image_size;

#endif
