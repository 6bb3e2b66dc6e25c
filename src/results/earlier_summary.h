/* What a summary.json that is already in a folder says about the results there. */
#ifndef RESULTS_EARLIER_SUMMARY_H
#define RESULTS_EARLIER_SUMMARY_H

#include "base/scope.h"

typedef struct {
    bool ours; /* monocor wrote it */
    bool done;
    const char *request, *model; /* its digests; empty if it has none */
} EarlierSummary;

/* Never fails: a file that is missing, or is not a summary, is simply not ours. */
EarlierSummary earlier_summary_read(Scope *scope, const char *path);

#endif
