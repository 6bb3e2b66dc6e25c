#include "commands/converge/levels_report.h"

#include <math.h>

#include "base/text.h"
#include "commands/converge/richardson.h"
#include "io/output.h"
#include "io/plot/plot.h"
#include "io/table/table.h"
#include "report/html/text_table.h"

/* So that a table fits on a page. */
enum { NORMS_ACROSS = 3, QUANTITIES_DOWN = 40 };

typedef LIST(TextTable) TableList;

static const struct {
    const char *heading, *axis, *process;
} refinements[] = {
    [REFINED_MESH] = {"h", "cell diameter h (mm)", "the mesh is refined"},
    [REFINED_STEP] = {"step", "time step (ms)", "the step is halved"},
    [REFINED_TOLERANCE] = {"tolerance", "tolerance in time", "the tolerance is tightened"}};

static NormList finest_norms(const LevelSeries *series)
{
    int count = series->levels.count;
    return count ? series->levels.items[count - 1].norms : (NormList){0};
}

static const char *at_the_end(Scope *scope, const LevelSeries *series)
{
    return series->method == METHOD_STEADY ? "" : text_format(scope, " at t = %g ms", series->end);
}

static const char *norms_caption(Scope *scope, const LevelSeries *series)
{
    return text_format(scope, "%s%s as %s",
                       series->known ? "Errors" : "Differences from the level before",
                       at_the_end(scope, series), refinements[series->refined].process);
}

static void add_level_row(TextTable *table, const LevelSeries *series, int index, int first,
                          int end)
{
    const Level *level = &series->levels.items[index];
    text_table_number(table, "%.0f", index);
    text_table_number(table, "%.4g", series_size(series, index));
    if (series->refined == REFINED_MESH)
        text_table_number(table, "%.0f", (double)level->unknowns);
    else
        text_table_number(table, "%.0f", (double)level->steps);
    for (int norm = first; norm < end; norm++) {
        text_table_number(table, "%.3e", level->norms.items[norm].value);
        if (norm_is_rounding(&level->norms.items[norm]))
            text_table_word(table, "rounding");
        else
            text_table_number(table, "%.2f", series_rate(series, index, norm));
    }
}

static TextTable table_of_norms(Scope *scope, const LevelSeries *series, int first, int end)
{
    TextTable table = {scope, .caption = text_format(scope, "%s%s", norms_caption(scope, series),
                                                     first ? ", continued" : "")};
    text_table_heading(&table, "level");
    text_table_heading(&table, refinements[series->refined].heading);
    text_table_heading(&table, series->refined == REFINED_MESH ? "unknowns" : "steps");
    for (int norm = first; norm < end; norm++) {
        text_table_heading(&table, norm_title(scope, &finest_norms(series).items[norm]));
        text_table_heading(&table, "rate");
    }
    for (int level = 0; level < series->levels.count; level++)
        add_level_row(&table, series, level, first, end);
    if (series->refined == REFINED_TOLERANCE)
        return table;
    text_table_word(&table, "expected");
    text_table_word(&table, "");
    text_table_word(&table, "");
    for (int norm = first; norm < end; norm++) {
        text_table_word(&table, "");
        text_table_number(&table, "%g", series_expected_rate(series, norm));
    }
    return table;
}

/* Those that exist at their probes. An error under control has no order to extrapolate with. */
static IntList extrapolated_quantities(Scope *scope, const LevelSeries *series)
{
    IntList chosen = {0};
    int count = series->levels.count;
    for (int i = 0; count && series->refined != REFINED_TOLERANCE && i < series->quantities.count;
         i++)
        if (!isnan(series->levels.items[count - 1].values[i]))
            PUSH(scope, chosen, i);
    return chosen;
}

static TextTable table_of_estimates(Scope *scope, const LevelSeries *series, IntList quantities,
                                    bool csv)
{
    TextTable table = {scope, .caption = text_format(scope, "Richardson estimates%s as %s",
                                                     at_the_end(scope, series),
                                                     refinements[series->refined].process)};
    const char *headings[] = {
        "quantity", "finest", "order", "estimate", "band", csv ? "gci" : "GCI (%)", "trend"};
    for (int i = 0; i < COUNT(headings); i++)
        text_table_heading(&table, headings[i]);
    int count = series->levels.count;
    double *values = NEW(scope, double, count);
    EACH (quantity, quantities) {
        for (int level = 0; level < count; level++)
            values[level] = series->levels.items[level].values[*quantity];
        Extrapolation limit = richardson(values, count);
        text_table_word(&table, series->quantities.items[*quantity]);
        text_table_number(&table, "%.8g", values[count - 1]);
        text_table_number(&table, "%.2f", limit.order);
        text_table_number(&table, "%.8g", limit.estimate);
        text_table_number(&table, "%.1e", limit.band);
        text_table_number(&table, "%.2g", csv ? limit.index : 100 * limit.index);
        text_table_word(&table, trend_text(limit.trend));
    }
    return table;
}

