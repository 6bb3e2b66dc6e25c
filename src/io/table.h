/* A CSV file of numbers that is readable after every row. */
#ifndef IO_TABLE_H
#define IO_TABLE_H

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

/* Text as a cell that stays text in a spreadsheet. */
const char *csv_quote(Scope *scope, const char *name);

#endif
