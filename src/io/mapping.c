#include "io/mapping.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

static void unmap(void *object)
{
    const Mapping *mapping = object;
    munmap((void *)mapping->bytes, mapping->size);
}

Mapping mapping_of(Scope *scope, const char *path)
{
    Mapping *mapping = NEW(scope, Mapping, 1);
    struct stat status;
    if (stat(path, &status) != 0)
        return (Mapping){.problem = strerror(errno)};
    if (!S_ISREG(status.st_mode))
        return (Mapping){.problem = S_ISDIR(status.st_mode) ? "it is a folder"
                                                            : "it is not a regular file"};
    if (!status.st_size)
        return (Mapping){.problem = "it is empty"};
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return (Mapping){.problem = strerror(errno)};
    void *bytes = mmap(NULL, (size_t)status.st_size, PROT_READ, MAP_PRIVATE, descriptor, 0);
    int error = errno;
    close(descriptor);
    if (bytes == MAP_FAILED)
        return (Mapping){.problem = strerror(error)};
    *mapping = (Mapping){bytes, (size_t)status.st_size, NULL};
    return *(Mapping *)scope_own(scope, mapping, unmap);
}
