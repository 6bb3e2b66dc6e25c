#include "io/text_file.h"

#include <errno.h>
#include <iconv.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"

enum { END_OF_DOS_FILE = 0x1a };

static bool starts_with(const char *bytes, size_t size, const char *start, size_t length)
{
    return size >= length && memcmp(bytes, start, length) == 0;
}

static void refuse_other_formats(Scope *scope, const char *name, const char *bytes, size_t size,
                                 TextKind kind)
{
    static const struct {
        const char *start, *format;
    } formats[] = {{"PK\3\4", "a workbook, a document or a zip archive"},
                   {"\xd0\xcf\x11\xe0", "a workbook or a document"},
                   {"{\\rtf", "rich text"},
                   {"\x1f\x8b", "compressed"}};
    for (int i = 0; i < COUNT(formats); i++)
        if (starts_with(bytes, size, formats[i].start, strlen(formats[i].start)))
            reject(scope, (Place){name, 1, 1}, "this file is %s; save it as %s, in plain text",
                   formats[i].format, kind.name);
}

/* By the byte-order mark, or else by the zeros round a first character in ASCII. */
static const char *wide_encoding(const char *bytes, size_t size)
{
    if (size >= 4 && !bytes[0] && !bytes[1] && bytes[3])
        return "UTF-32BE";
    if (size >= 4 && bytes[0] && !bytes[2] && !bytes[3])
        return "UTF-32LE";
    if (starts_with(bytes, size, "\xfe\xff", 2) || (size >= 2 && !bytes[0] && bytes[1]))
        return "UTF-16BE";
    if (starts_with(bytes, size, "\xff\xfe", 2) || (size >= 2 && bytes[0] && !bytes[1]))
        return "UTF-16LE";
    return NULL;
}

/* The place that follows so many bytes of UTF-8. */
static Place place_after(const char *name, const char *text, size_t size)
{
    Place place = {name, 1, 1};
    for (size_t i = 0; i < size; i++)
        if (text[i] == '\r' || (text[i] == '\n' && (!i || text[i - 1] != '\r')))
            place = (Place){name, place.line + 1, 1};
        else
            place.column += text[i] != '\n' && (unsigned char)text[i] >> 6 != 2;
    return place;
}

typedef struct {
    char *text; /* may hold null characters, and has one more at its end */
    size_t size;
    bool whole; /* or else it stops at a byte that the encoding does not have */
} Converted;

static Converted convert(Scope *scope, const char *bytes, size_t size, const char *encoding)
{
    size_t room = 3 * size;
    char *text = NEW(scope, char, room + 1), *end = text, *next = (char *)bytes;
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        fail(scope, MC_FAILED, "this system cannot read %s; save the file in UTF-8", encoding);
    iconv(converter, &next, &size, &end, &room);
    iconv_close(converter);
    return (Converted){text, (size_t)(end - text), size == 0};
}

static Converted as_utf8(Scope *scope, const char *bytes, size_t size)
{
    Converted valid = {memcpy(NEW(scope, char, size + 1), bytes, size), 0, false};
    unsigned point;
    while (valid.size < size) {
        int length = utf8_decode(valid.text + valid.size, &point);
        if (!length)
            break;
        valid.size += (size_t)length;
    }
    valid.whole = valid.size == size;
    return valid;
}

static bool is_invisible(unsigned point)
{
    return point == 0xfeff || point == 0x2060 || point == 0x00ad ||
           (point >= 0x200b && point <= 0x200f) || (point >= 0x202a && point <= 0x202e);
}

/* In place. A file that was converted to CR LF twice has CR CR LF. */
static void tidy(char *text)
{
    char *end = text;
    for (const char *at = text; *at;) {
        unsigned point;
        int length = utf8_decode(at, &point);
        if (point == '\r' || point == 0x2028 || point == 0x2029) {
            length = strncmp(at, "\r\r\n", 3) == 0 ? 3 : strncmp(at, "\r\n", 2) == 0 ? 2 : length;
            *end++ = '\n';
        } else if (is_typeset_space(point)) {
            *end++ = ' ';
        } else if (!is_invisible(point) && (point != END_OF_DOS_FILE || at[1])) {
            end = (char *)memmove(end, at, (size_t)length) + length;
        }
        at += length;
    }
    *end = '\0';
}

Decoded text_decode(Scope *scope, const char *name, const char *bytes, size_t size, TextKind kind)
{
    if (size > (size_t)kind.max_mebibytes << 20)
        reject(scope, (Place){name, 0, 0}, "this is too large for %s; the limit is %d MiB",
               kind.name, kind.max_mebibytes);
    refuse_other_formats(scope, name, bytes, size, kind);
    const char *wide = wide_encoding(bytes, size);
    Converted read = wide ? convert(scope, bytes, size, wide) : as_utf8(scope, bytes, size);
    Place code_page = {0};
    if (!read.whole && !wide && !starts_with(bytes, size, "\xef\xbb\xbf", 3)) {
        code_page = place_after(name, read.text, read.size);
        read = convert(scope, bytes, size, "CP1252");
    }
    size_t sound = strnlen(read.text, read.size);
    if (sound < read.size)
        reject(scope, place_after(name, read.text, sound),
               "a null character shows that this is not text; give %s", kind.name);
    const char *bytewise = code_page.file ? "UTF-8 or Windows-1252" : "UTF-8";
    if (!read.whole)
        reject(scope, place_after(name, read.text, sound),
               "this character is not %s; save the file in UTF-8", wide ? wide : bytewise);
    tidy(read.text);
    return (Decoded){read.text, code_page};
}

static const char *advice_on_opening(const char *path, int error)
{
    if (error == EACCES)
        return "check the permissions";
    return strchr(path, '\\') ? "write a path with / between its parts" : "check the path";
}

/* It reads to the end or past the limit, since a pipe has no size. */
Decoded text_file_read(Scope *scope, const char *path, Place wanted_at, TextKind kind)
{
    Scope *scratch = scope_child(scope);
    size_t room = ((size_t)kind.max_mebibytes << 20) + 1;
    char *bytes = NEW(scratch, char, room);
    FILE *file = fopen(path, "rbe");
    size_t size = file ? fread(bytes, 1, room, file) : 0;
    int error = !file || ferror(file) ? errno : 0;
    if (file)
        fclose(file);
    if (error == EISDIR)
        reject(scope, wanted_at, "'%s' is a folder; name %s", path, kind.name);
    if (error)
        reject(scope, wanted_at, "cannot read '%s': %s; %s", path, strerror(error),
               advice_on_opening(path, error));
    Decoded decoded = text_decode(scope, path, bytes, size, kind);
    scope_free(scratch);
    return decoded;
}
