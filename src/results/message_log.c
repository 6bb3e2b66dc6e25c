#include "results/message_log.h"

#include <string.h>

#include "base/text.h"

static void keep_message(void *context, mc_channel channel, const char *line)
{
    Journal *journal = context;
    size_t size = strlen(line) + 1;
    if (channel == journal->channel && size > sizeof journal->text - journal->used) {
        journal->dropped++;
    } else if (channel == journal->channel) {
        memcpy(journal->text + journal->used, line, size);
        journal->used += size;
    }
    if (journal->outer && journal->outer->message)
        journal->outer->message(journal->outer->context, channel, line);
}

static bool pass_on_progress(void *context, double time, double end)
{
    const mc_listener *outer = ((const Journal *)context)->outer;
    return !outer || !outer->progress || outer->progress(outer->context, time, end);
}

mc_listener journal_listener(Journal *journal)
{
    return (mc_listener){keep_message, pass_on_progress, journal};
}

TextList journal_lines(Scope *scope, const Journal *journal)
{
    TextList lines = {0};
    for (size_t at = 0; at < journal->used; at += strlen(journal->text + at) + 1)
        PUSH(scope, lines, text_format(scope, "%s", journal->text + at));
    if (journal->dropped)
        PUSH(scope, lines, text_format(scope, "(and %d more)", journal->dropped));
    return lines;
}

static void release_root(void *scope)
{
    scope_free(scope);
}

Scope *listening_scope(Scope *owner, mc_listener listener)
{
    return scope_own(owner, scope_root(&listener), release_root);
}
