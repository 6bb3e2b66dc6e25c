#include "io/csv.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"

enum { MOST_ROWS = 100000, LONGEST_LINE = 1 << 16 };

typedef struct {
    const char *text;
    Place place;
} Entry;

typedef struct {
    Scope *scope;
    Place place; /* of the line in hand */
    LIST(Entry) entries;
    int width, column; /* both 0 until the first line is read */
    ReadingList rows;
} Scanner;

static void close_file(void *file)
{
    fclose(file);
}

/* Cuts the line at its commas, and takes the blanks and quotes from around each entry. */
static void split(Scanner *scanner, char *line)
{
    static const char *const padding = " \t\r\n\"";
    scanner->entries.count = 0;
    for (char *rest = line, *text; (text = strsep(&rest, ","));) {
        text += strspn(text, padding);
        for (size_t length = strlen(text); length && strchr(padding, text[length - 1]); length--)
            text[length - 1] = 0;
        Place place = scanner->place;
        place.column = 1 + (int)(text - line);
        PUSH(scanner->scope, scanner->entries, (Entry){text, place});
    }
}

static double read_entry(const Scanner *scanner, int column)
{
    Entry entry = scanner->entries.items[column];
    double number = text_number(scanner->scope, entry.text);
    if (!isfinite(number))
        reject(scanner->scope, entry.place, "'%.40s' is not a number; write one such as 1.5e-3",
               entry.text);
    return number;
}

/* Returns whether the first line is a header. */
static bool choose_column(Scanner *scanner, const Node *column)
{
    scanner->width = scanner->entries.count;
    if (scanner->width < 2)
        reject(scanner->scope, scanner->place,
               "this line has one column; give a time and a value, with a comma between them");
    bool header = isnan(text_number(scanner->scope, scanner->entries.items[0].text)) &&
                  isnan(text_number(scanner->scope, scanner->entries.items[1].text));
    scanner->column = 1;
    if (!column)
        return header;
    if (!header)
        reject(scanner->scope, column->place,
               "the table has no header; add a line of names, or leave 'column' out");
    TextList names = {0};
    for (; scanner->column < scanner->width; scanner->column++) {
        if (text_equal(scanner->entries.items[scanner->column].text, column->text))
            return true;
        PUSH(scanner->scope, names, scanner->entries.items[scanner->column].text);
    }
    reject(scanner->scope, column->place, "the table has no column '%s'; %s", column->text,
           text_advice(scanner->scope, column->text, names));
}

static void add_row(Scanner *scanner)
{
    ReadingList *rows = &scanner->rows;
    if (scanner->entries.count != scanner->width)
        reject(scanner->scope, scanner->place,
               "this line has %d column%s; give %d, as in the first line", scanner->entries.count,
               scanner->entries.count == 1 ? "" : "s", scanner->width);
    if (rows->count == MOST_ROWS)
        reject(scanner->scope, scanner->place, "the table has over %d rows; thin it out",
               MOST_ROWS);
    Reading row = {.time = read_entry(scanner, 0)};
    row.value = read_entry(scanner, scanner->column);
    if (rows->count && row.time < rows->items[rows->count - 1].time)
        reject(scanner->scope, scanner->entries.items[0].place,
               "the time falls from %.10g to %.10g; put the rows in order",
               rows->items[rows->count - 1].time, row.time);
    PUSH(scanner->scope, *rows, row);
}

static _Noreturn void reject_file(Scope *scope, const char *path, Place wanted_at)
{
    reject(scope, wanted_at, "cannot read '%s': %s; name a CSV file", path, strerror(errno));
}

/* A spreadsheet's error in the first cell, such as #N/A or #DIV/0!, is a row and no comment. */
static bool is_blank_or_comment(const char *line)
{
    line += strspn(line, " \t\r\n");
    if (*line != '#')
        return !*line;
    size_t length = strspn(line + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0!?#");
    return !length || line[1 + length] != ',' || strcspn(line + 1, "/!?#") >= length;
}

ReadingList csv_read_column(Scope *scope, const char *path, Place wanted_at, const Node *column)
{
    FILE *file = fopen(path, "rbe");
    if (!file)
        reject_file(scope, path, wanted_at);
    scope_own(scope, file, close_file);
    Scanner scanner = {.scope = scope, .place = {path, 0, 1}};
    char *buffer = NEW(scope, char, LONGEST_LINE);
    while (fgets(buffer, LONGEST_LINE, file)) {
        bool marked = !scanner.place.line++ && strncmp(buffer, "\xEF\xBB\xBF", 3) == 0;
        char *line = buffer + (marked ? 3 : 0);
        if (!strchr(line, '\n') && !feof(file))
            reject(scope, scanner.place, "this is no line of a table; give a CSV file in UTF-8");
        if (is_blank_or_comment(line))
            continue;
        split(&scanner, line);
        if (scanner.width || !choose_column(&scanner, column))
            add_row(&scanner);
    }
    if (ferror(file))
        reject_file(scope, path, wanted_at);
    if (!scanner.rows.count)
        reject(scope, wanted_at, "'%s' has no rows of numbers; give at least one", path);
    return scanner.rows;
}
