#include "io/table/csv_number.h"

#include <math.h>
#include <string.h>

#include "base/spelling.h"
#include "base/text.h"

static const char DIGITS[] = "0123456789";

static char other_mark(char mark)
{
    return mark == '.' ? ',' : '.';
}

/* Takes the separators out of a start such as "12 345 678", in place. */
static void ungroup(char *digits, char mark)
{
    char *at = digits + strspn(digits, DIGITS), separator = *at;
    if (at == digits || at > digits + 3 || *digits == '0' ||
        (separator != other_mark(mark) && separator != ' ' && separator != '\''))
        return;
    for (; *at == separator && strspn(at + 1, DIGITS) == 3; at += 3)
        memmove(at, at + 1, strlen(at));
}

/* NaN unless it is a finite number with that decimal mark. */
static double read_with(Scope *scope, const char *text, char mark)
{
    enum { MAX_LENGTH = 400 };
    if (strnlen(text, MAX_LENGTH) == MAX_LENGTH)
        return NAN;
    scope = scope_child(scope);
    char *plain = plain_spelling(scope, text, SPELT_AS_FORMULA);
    ungroup(plain + (*plain == '-' || *plain == '+'), mark);
    char *at = strchr(plain, mark);
    bool sound = !strchr(plain, other_mark(mark)) && (mark == '.' || !at || strspn(at + 1, DIGITS));
    if (at)
        *at = '.';
    double number =
        sound && !plain[strspn(plain, "0123456789+-.eE")] ? text_number(scope, plain) : NAN;
    scope_free(scope);
    return isfinite(number) ? number : NAN;
}

bool csv_is_number(Scope *scope, const char *text)
{
    return !isnan(read_with(scope, text, '.')) || !isnan(read_with(scope, text, ','));
}

double *csv_numbers(Scope *scope, CsvCells cells, char usual_mark)
{
    const char marks[] = {usual_mark, other_mark(usual_mark)};
    double *readings[] = {NEW(scope, double, cells.count), NEW(scope, double, cells.count)};
    const CsvCell *needing[] = {NULL, NULL}, *doubtful = NULL;
    for (int i = 0; i < cells.count; i++) {
        const CsvCell *cell = &cells.items[i];
        double usual = readings[0][i] = read_with(scope, cell->text, marks[0]);
        double other = readings[1][i] =
            strpbrk(cell->text, ".,") ? read_with(scope, cell->text, marks[1]) : usual;
        if (!*cell->text)
            reject(scope, cell->place, "this cell is empty; give a number, or remove the row");
        if (isnan(usual) && isnan(other))
            reject(scope, cell->place, "'%.40s' is not a number; write one such as 1.5e-3",
                   cell->text);
        int which = isnan(usual);
        if (isnan(usual) != isnan(other) && needing[!which])
            reject(scope, cell->place,
                   "'%.40s' and '%.40s' on line %d have different decimal marks; use one of them",
                   cell->text, needing[!which]->text, needing[!which]->place.line);
        if (isnan(usual) != isnan(other))
            needing[which] = cell;
        else if (!doubtful && strchr(cell->text, marks[1]))
            doubtful = cell;
    }
    if (doubtful && !needing[0] && !needing[1]) {
        ptrdiff_t i = doubtful - cells.items;
        reject(scope, doubtful->place,
               "'%.40s' could be %.10g or %.10g, and no other cell shows which; add a 0 to its "
               "decimals, or take out the '%c'",
               doubtful->text, readings[1][i], readings[0][i], marks[1]);
    }
    return readings[needing[1] != NULL];
}
