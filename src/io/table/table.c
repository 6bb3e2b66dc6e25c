#include "io/table/table.h"

#include <errno.h>
#include <fcntl.h>
#include <float.h>
#include <locale.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/comm.h"
#include "base/text.h"
#include "io/mapping.h"
#include "io/output.h"

enum { CELL_SIZE = sizeof "-1.23456789012e-308," };

struct Table {
    Scope *scope;
    const char *path;
    int descriptor;
    off_t size;        /* of the whole lines so far */
    uint32_t checksum; /* of those */
    locale_t numbers;  /* a program that uses the library may have chosen decimal commas */
    IntList sources;   /* each column's position in a row that is appended, or -1 */
    char *line;
};

static void release_table(void *object)
{
    Table *table = object;
    if (table->descriptor >= 0)
        close(table->descriptor);
    freelocale(table->numbers);
}

/* FNV-1a */
static uint32_t checksum_after(uint32_t checksum, const void *bytes, size_t size)
{
    for (const unsigned char *byte = bytes; size; size--)
        checksum = (checksum ^ *byte++) * 16777619U;
    return checksum;
}

static void write_line(Table *table, const char *line)
{
    int written = comm_is_root() ? dprintf(table->descriptor, "%s\n", line) : 0;
    if (written < 0) {
        int error = errno;
        /* A row that was half written is removed, since half a number reads as another number. */
        (void)!ftruncate(table->descriptor, table->size);
        output_fail(table->scope, table->path, error);
    }
    comm_check_errors();
    table->size += written;
    table->checksum = checksum_after(checksum_after(table->checksum, line, strlen(line)), "\n", 1);
}

/* A spreadsheet would run such a cell. */
static bool looks_like_a_formula(const char *text)
{
    return strspn(text + strspn(text, " "), "=+-@\t\r");
}

const char *csv_quote(Scope *scope, const char *name)
{
    char *cell = NEW(scope, char, 2 * strlen(name) + sizeof "\"'\""), *end = cell;
    bool quoted = strpbrk(name, ",;\" \t\r\n");
    if (quoted)
        *end++ = '"';
    if (looks_like_a_formula(name))
        *end++ = '\'';
    for (; *name; name++) {
        if (*name == '"')
            *end++ = '"';
        *end++ = *name;
    }
    if (quoted)
        *end = '"';
    return cell;
}

static Table *table_new(Scope *scope, const char *path)
{
    Table *table = NEW(scope, Table, 1);
    *table = (Table){scope, text_format(scope, "%s", path), -1, .checksum = 2166136261U};
    table->numbers = newlocale(LC_ALL_MASK, "C", NULL);
    return scope_own(scope, table->numbers ? table : NULL, release_table);
}

static void open_to_append(Table *table, int flags)
{
    table->line = scope_allocate(table->scope, (size_t)table->sources.count + 1, CELL_SIZE);
    if (!comm_is_root())
        return;
    table->descriptor = open(table->path, O_WRONLY | O_APPEND | O_CLOEXEC | flags, 0666);
    if (table->descriptor < 0)
        output_fail(table->scope, table->path, errno);
}

Table *table_create(Scope *scope, const char *path, TextList columns)
{
    Table *table = table_new(scope, path);
    TextList cells = {0};
    EACH (column, columns) {
        PUSH(scope, table->sources, cells.count);
        PUSH(scope, cells, csv_quote(scope, *column));
    }
    open_to_append(table, O_CREAT | O_TRUNC);
    write_line(table, text_join(scope, cells, ","));
    return table;
}

/* -0 and subnormal numbers become 0, as other programs take the latter for text or for errors. */
void table_append(Table *table, const double *row)
{
    locale_t previous = uselocale(table->numbers);
    char *end = table->line;
    EACH (source, table->sources) {
        double value = *source < 0 ? NAN : row[*source];
        if (source != table->sources.items)
            *end++ = ',';
        if (!isnan(value))
            end += snprintf(end, CELL_SIZE, "%.12g", fabs(value) < DBL_MIN ? 0 : value);
    }
    *end = '\0';
    uselocale(previous);
    write_line(table, table->line);
}

void table_mark(const Table *table, double mark[TABLE_MARK])
{
    if (comm_is_root() && fdatasync(table->descriptor) != 0)
        output_fail(table->scope, table->path, errno);
    mark[0] = (double)table->size;
    mark[1] = table->checksum;
}

