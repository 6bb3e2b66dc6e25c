/* A small table of words and numbers, laid out for a terminal, Markdown, LaTeX, CSV or HTML. */
#ifndef REPORT_HTML_TEXT_TABLE_H
#define REPORT_HTML_TEXT_TABLE_H

#include "base/scope.h"

typedef enum { STYLE_PLAIN, STYLE_MARKDOWN, STYLE_LATEX, STYLE_CSV, STYLE_HTML } TableStyle;

typedef struct {
    const char *text;   /* NULL for a number */
    const char *format; /* of the number, for printf; CSV has 12 digits whatever this says */
    double number;      /* NaN leaves the cell empty */
} Entry;

typedef struct {
    Scope *scope;
    const char *caption; /* CSV has none */
    int columns;
    LIST(Entry) entries; /* row by row, from the headings on */
} TextTable;

/* All the headings come first. */
void text_table_heading(TextTable *table, const char *text);
void text_table_word(TextTable *table, const char *text);
void text_table_number(TextTable *table, const char *format, double number);

TextList text_table_lines(const TextTable *table, TableStyle style);
/* Text as it must be written in a style. */
const char *styled_text(Scope *scope, const char *text, TableStyle style);

#endif
