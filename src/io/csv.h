/* One column of a CSV file, against the time in its first column. */
#ifndef IO_CSV_H
#define IO_CSV_H

#include "io/document.h"

typedef struct {
    double time, value;
} Reading;
typedef LIST(Reading) ReadingList;

/* At least one row, at times that never fall. `column` names one in the header; NULL is the second.
 * The header is optional, and empty lines and those that start with # are skipped. */
ReadingList csv_read_column(Scope *scope, const char *path, Place wanted_at, const Node *column);

#endif