static TableList tables_of(Scope *scope, const LevelSeries *series)
{
    TableList tables = {0};
    NormList norms = finest_norms(series);
    for (int first = 0, end; first < norms.count; first = end) {
        end = first + NORMS_ACROSS < norms.count ? first + NORMS_ACROSS : norms.count;
        if (end < norms.count && text_equal(norms.items[end].field, norms.items[end - 1].field))
            end--;
        PUSH(scope, tables, table_of_norms(scope, series, first, end));
    }
    IntList quantities = extrapolated_quantities(scope, series);
    for (int first = 0; first < quantities.count; first += QUANTITIES_DOWN) {
        IntList some = {quantities.items + first,
                        .count = (int)fmin(QUANTITIES_DOWN, quantities.count - first)};
        PUSH(scope, tables, table_of_estimates(scope, series, some, false));
    }
    return tables;
}

static TextList lines_of_tables(Scope *scope, const LevelSeries *series, TableStyle style)
{
    TableList tables = tables_of(scope, series);
    TextList lines = {0};
    EACH (table, tables) {
        TextList own = text_table_lines(table, style);
        if (lines.count)
            PUSH(scope, lines, "");
        EACH (line, own)
            PUSH(scope, lines, *line);
    }
    return lines;
}

static TextList lines_of_page(Scope *scope, const LevelSeries *series, TableStyle style)
{
    TextList lines = lines_of_tables(scope, series, style);
    EACH (remark, series->remarks)
        PUSH(scope, lines, text_format(scope, "\nNote: %s.", styled_text(scope, *remark, style)));
    return lines;
}

static void add_slope(Scope *scope, Plot *plot, double slope)
{
    int place = 0;
    while (place < plot->slopes.count && plot->slopes.items[place] > slope)
        place++;
    if (!(slope > 0) || (place < plot->slopes.count && plot->slopes.items[place] == slope))
        return;
    PUSH(scope, plot->slopes, slope);
    for (int i = plot->slopes.count - 1; i > place; i--)
        plot->slopes.items[i] = plot->slopes.items[i - 1];
    plot->slopes.items[place] = slope;
}

/* Rounding is left out, as it would squeeze the other curves together. */
static Plot plot_of(Scope *scope, const LevelSeries *series)
{
    Plot plot = {
        norms_caption(scope, series), .x = {refinements[series->refined].axis, .logarithmic = true},
        .y = {series->known ? "error" : "difference from the level before", .logarithmic = true}};
    NormList norms = finest_norms(series);
    for (int norm = 0, family = -1; norm < norms.count; norm++) {
        bool dashed = text_equal(norms.items[norm].kind, "H1");
        family += !dashed;
        Curve curve = {norm_title(scope, &norms.items[norm]), .family = family, .dashed = dashed,
                       .marked = true};
        bool shows = false;
        for (int level = 0; level < series->levels.count; level++) {
            const Norm *point = &series->levels.items[level].norms.items[norm];
            PUSH(scope, curve.x, series_size(series, level));
            PUSH(scope, curve.y, norm_is_rounding(point) ? NAN : point->value);
            shows |= !isnan(curve.y.items[level]);
        }
        if (shows) {
            PUSH(scope, plot.curves, curve);
            add_slope(scope, &plot,
                      series->refined == REFINED_TOLERANCE ? 1
                                                           : series_expected_rate(series, norm));
        }
    }
    return plot;
}

static void write_lines(Scope *scope, const char *folder, const char *name, TextList lines)
{
    output_write(scope, text_format(scope, "%s/%s", folder, name),
                 text_format(scope, "%s\n", text_join(scope, lines, "\n")));
}

void series_write(Scope *scope, const LevelSeries *series, const char *folder)
{
    scope = scope_child(scope);
    Convergence numbers = series_numbers(scope, series);
    Table *csv =
        table_create(scope, text_format(scope, "%s/convergence.csv", folder), numbers.columns);
    for (int first = 0; first < numbers.rows.count; first += numbers.columns.count)
        table_append(csv, numbers.rows.items + first);
    TextTable estimates =
        table_of_estimates(scope, series, extrapolated_quantities(scope, series), true);
    write_lines(scope, folder, "richardson.csv", text_table_lines(&estimates, STYLE_CSV));
    write_lines(scope, folder, "convergence.md", lines_of_page(scope, series, STYLE_MARKDOWN));
    write_lines(scope, folder, "convergence.tex", lines_of_page(scope, series, STYLE_LATEX));
    Plot plot = plot_of(scope, series);
    output_write(scope, text_format(scope, "%s/convergence.svg", folder), plot_svg(scope, &plot));
    scope_free(scope);
}

const char *series_html(Scope *scope, const LevelSeries *series)
{
    if (!series->levels.count)
        return "";
    Html html = {.scope = scope};
    Plot plot = plot_of(scope, series);
    EMIT(&html, "<div class='pair'>");
    if (plot.curves.count)
        html_plot(&html, &plot);
    EMIT(&html, "<div>");
    TableList tables = tables_of(scope, series);
    EACH (table, tables)
        html_table(&html, table);
    EMIT(&html, "</div></div>");
    return html_text(&html);
}

void series_tell(Scope *scope, const LevelSeries *series)
{
    TextList lines = lines_of_tables(scope, series, STYLE_PLAIN);
    EACH (line, lines)
        tell(scope, MC_TEXT, "%s", *line);
    EACH (remark, series->remarks)
        tell(scope, MC_WARNING, "%s", *remark);
}
