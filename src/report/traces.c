#include "report/traces.h"

#include <math.h>

enum { SPANS = 400, CURVES_IN_A_PLOT = 7, OPEN_PLOTS = 12, MAX_CURVES = 300, LOOP_POINTS = 4000 };
enum { LEGIBLE_CYCLES = 10 };
/* A loop's points are this fraction of its size apart. */
static const double LOOP_GRAIN = 1.0 / 300;

static void add_point(Scope *scope, Curve *curve, double x, double y)
{
    PUSH(scope, curve->x, x);
    PUSH(scope, curve->y, y);
}

static void add_row(Scope *scope, Curve *curve, const Numbers *table, int row, int column)
{
    add_point(scope, curve, numbers_at(table, row, 0), numbers_at(table, row, column));
}

/* The row after the span that starts at the first. The first row and the last stand alone. */
static int end_of_span(const Numbers *table, int first, double length)
{
    int end = first + 1, last = numbers_rows(table) - 1;
    if (first == 0)
        return end;
    while (end < last && numbers_at(table, end, 0) < numbers_at(table, first, 0) + length)
        end++;
    return end;
}

static void add_extremes(Scope *scope, Curve *curve, const Numbers *table, int column, int first,
                         int end)
{
    int low = first, high = first;
    for (int row = first + 1; row < end; row++) {
        double value = numbers_at(table, row, column);
        if (isnan(numbers_at(table, low, column)))
            low = high = row;
        if (value < numbers_at(table, low, column))
            low = row;
        if (value > numbers_at(table, high, column))
            high = row;
    }
    add_row(scope, curve, table, low < high ? low : high, column);
    if (low != high)
        add_row(scope, curve, table, low < high ? high : low, column);
}

Curve thinned_column(Scope *scope, const Numbers *table, int column)
{
    Curve curve = {0};
    int rows = numbers_rows(table);
    if (!rows)
        return curve;
    double length = (numbers_at(table, rows - 1, 0) - numbers_at(table, 0, 0)) / SPANS;
    int first = 0;
    while (first < rows) {
        int end = end_of_span(table, first, length);
        add_extremes(scope, &curve, table, column, first, end);
        first = end;
    }
    return curve;
}

typedef struct {
    double low, width;
} Range;

static Range range_of(const Numbers *table, int column)
{
    double low = INFINITY, high = -INFINITY;
    for (int row = 0, rows = numbers_rows(table); row < rows; row++) {
        low = fmin(low, numbers_at(table, row, column));
        high = fmax(high, numbers_at(table, row, column));
    }
    return (Range){low, high - low};
}

/* A cycle begins where the column leaves the lowest third of its range for the upper half. */
Numbers last_cycles(const Numbers *table, int column)
{
    Range range = range_of(table, column);
    int cycles = 0, first = 0;
    bool high = false;
    for (int row = numbers_rows(table) - 1; row >= 0 && cycles <= LEGIBLE_CYCLES; row--) {
        double fraction = (numbers_at(table, row, column) - range.low) / range.width;
        bool begins = high && fraction < 1.0 / 3;
        cycles += begins;
        first = begins && cycles == 2 ? row : first;
        high = !begins && (high || fraction > 0.5);
    }
    if (cycles <= LEGIBLE_CYCLES)
        return (Numbers){.names = table->names};
    double start = numbers_at(table, first, 0), end = numbers_at(table, numbers_rows(table) - 1, 0);
    while (first > 0 && numbers_at(table, first, 0) > start - 0.05 * (end - start))
        first--;
    int skipped = first * table->names.count;
    return (Numbers){table->names,
                     {table->cells.items + skipped, .count = table->cells.count - skipped}};
}

static bool is_empty(const Trace *trace)
{
    EACH (value, trace->curve.y)
        if (!isnan(*value))
            return false;
    return true;
}

/* What a plot of the trace is of. */
static const char *subject_of(const Trace *trace)
{
    return trace->curve.label ? trace->column.name : column_quantity(&trace->column);
}

static const char *with_unit(Scope *scope, const char *name, const char *unit)
{
    return unit && *unit ? text_format(scope, "%s (%s)", name, unit) : name;
}

static bool belong_together(const Trace *a, const Trace *b)
{
    const char *units[] = {a->column.unit, b->column.unit};
    return text_equal(subject_of(a), subject_of(b)) && a->column.at_probe == b->column.at_probe &&
           text_equal(units[0] ? units[0] : "", units[1] ? units[1] : "");
}

