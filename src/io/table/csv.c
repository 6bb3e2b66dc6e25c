/* A table is whatever lines of titles, then perhaps a header, then rows. Its first row of numbers
 * shows the delimiter. A line that might be a damaged row counts as a row, and is rejected. */
#include "io/table/csv.h"

#include <string.h>

#include "base/text.h"
#include "io/table/csv_record.h"
#include "io/text_file.h"

enum { MAX_MEBIBYTES = 32, MAX_ROWS = 100000, MAX_TITLES = 200 };

typedef struct {
    Scope *scope;
    CsvCursor cursor;
    LIST(CsvCells) headers; /* the lines above the rows that could name columns, from the top */
    int first, time, value; /* the leftmost column, and those to read */
    int min_width, max_width, width_line;
    CsvCells cells; /* the time and the value of each row */
} Scanner;

static const char *text_in(CsvCells record, int column)
{
    return record.items && column < record.count ? record.items[column].text : "";
}

/* A plain row starts with a number and has further cells. Where spaces delimit, all its cells must
 * be numbers, since a title has spaces too. */
static bool is_plain_row(Scope *scope, CsvCells record, char delimiter)
{
    int first = csv_first_filled(record), width = csv_filled_width(record);
    for (int i = first; i < (delimiter == ' ' ? width : first + 1); i++)
        if (!csv_is_number(scope, text_in(record, i)))
            return false;
    return width > first + 1;
}

static bool starts_as_number(const char *text)
{
    text += strspn(text, "+-.");
    return *text >= '0' && *text <= '9';
}

static bool may_be_row(Scope *scope, CsvCells record)
{
    int first = csv_first_filled(record);
    const char *time = text_in(record, first);
    return csv_is_number(scope, time) || csv_is_error_value(time) ||
           (starts_as_number(time) && starts_as_number(text_in(record, first + 1)));
}

typedef struct {
    Scope *scope;
    CsvCursor cursor;
    bool is_row;
} Trial;

static void try_delimiter(void *argument)
{
    Trial *trial = argument;
    CsvCells record = {0};
    trial->is_row = csv_next_record(trial->scope, &trial->cursor, &record) &&
                    is_plain_row(trial->scope, record, trial->cursor.delimiter);
}

/* A comma may be a decimal one, so the others come first. With no row to go by, it is the comma. */
static char find_delimiter(Scope *scope, const char *text)
{
    for (int tried = 0; *text && tried <= MAX_TITLES; text += strspn(text, "\n")) {
        int length = (int)strcspn(text, "\n");
        tried += *text != '#';
        for (const char *delimiter = "\t;|, "; *delimiter && *text != '#'; delimiter++) {
            Trial trial = {scope_child(scope), {.delimiter = *delimiter}, false};
            trial.cursor.next = text_format(trial.scope, "%.*s", length, text);
            attempt(scope, try_delimiter, &trial);
            scope_free(trial.scope);
            if (trial.is_row)
                return *delimiter;
        }
        text += length;
    }
    return ',';
}

/* Returns the first row, which is empty if there is none. */
static CsvCells read_headers(Scanner *scanner)
{
    Scope *scope = scanner->scope;
    CsvCells record = {0}, above = {0};
    for (int titles = 0; csv_next_record(scope, &scanner->cursor, &record); titles++) {
        if (may_be_row(scope, record)) {
            int first = csv_first_filled(record);
            if (above.count && csv_is_number(scope, text_in(above, first + 1)))
                reject(scope, above.items[first].place,
                       "'%.40s' is not a number, but the next cell is; give a time, or put # "
                       "before a line that is no row",
                       above.items[first].text);
            return record;
        }
        if (titles == MAX_TITLES)
            reject(
                scope, record.items[0].place,
                "%d lines have passed with no row of numbers; give a time and a value in each row",
                MAX_TITLES);
        if (csv_filled_width(record) > 1)
            PUSH(scope, scanner->headers, record);
        above = record;
        record = (CsvCells){0};
    }
    return (CsvCells){0};
}

/* Where the unit of "time (s)" or "p [mmHg]" starts, or the end. */
static size_t bracket_in(const char *heading)
{
    size_t length = strlen(heading);
    return length && strchr(")]", heading[length - 1]) ? strcspn(heading, "([") : length;
}

static const char *without_unit(Scope *scope, const char *heading)
{
    int length = (int)bracket_in(heading);
    while (length && heading[length - 1] == ' ')
        length--;
    return text_format(scope, "%.*s", length, heading);
}

/* -1 if there is none. */
static int column_called_time(Scope *scope, CsvCells header)
{
    for (int i = 0; i < header.count; i++) {
        const char *name = without_unit(scope, header.items[i].text);
        if (text_alike(name, "time") || text_equal(name, "t") ||
            (i == csv_first_filled(header) && text_equal(name, "T")))
            return i;
    }
    return -1;
}

/* The time is first unless the header says otherwise, as it does after a count of the rows. */
static void find_time(Scanner *scanner, CsvCells first_row, const YamlNode *column)
{
    int width = csv_filled_width(first_row);
    bool first_is_named = !scanner->headers.count;
    scanner->time = scanner->first;
    EACH (header, scanner->headers) {
        bool fits = csv_filled_width(*header) == width ||
                    header == &scanner->headers.items[scanner->headers.count - 1];
        int named = fits ? column_called_time(scanner->scope, *header) : -1;
        if (named > scanner->first && !column)
            reject(scanner->scope, header->items[named].place,
                   "the time is not in the first column; move it there, or name the values with "
                   "'column'");
        if (named >= scanner->first) {
            scanner->time = named;
            return;
        }
        first_is_named |= csv_first_filled(*header) <= scanner->first;
    }
    if (!first_is_named && width > scanner->first + 2)
        reject(scanner->scope, first_row.items[scanner->first].place,
               "this column has no name, so it may only count the rows; call the time 'time' in "
               "the header");
}

