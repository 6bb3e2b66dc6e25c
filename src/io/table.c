#include "io/table.h"

#include <errno.h>
#include <fcntl.h>
#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "io/output.h"

enum { CELL_SIZE = sizeof "-1.23456789012e-308," };

struct Table {
    Scope *scope;
    const char *path;
    int descriptor;
    off_t size;       /* of the whole lines so far */
    locale_t numbers; /* a program that uses the library may have chosen decimal commas */
    int column_count;
    char *line;
};

static void release_table(void *object)
{
    Table *table = object;
    if (table->descriptor >= 0)
        close(table->descriptor);
    freelocale(table->numbers);
}

static void write_line(Table *table, const char *line)
{
    int written = dprintf(table->descriptor, "%s\n", line);
    if (written < 0) {
        int error = errno;
        /* Half a number would read as another number. */
        (void)!ftruncate(table->descriptor, table->size);
        output_fail(table->scope, table->path, error);
    }
    table->size += written;
}

const char *csv_quote(Scope *scope, const char *name)
{
    char *cell = NEW(scope, char, 2 * strlen(name) + sizeof "\"'\""), *end = cell;
    bool quoted = strpbrk(name, ",;\" \t\r\n");
    if (quoted)
        *end++ = '"';
    /* A spreadsheet would run such a cell as a formula. */
    if (strspn(name + strspn(name, " "), "=+-@\t\r"))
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

Table *table_create(Scope *scope, const char *path, TextList columns)
{
    Table *table = NEW(scope, Table, 1);
    *table = (Table){.scope = scope,
                     .path = text_format(scope, "%s", path),
                     .descriptor = -1,
                     .column_count = columns.count,
                     .line = scope_allocate(scope, (size_t)columns.count + 1, CELL_SIZE)};
    table->numbers = newlocale(LC_ALL_MASK, "C", NULL);
    scope_own(scope, table->numbers ? table : NULL, release_table);
    table->descriptor = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_APPEND | O_CLOEXEC, 0666);
    if (table->descriptor < 0)
        output_fail(scope, path, errno);
    TextList cells = {0};
    EACH (column, columns)
        PUSH(scope, cells, csv_quote(scope, *column));
    write_line(table, text_join(scope, cells, ","));
    return table;
}

void table_append(Table *table, const double *row)
{
    locale_t previous = uselocale(table->numbers);
    char *end = table->line;
    for (int i = 0; i < table->column_count; i++) {
        if (i)
            *end++ = ',';
        if (!isnan(row[i]))
            end += snprintf(end, CELL_SIZE, "%.12g", row[i] == 0 ? 0 : row[i]); /* never -0 */
    }
    *end = '\0';
    uselocale(previous);
    write_line(table, table->line);
}
