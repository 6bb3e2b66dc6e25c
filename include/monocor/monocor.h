/* monocor: monolithic, fully implicit cardiac electromechanics. See docs/reference/library.md. */
#ifndef MONOCOR_H
#define MONOCOR_H

#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

#define MC_VERSION "0.1.0"

/* The values are the program's exit statuses. */
typedef enum { MC_DONE = 0, MC_UNMET = 1, MC_BAD_INPUT = 2, MC_FAILED = 3 } mc_status;

typedef enum {
    MC_TEXT,    /* a line of what the command was asked for, such as a table */
    MC_NOTE,    /* a line about the work in hand */
    MC_WARNING, /* something the user should look at */
    MC_ERROR    /* why the call is about to return a status other than MC_DONE */
} mc_channel;

/* The library prints nothing: it tells a listener. Either function may be NULL. */
typedef struct {
    void (*message)(void *context, mc_channel channel, const char *line);
    /* Called after each step. Returning false interrupts the run, leaving readable results. */
    bool (*progress)(void *context, double time, double end);
    void *context;
} mc_listener;

/* If a launcher such as mpirun has started several processes, makes them work together from now on.
 * All must then make the same calls from one thread, and only the first tells its listener. */
mc_status mc_join_ranks(const mc_listener *listener);

/* A case file with its overrides. */
typedef struct mc_case mc_case;

/* Reads a case. `settings` is a NULL-terminated list of "PATH=VALUE", or NULL. The listener is
 * copied, and hears of every later call on the case. On failure *opened is NULL. */
mc_status mc_case_open(const char *path, const char *const *settings, const mc_listener *listener,
                       mc_case **opened);
void mc_case_close(mc_case *opened);

/* A folder that holds other results, or other files, is bad input unless this allows it. */
void mc_allow_overwrite(mc_case *opened, bool allowed);

/* Solves the case and writes its results into a folder. */
mc_status mc_run(mc_case *opened, const char *folder);

/* Goes on from the folder's checkpoint in the same files, or starts if the run had saved none. */
mc_status mc_resume(mc_case *opened, const char *folder);

/* Validates the case and describes it. */
mc_status mc_check(mc_case *opened);

/* Compares each block of the Jacobian with differences of the residual. */
mc_status mc_check_jacobian(mc_case *opened);

typedef enum { MC_IN_SPACE, MC_IN_TIME } mc_refinement;

/* Solves the case on levels 0 to levels - 1, halving the cells or the step. Tells the errors and
 * their rates, and writes them into a folder as tables and a plot. */
mc_status mc_converge(mc_case *opened, mc_refinement refinement, int levels, const char *folder);

/* Bisects or scans the parameters that the case's `threshold` section names. Tells the result, and
 * writes it and every trial into a folder. */
mc_status mc_threshold(mc_case *opened, const char *folder);

/* Runs cases and checks their `expect` sections. `paths` is a NULL-terminated list of cases, or of
 * folders of them. Returns MC_UNMET if an expectation does not hold. */
mc_status mc_verify(const char *const *paths, const char *const *settings,
                    const mc_listener *listener);
/* The same, with report.html in a folder, unless that is NULL. */
mc_status mc_verify_and_report(const char *const *paths, const char *const *settings,
                               const char *folder, const mc_listener *listener);

/* `path` is a mesh, or a case that has one. */
mc_status mc_mesh_info(const char *path, const char *const *settings, bool json,
                       const mc_listener *listener);
mc_status mc_mesh_convert(const char *path, const char *const *settings, const char *target,
                          const mc_listener *listener);

/* Prints the built-in model of that name, or lists them all if it is NULL. */
mc_status mc_models(const char *name, const mc_listener *listener);

/* Copies the sample case of that name and the files that it needs into a folder, which is the
 * current one if it is NULL. Never changes a file. Lists the samples if the name is NULL. */
mc_status mc_samples(const char *name, const char *folder, const mc_listener *listener);

/* Prints the keys of a case as a JSON Schema. */
mc_status mc_schema(const mc_listener *listener);

/* A case's discrete equations F(t, y, y') = 0. Each vector has mc_system_size entries, and a result
 * must not overlap an argument. */
typedef struct mc_system mc_system;

/* Close the system before its case. On failure *system is NULL. */
mc_status mc_system_open(mc_case *opened, mc_system **system);
void mc_system_close(mc_system *system);

size_t mc_system_size(const mc_system *system);
/* The name of the field that an entry belongs to, or NULL beyond the last. */
const char *mc_system_field(const mc_system *system, size_t index);
/* The values that the case gives, before a run makes them consistent. */
void mc_system_initial(const mc_system *system, double *y);

/* Returns MC_FAILED if an entry is not finite. */
mc_status mc_system_residual(mc_system *system, double time, const double *y, const double *rate,
                             double *residual);
/* Sets the Jacobian to dF/dy + shift dF/dy' at this state. */
mc_status mc_system_linearise(mc_system *system, double time, double shift, const double *y,
                              const double *rate);
/* Multiplies by the Jacobian. */
mc_status mc_system_apply(mc_system *system, const double *x, double *product);

#ifdef __cplusplus
}
#endif

#endif
