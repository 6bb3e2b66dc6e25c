#include "base/text.h"

#include <ctype.h>
#include <locale.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_WORD = 63 };

bool text_equal(const char *a, const char *b)
{
    return strcmp(a, b) == 0;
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

static int least(int a, int b)
{
    return a < b ? a : b;
}

/* Edits that turn a into b, ignoring case and counting a swap of neighbours as one. */
static int edit_distance(const char *a, const char *b)
{
    int rows = (int)strnlen(a, LONGEST_WORD), columns = (int)strnlen(b, LONGEST_WORD);
    int cost[LONGEST_WORD + 1][LONGEST_WORD + 1] = {{0}};
    for (int i = 0; i <= rows; i++)
        for (int j = 0; j <= columns; j++) {
            if (!i || !j) {
                cost[i][j] = i + j;
                continue;
            }
            bool differ = tolower((unsigned char)a[i - 1]) != tolower((unsigned char)b[j - 1]);
            cost[i][j] =
                least(least(cost[i - 1][j], cost[i][j - 1]) + 1, cost[i - 1][j - 1] + differ);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                cost[i][j] = least(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    return cost[rows][columns];
}

char *text_advice(Scope *scope, const char *word, TextList choices)
{
    const char *nearest = NULL;
    int limit = 1 + ((int)strnlen(word, LONGEST_WORD) + 1) / 3;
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
