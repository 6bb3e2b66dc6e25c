/* Ownership and failure. Every allocation and resource belongs to a scope and is released with it,
 * so a failure can unwind to the nearest attempt() without leaking.
 *
 * A failure must not unwind out of an OpenMP region, or through the frames of another library. Code
 * that may fail there, as any allocation may, needs an attempt() of its own. fail() asserts it. */
#ifndef BASE_SCOPE_H
#define BASE_SCOPE_H

#include <stdbool.h>
#include <stddef.h>

#include "monocor/monocor.h"

#define PRINTF_LIKE(index) __attribute__((format(printf, index, (index) + 1)))
#define COUNT(array) ((int)(sizeof(array) / sizeof((array)[0])))

typedef struct Scope Scope;

/* Where some input stands. Line and column count from 1, and are 0 where they are unknown. */
typedef struct {
    const char *file;
    int line, column;
} Place;

/* NULL when memory has run out. The listener may be NULL. */
Scope *scope_root(const mc_listener *listener);
/* Freed with its parent at the latest. */
Scope *scope_child(Scope *parent);
void scope_free(Scope *scope);

/* Zeroed memory, aligned for any vector instruction. */
void *scope_allocate(Scope *scope, size_t count, size_t size) __attribute__((returns_nonnull));
/* The same outside any scope, for a library that will release it. It may be NULL. */
void *memory_aligned(size_t bytes);
void memory_release(void *memory);
void *scope_copy(Scope *scope, const void *items, size_t count, size_t size)
    __attribute__((returns_nonnull));
/* Releases run before the memory goes, last first. A NULL object counts as lack of memory. */
void *scope_own(Scope *scope, void *object, void (*release)(void *))
    __attribute__((returns_nonnull));

#define NEW(scope, Type, count) ((Type *)scope_allocate(scope, (size_t)(count), sizeof(Type)))

/* A growing array. Zero is the empty list. PUSH moves the items, and evaluates `list` often. */
#define LIST(Type)                                                                                 \
    struct {                                                                                       \
        Type *items;                                                                               \
        int count, capacity;                                                                       \
    }
#define PUSH(scope, list, ...)                                                                     \
    do {                                                                                           \
        __typeof__(*(list).items) pushed_ = __VA_ARGS__;                                           \
        if ((list).count >= (list).capacity)                                                       \
            (list).items =                                                                         \
                scope_grow(scope, (list).items, (list).count, &(list).capacity, sizeof pushed_);   \
        (list).items[(list).count++] = pushed_;                                                    \
    } while (0)
/* A list over memory that it does not own, such as VIEW(IntList, &cell, 1). Its capacity is 0, so
 * PUSH copies the items and leaves that memory alone. Only PUSH should give a list a capacity. */
#define VIEW(List, first, length) ((List){.items = (first), .count = (length)})
#define EACH(item, list)                                                                           \
    for (__typeof__(*(list).items) *item = (list).items;                                           \
         item && item < (list).items + (list).count; item++)

typedef LIST(int) IntList;
typedef LIST(double) RealList;
typedef LIST(const char *) TextList;

/* For PUSH. */
void *scope_grow(Scope *scope, void *items, int count, int *capacity, size_t size)
    __attribute__((returns_nonnull));

/* Runs the body, and returns the status with which it failed, or MC_DONE. */
mc_status attempt(Scope *scope, void (*body)(void *), void *argument);
/* The message of the latest failure. */
const char *failure_message(const Scope *scope);

/* These stand round a call into a library that calls us back, such as SUNDIALS, so that fail() can
 * tell when it would unwind through that library. Entering is collective: a failure that another
 * rank has already met is taken up here, before the library is on the stack. */
void library_enter(void);
void library_leave(void);

_Noreturn void fail(Scope *scope, mc_status status, const char *format, ...) PRINTF_LIKE(3);
/* Bad input, as "FILE:LINE:COLUMN: what is wrong; what would be right". */
_Noreturn void reject(Scope *scope, Place place, const char *format, ...) PRINTF_LIKE(3);

const mc_listener *scope_listener(const Scope *scope);
void tell(Scope *scope, mc_channel channel, const char *format, ...) PRINTF_LIKE(3);
/* While this is on, and until the next failure, making a scope or a large array now and then asks
 * the listener whether to stop, and fails if so. It is for work that has nothing to save. */
void scope_allow_interrupts(Scope *scope, bool allowed);
/* False if the listener wants the run to stop. */
bool tell_progress(Scope *scope, double time, double end);

#endif