/* The comma or line feed after the cell that starts here, or else the last character. */
static const char *cell_end(const char *at, const char *end)
{
    bool quoted = false;
    for (; at + 1 < end; at++) {
        if (!quoted && (*at == ',' || *at == '\n'))
            break;
        quoted ^= *at == '"';
    }
    return at;
}

/* The cells as they are written. Moves on to where the rows begin. */
static TextList read_header(Scope *scope, const char **next, const char *end)
{
    TextList cells = {0};
    const char *at = *next;
    while (at < end) {
        const char *stop = cell_end(at, end);
        PUSH(scope, cells, text_format(scope, "%.*s", (int)(stop - at), at));
        at = stop + 1;
        if (*stop != ',')
            break;
    }
    *next = at;
    return cells;
}

static void match_header(Table *table, TextList columns, TextList header)
{
    TextList cells = {0};
    EACH (column, columns)
        PUSH(table->scope, cells, csv_quote(table->scope, *column));
    EACH (cell, header) {
        int source = cells.count - 1;
        while (source >= 0 && strcmp(cells.items[source], *cell) != 0)
            source--;
        PUSH(table->scope, table->sources, source);
    }
}

/* Returns where the next row begins. The text ends with a line feed, which stops a number. */
static const char *read_row(const Table *table, const char *at, const char *end, double *row)
{
    const char *line_end = memchr(at, '\n', (size_t)(end - at));
    EACH (source, table->sources) {
        if (at < line_end && *source >= 0 && *at > ' ' && *at != ',')
            row[*source] = strtod_l(at, NULL, table->numbers);
        while (at < line_end && *at++ != ',')
            continue;
    }
    return line_end + 1;
}

Table *table_reopen(Scope *scope, const char *path, TextList columns, const double mark[TABLE_MARK],
                    RowVisitor *visitor, void *context)
{
    Table *table = table_new(scope, path);
    Scope *work = scope_child(scope);
    Mapping content = mapping_of(work, path);
    size_t size = mark[0] >= 1 && mark[0] <= (double)content.size ? (size_t)mark[0] : 0;
    table->size = (off_t)size;
    table->checksum = checksum_after(table->checksum, content.bytes, size);
    if (!size || table->checksum != mark[1] || content.bytes[size - 1] != '\n')
        output_reject_changed(scope, path, content.problem);
    const char *at = (const char *)content.bytes, *end = at + size;
    double *row = NEW(work, double, columns.count);
    match_header(table, columns, read_header(work, &at, end));
    while (visitor && at < end) {
        for (int i = 0; i < columns.count; i++)
            row[i] = NAN;
        at = read_row(table, at, end, row);
        visitor(context, row);
    }
    scope_free(work);
    open_to_append(table, 0);
    return table;
}

static const char *csv_unquote(Scope *scope, const char *cell)
{
    char *name = NEW(scope, char, strlen(cell) + 1), *end = name;
    for (cell += *cell == '"'; *cell; cell++)
        if (*cell != '"' || cell[1] == '"')
            *end++ = *(cell += *cell == '"');
    return name + (*name == '\'' && looks_like_a_formula(name + 1));
}

Numbers table_read(Scope *scope, const char *path, TextList columns)
{
    Numbers numbers = {.names = columns};
    Scope *work = scope_child(scope);
    Table *table = table_new(work, path);
    Mapping content = mapping_of(work, path);
    const char *at = (const char *)content.bytes;
    const char *last = content.problem ? NULL : memrchr(at, '\n', content.size);
    TextList header = last ? read_header(work, &at, last + 1) : (TextList){0};
    if (!columns.count)
        for (int i = 0; i < header.count; i++)
            PUSH(scope, numbers.names, csv_unquote(scope, header.items[i]));
    match_header(table, numbers.names, header);
    int width = numbers.names.count;
    while (last && at <= last && width > 0) {
        for (int i = 0; i < width; i++)
            PUSH(scope, numbers.cells, NAN);
        at = read_row(table, at, last + 1, numbers.cells.items + numbers.cells.count - width);
    }
    scope_free(work);
    return numbers;
}

int numbers_column(const Numbers *numbers, const char *name)
{
    int column = numbers->names.count - 1;
    while (column >= 0 && !text_equal(numbers->names.items[column], name))
        column--;
    return column;
}

void table_rewind(Table *table)
{
    if (comm_is_root() && ftruncate(table->descriptor, table->size) != 0)
        output_fail(table->scope, table->path, errno);
}
