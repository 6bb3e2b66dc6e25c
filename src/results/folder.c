#include "results/folder.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/comm.h"
#include "base/text.h"
#include "io/output.h"
#include "results/earlier_summary.h"
#include "simulation/checkpoint_file.h"

/* They are removed in this order, so that no checkpoint outlives the files that it describes. The
 * summary, which shows whose the folder is, is only ever replaced. */
const char *const result_names[] = {CHECKPOINT_NAME,   "report.html",    "fields.e",
                                    "maps.e",          "probes.csv",     "steps.csv",
                                    "beats.csv",       "pv-loops.svg",   "wiggers.svg",
                                    "convergence.csv", "convergence.md", "convergence.tex",
                                    "convergence.svg", "richardson.csv", "trials.csv",
                                    "scan.csv",        "scan.svg",       NULL};
static const char UNFINISHED[] = "*.monocor-*.part"; /* files that a killed run was writing */
static const char SPARE[] = ".monocor-spare.part";
enum { SPARE_BYTES = 1 << 14 };

/* What people and batch systems put into a folder before a run starts there. */
static const char *const companions[] = {".*",    "*.yaml", "*.yml",    "*.log",
                                         "*.out", "*.err",  UNFINISHED, NULL};

typedef struct {
    const char *result;   /* the first file with the name of one of our results, or NULL */
    const char *stranger; /* the first that is neither a result nor a companion, or NULL */
    bool ours, done, same_request, same_model, has_checkpoint;
} Survey;

const char *folder_file(Scope *scope, const Folder *folder, const char *name)
{
    return text_format(scope, "%s/%s", folder->path, name);
}

TextList folder_names(Scope *scope, const Folder *folder, const char *pattern)
{
    struct dirent **entries;
    int count = scandir(folder->path, &entries, NULL, alphasort);
    if (count < 0)
        output_fail(scope, folder->path, errno);
    TextList names = {0};
    if (entries)
        scope_own(scope, entries, free);
    for (int i = 0; entries && i < count; i++) {
        const struct dirent *entry = scope_own(scope, entries[i], free);
        if (fnmatch(pattern, entry->d_name, 0) == 0)
            PUSH(scope, names, entry->d_name);
    }
    return names;
}

static bool fits(const char *name, const char *const *patterns)
{
    for (; *patterns; patterns++)
        if (fnmatch(*patterns, name, 0) == 0)
            return true;
    return false;
}

static Survey survey(Scope *scope, const Folder *folder)
{
    EarlierSummary summary = earlier_summary_read(scope, folder_file(scope, folder, SUMMARY_NAME));
    Survey found = {.ours = summary.ours,
                    .done = summary.done,
                    .same_request = text_equal(summary.request, folder->request.hex),
                    .same_model = text_equal(summary.model, folder->model.hex)};
    TextList names = folder_names(scope, folder, "*");
    EACH (name, names) {
        struct stat status;
        bool empty = stat(folder_file(scope, folder, *name), &status) == 0 &&
                     S_ISREG(status.st_mode) && !status.st_size;
        found.has_checkpoint |= text_equal(*name, CHECKPOINT_NAME);
        if (fits(*name, result_names) || text_equal(*name, SUMMARY_NAME))
            found.result = found.result ? found.result : *name;
        else if (!empty && !fits(*name, companions))
            found.stranger = found.stranger ? found.stranger : *name;
    }
    return found;
}

static void close_descriptor(void *object)
{
    close(*(int *)object);
}

