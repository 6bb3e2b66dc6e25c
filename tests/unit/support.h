/* What the unit tests share: a scope for each test, expected failures and seeded random numbers. */
#ifndef TESTS_SUPPORT_H
#define TESTS_SUPPORT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>
#include <ftw.h>

#undef fail /* cmocka's, which hides ours */

#include "base/text.h"

static inline int open_scope(void **state)
{
    *state = scope_root(NULL);
    return !*state;
}

static inline int close_scope(void **state)
{
    scope_free(*state);
    return 0;
}

/* A test whose *state is a scope. */
#define SCOPED_TEST(test) cmocka_unit_test_setup_teardown(test, open_scope, close_scope)

#define assert_contains(text, part) assert_contains_at(text, part, __FILE__, __LINE__)
static inline void assert_contains_at(const char *text, const char *part, const char *file,
                                      int line)
{
    if (!strstr(text, part))
        print_error("\"%s\" lacks \"%s\"\n", text, part);
    _assert_true(strstr(text, part) != NULL, part, file, line);
}

/* Runs the body, which must fail with that status and have those words in its message. */
#define assert_fails(scope, body, argument, status, words)                                         \
    do {                                                                                           \
        assert_int_equal(attempt(scope, body, argument), status);                                  \
        assert_contains(failure_message(scope), words);                                            \
    } while (0)

/* From 0 to count - 1, and the same on every machine. */
static inline int random_below(uint64_t *seed, int count)
{
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return (int)((*seed >> 33) % (uint64_t)count);
}

/* Up to `most` of the pieces, strung together. */
static inline const char *random_text(Scope *scope, uint64_t *seed, const char *const *pieces,
                                      int piece_count, int max)
{
    TextList chosen = {0};
    for (int count = random_below(seed, max) + 1; count > 0; count--)
        PUSH(scope, chosen, pieces[random_below(seed, piece_count)]);
    return text_join(scope, chosen, "");
}

static inline int remove_entry(const char *path, const struct stat *status, int kind,
                               struct FTW *walk)
{
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

static inline void remove_folder(void *path)
{
    nftw(path, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

/* A path in a new folder, which goes with the scope. */
static inline const char *scratch_path(Scope *scope, const char *name)
{
    const char *parent = getenv("TMPDIR");
    char *folder = text_format(scope, "%s/monocor-test-XXXXXX", parent ? parent : "/tmp");
    assert_non_null(mkdtemp(folder));
    scope_own(scope, folder, remove_folder);
    return text_format(scope, "%s/%s", folder, name);
}

#endif
