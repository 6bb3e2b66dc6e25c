/* A listener that keeps the first lines of one channel, for the report. */
#ifndef RESULTS_MESSAGE_LOG_H
#define RESULTS_MESSAGE_LOG_H

#include "base/scope.h"

typedef struct {
    mc_channel channel;
    const mc_listener *outer; /* hears everything too; may be NULL */
    char text[1 << 14];       /* a null character ends each line */
    size_t used;
    int dropped;
} MessageLog;

mc_listener message_log_listener(MessageLog *messages);
TextList message_log_lines(Scope *scope, const MessageLog *messages);

/* A root whose messages go to another listener, so work in it needs its own attempt(). It is freed
 * with its owner. */
Scope *listening_scope(Scope *owner, mc_listener listener);

#endif
