/* Defaults for what OpenMP and OpenBLAS read from the environment.
 *
 * They read it as they are loaded, before main. So this runs earlier still, and starts the program
 * again with the settings that it lacks. That costs a second pass of the dynamic linker. */
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#ifdef __GLIBC__
#include <sys/auxv.h>
#include <sys/resource.h>

/* Whether a variable has that value, or any value if the text ends in '='. */
static bool is_set(char **environment, const char *text)
{
    size_t length = strlen(text);
    for (; *environment; environment++)
        if (strncmp(*environment, text, length + (text[length - 1] != '=')) == 0)
            return true;
    return false;
}

static bool is_limited(int resource)
{
    struct rlimit limit;
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
}

/* A thread that waits spins for some milliseconds by default, and on a busy machine thereby keeps
 * the one that it waits for from running. These settings make it sleep after some microseconds.
 * OpenBLAS also maps a large buffer for each thread, and under a limit tries again for ever. */
static void restart_with_defaults(int count, char **words, char **environment)
{
    (void)count;
    enum { MAX_ADDED = 3 };
    char *added[MAX_ADDED];
    int lacking = 0, given = 0;
    if (!is_set(environment, "GOMP_SPINCOUNT=") && !is_set(environment, "OMP_WAIT_POLICY=") &&
        !is_set(environment, "OMP_NUM_THREADS=1"))
        added[lacking++] = "GOMP_SPINCOUNT=1000";
    if (lacking && !is_set(environment, "OPENBLAS_THREAD_TIMEOUT="))
        added[lacking++] = "OPENBLAS_THREAD_TIMEOUT=16";
    if ((is_limited(RLIMIT_AS) || is_limited(RLIMIT_DATA)) &&
        !is_set(environment, "OPENBLAS_NUM_THREADS="))
        added[lacking++] = "OPENBLAS_NUM_THREADS=1";
    while (environment[given])
        given++;
    char **longer = lacking ? (char **)calloc((size_t)given + MAX_ADDED + 1, sizeof *longer) : NULL;
    if (!longer)
        return;
    memcpy((void *)longer, (void *)environment, sizeof *longer * (size_t)given);
    memcpy((void *)(longer + given), (void *)added, sizeof *longer * (size_t)lacking);
    execve((const char *)getauxval(AT_EXECFN), words, longer); // NOLINT(performance-no-int-to-ptr)
    free((void *)longer);
}

typedef void Initialiser(int, char **, char **);
__attribute__((used, section(".preinit_array"))) static Initialiser *const first =
    restart_with_defaults;
#endif
