#include "io/mesh/mesh_output.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/text.h"
#include "io/output.h"

void pending_file_fail(const PendingFile *file, int error)
{
    fail(
        file->scope, MC_FAILED,
        "%s: cannot write the file (%s); it needs a folder that can be written, with room to spare",
        file->path, strerror(error ? error : EIO));
}

static void release(void *object)
{
    const PendingFile *file = object;
    close(file->descriptor);
    if (!file->committed)
        unlink(file->temporary);
}

static const char *resolved(const PendingFile *file, const char *path)
{
    char *absolute = realpath(path, NULL);
    if (!absolute)
        pending_file_fail(file, errno);
    return scope_own(file->scope, absolute, free);
}

static const char *folder_of(const PendingFile *file, const char *path)
{
    const char *slash = strrchr(path, '/');
    return resolved(file,
                    slash ? text_format(file->scope, "%.*s/", (int)(slash - path), path) : ".");
}

PendingFile *pending_file_create(Scope *scope, const char *path)
{
    PendingFile *file = NEW(scope, PendingFile, 1);
    file->scope = scope;
    file->path = file->target = text_format(scope, "%s", path);
    struct stat status;
    if (stat(path, &status) == 0) {
        if (!S_ISREG(status.st_mode))
            fail(scope, MC_FAILED, "cannot write '%s': it is a folder or a device; name a file",
                 path);
        if (access(path, W_OK) != 0)
            pending_file_fail(file, errno);
        file->target = resolved(file, path);
    }
    const char *folder = folder_of(file, file->target);
    for (int trial = 0;; trial++) {
        file->temporary = text_format(scope, "%s/.monocor-%ld-%d.part", folder[1] ? folder : "",
                                      (long)getpid(), trial);
        file->descriptor = open(file->temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (file->descriptor >= 0)
            return scope_own(scope, file, release);
        if (errno != EEXIST)
            pending_file_fail(file, errno);
    }
}

void pending_file_commit(PendingFile *file)
{
    if (fsync(file->descriptor) != 0 || rename(file->temporary, file->target) != 0)
        pending_file_fail(file, errno);
    file->committed = true;
}

static bool is_taken(const IdPool *pool, long id)
{
    EACH (taken, pool->taken)
        if (*taken == id)
            return true;
    return false;
}

static bool is_wanted(const Mesh *mesh, long id)
{
    EACH (region, mesh->regions)
        if (region->id == id)
            return true;
    EACH (boundary, mesh->boundaries)
        if (boundary->id == id)
            return true;
    return false;
}

int id_pool_fresh(IdPool *pool)
{
    do
        pool->last_fresh++;
    while (is_wanted(pool->mesh, pool->last_fresh));
    return pool->last_fresh;
}

int id_pool_claim(IdPool *pool, long id, const char *name)
{
    if (id >= pool->min && id <= INT_MAX && !is_taken(pool, id)) {
        PUSH(pool->file->scope, pool->taken, (int)id);
        return (int)id;
    }
    int fresh = id_pool_fresh(pool);
    tell(pool->file->scope, MC_NOTE, "%s: '%s' has the id %d there, since %ld is not available",
         pool->file->path, name, fresh, id);
    return fresh;
}
