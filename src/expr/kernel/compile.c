/* Native code: finds each kernel in the cache, or has the compiler build it, and loads it. */
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/sha256.h"
#include "base/text.h"
#include "expr/kernel/cache.h"
#include "expr/kernel/emit.h"

enum { MAX_COMPILERS = 8, LINE_SIZE = 512, QUIET_SECONDS = 2 };

/* Never -ffast-math, which would delete the tests for NaN. */
#define FLAGS                                                                                      \
    "-O2", "-march=native", "-ffp-contract=fast", "-fno-math-errno", "-fno-trapping-math",         \
        "-fPIC", "-shared", "-pipe", "-w"

/* One distinct source. */
typedef struct {
    const char *source;
    Digest key;
    NativeCode *code;
    const char *source_file, *library_file, *log_file; /* in the build folder */
    pid_t process;                                     /* 0 unless its compiler is running */
} Unit;

typedef struct {
    Scope *scope, *work;
    const char *compiler;
    const char *cache;        /* NULL if there is none */
    const char *build_folder; /* a private folder for unfinished files */
    LIST(Unit) units;
    const char *problem; /* the first one */
} Build;

static void note_problem(Build *build, const char *problem)
{
    if (!build->problem)
        build->problem = problem;
}

static const char *entry_of(const Build *build, const Unit *unit)
{
    return text_format(build->work, "%s/%s.so", build->cache, unit->key.hex);
}

/* The number of the unit with this kernel's source, which is added if it is new. */
static int unit_for(Build *build, const Kernel *kernel, const char *target)
{
    const char *source = program_source(build->work, &kernel->program);
    for (int i = 0; i < build->units.count; i++)
        if (text_equal(build->units.items[i].source, source))
            return i;
    const char *identity = text_format(build->work, "%s\n%s", target, source);
    PUSH(build->work, build->units,
         (Unit){.source = source, .key = sha256(identity, strlen(identity))});
    return build->units.count - 1;
}

static void unload(void *library)
{
    dlclose(library);
}

/* The loader would crash on a truncated file, so the digest is checked first. */
static const char *load(Build *build, Unit *unit)
{
    const char *entry = entry_of(build, unit);
    if (!cache_is_intact(build->work, entry, unit->key.hex))
        return "it is missing or damaged";
    void *library = dlopen(entry, RTLD_NOW | RTLD_LOCAL);
    if (!library)
        return dlerror();
    void *address = dlsym(scope_own(build->scope, library, unload), NATIVE_ENTRY);
    memcpy((void *)&unit->code, (const void *)&address, sizeof address);
    return address ? NULL : "it holds no kernel";
}

static bool write_text(const char *path, const char *text)
{
    FILE *file = fopen(path, "we");
    if (!file)
        return false;
    bool written = fputs(text, file) >= 0;
    return fclose(file) == 0 && written;
}

/* Returns 0 or an error number. */
static int spawn_compiler(const char *compiler, Unit *unit)
{
    const char *arguments[] = {compiler, FLAGS, unit->source_file, "-o", unit->library_file,
                               "-lm",    NULL};
    posix_spawn_file_actions_t files;
    int error = posix_spawn_file_actions_init(&files);
    if (error)
        return error;
    error = posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, unit->log_file,
                                             O_WRONLY | O_CREAT, S_IRUSR | S_IWUSR);
    if (!error)
        error = posix_spawn_file_actions_adddup2(&files, STDOUT_FILENO, STDERR_FILENO);
    pid_t process = 0;
    if (!error)
        error = posix_spawnp(&process, compiler, &files, NULL, (char *const *)arguments, environ);
    posix_spawn_file_actions_destroy(&files);
    unit->process = error ? 0 : process;
    return error;
}

/* Whether the compiler succeeded. A host that ignores SIGCHLD gets no status, and then the
 * compiler is judged by its output. */
static bool wait_for(Unit *unit)
{
    int status = 0;
    while (waitpid(unit->process, &status, 0) < 0 && errno == EINTR)
        continue;
    unit->process = 0;
    return status == 0 && access(unit->library_file, F_OK) == 0;
}

static void abandon(void *argument)
{
    Unit *unit = argument;
    if (unit->process)
        wait_for(unit);
}

