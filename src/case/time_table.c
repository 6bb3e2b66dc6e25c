#include "case/time_table.h"

#include <math.h>

#include "base/text.h"
#include "base/units.h"
#include "case/reading.h"
#include "io/table/csv.h"

/* A corner is sharp if the slope changes by more than this share of the steepest. */
static const double SHARP = 0.25;

typedef struct {
    Graph *graph;
    ReadingList rows;
    Expr time;
    double steepest;
} History;

/* Piece k ends at row k. The first and the last are level, and one of no length is a jump. */
static bool has_slope(const History *history, int piece)
{
    const ReadingList *rows = &history->rows;
    return piece > 0 && piece < rows->count &&
           rows->items[piece].time > rows->items[piece - 1].time;
}

static double slope_of(const History *history, int piece)
{
    if (!has_slope(history, piece))
        return 0;
    Reading from = history->rows.items[piece - 1], to = history->rows.items[piece];
    return (to.value - from.value) / (to.time - from.time);
}

/* Not 0 once the time has passed a row. The search for events stops at every comparison, so only
 * jumps and sharp corners are written as one: a sampled smooth curve then costs no restarts. */
static Expr is_after(const History *history, int row)
{
    Graph *graph = history->graph;
    Expr corner = expr_constant(graph, history->rows.items[row].time);
    double bend = fabs(slope_of(history, row + 1) - slope_of(history, row));
    if (!has_slope(history, row) || !has_slope(history, row + 1) ||
        bend > SHARP * history->steepest)
        return expr_binary(graph, OP_LESS, corner, history->time);
    return expr_binary(graph, OP_MAX, expr_subtract(graph, history->time, corner), EXPR_ZERO);
}

/* A balanced tree of choices among the pieces from first to last. */
static Expr join_pieces(const History *history, int first, int last)
{
    Graph *graph = history->graph;
    if (first < last) {
        int middle = (first + last) / 2;
        Expr earlier = join_pieces(history, first, middle);
        Expr later = join_pieces(history, middle + 1, last);
        return expr_select(graph, is_after(history, middle), later, earlier);
    }
    Reading start = history->rows.items[first ? first - 1 : 0];
    Expr since = expr_subtract(graph, history->time, expr_constant(graph, start.time));
    return expr_add(graph, expr_constant(graph, start.value),
                    expr_scale(graph, slope_of(history, first), since));
}

/* A unit in the table's header is never taken on trust, nor passed over. */
static double read_unit(const Setup *setup, const Node *entry, const char *key, CsvCell stated,
                        const char *expected)
{
    const Node *node = node_child(entry, key);
    if (!node && stated.text && unit_needs_converting(setup->scope, stated.text))
        reject(setup->scope, entry->key_place,
               "the table's header says '%s' (%s); add '%s: %s', or the unit that the numbers have",
               stated.text, place_text(setup->scope, stated.place), key, stated.text);
    return node ? unit_size(setup->scope, node->text, expected, node->place) : 1;
}

/* The time within the span of the rows. The end of a period belongs to that period. */
static Expr repeated_time(const Setup *setup, Names *names, ReadingList rows, const Node *node)
{
    double first = rows.items[0].time, period = rows.items[rows.count - 1].time - first;
    if (!(period > 0))
        reject(setup->scope, node->key_place,
               "the table spans no time, so it cannot repeat; give it two times or more");
    names = with(names, "first", value_scalar(expr_constant(setup->graph, first)));
    names_bind(names, "period", value_scalar(expr_constant(setup->graph, period)));
    return formula(names, "if(t <= first, t, t - period * (ceil((t - first) / period) - 1))").at[0];
}

void history_bind(const Setup *setup, Names *names, const Node *node)
{
    if (!names_has(names, "t")) { /* then, like any formula in t, it is rejected if it is used */
        names_define(names, node->key, "t", node->place);
        return;
    }
    Scope *scope = scope_child(setup->scope);
    const Node *table = node_require(scope, node, "table"), *repeat = node_child(node, "repeat");
    CsvColumn column = csv_read_column(scope, node_path(scope, setup->root, table), table->place,
                                       node_child(node, "column"));
    double unit = read_unit(setup, node, "unit", column.unit, NULL);
    double time_unit = read_unit(setup, node, "time_unit", column.time_unit, "ms");
    History history = {setup->graph, column.rows, .time = formula(names, "t").at[0]};
    EACH (row, history.rows)
        *row = (Reading){row->time * time_unit, row->value * unit};
    for (int piece = 1; piece < history.rows.count; piece++)
        history.steepest = fmax(history.steepest, fabs(slope_of(&history, piece)));
    if (read_flag(repeat))
        history.time = repeated_time(setup, names, history.rows, repeat);
    names_bind(names, node->key, value_scalar(join_pieces(&history, 0, history.rows.count)));
    scope_free(scope);
}
