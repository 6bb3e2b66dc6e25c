#include "io/output.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/text.h"

void output_fail(Scope *scope, const char *path, int error)
{
    bool full = error == ENOSPC || error == EDQUOT || error == EFBIG;
    fail(scope, MC_FAILED, "cannot write '%s': %s; %schoose another place for the results", path,
         strerror(error), full ? "make room, or " : "");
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

void output_make_folder(Scope *scope, const char *path)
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

void output_write(Scope *scope, const char *path, const char *text)
{
    const char *draft = text_format(scope, "%s.%ld.part", path, (long)getpid());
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

int utf8_decode(const char *bytes, unsigned *point)
{
    static const unsigned least_code[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *text = (const unsigned char *)bytes;
    *point = *text;
    if (*text < 0x80)
        return 1;
    if (*text < 0xc0 || *text >= 0xf8)
        return 0;
    int length = *text < 0xe0 ? 2 : *text < 0xf0 ? 3 : 4;
    unsigned code = *text & (0x7fU >> length);
    for (int i = 1; i < length; i++) {
        if (text[i] >> 6 != 2)
            return 0;
        code = code << 6 | (text[i] & 0x3fU);
    }
    *point = code;
    bool surrogate = code >= 0xd800 && code <= 0xdfff;
    return code >= least_code[length] && code <= 0x10ffff && !surrogate ? length : 0;
}

int utf8_count(const char *text)
{
    int count = 0;
    for (; *text; text++)
        count += (unsigned char)*text >> 6 != 2;
    return count;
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
