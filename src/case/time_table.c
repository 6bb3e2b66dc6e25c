#include "case/time_table.h"

#include <math.h>

#include "base/text.h"
#include "base/units.h"
#include "case/evaluate.h"
#include "io/table/csv.h"

/* A corner is sharp if the slope changes by more than this fraction of the steepest. */
static const double SHARP = 0.25;

typedef struct {
    Graph *graph;
    ReadingList rows;
    Expr time;
    double steepest;
} TimeTable;

/* Piece k ends at row k. The first and the last are constant, and one of no length is a jump. */
static bool has_slope(const TimeTable *table, int piece)
{
    const ReadingList *rows = &table->rows;
    return piece > 0 && piece < rows->count &&
           rows->items[piece].time > rows->items[piece - 1].time;
}

static double slope_of(const TimeTable *table, int piece)
{
    if (!has_slope(table, piece))
        return 0;
    Reading from = table->rows.items[piece - 1], to = table->rows.items[piece];
    return (to.value - from.value) / (to.time - from.time);
}

/* Not 0 once the time has passed a row. The search for breakpoints stops at every comparison, so
 * only jumps and sharp corners are written as one: a sampled smooth curve then costs no restarts.
 */
static Expr is_after(const TimeTable *table, int row)
{
    Graph *graph = table->graph;
    Expr corner = expr_constant(graph, table->rows.items[row].time);
    double bend = fabs(slope_of(table, row + 1) - slope_of(table, row));
    if (!has_slope(table, row) || !has_slope(table, row + 1) || bend > SHARP * table->steepest)
        return expr_binary(graph, OP_LESS, corner, table->time);
    return expr_binary(graph, OP_MAX, expr_subtract(graph, table->time, corner), EXPR_ZERO);
}

/* A balanced tree of choices among the pieces from first to last. */
static Expr join_pieces(const TimeTable *table, int first, int last)
{
    Graph *graph = table->graph;
    if (first < last) {
        int middle = (first + last) / 2;
        Expr earlier = join_pieces(table, first, middle);
        Expr later = join_pieces(table, middle + 1, last);
        return expr_select(graph, is_after(table, middle), later, earlier);
    }
    Reading start = table->rows.items[first ? first - 1 : 0];
    Expr since = expr_subtract(graph, table->time, expr_constant(graph, start.time));
    return expr_add(graph, expr_constant(graph, start.value),
                    expr_scale(graph, slope_of(table, first), since));
}

/* The case must confirm a unit in the table's header, which is neither applied nor ignored. */
static double unit_factor(const Setup *setup, const Input *entry, const Input *input,
                          const char *key, CsvCell stated, const char *expected)
{
    if (!input && stated.text && unit_needs_converting(setup->scope, stated.text))
        reject(setup->scope, entry->key_place,
               "the table's header says '%s' (%s); add '%s: %s', or the unit that the numbers have",
               stated.text, place_text(setup->scope, stated.place), key, stated.text);
    return input ? unit_size(setup->scope, input->text, expected, input->place) : 1;
}

/* The time within the span of the rows. The end of a period belongs to that period. */
static Expr repeated_time(const Setup *setup, Names *names, ReadingList rows, const Input *input)
{
    double first = rows.items[0].time, period = rows.items[rows.count - 1].time - first;
    if (!(period > 0))
        reject(setup->scope, input->key_place,
               "the table spans no time, so it cannot repeat; give it two times or more");
    names = with(names, "first", value_scalar(expr_constant(setup->graph, first)));
    names_bind(names, "period", value_scalar(expr_constant(setup->graph, period)));
    return formula(names, "if(t <= first, t, t - period * (ceil((t - first) / period) - 1))").at[0];
}

void time_table_bind(const Setup *setup, Names *names, const ParameterCase *parameter)
{
    const Input *input = parameter->entry, *file = parameter->table;
    /* Where there is no time, the table is rejected only if it is used, like any formula in t. */
    if (!names_has(names, "t")) {
        names_define(names, input->key, "t", input->place);
        return;
    }
    Scope *scope = scope_child(setup->scope);

    CsvColumn column = csv_read_column(scope, case_path(scope, setup->common, file), file->place,
                                       parameter->column);
    double unit = unit_factor(setup, input, parameter->unit, "unit", column.unit, NULL);
    double time_unit =
        unit_factor(setup, input, parameter->time_unit, "time_unit", column.time_unit, "ms");
    TimeTable table = {
        .graph = setup->graph, .rows = column.rows, .time = formula(names, "t").at[0]};
    EACH (row, table.rows)
        *row = (Reading){row->time * time_unit, row->value * unit};
    for (int piece = 1; piece < table.rows.count; piece++)
        table.steepest = fmax(table.steepest, fabs(slope_of(&table, piece)));
    if (parameter->repeat)
        table.time = repeated_time(setup, names, table.rows, parameter->repeat);
    names_bind(names, input->key, value_scalar(join_pieces(&table, 0, table.rows.count)));
    scope_free(scope);
}
