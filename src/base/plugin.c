#include "base/plugin.h"

#include <dlfcn.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

bool backend_is_built(void)
{
    return backend_image_size > 0;
}

/* The file stays open, since the loader would take another of the same name for this one. */
const Backend *backend_load(Scope *scope)
{
    static const Backend *loaded;
    if (loaded)
        return loaded;
    if (!backend_is_built())
        fail(scope, MC_BAD_INPUT,
             "this monocor was built without PETSc and MPI; install them and METIS, and build it "
             "again");
    int file = memfd_create("monocor-backend", MFD_CLOEXEC);
    if (file < 0 || write(file, backend_image, backend_image_size) != (ssize_t)backend_image_size)
        fail(scope, MC_FAILED, "cannot unpack the code that calls PETSc: %s", strerror(errno));
    char path[sizeof "/proc/self/fd/2147483647"];
    snprintf(path, sizeof path, "/proc/self/fd/%d", file);
    void *library = dlopen(path, RTLD_NOW | RTLD_GLOBAL); /* as MPI's own plug-ins need */
    const Backend *backend = library ? dlsym(library, "monocor_backend") : NULL;
    if (!backend) {
        close(file);
        fail(scope, MC_FAILED, "cannot load PETSc and MPI: %s; install what is missing", dlerror());
    }
    return loaded = backend;
}
