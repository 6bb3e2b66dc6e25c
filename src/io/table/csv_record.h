/* The lines of a CSV file, cut into cells. */
#ifndef IO_TABLE_CSV_RECORD_H
#define IO_TABLE_CSV_RECORD_H

#include "io/table/csv_number.h"

typedef struct {
    char *next;
    Place place;
    char delimiter; /* a space stands for any run of blanks */
} CsvCursor;

/* The next record that is neither blank nor a comment, or false at the end. It replaces what the
 * list held. Cells lose their quotes and outer blanks, in place. */
bool csv_next_record(Scope *scope, CsvCursor *cursor, CsvCells *cells);

/* Up to the last cell that is not empty. */
int csv_filled_width(CsvCells cells);
/* The first cell that is not empty. */
int csv_first_filled(CsvCells cells);
/* Such as #N/A or #DIV/0!, which is a cell and no comment. */
bool csv_is_error_value(const char *text);

#endif
