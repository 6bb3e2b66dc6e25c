#include "base/scope.h"

#include <limits.h>
#include <omp.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "base/clock.h"
#include "base/comm.h"

enum { ALIGNMENT = 64, HUGE_PAGE = 2 << 20, POLLED_BYTES = 1 << 14, MAPPED_BYTES = 1 << 18 };
static const double SECONDS_BETWEEN_POLLS = 0.2;

/* Stands just before the memory that it describes. */
typedef struct Block {
    struct Block *next, **link;
    void *allocation;
    size_t mapped; /* its length if it is a mapping of its own, and otherwise 0 */
} Block;

typedef struct Resource {
    struct Resource *next;
    void *object;
    void (*release)(void *);
} Resource;

typedef struct {
    mc_listener listener;
    char message[MESSAGE_SIZE];
    double next_poll; /* the time at which to ask the listener whether to stop; 0 for never */
} Shared;

typedef struct Attempt {
    struct Attempt *outer;
    int depth;
    int parallel_level; /* the number of OpenMP regions around it */
    int library_calls;  /* those that its body has entered and not yet left */
    Shared *shared;
    jmp_buf handler;
} Attempt;

static _Thread_local Attempt *innermost;

struct Scope {
    Shared *shared;
    Scope *children, *next, **link; /* a root has no link */
    Block *blocks;
    Resource *resources;
};

Scope *scope_root(const mc_listener *listener)
{
    Scope *scope = calloc(1, sizeof *scope);
    Shared *shared = calloc(1, sizeof *shared);
    if (!scope || !shared) {
        free(scope);
        free(shared);
        return NULL;
    }
    if (listener)
        shared->listener = *listener;
    scope->shared = shared;
    return scope;
}

static _Noreturn void run_out(Scope *scope)
{
    fail(scope, MC_FAILED, "out of memory; use a coarser mesh or a larger machine");
}

void scope_allow_interrupts(Scope *scope, bool allowed)
{
    scope->shared->next_poll = allowed ? clock_seconds() + SECONDS_BETWEEN_POLLS : 0;
}

/* Wherever memory may run out, the work may also be abandoned. */
static void poll_listener(Scope *scope)
{
    Shared *shared = scope->shared;
    if (!shared->listener.progress || omp_get_level() || !innermost || innermost->library_calls ||
        shared->next_poll == 0 || clock_seconds() < shared->next_poll)
        return;
    bool goes_on = shared->listener.progress(shared->listener.context, 0, 0);
    scope_allow_interrupts(scope, goes_on);
    if (!goes_on)
        fail(scope, MC_FAILED, "interrupted while setting up");
}

Scope *scope_child(Scope *parent)
{
    poll_listener(parent);
    Scope *scope = calloc(1, sizeof *scope);
    if (!scope)
        run_out(parent);
    *scope = (Scope){.shared = parent->shared, .next = parent->children, .link = &parent->children};
    if (scope->next)
        scope->next->link = &scope->next;
    parent->children = scope;
    return scope;
}

static void release_block(const Block *block)
{
    if (block->mapped)
        munmap(block->allocation, block->mapped);
    else
        free(block->allocation);
}

void scope_free(Scope *scope)
{
    if (!scope)
        return;
    for (Scope *child = scope->children, *next; child; child = next) {
        next = child->next;
        scope_free(child);
    }
    for (Resource *resource = scope->resources, *next; resource; resource = next) {
        next = resource->next;
        resource->release(resource->object);
        free(resource);
    }
    for (Block *block = scope->blocks, *next; block; block = next) {
        next = block->next;
        release_block(block);
    }
    if (scope->link)
        *scope->link = scope->next;
    else
        free(scope->shared);
    if (scope->next)
        scope->next->link = scope->link;
    free(scope);
}

