/* One column of a CSV file, against the time (docs/reference/case-files.md). */
#ifndef IO_TABLE_CSV_H
#define IO_TABLE_CSV_H

#include "io/table/csv_number.h"
#include "io/yaml/document.h"

typedef struct {
    double time, value;
} Reading;
typedef LIST(Reading) ReadingList;

typedef struct {
    ReadingList rows; /* at least one, at times that never fall */
    /* What the header has in brackets or in a line of its own, as it would a unit; or NULL text. */
    CsvCell time_unit, unit;
} CsvColumn;

/* `column` names one in the header; NULL is the second. */
CsvColumn csv_read_column(Scope *scope, const char *path, Place wanted_at, const YamlNode *column);

#endif
