#include "io/mesh/mesh_input.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <strings.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/text.h"
#include "io/mesh/netcdf_input.h"
#include "io/text_file.h"

/* Of any file but netCDF, whose results are not read. */
static const size_t MAX_BYTES = (size_t)8 << 30;

static void unmap(void *object)
{
    const Content *content = object;
    munmap((void *)content->bytes, content->size);
}

/* Mapping leaves a large file's results on disk. */
const char *content_try(Scope *scope, const char *path, Content *content)
{
    struct stat status;
    if (stat(path, &status) != 0)
        return strerror(errno);
    if (!S_ISREG(status.st_mode))
        return S_ISDIR(status.st_mode) ? "it is a folder" : "it is not a regular file";
    if (!status.st_size)
        return "it is empty";
    Content *mapping = NEW(scope, Content, 1);
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return strerror(errno);
    unsigned char start[4] = {0};
    mapping->size = (size_t)status.st_size;
    bool excessive = mapping->size > MAX_BYTES && read(descriptor, start, sizeof start) >= 0 &&
                     !netcdf_recognised(start, sizeof start);
    mapping->bytes =
        excessive ? MAP_FAILED : mmap(NULL, mapping->size, PROT_READ, MAP_PRIVATE, descriptor, 0);
    int error = errno;
    close(descriptor);
    if (mapping->bytes == MAP_FAILED)
        return excessive ? "it is over the limit of 8 GiB" : strerror(error);
    *content = *(Content *)scope_own(scope, mapping, unmap);
    return NULL;
}

/* Text whose lines all end in a carriage return alone gets line feeds in their place. */
static Content with_line_feeds(Scope *scope, Content content)
{
    if (!content.size || memchr(content.bytes, '\n', content.size) ||
        memchr(content.bytes, '\0', content.size))
        return content;
    unsigned char *bytes = NEW(scope, unsigned char, content.size);
    for (size_t i = 0; i < content.size; i++)
        bytes[i] = content.bytes[i] == '\r' ? '\n' : content.bytes[i];
    return (Content){bytes, content.size};
}

Content content_of(Scope *scope, NamedFile file, const char *role, const char *advice)
{
    Content content = {0};
    const char *problem = content_try(scope, file.path, &content);
    if (problem && file.wanted_at.file)
        reject(scope, file.wanted_at, "cannot read %s '%s': %s; %s", role, file.path, problem,
               advice);
    if (problem)
        reject(scope, (Place){.file = file.path}, "cannot read %s: %s; %s", role, problem, advice);
    if (content.size < 2 ||
        (memcmp(content.bytes, "\xff\xfe", 2) != 0 && memcmp(content.bytes, "\xfe\xff", 2) != 0))
        return with_line_feeds(scope, content);
    const char *text = text_decode(scope, file.path, (const char *)content.bytes, content.size,
                                   (TextKind){"a mesh in UTF-16", 1024})
                           .text;
    return with_line_feeds(scope, (Content){(const unsigned char *)text, strlen(text)});
}

Scanner scanner_of(Scope *scope, NamedFile file, const char *role, const char *advice)
{
    Content content = content_of(scope, file, role, advice);
    return scanner_start(scope, file.path, content.bytes, content.size);
}

/* From the last dot of the file's own name, or else empty. */
static const char *ending_of(const char *path)
{
    const char *point = strrchr(path, '.');
    return point && !strchr(point, '/') ? point : strchr(path, '\0');
}

bool path_ends_in(const char *path, const char *const *endings)
{
    while (*endings && strcasecmp(ending_of(path), *endings) != 0)
        endings++;
    return *endings != NULL;
}

const char *path_beside(Scope *scope, const char *path, const char *ending)
{
    const char *own = ending_of(path);
    char *other = text_format(scope, "%.*s%s", (int)(own - path), path, ending);
    bool in_capitals = *own && isupper((unsigned char)own[1]);
    if (in_capitals)
        for (char *c = other + (own - path); *c; c++)
            *c = (char)toupper((unsigned char)*c);
    return other;
}

/* A broken link counts, so that it is reported and not skipped. */
bool path_exists(const char *path)
{
    struct stat status;
    return lstat(path, &status) == 0;
}

bool path_is_file(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && !S_ISDIR(status.st_mode);
}

int scan_node(Scanner *in, const Draft *draft, int base)
{
    long number = scan_int(in, "a node's number");
    if (number < base || number - base >= draft->nodes.count)
        reject(in->scope, in->place, "there is no node %ld; the mesh has nodes %d to %d", number,
               base, base + draft->nodes.count - 1);
    return (int)(number - base);
}
