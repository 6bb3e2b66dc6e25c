/* A CSV file of numbers that is readable after every row. */
#ifndef IO_TABLE_H
#define IO_TABLE_H

#include "base/scope.h"

typedef struct Table Table;

/* Writes the header. The file closes with the scope. Both functions fail with MC_FAILED. */
Table *table_create(Scope *scope, const char *path, TextList columns);
/* One number for each column; NaN leaves its cell empty. */
void table_append(Table *table, const double *row);

/* Text as a cell that stays text in a spreadsheet. */
const char *csv_quote(Scope *scope, const char *name);

#endif
