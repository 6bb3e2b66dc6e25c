/* The processes of a parallel run. All run the same code, and make the same calls from this file in
 * the same order. With one rank each call is trivial.
 *
 * Each begins with a roll call, as do the start and the end of an attempt. A rank that fails
 * answers the next with its failure, and then all unwind to the same attempt with one message. */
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

/* Whether this is any but the first, even while it works alone. */
bool comm_is_mute(void);

/* Only the roll call. */
void comm_check_errors(void);
/* How many there have been in this process. */
long comm_collectives(void);
bool comm_any(bool own);
double comm_max(double own);
double comm_sum(double own);
void comm_sum_array(double *values, size_t count);
/* The sum over the ranks before this one. */
double comm_sum_before(double own);
/* Whether this is the first rank to have the greatest value. */
bool comm_has_max(double own);
/* The text of the first rank that has one, or NULL. */
const char *comm_first_text(Scope *scope, const char *own);
/* The first rank's bytes replace those of the others. */
void comm_broadcast(void *bytes, size_t size);
/* Every rank's numbers, one after another. */
RealList comm_gather(Scope *scope, RealList own);
/* See Backend. It has no roll call, and must follow one at once. */
void comm_exchange(IntList neighbours, const int *starts, const double *out, double *in);

/* Runs the body as if there were no other ranks: on each of them, or on the first while the others
 * wait. */
void comm_on_each(void (*body)(void *), void *argument);
void comm_on_root(void (*body)(void *), void *argument);

/* Between this and scope.c. An attempt's depth counts itself and those around it. Spreading returns
 * if the failure concerns no other rank. */
enum { MESSAGE_SIZE = 4096 };
int attempt_depth(void);
_Noreturn void attempt_abandon(int depth, mc_status status, const char *message);
void comm_spread_failure(int depth, mc_status status, const char *message);

#endif
