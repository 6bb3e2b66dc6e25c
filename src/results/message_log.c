#include "results/message_log.h"

#include <string.h>

#include "base/text.h"

static void keep_message(void *context, mc_channel channel, const char *line)
{
    MessageLog *messages = context;
    size_t size = strlen(line) + 1;
    if (channel == messages->channel && size > sizeof messages->text - messages->used) {
        messages->dropped++;
    } else if (channel == messages->channel) {
        memcpy(messages->text + messages->used, line, size);
        messages->used += size;
    }
    if (messages->outer && messages->outer->message)
        messages->outer->message(messages->outer->context, channel, line);
}

static bool pass_on_progress(void *context, double time, double end)
{
    const mc_listener *outer = ((const MessageLog *)context)->outer;
    return !outer || !outer->progress || outer->progress(outer->context, time, end);
}

mc_listener message_log_listener(MessageLog *messages)
{
    return (mc_listener){keep_message, pass_on_progress, messages};
}

TextList message_log_lines(Scope *scope, const MessageLog *messages)
{
    TextList lines = {0};
    for (size_t at = 0; at < messages->used; at += strlen(messages->text + at) + 1)
        PUSH(scope, lines, text_format(scope, "%s", messages->text + at));
    if (messages->dropped)
        PUSH(scope, lines, text_format(scope, "(and %d more)", messages->dropped));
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
