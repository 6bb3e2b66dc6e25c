#include "base/plugin.h"

#include <dlfcn.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/memory.h"

/* The address space of PETSc, MPI and their threads. MPI crashes if it cannot map them. */
static const double PLUGIN_BYTES = 350e6;

bool plugin_is_built(void)
{
    return plugin_image_size > 0;
}

/* The file stays open, since the loader would take another of the same name for this one. */
const Plugin *plugin_load(Scope *scope)
{
    static const Plugin *loaded;
    if (loaded)
        return loaded;
    if (!plugin_is_built())
        fail(scope, MC_BAD_INPUT,
             "this monocor was built without PETSc and MPI; install them and METIS, and build it "
             "again");
    memory_require(scope, PLUGIN_BYTES, (Place){0}, "PETSc and MPI", "raise the limit");
    int file = memfd_create("monocor-plugin", MFD_CLOEXEC);
    if (file < 0 || write(file, plugin_image, plugin_image_size) != (ssize_t)plugin_image_size)
        fail(scope, MC_FAILED, "cannot unpack the code that calls PETSc: %s", strerror(errno));
    char path[sizeof "/proc/self/fd/2147483647"];
    snprintf(path, sizeof path, "/proc/self/fd/%d", file);
    void *library = dlopen(path, RTLD_NOW | RTLD_GLOBAL); /* as MPI's own plug-ins need */
    const Plugin *plugin = library ? dlsym(library, "monocor_plugin") : NULL;
    if (!plugin) {
        close(file);
        fail(scope, MC_FAILED, "cannot load PETSc and MPI: %s; install what is missing", dlerror());
    }
    return loaded = plugin;
}