/* The lowest line of the header that has the name gives its column. */
static int find_column(const Scanner *scanner, const YamlNode *column)
{
    Scope *scope = scanner->scope;
    TextList all = {0};
    if (!scanner->headers.count)
        reject(scope, column->place,
               "the table has no header; add a line of names, or leave 'column' out");
    for (int line = scanner->headers.count - 1; line >= 0; line--) {
        CsvCells header = scanner->headers.items[line];
        TextList names = {0}, bare = {0};
        for (int i = scanner->first; i < csv_filled_width(header); i++) {
            PUSH(scope, names, header.items[i].text);
            PUSH(scope, bare, without_unit(scope, header.items[i].text));
            PUSH(scope, all, header.items[i].text);
        }
        int found = text_pick(scope, column->text, names, column->place);
        if (found < 0)
            found = text_pick(scope, column->text, bare, column->place);
        if (found >= 0 && scanner->first + found == scanner->time)
            reject(scope, column->place, "this column is the time; name the one with the values");
        if (found >= 0)
            return scanner->first + found;
    }
    reject(scope, column->place, "the table has no column '%s'; %s", column->text,
           text_advice(scope, column->text, all));
}

static CsvCell unit_of(const Scanner *scanner, int column)
{
    for (int line = scanner->headers.count - 1; line >= 0; line--) {
        CsvCells header = scanner->headers.items[line];
        const char *heading = text_in(header, column), *bracket = heading + bracket_in(heading);
        if (*bracket)
            return (CsvCell){
                text_format(scanner->scope, "%.*s", (int)strlen(bracket) - 2, bracket + 1),
                header.items[column].place};
        if (*heading && line > 0 && line == scanner->headers.count - 1)
            return header.items[column];
    }
    return (CsvCell){0};
}

static void choose_columns(Scanner *scanner, CsvCells first_row, const YamlNode *column)
{
    int headers = scanner->headers.count;
    CsvCells model = headers ? scanner->headers.items[headers - 1] : first_row;
    scanner->first = csv_first_filled(first_row);
    if (csv_first_filled(model) < scanner->first)
        scanner->first = csv_first_filled(model);
    find_time(scanner, first_row, column);
    scanner->min_width = csv_filled_width(model);
    scanner->max_width = model.count;
    scanner->width_line = model.items[0].place.line;
    if (scanner->min_width < scanner->first + 2)
        reject(scanner->scope, model.items[0].place,
               "this line has one column; give a time and a value, or put # before a title");
    scanner->value = column ? find_column(scanner, column) : scanner->time + 1;
    int last = scanner->value > scanner->time ? scanner->value : scanner->time;
    if (last >= scanner->min_width)
        scanner->min_width = last + 1;
}

static void add_row(Scanner *scanner, CsvCells record)
{
    Scope *scope = scanner->scope;
    int filled = csv_filled_width(record),
        count = filled > scanner->max_width ? filled : record.count;
    if (count < scanner->min_width || filled > scanner->max_width)
        reject(scope, record.items[0].place, "this line has %d column%s; give %d, as in line %d%s",
               count, count == 1 ? "" : "s", scanner->min_width, scanner->width_line,
               count > scanner->min_width && scanner->cursor.delimiter == ','
                   ? ", with ; between them if commas are decimal"
                   : "");
    if (csv_first_filled(record) < scanner->first)
        reject(scope, record.items[0].place,
               "this line starts to the left of the others; line up the columns");
    if (scanner->cells.count == 2 * MAX_ROWS)
        reject(scope, record.items[0].place, "the table has over %d rows; thin it out", MAX_ROWS);
    PUSH(scope, scanner->cells, record.items[scanner->time]);
    PUSH(scope, scanner->cells, record.items[scanner->value]);
}

static ReadingList read_rows(const Scanner *scanner)
{
    Scope *scope = scanner->scope;
    const double *numbers =
        csv_numbers(scope, scanner->cells, scanner->cursor.delimiter == ';' ? ',' : '.');
    ReadingList rows = {0};
    for (int i = 0; i < scanner->cells.count; i += 2) {
        if (i && numbers[i] < numbers[i - 2])
            reject(scope, scanner->cells.items[i].place,
                   "the time falls from %.10g to %.10g; put the rows in order", numbers[i - 2],
                   numbers[i]);
        PUSH(scope, rows, (Reading){numbers[i], numbers[i + 1]});
    }
    return rows;
}

CsvColumn csv_read_column(Scope *scope, const char *path, Place wanted_at, const YamlNode *column)
{
    char *text =
        text_file_read(scope, path, wanted_at, (TextKind){"a CSV file", MAX_MEBIBYTES}).text;
    Scanner scanner = {.scope = scope, .cursor = {text, {path, 1, 1}, find_delimiter(scope, text)}};
    CsvCells record = read_headers(&scanner);
    if (!record.count)
        reject(scope, wanted_at, "'%s' has no rows of numbers; give a time and a value in each",
               path);
    choose_columns(&scanner, record, column);
    do
        add_row(&scanner, record);
    while (csv_next_record(scope, &scanner.cursor, &record));
    return (CsvColumn){read_rows(&scanner), unit_of(&scanner, scanner.time),
                       unit_of(&scanner, scanner.value)};
}
