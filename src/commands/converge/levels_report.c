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

static NormList finest_norms(const Levels *levels)
{
    int count = levels->all.count;
    return count ? levels->all.items[count - 1].norms : (NormList){0};
}

static const char *at_the_end(Scope *scope, const Levels *levels)
{
    return levels->method == METHOD_STEADY ? "" : text_format(scope, " at t = %g ms", levels->end);
}

static const char *norms_caption(Scope *scope, const Levels *levels)
{
    return text_format(scope, "%s%s as %s",
                       levels->known ? "Errors" : "Differences from the level before",
                       at_the_end(scope, levels), refinements[levels->refined].process);
}

static void add_level_row(TextTable *table, const Levels *levels, int index, int first, int end)
{
    const Level *level = &levels->all.items[index];
    text_table_number(table, "%.0f", index);
    text_table_number(table, "%.4g", level_size(levels, index));
    if (levels->refined == REFINED_MESH)
        text_table_number(table, "%.0f", (double)level->dofs);
    else
        text_table_number(table, "%.0f", (double)level->steps);
    for (int norm = first; norm < end; norm++) {
        text_table_number(table, "%.3e", level->norms.items[norm].value);
        if (norm_is_rounding(&level->norms.items[norm]))
            text_table_word(table, "rounding");
        else
            text_table_number(table, "%.2f", level_rate(levels, index, norm));
    }
}

static TextTable table_of_norms(Scope *scope, const Levels *levels, int first, int end)
{
    TextTable table = {scope, .caption = text_format(scope, "%s%s", norms_caption(scope, levels),
                                                     first ? ", continued" : "")};
    text_table_heading(&table, "level");
    text_table_heading(&table, refinements[levels->refined].heading);
    text_table_heading(&table, levels->refined == REFINED_MESH ? "unknowns" : "steps");
    for (int norm = first; norm < end; norm++) {
        text_table_heading(&table, norm_title(scope, &finest_norms(levels).items[norm]));
        text_table_heading(&table, "rate");
    }
    for (int level = 0; level < levels->all.count; level++)
        add_level_row(&table, levels, level, first, end);
    if (levels->refined == REFINED_TOLERANCE)
        return table;
    text_table_word(&table, "expected");
    text_table_word(&table, "");
    text_table_word(&table, "");
    for (int norm = first; norm < end; norm++) {
        text_table_word(&table, "");
        text_table_number(&table, "%g", levels_expected_rate(levels, norm));
    }
    return table;
}

/* Those that exist at their probes. An error under control has no order to extrapolate with. */
static IntList extrapolated_quantities(Scope *scope, const Levels *levels)
{
    IntList chosen = {0};
    int count = levels->all.count;
    if (!count || levels->refined == REFINED_TOLERANCE)
        return chosen;
    for (int i = 0; i < levels->quantities.count; i++)
        if (!isnan(levels->all.items[count - 1].values[i]))
            PUSH(scope, chosen, i);
    return chosen;
}

static TextTable table_of_estimates(Scope *scope, const Levels *levels, IntList quantities,
                                    bool csv)
{
    TextTable table = {scope, .caption = text_format(scope, "Richardson estimates%s as %s",
                                                     at_the_end(scope, levels),
                                                     refinements[levels->refined].process)};
    const char *headings[] = {
        "quantity", "finest", "order", "estimate", "band", csv ? "gci" : "GCI (%)", "trend"};
    for (int i = 0; i < COUNT(headings); i++)
        text_table_heading(&table, headings[i]);
    int count = levels->all.count;
    double *values = NEW(scope, double, count);
    EACH (quantity, quantities) {
        for (int level = 0; level < count; level++)
            values[level] = levels->all.items[level].values[*quantity];
        Extrapolation limit = richardson(values, count);
        text_table_word(&table, levels->quantities.items[*quantity]);
        text_table_number(&table, "%.8g", values[count - 1]);
        text_table_number(&table, "%.2f", limit.order);
        text_table_number(&table, "%.8g", limit.estimate);
        text_table_number(&table, "%.1e", limit.band);
        text_table_number(&table, "%.2g", csv ? limit.index : 100 * limit.index);
        text_table_word(&table, trend_text(limit.trend));
    }
    return table;
}

static TableList tables_of(Scope *scope, const Levels *levels)
{
    TableList tables = {0};
    NormList norms = finest_norms(levels);
    int end = 0;
    while (end < norms.count) {
        int first = end;
        end = first + NORMS_ACROSS < norms.count ? first + NORMS_ACROSS : norms.count;
        /* The two norms of a field stay together. */
        if (end < norms.count && text_equal(norms.items[end].field, norms.items[end - 1].field))
            end--;
        PUSH(scope, tables, table_of_norms(scope, levels, first, end));
    }
    IntList quantities = extrapolated_quantities(scope, levels);
    for (int first = 0; first < quantities.count; first += QUANTITIES_DOWN) {
        IntList some = {quantities.items + first,
                        .count = (int)fmin(QUANTITIES_DOWN, quantities.count - first)};
        PUSH(scope, tables, table_of_estimates(scope, levels, some, false));
    }
    return tables;
}

