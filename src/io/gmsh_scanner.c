#include "io/gmsh_scanner.h"

#include <errno.h>
#include <limits.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"

enum { WORD_SIZE = 128 };

Scanner scanner_start(Scope *scope, const char *path, const unsigned char *bytes, size_t size)
{
    return (Scanner){.scope = scope,
                     .at = bytes,
                     .end = bytes + size,
                     .line_start = bytes,
                     .line = 1,
                     .place.file = path,
                     .size_width = sizeof(int32_t)};
}

static void advance(Scanner *scanner)
{
    if (*scanner->at++ == '\n' && scanner->line && scanner->line < INT_MAX) {
        scanner->line++;
        scanner->line_start = scanner->at;
    }
}

static bool is_space(unsigned char c)
{
    return c == ' ' || c == '\n' || c == '\r' || c == '\t';
}

static void mark_place(Scanner *scanner)
{
    scanner->place.line = scanner->line;
    scanner->place.column = (int)(scanner->at - scanner->line_start + 1);
}

bool scanner_at_end(Scanner *scanner)
{
    while (scanner->at < scanner->end && is_space(*scanner->at))
        advance(scanner);
    return scanner->at == scanner->end;
}

static _Noreturn void reject_truncated(Scanner *scanner, const char *what)
{
    mark_place(scanner);
    reject(scanner->scope, scanner->place,
           "the file is truncated where %s should follow; copy or export it again", what);
}

static _Noreturn void reject_word(Scanner *scanner, const char *word, const char *what)
{
    if (scanner->at == scanner->end)
        reject_truncated(scanner, what);
    reject(scanner->scope, scanner->place, "found '%.40s'; %s should stand here", word, what);
}

void scanner_enter_binary(Scanner *scanner)
{
    while (scanner->at < scanner->end && *scanner->at++ != '\n')
        continue;
    scanner->binary = true;
    scanner->line = scanner->place.line = 0;
}

/* Made printable. The caller will find no meaning in one that is too long, and so was cut. */
static void read_word(Scanner *scanner, const char *what, char word[WORD_SIZE])
{
    if (scanner_at_end(scanner))
        reject_truncated(scanner, what);
    mark_place(scanner);
    int length = 0;
    for (; scanner->at < scanner->end && !is_space(*scanner->at); scanner->at++)
        if (length < WORD_SIZE - 1)
            word[length++] = *scanner->at > ' ' && *scanner->at <= '~' ? (char)*scanner->at : '?';
        else
            word[length - 1] = '?';
    word[length] = '\0';
}

const char *scan_word(Scanner *scanner, const char *what)
{
    char word[WORD_SIZE];
    read_word(scanner, what, word);
    return text_format(scanner->scope, "%s", word);
}

void scan_expect(Scanner *scanner, const char *word)
{
    char found[WORD_SIZE];
    scanner->binary = false;
    read_word(scanner, word, found);
    if (!text_equal(found, word))
        reject_word(scanner, found, word);
}

void scan_past(Scanner *scanner, const char *word)
{
    size_t length = strlen(word);
    for (; (size_t)(scanner->end - scanner->at) >= length; advance(scanner))
        if (scanner->at[-1] == '\n' && memcmp(scanner->at, word, length) == 0) {
            scanner->at += length;
            return;
        }
    reject_truncated(scanner, word);
}

const char *scan_name(Scanner *scanner)
{
    const unsigned char *stop = memchr(scanner->at, '\n', (size_t)(scanner->end - scanner->at));
    if (!stop)
        reject_truncated(scanner, "a name");
    const unsigned char *open = memchr(scanner->at, '"', (size_t)(stop - scanner->at));
    const unsigned char *close = memrchr(scanner->at, '"', (size_t)(stop - scanner->at));
    mark_place(scanner);
    if (!open || close == open)
        reject(scanner->scope, scanner->place,
               "the group's name is missing; give it in double quotes");
    scanner->at = stop;
    size_t length = (size_t)(close - open - 1);
    return memcpy(NEW(scanner->scope, char, length + 1), open + 1, length);
}

static void read_raw(Scanner *scanner, const char *what, void *value, size_t width)
{
    if ((size_t)(scanner->end - scanner->at) < width)
        reject_truncated(scanner, what);
    for (size_t i = 0; i < width; i++)
        ((unsigned char *)value)[i] = scanner->at[scanner->swapped ? width - 1 - i : i];
    scanner->at += width;
}

static long read_integer(Scanner *scanner, const char *what, int width, long least, long most)
{
    long value;
    if (!scanner->binary) {
        char word[WORD_SIZE], *rest;
        read_word(scanner, what, word);
        errno = 0;
        value = strtol(word, &rest, 10);
        if (*rest || errno)
            reject_word(scanner, word, what);
    } else if (width == sizeof(int32_t)) {
        int32_t narrow;
        read_raw(scanner, what, &narrow, sizeof narrow);
        value = narrow;
    } else {
        int64_t wide;
        read_raw(scanner, what, &wide, sizeof wide);
        value = wide;
    }
    if (value < least || value > most)
        reject(scanner->scope, scanner->place, "%ld is out of range; %s should stand here", value,
               what);
    return value;
}

int scan_int(Scanner *scanner, const char *what)
{
    return (int)read_integer(scanner, what, sizeof(int32_t), -INT_MAX, INT_MAX);
}

long scan_size(Scanner *scanner, const char *what)
{
    return read_integer(scanner, what, scanner->size_width, 0, LONG_MAX);
}

int scan_count(Scanner *scanner, const char *what)
{
    long count = scan_size(scanner, what);
    if (count > scanner->end - scanner->at || count > INT_MAX / 2)
        reject(
            scanner->scope, scanner->place,
            "%s is %ld, which is more than the file holds; it is truncated or damaged, so copy or "
            "export it again",
            what, count);
    return (int)count;
}

double scan_real(Scanner *scanner, const char *what)
{
    double value;
    if (scanner->binary) {
        read_raw(scanner, what, &value, sizeof value);
        return value;
    }
    char word[WORD_SIZE], *rest;
    read_word(scanner, what, word);
    value = strtod(word, &rest);
    if (*rest)
        reject_word(scanner, word, what);
    return value;
}