/* Huge pages spare a large array most of its page faults and address translations. */
static void *with_huge_pages(void *memory, size_t bytes)
{
    size_t before = -(uintptr_t)memory % HUGE_PAGE;
    if (memory && bytes >= before + HUGE_PAGE)
        madvise((char *)memory + before, (bytes - before) / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
    return memory;
}

/* Unlike the heap, a mapping takes memory only where it is written, and gives all of it back. */
static void *zeroed(size_t bytes, bool mapped)
{
    if (!mapped)
        return calloc(1, bytes);
    void *memory = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    return memory == MAP_FAILED ? NULL : with_huge_pages(memory, bytes);
}

static size_t with_header(size_t bytes)
{
    return sizeof(Block) + ALIGNMENT + bytes;
}

void *memory_aligned(size_t bytes)
{
    bool mapped = bytes >= MAPPED_BYTES;
    char *allocation = zeroed(with_header(bytes), mapped);
    if (!allocation)
        return NULL;
    char *memory = allocation + with_header(0);
    memory -= (uintptr_t)memory % ALIGNMENT;
    ((Block *)(void *)memory)[-1] =
        (Block){.allocation = allocation, .mapped = mapped ? with_header(bytes) : 0};
    return memory;
}

void memory_release(void *memory)
{
    if (memory)
        release_block((Block *)memory - 1);
}

void *scope_allocate(Scope *scope, size_t count, size_t size)
{
    if (size && count > SIZE_MAX / 4 / size)
        run_out(scope);
    if (count * size > POLLED_BYTES)
        poll_listener(scope);
    void *memory = memory_aligned(count * size);
    if (!memory)
        run_out(scope);
    Block *block = (Block *)memory - 1;
    block->next = scope->blocks;
    block->link = &scope->blocks;
    if (block->next)
        block->next->link = &block->next;
    scope->blocks = block;
    return memory;
}

void *scope_copy(Scope *scope, const void *items, size_t count, size_t size)
{
    void *copy = scope_allocate(scope, count, size);
    return count ? memcpy(copy, items, count * size) : copy;
}

static void free_block(void *memory)
{
    Block *block = (Block *)memory - 1;
    *block->link = block->next;
    if (block->next)
        block->next->link = block->link;
    release_block(block);
}

void *scope_grow(Scope *scope, void *items, int count, int *capacity, size_t size)
{
    if (count > INT_MAX / 2)
        run_out(scope);
    int larger = count ? 2 * count : 8;
    void *moved = scope_allocate(scope, (size_t)larger, size);
    if (count)
        memcpy(moved, items, (size_t)count * size);
    bool is_view = *capacity == 0;
    if (!is_view)
        free_block(items);
    *capacity = larger;
    return moved;
}

void *scope_own(Scope *scope, void *object, void (*release)(void *))
{
    if (!object)
        run_out(scope);
    Resource *resource = malloc(sizeof *resource);
    if (!resource) {
        release(object);
        run_out(scope);
    }
    *resource = (Resource){scope->resources, object, release};
    scope->resources = resource;
    return object;
}

mc_status attempt(Scope *scope, void (*body)(void *), void *argument)
{
    comm_check_errors();
    Attempt own = {.outer = innermost,
                   .depth = attempt_depth() + 1,
                   .parallel_level = omp_get_level(),
                   .shared = scope->shared};
    volatile mc_status status = MC_DONE;
    innermost = &own;
    switch (setjmp(own.handler)) {
    case MC_DONE:
        body(argument);
        comm_check_errors();
        break;
    case MC_UNMET:
        status = MC_UNMET;
        break;
    case MC_BAD_INPUT:
        status = MC_BAD_INPUT;
        break;
    default:
        status = MC_FAILED;
    }
    innermost = own.outer;
    return status;
}

int attempt_depth(void)
{
    return innermost ? innermost->depth : 0;
}

void library_enter(void)
{
    comm_check_errors();
    if (innermost)
        innermost->library_calls++;
}

void library_leave(void)
{
    if (innermost)
        innermost->library_calls--;
}

/* An assertion that NDEBUG does not remove, and that keeps the message of the failure. */
static void assert_can_unwind(bool allowed, const char *where, const char *message)
{
    if (allowed)
        return;
    fprintf(stderr, "monocor: internal error: a failure %s: %s\n", where, message);
    abort();
}

/* This does not assert that no library is on the stack. A reduction inside SUNDIALS may find the
 * ranks out of step, or learn of another rank's failure, and all ranks must then end together. */
void attempt_abandon(int depth, mc_status status, const char *message)
{
    Attempt *target = innermost;
    while (target && target->depth != depth)
        target = target->outer;
    assert_can_unwind(target, "outside any attempt()", message);
    target->shared->next_poll = 0;
    snprintf(target->shared->message, MESSAGE_SIZE, "%s", message);
    longjmp(target->handler, (int)status);
}

const char *failure_message(const Scope *scope)
{
    return scope->shared->message;
}

/* The message is built apart, because its arguments may include the previous one. */
static _Noreturn void unwind(Scope *scope, mc_status status, const char *message)
{
    const Attempt *target = innermost;
    bool crosses_library = false;
    for (; target; target = target->outer) {
        crosses_library |= target->library_calls > 0;
        if (target->shared == scope->shared)
            break;
    }
    assert_can_unwind(omp_get_level() == (target ? target->parallel_level : 0),
                      "inside a parallel region, with no attempt() there", message);
    assert_can_unwind(!crosses_library, "inside a library's callback, with no attempt() there",
                      message);
    int depth = target ? target->depth : 0;
    comm_spread_failure(depth, status, message);
    attempt_abandon(depth, status, message);
}

void fail(Scope *scope, mc_status status, const char *format, ...)
{
    char message[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    unwind(scope, status, message);
}

void reject(Scope *scope, Place place, const char *format, ...)
{
    char cause[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    if (!place.file)
        fail(scope, MC_BAD_INPUT, "%s", cause);
    if (!place.line)
        fail(scope, MC_BAD_INPUT, "%s: %s", place.file, cause);
    fail(scope, MC_BAD_INPUT, "%s:%d:%d: %s", place.file, place.line,
         place.column ? place.column : 1, cause);
}

const mc_listener *scope_listener(const Scope *scope)
{
    return &scope->shared->listener;
}

void tell(Scope *scope, mc_channel channel, const char *format, ...)
{
    const mc_listener *listener = &scope->shared->listener;
    if (!listener->message || comm_is_mute())
        return;
    char brief[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    size_t size = (size_t)vsnprintf(brief, sizeof brief, format, arguments) + 1;
    va_end(arguments);
    char *whole = size > sizeof brief ? malloc(size) : NULL;
    if (whole) {
        va_start(arguments, format);
        vsnprintf(whole, size, format, arguments);
        va_end(arguments);
    }
    listener->message(listener->context, channel, whole ? whole : brief);
    free(whole);
}

bool tell_progress(Scope *scope, double time, double end)
{
    const mc_listener *listener = &scope->shared->listener;
    if (comm_is_mute())
        time = end = 0;
    return !comm_any(listener->progress && !listener->progress(listener->context, time, end));
}
