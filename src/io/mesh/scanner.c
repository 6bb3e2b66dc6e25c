#include "io/mesh/scanner.h"

#include <errno.h>
#include <limits.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "mesh/draft.h"

Scanner scanner_start(Scope *scope, const char *path, const unsigned char *bytes, size_t size)
{
    size_t mark = size >= 3 && memcmp(bytes, "\xef\xbb\xbf", 3) == 0 ? 3 : 0;
    return (Scanner){.scope = scope,
                     .at = bytes + mark,
                     .end = bytes + size,
                     .line_start = bytes + mark,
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
    ptrdiff_t column = scanner->at - scanner->line_start + 1;
    scanner->place.column = column < INT_MAX ? (int)column : 0;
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

static bool ends_word(const Scanner *scanner)
{
    return scanner->at == scanner->end || is_space(*scanner->at) ||
           (scanner->in_row && *scanner->at == '#');
}

/* Skips spaces, but no line end. */
static bool ends_row(Scanner *scanner)
{
    while (scanner->at < scanner->end && is_space(*scanner->at) && *scanner->at != '\n')
        scanner->at++;
    return ends_word(scanner);
}

/* Characters that cannot be printed become question marks. */
void scan_word_into(Scanner *scanner, const char *what, char word[WORD_SIZE])
{
    if (scanner->in_row && ends_row(scanner) && scanner->at < scanner->end) {
        mark_place(scanner);
        reject(scanner->scope, scanner->place, "the line ends too soon; %s should stand here",
               what);
    }
    if (scanner_at_end(scanner))
        reject_truncated(scanner, what);
    mark_place(scanner);
    int length = 0;
    for (; !ends_word(scanner) && length < WORD_SIZE - 1; scanner->at++)
        word[length++] = *scanner->at > ' ' && *scanner->at <= '~' ? (char)*scanner->at : '?';
    word[length] = '\0';
    if (!ends_word(scanner))
        reject_word(scanner, word, what);
}

const char *scan_word(Scanner *scanner, const char *what)
{
    char word[WORD_SIZE];
    scan_word_into(scanner, what, word);
    return text_format(scanner->scope, "%s", word);
}

void scan_expect(Scanner *scanner, const char *word)
{
    char found[WORD_SIZE];
    scanner->binary = false;
    scan_word_into(scanner, word, found);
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

static long read_integer(Scanner *scanner, const char *what, int width, long min, long max)
{
    long value;
    if (!scanner->binary) {
        char word[WORD_SIZE], *rest;
        scan_word_into(scanner, what, word);
        errno = 0;
        value = strtol(word, &rest, 10);
        double real = *rest ? text_number(scanner->scope, word) : NAN; /* a whole one, as in 1.0 */
        if (real == floor(real) && fabs(real) <= INT_MAX)
            value = (long)real;
        else if (*rest || errno)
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
    if (value < min || value > max)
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
    if (count > scanner->end - scanner->at)
        reject(
            scanner->scope, scanner->place,
            "%s is %ld, which is more than the file holds; it is truncated or damaged, so copy or "
            "export it again",
            what, count);
    if (count > MAX_LISTED)
        reject(scanner->scope, scanner->place, "%s is %ld; use at most %d", what, count,
               MAX_LISTED);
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
    scan_word_into(scanner, what, word);
    value = strtod(word, &rest);
    if (*rest)
        reject_word(scanner, word, what);
    return value;
}

double scan_finite(Scanner *scanner, const char *what)
{
    double value = scan_real(scanner, what);
    if (!isfinite(value))
        reject(scanner->scope, scanner->place, "found %g; %s should stand here, and be finite",
               value, what);
    return value;
}

bool scanner_next_row(Scanner *scanner)
{
    if (scanner->binary)
        return scanner->at < scanner->end;
    for (bool leave = scanner->in_row;; leave = true) {
        while (leave && scanner->at < scanner->end && *scanner->at != '\n')
            scanner->at++;
        if (scanner_at_end(scanner))
            return false;
        if (*scanner->at != '#')
            break;
    }
    mark_place(scanner);
    scanner->in_row = true;
    return true;
}

void scan_row(Scanner *scanner, const char *what)
{
    if (!scanner_next_row(scanner))
        reject_truncated(scanner, what);
}

int scanner_row_length(const Scanner *scanner)
{
    Scanner ahead = *scanner;
    int count = 0;
    for (; count < INT_MAX && !ends_row(&ahead); count++)
        while (!ends_word(&ahead))
            ahead.at++;
    return count;
}

void scan_row_end(Scanner *scanner)
{
    if (scanner->binary || ends_row(scanner))
        return;
    const char *word = scan_word(scanner, "the end of the line");
    reject(scanner->scope, scanner->place, "found '%.40s'; the line should end here", word);
}

void scan_last_row(Scanner *scanner, int declared)
{
    if (scanner->binary) { /* Chaste signs a binary file with a comment */
        scanner->binary = scanner->in_row = false;
    } else if (scanner->at == scanner->end) {
        tell(scanner->scope, MC_WARNING,
             "%s: the last line has no line end; check that its last number is whole",
             place_text(scanner->scope, scanner->place));
    }
    if (scanner_next_row(scanner))
        reject(scanner->scope, scanner->place,
               "there are more than the %d rows that the header declares; correct its count",
               declared);
}
