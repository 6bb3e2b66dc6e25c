#include "io/output.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/comm.h"
#include "base/text.h"

void output_fail(Scope *scope, const char *path, int error)
{
    bool full = error == ENOSPC || error == EDQUOT || error == EFBIG;
    fail(scope, MC_FAILED, "cannot write '%s': %s; %schoose another place for the results", path,
         strerror(error), full ? "make room, or " : "");
}

void output_reject_changed(Scope *scope, const char *path, const char *cause)
{
    reject(scope, (Place){.file = path},
           "the run cannot go on in this file: %s; put it back, or give the case another folder "
           "and 'start_from'",
           cause ? cause : "it has changed since the checkpoint");
}

static void make_one_folder(Scope *scope, const char *path)
{
    if (mkdir(path, 0777) == 0)
        return;
    int error = errno;
    struct stat status;
    if (stat(path, &status) != 0)
        output_fail(scope, path, error);
    if (!S_ISDIR(status.st_mode))
        output_fail(scope, path, ENOTDIR);
}

static void make_with_parents(Scope *scope, const char *path)
{
    char *parent = text_format(scope, "%s", path);
    for (char *slash = strchr(parent + (*path == '/'), '/'); slash;
         slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        make_one_folder(scope, parent);
        *slash = '/';
    }
    make_one_folder(scope, path);
}

void output_make_folder(Scope *scope, const char *path)
{
    if (comm_is_root())
        make_with_parents(scope, path);
    comm_check_errors();
}

static void replace_file(Scope *scope, const char *path, const char *text)
{
    const char *draft = text_format(scope, "%s.monocor-%ld.part", path, (long)getpid());
    int descriptor = open(draft, O_WRONLY | O_CREAT | O_TRUNC | O_NOFOLLOW | O_CLOEXEC, 0666);
    if (descriptor < 0)
        output_fail(scope, path, errno);
    int error = dprintf(descriptor, "%s", text) < 0 || fsync(descriptor) != 0 ? errno : 0;
    if (close(descriptor) != 0 && !error)
        error = errno;
    if (!error && rename(draft, path) != 0)
        error = errno;
    if (error) {
        unlink(draft);
        output_fail(scope, path, error);
    }
}

void output_write(Scope *scope, const char *path, const char *text)
{
    if (comm_is_root())
        replace_file(scope, path, text);
    comm_check_errors();
}

char *json_quote(Scope *scope, const char *text)
{
    enum { ESCAPE_SIZE = sizeof "\\ufffd" };
    char *quoted = scope_allocate(scope, strlen(text) + 1, ESCAPE_SIZE), *end = quoted;
    *end++ = '"';
    for (const unsigned char *next = (const unsigned char *)text; *next;) {
        unsigned code;
        int length = utf8_decode((const char *)next, &code);
        if (!length || *next < ' ') {
            end += snprintf(end, ESCAPE_SIZE, "\\u%04x", length ? *next : 0xfffdU);
            next++;
            continue;
        }
        if (*next == '"' || *next == '\\')
            *end++ = '\\';
        end = mempcpy(end, next, (size_t)length);
        next += length;
    }
    *end = '"';
    return quoted;
}
