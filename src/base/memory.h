/* How much memory this process may use. */
#ifndef BASE_MEMORY_H
#define BASE_MEMORY_H

#include "base/scope.h"

typedef struct {
    double bytes;
    const char *cause; /* such as "the machine has" */
} MemoryLimit;

/* The least of the machine's memory with its swap, the limit of the control group, and what is left
 * of the process's own limits. What other processes hold does not count, so that a choice which
 * rests on this is the same in every run. */
MemoryLimit memory_limit(void);

/* Rejects work that needs more than that, with both figures. `what` is the subject of the message.
 */
void memory_require(Scope *scope, double bytes, Place place, const char *what, const char *advice);

/* Makes OpenBLAS map its buffers for so many threads now, or fails. Left to itself, it would try
 * again for ever. */
void memory_reserve_for_blas(Scope *scope, int threads);

/* Such as "1.2 GB". */
const char *memory_text(Scope *scope, double bytes);

#endif