static TextList lines_of_tables(Scope *scope, const Levels *levels, TableStyle style)
{
    TableList tables = tables_of(scope, levels);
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

static TextList lines_of_page(Scope *scope, const Levels *levels, TableStyle style)
{
    TextList lines = lines_of_tables(scope, levels, style);
    EACH (remark, levels->remarks)
        PUSH(scope, lines, text_format(scope, "\nNote: %s.", styled_text(scope, *remark, style)));
    return lines;
}

/* The slopes are kept in falling order, each once. */
static void add_slope(Scope *scope, Plot *plot, double slope)
{
    int position = 0;
    while (position < plot->slopes.count && plot->slopes.items[position] > slope)
        position++;
    if (!(slope > 0) || (position < plot->slopes.count && plot->slopes.items[position] == slope))
        return;
    PUSH(scope, plot->slopes, slope);
    for (int i = plot->slopes.count - 1; i > position; i--)
        plot->slopes.items[i] = plot->slopes.items[i - 1];
    plot->slopes.items[position] = slope;
}

/* Rounding is left out, as it would squeeze the other curves together. */
static Plot plot_of(Scope *scope, const Levels *levels)
{
    Plot plot = {
        norms_caption(scope, levels), .x = {refinements[levels->refined].axis, .logarithmic = true},
        .y = {levels->known ? "error" : "difference from the level before", .logarithmic = true}};
    NormList norms = finest_norms(levels);
    for (int norm = 0, family = -1; norm < norms.count; norm++) {
        bool dashed = text_equal(norms.items[norm].kind, "H1");
        family += !dashed;
        Curve curve = {norm_title(scope, &norms.items[norm]), .family = family, .dashed = dashed,
                       .marked = true};
        bool shows = false;
        for (int level = 0; level < levels->all.count; level++) {
            const Norm *point = &levels->all.items[level].norms.items[norm];
            PUSH(scope, curve.x, level_size(levels, level));
            PUSH(scope, curve.y, norm_is_rounding(point) ? NAN : point->value);
            shows |= !isnan(curve.y.items[level]);
        }
        if (shows) {
            PUSH(scope, plot.curves, curve);
            add_slope(scope, &plot,
                      levels->refined == REFINED_TOLERANCE ? 1
                                                           : levels_expected_rate(levels, norm));
        }
    }
    return plot;
}

static void write_lines(Scope *scope, const char *folder, const char *name, TextList lines)
{
    output_write(scope, text_format(scope, "%s/%s", folder, name),
                 text_format(scope, "%s\n", text_join(scope, lines, "\n")));
}

void levels_write(Scope *scope, const Levels *levels, const char *folder)
{
    scope = scope_child(scope);
    Numbers numbers = levels_numbers(scope, levels);
    Table *csv =
        table_create(scope, text_format(scope, "%s/convergence.csv", folder), numbers.names);
    for (int first = 0; first < numbers.cells.count; first += numbers.names.count)
        table_append(csv, numbers.cells.items + first);
    TextTable estimates =
        table_of_estimates(scope, levels, extrapolated_quantities(scope, levels), true);
    write_lines(scope, folder, "richardson.csv", text_table_lines(&estimates, STYLE_CSV));
    write_lines(scope, folder, "convergence.md", lines_of_page(scope, levels, STYLE_MARKDOWN));
    write_lines(scope, folder, "convergence.tex", lines_of_page(scope, levels, STYLE_LATEX));
    Plot plot = plot_of(scope, levels);
    output_write(scope, text_format(scope, "%s/convergence.svg", folder), plot_svg(scope, &plot));
    scope_free(scope);
}

const char *levels_html(Scope *scope, const Levels *levels)
{
    if (!levels->all.count)
        return "";
    Html html = {.scope = scope};
    Plot plot = plot_of(scope, levels);
    EMIT(&html, "<div class='pair'>");
    if (plot.curves.count)
        html_plot(&html, &plot);
    EMIT(&html, "<div>");
    TableList tables = tables_of(scope, levels);
    EACH (table, tables)
        html_table(&html, table);
    EMIT(&html, "</div></div>");
    return html_text(&html);
}

void levels_tell(Scope *scope, const Levels *levels)
{
    TextList lines = lines_of_tables(scope, levels, STYLE_PLAIN);
    EACH (line, lines)
        tell(scope, MC_TEXT, "%s", *line);
    EACH (remark, levels->remarks)
        tell(scope, MC_WARNING, "%s", *remark);
}
