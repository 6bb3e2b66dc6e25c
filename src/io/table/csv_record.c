#include "io/table/csv_record.h"

#include <string.h>

enum { MAX_COLUMNS = 20000 };

static char take(CsvCursor *cursor)
{
    char taken = *cursor->next;
    cursor->next += taken != '\0';
    if (taken == '\n')
        cursor->place = (Place){cursor->place.file, cursor->place.line + 1, 1};
    else
        cursor->place.column += (unsigned char)taken >> 6 != 2;
    return taken;
}

static bool is_blank(char c)
{
    return c == ' ' || c == '\t';
}

static bool ends_cell(const CsvCursor *cursor)
{
    char next = *cursor->next;
    return !next || next == '\n' || next == cursor->delimiter ||
           (cursor->delimiter == ' ' && is_blank(next));
}

/* Returns the end of what it copied to `end`. Two quotes stand for one. */
static char *take_quoted(Scope *scope, CsvCursor *cursor, char *end)
{
    Place opening = cursor->place;
    take(cursor);
    for (char taken; (taken = take(cursor));) {
        if (taken == '"' && *cursor->next != '"')
            return end;
        if (taken == '"')
            take(cursor);
        *end++ = taken;
    }
    reject(scope, opening, "this quote is never closed; close it, or remove it");
}

/* Returns whether the record has another cell. */
static bool take_cell(Scope *scope, CsvCursor *cursor, CsvCells *cells)
{
    while (is_blank(*cursor->next) && (cursor->delimiter == ' ' || !ends_cell(cursor)))
        take(cursor);
    char *start = cursor->next, *end = start;
    Place place = cursor->place;
    if (cells->count == MAX_COLUMNS)
        reject(scope, place, "this line has over %d columns; keep those that you need",
               MAX_COLUMNS);
    if (*start == '"')
        end = take_quoted(scope, cursor, end);
    while (!ends_cell(cursor))
        *end++ = take(cursor);
    char ending = take(cursor);
    while (end > start && is_blank(end[-1]))
        end--;
    *end = '\0';
    PUSH(scope, *cells, (CsvCell){start + strspn(start, " \t"), place});
    return ending && ending != '\n';
}

bool csv_is_error_value(const char *text)
{
    size_t length = *text == '#' ? strspn(text + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0!?#") : 0;
    return length && strchr(",;\t", text[1 + length]) && strcspn(text + 1, "/!?#") < length;
}

static bool is_comment(const char *line)
{
    line += strspn(line, " \t");
    return *line == '#' && !csv_is_error_value(line);
}

bool csv_next_record(Scope *scope, CsvCursor *cursor, CsvCells *cells)
{
    while (*cursor->next) {
        cells->count = 0;
        if (is_comment(cursor->next))
            while (*cursor->next && take(cursor) != '\n')
                continue;
        else
            while (take_cell(scope, cursor, cells))
                continue;
        if (csv_filled_width(*cells))
            return true;
    }
    return false;
}

int csv_filled_width(CsvCells cells)
{
    while (cells.count && !*cells.items[cells.count - 1].text)
        cells.count--;
    return cells.count;
}

int csv_first_filled(CsvCells cells)
{
    int first = 0;
    while (first < cells.count && !*cells.items[first].text)
        first++;
    return first;
}
