#include "case/time_table.h"

#include <math.h>

#include "base/text.h"
#include "base/units.h"
#include "case/evaluate.h"
#include "io/table/csv.h"

/* A corner is sharp if the slope changes by more than this share of the steepest. */
static const double SHARP = 0.25;

typedef struct {
    Graph *graph;
    ReadingList rows;
    Expr time;
    double steepest;
} TimeTable;

/* Piece k ends at row k. The first and the last are level, and one of no length is a jump. */
static bool has_slope(const TimeTable *curve, int piece)
{
    const ReadingList *rows = &curve->rows;
    return piece > 0 && piece < rows->count &&
           rows->items[piece].time > rows->items[piece - 1].time;
}

static double slope_of(const TimeTable *curve, int piece)
{
    if (!has_slope(curve, piece))
        return 0;
    Reading from = curve->rows.items[piece - 1], to = curve->rows.items[piece];
    return (to.value - from.value) / (to.time - from.time);
}

/* Not 0 once the time has passed a row. The search for events stops at every comparison, so only
 * jumps and sharp corners are written as one: a sampled smooth curve then costs no restarts. */
static Expr is_after(const TimeTable *curve, int row)
{
    Graph *graph = curve->graph;
    Expr corner = expr_constant(graph, curve->rows.items[row].time);
    double bend = fabs(slope_of(curve, row + 1) - slope_of(curve, row));
    if (!has_slope(curve, row) || !has_slope(curve, row + 1) || bend > SHARP * curve->steepest)
        return expr_binary(graph, OP_LESS, corner, curve->time);
    return expr_binary(graph, OP_MAX, expr_subtract(graph, curve->time, corner), EXPR_ZERO);
}

/* A balanced tree of choices among the pieces from first to last. */
static Expr join_pieces(const TimeTable *curve, int first, int last)
{
    Graph *graph = curve->graph;
    if (first < last) {
        int middle = (first + last) / 2;
        Expr earlier = join_pieces(curve, first, middle);
        Expr later = join_pieces(curve, middle + 1, last);
        return expr_select(graph, is_after(curve, middle), later, earlier);
    }
    Reading start = curve->rows.items[first ? first - 1 : 0];
    Expr since = expr_subtract(graph, curve->time, expr_constant(graph, start.time));
    return expr_add(graph, expr_constant(graph, start.value),
                    expr_scale(graph, slope_of(curve, first), since));
}

/* A unit in the table's header is never taken on trust, nor passed over. */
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
    const Input *input = parameter->entry, *table = parameter->table;
    if (!names_has(names, "t")) { /* then, like any formula in t, it is rejected if it is used */
        names_define(names, input->key, "t", input->place);
        return;
    }
    Scope *scope = scope_child(setup->scope);

    CsvColumn column = csv_read_column(scope, case_path(scope, setup->common, table), table->place,
                                       parameter->column);
    double unit = unit_factor(setup, input, parameter->unit, "unit", column.unit, NULL);
    double time_unit =
        unit_factor(setup, input, parameter->time_unit, "time_unit", column.time_unit, "ms");
    TimeTable curve = {setup->graph, column.rows, .time = formula(names, "t").at[0]};
    EACH (row, curve.rows)
        *row = (Reading){row->time * time_unit, row->value * unit};
    for (int piece = 1; piece < curve.rows.count; piece++)
        curve.steepest = fmax(curve.steepest, fabs(slope_of(&curve, piece)));
    if (parameter->repeat)
        curve.time = repeated_time(setup, names, curve.rows, parameter->repeat);
    names_bind(names, input->key, value_scalar(join_pieces(&curve, 0, curve.rows.count)));
    scope_free(scope);
}
