#include "base/memory.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/sysinfo.h>

#include "base/text.h"

enum { LINE_SIZE = 1024, MAX_BLAS_BUFFERS = 256 };
static const size_t BLAS_BUFFER = 129 << 20;

/* OpenBLAS exports these, though its header leaves them out. */
void *blas_memory_alloc(int position) __attribute__((weak));
void blas_memory_free(void *buffer) __attribute__((weak));

/* The rest of the first line that starts so, or NULL. */
static char *find_line(const char *path, const char *start, char line[LINE_SIZE])
{
    FILE *file = fopen(path, "re");
    bool found = false;
    while (file && !found && fgets(line, LINE_SIZE, file))
        found = strncmp(line, start, strlen(start)) == 0;
    if (file)
        fclose(file);
    return found ? line + strlen(start) : NULL;
}

static double number_in(const char *path, const char *start, double fallback)
{
    char line[LINE_SIZE], *end, *text = find_line(path, start, line);
    double number = text ? (double)strtoull(text, &end, 10) : 0;
    return text && end != text ? number : fallback;
}

/* The least limit of the process's group and those above it, under either version of the interface.
 */
static double group_limit(void)
{
    double limit = number_in("/sys/fs/cgroup/memory/memory.limit_in_bytes", "", INFINITY);
    char line[LINE_SIZE], path[2 * LINE_SIZE], *group = find_line("/proc/self/cgroup", "0::", line);
    for (char *end = group ? group + strcspn(group, "\n") : NULL; end; end = strrchr(group, '/')) {
        *end = '\0';
        snprintf(path, sizeof path, "/sys/fs/cgroup%s/memory.max", group);
        limit = fmin(limit, number_in(path, "", INFINITY));
    }
    return limit;
}

static double left_of(int resource, const char *in_use)
{
    struct rlimit limit;
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY)
        return INFINITY;
    return (double)limit.rlim_cur - 1024 * number_in("/proc/self/status", in_use, 0);
}

static double left_of_own_limits(void)
{
    return fmax(fmin(left_of(RLIMIT_AS, "VmSize:"), left_of(RLIMIT_DATA, "VmData:")), 0);
}

MemoryLimit memory_limit(void)
{
    struct sysinfo machine = {0};
    bool known = sysinfo(&machine) == 0;
    double swap = (double)machine.totalswap * machine.mem_unit;
    MemoryLimit limits[] = {
        {known ? (double)machine.totalram * machine.mem_unit + swap : INFINITY, "the machine has"},
        {group_limit() + swap, "the control group allows"},
        {left_of_own_limits(), "the process's limit (ulimit) leaves"}};
    MemoryLimit least = limits[0];
    for (int i = 1; i < COUNT(limits); i++)
        least = limits[i].bytes < least.bytes ? limits[i] : least;
    return least;
}

const char *memory_text(Scope *scope, double bytes)
{
    if (bytes < 1e9)
        return text_format(scope, "%.0f MB", bytes / 1e6);
    return text_format(scope, bytes < 1e10 ? "%.1f GB" : "%.0f GB", bytes / 1e9);
}

void memory_require(Scope *scope, double bytes, Place place, const char *what, const char *advice)
{
    MemoryLimit limit = memory_limit();
    if (bytes > limit.bytes)
        reject(scope, place, "%s would need at least %s of memory, and %s %s; %s", what,
               memory_text(scope, bytes), limit.cause, memory_text(scope, limit.bytes), advice);
}

void memory_reserve_for_blas(Scope *scope, int threads)
{
    static int reserved; /* OpenBLAS keeps its buffers for as long as the process lasts */
    if (threads <= reserved || !blas_memory_alloc || !blas_memory_free ||
        isinf(left_of_own_limits()))
        return;
    threads = threads < MAX_BLAS_BUFFERS ? threads : MAX_BLAS_BUFFERS;
    double bytes = (double)BLAS_BUFFER * (threads - reserved);
    if (bytes > left_of_own_limits())
        fail(scope, MC_FAILED,
             "out of memory: the linear solver needs %s of work space, and the process's limit "
             "(ulimit) leaves %s; raise it, or set solver.linear to klu",
             memory_text(scope, bytes), memory_text(scope, left_of_own_limits()));
    void *buffers[MAX_BLAS_BUFFERS];
    for (int i = 0; i < threads; i++)
        buffers[i] = blas_memory_alloc(0);
    for (int i = 0; i < threads; i++)
        blas_memory_free(buffers[i]);
    reserved = threads;
}
