/* A CSV file of numbers that is readable after every row. */
#ifndef IO_TABLE_TABLE_H
#define IO_TABLE_TABLE_H

#include "base/scope.h"

typedef struct Table Table;

/* Writes the header. The file closes with the scope. A write that fails gives MC_FAILED. */
Table *table_create(Scope *scope, const char *path, TextList columns);
/* One number for each column; NaN leaves its cell empty. */
void table_append(Table *table, const double *row);

/* Puts the rows on the disk, and notes their length and checksum. */
enum { TABLE_MARK = 2 };
void table_mark(const Table *table, double mark[TABLE_MARK]);

typedef void RowVisitor(void *context, const double *row);
/* Visits the rows up to the mark, if there is a visitor, and rejects a file in which they have
 * changed. Columns are matched by name, and the file keeps those that it has. */
Table *table_reopen(Scope *scope, const char *path, TextList columns, const double mark[TABLE_MARK],
                    RowVisitor *visitor, void *context);
/* Drops what lies beyond the mark, so that rows can be appended. */
void table_rewind(Table *table);

typedef struct {
    TextList names;
    RealList cells; /* row by row; NaN where one is empty */
} Numbers;

/* The columns of those names, or all if none is given, of a file that a Table wrote. A file that
 * cannot be read has no rows. */
Numbers table_read(Scope *scope, const char *path, TextList columns);
/* -1 if there is none. */
int numbers_column(const Numbers *numbers, const char *name);

static inline int numbers_rows(const Numbers *numbers)
{
    return numbers->names.count ? numbers->cells.count / numbers->names.count : 0;
}

static inline double numbers_at(const Numbers *numbers, int row, int column)
{
    return numbers->cells.items[row * numbers->names.count + column];
}

/* Text as a cell that stays text in a spreadsheet. */
const char *csv_quote(Scope *scope, const char *name);

#endif
