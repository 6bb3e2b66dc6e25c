#include "expr/kernel/cache.h"

#include <dirent.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "base/sha256.h"
#include "base/text.h"

enum { LINE_SIZE = 8192 };

static const char *setting(const char *name)
{
    const char *value = getenv(name);
    return value && *value ? value : NULL;
}

static bool is_private(const struct stat *status)
{
    return status->st_uid == geteuid() && !(status->st_mode & (S_IWGRP | S_IWOTH));
}

static char *preferred_folder(Scope *scope)
{
    const char *own = setting("MONOCOR_CACHE"), *caches = setting("XDG_CACHE_HOME");
    const char *home = setting("HOME");
    if (own)
        return text_format(scope, "%s", own);
    if (caches)
        return text_format(scope, "%s/monocor", caches);
    return home ? text_format(scope, "%s/.cache/monocor", home) : NULL;
}

static void make_folders(char *path)
{
    for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(path, S_IRWXU);
        *slash = '/';
    }
    mkdir(path, S_IRWXU);
}

const char *cache_folder(Scope *scope)
{
    char *path = preferred_folder(scope);
    if (!path)
        return NULL;
    make_folders(path);
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISDIR(status.st_mode))
        return NULL;
    if (is_private(&status))
        return path;
    tell(scope, MC_WARNING,
         "others can write to %s, so kernels are not cached there; set MONOCOR_CACHE to a folder "
         "of your own",
         path);
    return NULL;
}

static void remove_folder(void *path)
{
    DIR *folder = opendir(path);
    if (folder) {
        for (const struct dirent *file; (file = readdir(folder));)
            unlinkat(dirfd(folder), file->d_name, 0);
        closedir(folder);
    }
    rmdir(path);
}

const char *private_folder(Scope *scope, const char *parent)
{
    if (!parent)
        parent = setting("TMPDIR");
    char *path = text_format(scope, "%s/monocor-XXXXXX", parent ? parent : "/tmp");
    return mkdtemp(path) ? scope_own(scope, path, remove_folder) : NULL;
}

static void close_file(void *file)
{
    fclose(file);
}

static FILE *open_file(Scope *scope, const char *path, const char *mode)
{
    FILE *file = fopen(path, mode);
    return file ? scope_own(scope, file, close_file) : NULL;
}

static bool names_processor(const char *line)
{
    static const char *const KEYS[] = {"vendor_id", "cpu family", "model", "flags",
                                       "Features",  "CPU ",       "cpu\t", "isa"};
    for (int i = 0; i < COUNT(KEYS); i++)
        if (strncmp(line, KEYS[i], strlen(KEYS[i])) == 0)
            return true;
    return false;
}

const char *host_description(Scope *scope)
{
    TextList facts = {0};
    char line[LINE_SIZE];
    FILE *file = open_file(scope, "/proc/cpuinfo", "re");
    while (file && fgets(line, sizeof line, file) && *line != '\n')
        if (names_processor(line))
            PUSH(scope, facts, text_format(scope, "%s", line));
    struct utsname host;
    if (!facts.count && uname(&host) == 0)
        PUSH(scope, facts, text_format(scope, "%s %s", host.machine, host.nodename));
#ifdef _CS_GNU_LIBC_VERSION
    if (confstr(_CS_GNU_LIBC_VERSION, line, sizeof line))
        PUSH(scope, facts, line);
#endif
    return text_join(scope, facts, "");
}

/* The contents of a regular file, or NULL. */
static const char *read_all(Scope *scope, const char *path, struct stat *status)
{
    if (stat(path, status) != 0 || !S_ISREG(status->st_mode))
        return NULL;
    size_t size = (size_t)status->st_size;
    char *contents = NEW(scope, char, size);
    FILE *file = open_file(scope, path, "rbe");
    return file && fread(contents, 1, size, file) == size ? contents : NULL;
}

/* Of the contents and the key together, so that a sound file under another key does not pass. */
static Digest seal_of(Scope *scope, const char *contents, size_t size, const char *key)
{
    const char *both = text_format(scope, "%s %s", sha256(contents, size).hex, key);
    return sha256(both, strlen(both));
}

bool cache_install(Scope *scope, const char *file, const char *entry, const char *key)
{
    struct stat status;
    const char *contents = read_all(scope, file, &status);
    FILE *end = contents ? fopen(file, "abe") : NULL;
    if (!end)
        return false;
    Digest digest = seal_of(scope, contents, (size_t)status.st_size, key);
    bool written = fputs(digest.hex, end) >= 0;
    return fclose(end) == 0 && written && chmod(file, S_IRWXU) == 0 && rename(file, entry) == 0;
}

bool cache_is_intact(Scope *scope, const char *entry, const char *key)
{
    struct stat status;
    const char *contents = read_all(scope, entry, &status);
    if (!contents || !is_private(&status) || status.st_size < DIGEST_LENGTH)
        return false;
    size_t size = (size_t)status.st_size - DIGEST_LENGTH;
    Digest digest = seal_of(scope, contents, size, key);
    return memcmp(digest.hex, contents + size, DIGEST_LENGTH) == 0;
}
