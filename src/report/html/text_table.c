#include "report/html/text_table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "io/output.h"
#include "io/plot/markup.h"
#include "io/table/table.h"

static const struct {
    const char *start, *between, *end;
} rows[] = {[STYLE_PLAIN] = {"", "  ", ""},
            [STYLE_MARKDOWN] = {"| ", " | ", " |"},
            [STYLE_LATEX] = {"    ", " & ", " \\\\"},
            [STYLE_CSV] = {"", ",", ""}};

void text_table_heading(TextTable *table, const char *text)
{
    table->columns++;
    text_table_word(table, text);
}

void text_table_word(TextTable *table, const char *text)
{
    PUSH(table->scope, table->entries, (Entry){.text = text});
}

void text_table_number(TextTable *table, const char *format, double number)
{
    PUSH(table->scope, table->entries, (Entry){NULL, format, number == 0 ? 0 : number});
}

const char *styled_text(Scope *scope, const char *text, TableStyle style)
{
    switch (style) {
    case STYLE_MARKDOWN:
        return escape_markdown(scope, text);
    case STYLE_LATEX:
        return escape_latex(scope, text);
    case STYLE_HTML:
        return escape_xml(scope, text);
    case STYLE_CSV:
        return csv_quote(scope, text);
    default:
        return text;
    }
}

static const char *styled_entry(Scope *scope, Entry entry, TableStyle style)
{
    if (entry.text)
        return styled_text(scope, entry.text, style);
    if (!isfinite(entry.number))
        return "";
    const char *text =
        text_format(scope, style == STYLE_CSV ? "%.12g" : entry.format, entry.number);
    const char *exponent = strchr(text, 'e');
    if (style != STYLE_LATEX)
        return text;
    if (!exponent)
        return text_format(scope, "$%s$", text);
    return text_format(scope, "$%.*s\\times10^{%ld}$", (int)(exponent - text), text,
                       strtol(exponent + 1, NULL, 10));
}

typedef struct {
    int width;
    bool numeric; /* and so set to the right */
} ColumnFormat;

static const char *row_line(const TextTable *table, const ColumnFormat *columns, const char **cells,
                            TableStyle style)
{
    Scope *scope = table->scope;
    TextList padded = {0};
    for (int i = 0; i < table->columns; i++) {
        int gap = style == STYLE_CSV ? 0 : columns[i].width - utf8_count(cells[i]);
        int before = columns[i].numeric ? gap : 0;
        PUSH(scope, padded, text_format(scope, "%*s%s%*s", before, "", cells[i], gap - before, ""));
    }
    char *line = text_format(scope, "%s%s%s", rows[style].start,
                             text_join(scope, padded, rows[style].between), rows[style].end);
    for (size_t length = strlen(line); length && line[length - 1] == ' '; length--)
        line[length - 1] = '\0';
    return line;
}

static const char *markdown_rule(const TextTable *table, const ColumnFormat *columns)
{
    const char **cells = NEW(table->scope, const char *, table->columns);
    for (int i = 0; i < table->columns; i++) {
        char *rule = NEW(table->scope, char, columns[i].width + 1);
        memset(rule, '-', (size_t)columns[i].width);
        rule[columns[i].numeric ? columns[i].width - 1 : 0] = ':';
        cells[i] = rule;
    }
    return row_line(table, columns, cells, STYLE_MARKDOWN);
}

static const char *opening(const TextTable *table, const ColumnFormat *columns, TableStyle style)
{
    Scope *scope = table->scope;
    const char *caption = styled_text(scope, table->caption, style);
    if (style != STYLE_LATEX)
        return style == STYLE_MARKDOWN ? text_format(scope, "%s\n", caption) : caption;
    char *alignments = NEW(scope, char, table->columns + 1);
    for (int i = 0; i < table->columns; i++)
        alignments[i] = columns[i].numeric ? 'r' : 'l';
    return text_format(scope,
                       "\\begin{table}[htbp]\n  \\centering\\footnotesize"
                       "\\setlength{\\tabcolsep}{3pt}\\renewcommand{\\arraystretch}{1.2}\n"
                       "  \\caption{%s}\n  \\begin{tabular}{%s}\n    \\hline",
                       caption, alignments);
}

static TextList html_lines(const TextTable *table, const ColumnFormat *columns, const char **cells)
{
    Scope *scope = table->scope;
    TextList lines = {0};
    PUSH(scope, lines, "<table>");
    if (*table->caption)
        PUSH(scope, lines,
             text_format(scope, "<caption>%s</caption>", escape_xml(scope, table->caption)));
    for (int first = 0; first < table->entries.count; first += table->columns) {
        const char *tag = first ? "td" : "th";
        TextList row = {0};
        for (int i = 0; i < table->columns; i++)
            PUSH(scope, row,
                 text_format(scope, "<%s%s>%s</%s>", tag,
                             columns[i].numeric ? " class='number'" : "", cells[first + i], tag));
        PUSH(scope, lines, text_format(scope, "<tr>%s</tr>", text_join(scope, row, "")));
    }
    PUSH(scope, lines, "</table>");
    return lines;
}

TextList text_table_lines(const TextTable *table, TableStyle style)
{
    enum { MIN_WIDTH = 3 };
    Scope *scope = table->scope;
    ColumnFormat *columns = NEW(scope, ColumnFormat, table->columns);
    const char **cells = NEW(scope, const char *, table->entries.count);
    for (int i = 0; i < table->entries.count; i++) {
        ColumnFormat *column = &columns[i % table->columns];
        cells[i] = styled_entry(scope, table->entries.items[i], style);
        column->width = (int)fmax(fmax(column->width, MIN_WIDTH), utf8_count(cells[i]));
        column->numeric |= !table->entries.items[i].text;
    }
    if (style == STYLE_HTML)
        return html_lines(table, columns, cells);
    TextList lines = {0};
    if (style != STYLE_CSV)
        PUSH(scope, lines, opening(table, columns, style));
    for (int first = 0; first < table->entries.count; first += table->columns) {
        PUSH(scope, lines, row_line(table, columns, cells + first, style));
        if (first == 0 && (style == STYLE_MARKDOWN || style == STYLE_LATEX))
            PUSH(scope, lines,
                 style == STYLE_LATEX ? "    \\hline" : markdown_rule(table, columns));
    }
    if (style == STYLE_LATEX)
        PUSH(scope, lines, "    \\hline\n  \\end{tabular}\n\\end{table}");
    return lines;
}