static void start(Build *build, Unit *unit)
{
    const char *stem = text_format(build->work, "%s/%s", build->build_folder, unit->key.hex);
    unit->source_file = text_format(build->work, "%s.c", stem);
    unit->library_file = text_format(build->work, "%s.new", stem);
    unit->log_file = text_format(build->work, "%s.log", stem);
    scope_own(build->work, unit, abandon);
    if (!write_text(unit->source_file, unit->source)) {
        note_problem(build, text_format(build->scope, "cannot write in %s: %s", build->cache,
                                        strerror(errno)));
        return;
    }
    int error = spawn_compiler(build->compiler, unit);
    if (error)
        note_problem(build, text_format(build->scope,
                                        "cannot run the compiler '%s': %s; install one, or name "
                                        "it in MONOCOR_CC",
                                        build->compiler, strerror(error)));
}

/* The first line of the compiler's that speaks of an error, or else its last. */
static const char *complaint(Scope *scope, const char *log_file)
{
    char line[LINE_SIZE] = "it gave no reason";
    FILE *log = fopen(log_file, "re");
    if (log) {
        while (fgets(line, sizeof line, log) && !strstr(line, "error"))
            continue;
        fclose(log);
    }
    return text_format(scope, "%.*s", (int)strcspn(line, "\n"), line);
}

static void finish(Build *build, Unit *unit)
{
    Scope *scope = build->scope;
    const char *reason;
    if (!wait_for(unit))
        note_problem(build, text_format(scope, "the compiler '%s' failed: %s", build->compiler,
                                        complaint(build->work, unit->log_file)));
    else if (!cache_install(build->work, unit->library_file, entry_of(build, unit), unit->key.hex))
        note_problem(build,
                     text_format(scope, "cannot write in %s: %s", build->cache, strerror(errno)));
    else if ((reason = load(build, unit)))
        note_problem(build, text_format(scope, "cannot load a compiled kernel: %s", reason));
}

/* The build folder is inside the cache if that can be written, and otherwise serves as the cache.
 */
static bool open_build_folder(Build *build)
{
    build->build_folder = build->cache ? private_folder(build->work, build->cache) : NULL;
    if (!build->build_folder)
        build->cache = build->build_folder = private_folder(build->work, NULL);
    if (!build->build_folder)
        note_problem(build, text_format(build->scope, "cannot make a temporary folder: %s",
                                        strerror(errno)));
    return build->build_folder != NULL;
}

static void compile_missing(Build *build)
{
    IntList missing = {0};
    Unit *units = build->units.items;
    for (int i = 0; i < build->units.count; i++)
        if (!build->cache || load(build, &units[i]))
            PUSH(build->work, missing, i);
    if (!missing.count || !open_build_folder(build))
        return;

    double told = clock_seconds();
    for (int started = 0, finished = 0; finished < missing.count;) {
        if (!build->problem && started < missing.count && started - finished < MAX_COMPILERS) {
            start(build, &units[missing.items[started++]]);
            if (started == 1 && !build->problem)
                tell(build->scope, MC_NOTE, "compiling %d kernel%s with %s", missing.count,
                     missing.count == 1 ? "" : "s", build->compiler);
            continue;
        }
        Unit *oldest = &units[missing.items[finished++]];
        if (oldest->process)
            finish(build, oldest);
        if (clock_seconds() > told + QUIET_SECONDS && finished < missing.count) {
            tell(build->scope, MC_NOTE, "compiled %d of %d kernels", finished, missing.count);
            told = clock_seconds();
        }
    }
}

const char *kernels_compile(Scope *scope, KernelList kernels)
{
    Scope *work = scope_child(scope);
    const char *compiler = getenv("MONOCOR_CC");
    Build build = {.scope = scope,
                   .work = work,
                   .compiler = compiler && *compiler ? compiler : "cc",
                   .cache = cache_folder(work)};

    const char *flags[] = {FLAGS};
    const char *target =
        text_format(work, "%s\n%s", text_join(work, VIEW(TextList, flags, COUNT(flags)), " "),
                    host_description(work));
    int *unit_of = NEW(work, int, kernels.count);
    for (int i = 0; i < kernels.count; i++)
        unit_of[i] = unit_for(&build, kernels.items[i], target);

    compile_missing(&build);
    for (int i = 0; i < kernels.count && !build.problem; i++)
        kernels.items[i]->native = build.units.items[unit_of[i]].code;
    scope_free(work);
    return build.problem;
}
