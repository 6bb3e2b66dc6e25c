/* Numbers as spreadsheets write them, with a decimal point or comma and perhaps grouped digits. */
#ifndef IO_TABLE_CSV_NUMBER_H
#define IO_TABLE_CSV_NUMBER_H

#include "base/scope.h"

typedef struct {
    const char *text;
    Place place;
} CsvCell;
typedef LIST(CsvCell) CsvCells;

/* With either decimal mark. */
bool csv_is_number(Scope *scope, const char *text);

/* The cells share one decimal mark. Where none of them shows which, it must be the usual one. */
double *csv_numbers(Scope *scope, CsvCells cells, char usual_mark);

#endif
