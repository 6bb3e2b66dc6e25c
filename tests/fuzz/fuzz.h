/* What the fuzz targets share (docs/internals/testing.md). A target reads one input inside
 * fuzz_input. */
#ifndef TESTS_FUZZ_H
#define TESTS_FUZZ_H

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/text.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

typedef struct {
    Scope *scope;
    const char *bytes; /* with a null character after them */
    size_t size;
} FuzzInput;

static inline void fuzz_require(bool holds, const char *complaint)
{
    if (holds)
        return;
    fprintf(stderr, "%s\n", complaint);
    abort();
}

static inline void fuzz_remove(void *path)
{
    unlink(path);
}

/* The path of a file that holds the bytes, and goes with the scope. Within one process, paths
 * differ only in their endings. */
static inline const char *fuzz_file(Scope *scope, const char *ending, const char *bytes,
                                    size_t size)
{
    const char *folder = getenv("TMPDIR");
    char *path = text_format(scope, "%s/monocor-fuzz-%ld%s", folder ? folder : "/tmp",
                             (long)getpid(), ending);
    unlink(path);
    FILE *file = fopen(path, "wbx");
    fuzz_require(file, "cannot make a temporary file");
    scope_own(scope, path, fuzz_remove);
    size_t written = fwrite(bytes, 1, size, file);
    fuzz_require(fclose(file) == 0 && written == size, "cannot write a temporary file");
    return path;
}

/* The body gets an FuzzInput, and must either end or reject it as bad input. */
static inline int fuzz_input(void (*body)(void *), const uint8_t *bytes, size_t size)
{
    Scope *scope = scope_root(NULL);
    char *copy = calloc(size + 1, 1); /* of its exact size, so that a sanitizer sees an overrun */
    fuzz_require(scope && copy, "out of memory");
    for (size_t i = 0; i < size; i++)
        copy[i] = (char)bytes[i];
    mc_status status = attempt(scope, body, &(FuzzInput){scope, copy, size});
    fuzz_require(status == MC_DONE || status == MC_BAD_INPUT, failure_message(scope));
    scope_free(scope);
    free(copy);
    return 0;
}

#endif
