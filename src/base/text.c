#include "base/text.h"

#include <ctype.h>
#include <locale.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <wctype.h>

enum { MAX_WORD_LENGTH = 63 };

bool text_equal(const char *a, const char *b)
{
    return strcmp(a, b) == 0;
}

int utf8_decode(const char *bytes, unsigned *point)
{
    static const unsigned min_code[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *text = (const unsigned char *)bytes;
    *point = *text;
    if (*text < 0x80)
        return 1;
    if (*text < 0xc0 || *text >= 0xf8)
        return 0;
    int length = 2 + (*text >= 0xe0) + (*text >= 0xf0);
    unsigned code = *text & (0x7fU >> length);
    for (int i = 1; i < length; i++) {
        if (text[i] >> 6 != 2)
            return 0;
        code = code << 6 | (text[i] & 0x3fU);
    }
    *point = code;
    bool surrogate = code >= 0xd800 && code <= 0xdfff;
    return code >= min_code[length] && code <= 0x10ffff && !surrogate ? length : 0;
}

int utf8_count(const char *text)
{
    int count = 0;
    for (; *text; text++)
        count += (unsigned char)*text >> 6 != 2;
    return count;
}

bool is_typeset_space(unsigned point)
{
    return point == 0x00a0 || (point >= 0x2000 && point <= 0x200a) || point == 0x202f ||
           point == 0x205f || point == 0x3000;
}

/* Takes one character, or one stray byte, and returns it in lower case. */
static unsigned take_folded(const char **text)
{
    unsigned point;
    int length = utf8_decode(*text, &point);
    *text += length ? length : 1;
    if (point < 0x80 || !length)
        return point >= 'A' && point <= 'Z' ? point + ('a' - 'A') : point;
    locale_t unicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
    if (unicode) {
        point = towlower_l(point, unicode);
        freelocale(unicode);
    }
    return point;
}

bool text_alike(const char *a, const char *b)
{
    while (*a && *b)
        if (take_folded(&a) != take_folded(&b))
            return false;
    return *a == *b;
}

int text_pick(Scope *scope, const char *word, TextList names, Place place)
{
    bool exact = text_among(word, names.items, names.count);
    int found = -1;
    for (int i = 0; i < names.count; i++) {
        if (!(exact ? text_equal : text_alike)(word, names.items[i]))
            continue;
        if (found >= 0)
            reject(scope, place, "'%s' could be '%s' or '%s'; %s", word, names.items[found],
                   names.items[i],
                   text_equal(names.items[found], names.items[i])
                       ? "rename one of them"
                       : "write its letters as they are");
        found = i;
    }
    return found;
}

double text_number(Scope *scope, const char *text)
{
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain)
        fail(scope, MC_FAILED, "out of memory while reading a number");
    char *end;
    double number = strtod_l(text, &end, plain);
    freelocale(plain);
    return end == text || *end ? NAN : number;
}

char *text_of_number(Scope *scope, double number)
{
    char *text = text_format(scope, "%.17g", number), *mark = strchr(text, ',');
    if (mark) /* the locale's own decimal mark */
        *mark = '.';
    return text;
}

bool text_among(const char *word, const char *const *words, int count)
{
    for (int i = 0; i < count; i++)
        if (text_equal(word, words[i]))
            return true;
    return false;
}

char *text_format(Scope *scope, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *text = NEW(scope, char, size);
    va_start(arguments, format);
    vsnprintf(text, size, format, arguments);
    va_end(arguments);
    return text;
}

char *place_text(Scope *scope, Place place)
{
    if (!place.line)
        return text_format(scope, "%s", place.file ? place.file : "");
    return text_format(scope, "%s:%d:%d", place.file, place.line, place.column);
}

char *text_join(Scope *scope, TextList words, const char *separator)
{
    size_t size = 1, used = 0;
    EACH (word, words)
        size += strlen(*word) + strlen(separator);
    char *text = NEW(scope, char, size);
    for (int i = 0; i < words.count; i++)
        used +=
            (size_t)snprintf(text + used, size - used, "%s%s", i ? separator : "", words.items[i]);
    return text;
}

static int min(int a, int b)
{
    return a < b ? a : b;
}

/* Edits that turn a into b, ignoring case and counting a swap of neighbours as one. */
static int edit_distance(const char *a, const char *b)
{
    int rows = (int)strnlen(a, MAX_WORD_LENGTH), columns = (int)strnlen(b, MAX_WORD_LENGTH);
    int cost[MAX_WORD_LENGTH + 1][MAX_WORD_LENGTH + 1] = {{0}};
    for (int i = 0; i <= rows; i++)
        for (int j = 0; j <= columns; j++) {
            if (!i || !j) {
                cost[i][j] = i + j;
                continue;
            }
            bool differ = tolower((unsigned char)a[i - 1]) != tolower((unsigned char)b[j - 1]);
            cost[i][j] = min(min(cost[i - 1][j], cost[i][j - 1]) + 1, cost[i - 1][j - 1] + differ);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                cost[i][j] = min(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    return cost[rows][columns];
}

char *text_advice(Scope *scope, const char *word, TextList choices)
{
    const char *nearest = NULL;
    int limit = 1 + ((int)strnlen(word, MAX_WORD_LENGTH) + 1) / 3;
    EACH (choice, choices) {
        int distance = edit_distance(word, *choice);
        if (distance < limit) {
            limit = distance;
            nearest = *choice;
        }
    }
    if (nearest)
        return text_format(scope, "did you mean '%s'?", nearest);
    if (!choices.count)
        return text_format(scope, "there is none to choose from");
    return text_format(scope, "use one of: %s", text_join(scope, choices, ", "));
}