/* The lock goes with the process, however that ends. Some file systems have none to give. */
static void lock(const Folder *folder)
{
    int *descriptor = NEW(folder->scope, int, 1);
    *descriptor = open(folder->path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (*descriptor < 0)
        output_fail(folder->scope, folder->path, errno);
    scope_own(folder->scope, descriptor, close_descriptor);
    if (flock(*descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        reject(folder->scope, (Place){.file = folder->path},
               "another run is writing here; wait for it, or choose another folder with --out");
}

static bool are_one_file(const char *a, const char *b)
{
    struct stat first, second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

/* Rejects a folder in which a result would replace a file that the case reads. */
static void protect_inputs(Scope *scope, const Folder *folder)
{
    const Input *start = folder->source->start_from;
    const char *source = start ? case_path(scope, &folder->source->physics.common, start) : "";
    for (const char *const *name = result_names; *name; name++) {
        const char *path = folder_file(scope, folder, *name);
        bool needed = are_one_file(path, source) || are_one_file(folder->path, source);
        EACH (file, folder->fingerprint.files)
            needed |= are_one_file(path, *file);
        if (needed)
            reject(scope, (Place){.file = folder->path},
                   "the case reads '%s', which its results would replace; choose another folder "
                   "with --out",
                   *name);
    }
}

/* Rejects a folder whose contents the user may want to keep. */
static void require_replaceable(const Folder *folder, Survey found)
{
    Scope *scope = folder->scope;
    Place place = {.file = folder->path};
    if (!found.ours && found.result)
        reject(scope, place,
               "this is no folder of monocor's, and its '%s' would be lost; choose another folder "
               "with --out",
               found.result);
    if (!found.ours && found.stranger && !folder->overwrite)
        reject(scope, place,
               "this is no folder of monocor's, as it holds '%s'; choose another folder with "
               "--out, or add --overwrite to write beside it",
               found.stranger);
    if (!found.ours || folder->overwrite || (folder->resume && found.same_model && !found.done))
        return;
    if (folder->resume)
        reject(scope, place,
               "the results here have no checkpoint to resume; add --overwrite to solve from the "
               "start, or choose another folder with --out");
    if (!found.same_request)
        reject(scope, place,
               "this holds the results of another case, setting or version; choose another folder "
               "with --out, or add --overwrite to replace them%s",
               found.same_model && found.has_checkpoint ? ", or --resume to continue them" : "");
    if (found.has_checkpoint && !found.done)
        reject(scope, place,
               "this holds an unfinished run of the case; add --resume to continue it, or "
               "--overwrite to start again");
    tell(scope, MC_NOTE, "replacing the results of the same case in %s", folder->path);
}

static void remove_fitting(Scope *scope, const Folder *folder, const char *pattern)
{
    TextList names = folder_names(scope, folder, pattern);
    EACH (name, names)
        if (unlink(folder_file(scope, folder, *name)) != 0)
            output_fail(scope, folder_file(scope, folder, *name), errno);
}

static void set_room_aside(Scope *scope, const Folder *folder)
{
    int descriptor =
        open(folder_file(scope, folder, SPARE), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor < 0)
        return; /* the first real file will say why */
    posix_fallocate(descriptor, 0, SPARE_BYTES);
    close(descriptor);
}

void folder_release_room(const Folder *folder)
{
    if (comm_is_root())
        unlink(folder_file(folder->scope, folder, SPARE));
}

static void release_room(void *path)
{
    unlink(path);
}

static Digest digest_of(Scope *scope, const char *heading, const char *fingerprint)
{
    const char *text = text_format(scope, "%s\n%s", heading, fingerprint);
    return sha256(text, strlen(text));
}

static void claim(void *argument)
{
    Folder *folder = argument;
    Scope *scope = scope_child(folder->scope);
    output_make_folder(scope, folder->path);
    lock(folder);
    Survey found = survey(scope, folder);
    folder->continues = folder->resume && found.has_checkpoint;
    if (!folder->continues) {
        protect_inputs(scope, folder);
        require_replaceable(folder, found);
        for (const char *const *name = result_names; *name; name++)
            remove_fitting(scope, folder, *name);
    }
    remove_fitting(scope, folder, UNFINISHED);
    set_room_aside(scope, folder);
    scope_own(folder->scope, (char *)folder_file(folder->scope, folder, SPARE), release_room);
    scope_free(scope);
}

void folder_claim(Folder *folder)
{
    if (folder->claimed)
        return;
    Scope *scope = scope_child(folder->scope);
    Fingerprint fingerprint = folder->fingerprint =
        case_fingerprint(folder->scope, folder->source->document);
    folder->request =
        digest_of(scope, text_format(scope, "%s %s", MC_VERSION, folder->command), fingerprint.all);
    folder->model = digest_of(scope, folder->command, fingerprint.model);
    scope_free(scope);
    comm_on_root(claim, folder);
    folder->continues = comm_any(folder->continues);
    folder->claimed = true;
}