/* Takes the first trace's companions out of the list, by emptying them. */
static Plot gather_plot(Scope *scope, Trace *first, const Trace *end)
{
    Plot plot = {.x.label = "time (ms)", .compact = true};
    for (Trace *trace = first; trace < end && plot.curves.count < CURVES_IN_A_PLOT; trace++) {
        if (!belong_together(trace, first) || is_empty(trace))
            continue;
        Curve curve = trace->curve;
        if (!curve.label) {
            curve.label = column_owner(scope, &trace->column);
            curve.family = plot.curves.count;
        }
        PUSH(scope, plot.curves, curve);
        trace->curve.y.count = 0;
    }
    plot.title = with_unit(scope, subject_of(first), first->column.unit);
    return plot;
}

static void emit_values(Html *html, TraceList traces)
{
    TextTable table = {html->scope, .caption = ""};
    text_table_heading(&table, "quantity");
    text_table_heading(&table, "value");
    for (int i = 0; i < traces.count && i < MAX_CURVES; i++) {
        const Trace *trace = &traces.items[i];
        const char *label = trace->curve.label;
        const char *name = with_unit(html->scope, trace->column.name, trace->column.unit);
        text_table_word(&table, label ? text_format(html->scope, "%s, %s", name, label) : name);
        text_table_number(&table, "%.10g", trace->curve.y.items[0]);
    }
    html_table(html, &table);
}

static void emit_plots(Html *html, TraceList traces)
{
    int plots = 0, curves = 0;
    EMIT(html, "<div class='plots'>");
    EACH (trace, traces) {
        if (is_empty(trace) || curves >= MAX_CURVES)
            continue;
        if (plots++ == OPEN_PLOTS)
            EMIT(html, "</div><details><summary>The other traces</summary><div class='plots'>");
        Plot plot = gather_plot(html->scope, trace, traces.items + traces.count);
        curves += plot.curves.count;
        html_plot(html, &plot);
    }
    EMIT(html, plots > OPEN_PLOTS ? "</div></details>" : "</div>");
}

void traces_emit(Html *html, TraceList traces)
{
    TraceList shown = {0};
    bool vary = false;
    for (int leading = 1; leading >= 0; leading--)
        EACH (trace, traces)
            if (column_is_leading(&trace->column) == leading && !is_empty(trace)) {
                PUSH(html->scope, shown, *trace);
                vary |= trace->curve.x.count > 1;
            }
    if (vary)
        emit_plots(html, shown);
    else if (shown.count)
        emit_values(html, shown);
    if (shown.count > MAX_CURVES)
        html_paragraph(html, "note",
                       text_format(html->scope, "The page has room for some %d of the %d traces.",
                                   MAX_CURVES, shown.count));
}

/* From the end backwards, so that a long run keeps its last beats. */
static void emit_loop(Html *html, const Numbers *table, const char *name, int volume, int pressure)
{
    Scope *scope = html->scope;
    double grains[] = {LOOP_GRAIN * range_of(table, volume).width,
                       LOOP_GRAIN * range_of(table, pressure).width};
    Curve curve = {.label = ""};
    int row = numbers_rows(table) - 1;
    for (; row >= 0 && curve.x.count < LOOP_POINTS; row--) {
        double x = numbers_at(table, row, volume), y = numbers_at(table, row, pressure);
        int last = curve.x.count - 1;
        if (last < 0 || !row || fabs(x - curve.x.items[last]) > grains[0] ||
            fabs(y - curve.y.items[last]) > grains[1])
            add_point(scope, &curve, x, y);
    }
    Plot plot = {
        text_format(scope, "%s: pressure (kPa), from %.6g ms", name, numbers_at(table, row + 1, 0)),
        .x.label = "volume (µL)", .curves = {.items = &curve, .count = 1}, .compact = true};
    html_plot(html, &plot);
}

/* The column of the owner's pressure, or -1. */
static int pressure_of(Scope *scope, ColumnList columns, const char *owner)
{
    for (int i = 0; i < columns.count; i++) {
        const Column *column = &columns.items[i];
        if (column->kind == COLUMN_PRESSURE && text_equal(column_owner(scope, column), owner))
            return i;
    }
    return -1;
}

void loops_emit(Html *html, const Numbers *table, ColumnList columns)
{
    if (numbers_rows(table) < 2)
        return;
    int loops = 0;
    for (int volume = 0; volume < columns.count && loops < OPEN_PLOTS; volume++) {
        if (columns.items[volume].kind != COLUMN_VOLUME)
            continue;
        const char *owner = column_owner(html->scope, &columns.items[volume]);
        int pressure = *owner ? pressure_of(html->scope, columns, owner) : -1;
        if (pressure < 0)
            continue;
        if (loops++ == 0)
            EMIT(html, "<div class='plots'>");
        emit_loop(html, table, owner, volume, pressure);
    }
    if (loops)
        EMIT(html, "</div>");
}
