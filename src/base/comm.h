/* The ranks of an MPI run. All run the same code, and make the same calls from this file in the
 * same order. With one rank each call is trivial.
 *
 * Every collective here is error-checked, and so are the start and the end of an attempt(). A rank
 * that fails joins the next collective with its failure in place of a value. Then all ranks unwind
 * to the same attempt with one message, and none is left waiting. */
#ifndef BASE_COMM_H
#define BASE_COMM_H

#include "base/scope.h"

/* Joins the other processes, if a launcher such as mpirun has started several. */
void comm_join(Scope *scope);

int comm_size(void);
int comm_rank(void);

static inline bool comm_is_root(void)
{
    return comm_rank() == 0;
}

/* Whether this rank prints nothing: any but the root, even within comm_on_each. */
bool comm_is_mute(void);

/* An error-checked collective that carries no data. */
void comm_check_errors(void);
/* How many error-checked collectives this process has made. */
long comm_collectives(void);
bool comm_any(bool own);
double comm_max(double own);
double comm_sum(double own);
void comm_sum_array(double *values, size_t count);
/* The sum over the ranks before this one. */
double comm_sum_before(double own);
/* Whether this is the first rank to have the largest value. */
bool comm_has_max(double own);
/* The text of the first rank that has one, or NULL. */
const char *comm_first_text(Scope *scope, const char *own);
/* The root's bytes replace those of the others. */
void comm_broadcast(void *bytes, size_t size);
/* Every rank's numbers, one after another. */
RealList comm_gather(Scope *scope, RealList own);
/* Exchanges with neighbours: see Plugin. This is not error-checked, so it must directly follow a
 * collective that is. */
void comm_exchange(IntList neighbours, const int *starts, const double *out, double *in);

/* Runs the body as if there were no other ranks: on each of them, or on the root while the others
 * wait. */
void comm_on_each(void (*body)(void *), void *argument);
void comm_on_root(void (*body)(void *), void *argument);

/* For comm.c and scope.c only. An attempt's depth counts itself and those around it.
 * comm_spread_failure returns only if the failure concerns no other rank. */
enum { MESSAGE_SIZE = 4096 };
int attempt_depth(void);
_Noreturn void attempt_abandon(int depth, mc_status status, const char *message);
void comm_spread_failure(int depth, mc_status status, const char *message);

#endif
