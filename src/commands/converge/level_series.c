#include "commands/converge/level_series.h"

#include <math.h>

#include "base/text.h"

Variation series_variation(const LevelSeries *series, int level)
{
    if (series->refined == REFINED_TOLERANCE)
        return (Variation){.tolerance_factor = pow(10, -level)};
    return series->refined == REFINED_MESH ? (Variation){.refinements = level}
                                           : (Variation){.step_halvings = level};
}

double series_size(const LevelSeries *series, int level)
{
    const Level *at = &series->levels.items[level];
    return (double[]){at->h, at->step, at->tolerance}[series->refined];
}

double series_rate(const LevelSeries *series, int level, int norm)
{
    if (level == 0)
        return NAN;
    const Norm *before = &series->levels.items[level - 1].norms.items[norm];
    const Norm *now = &series->levels.items[level].norms.items[norm];
    if (norm_is_rounding(before) || norm_is_rounding(now))
        return NAN;
    return log(before->value / now->value) / log(series->refined == REFINED_TOLERANCE ? 10 : 2);
}

static double method_order(Method method)
{
    return method == METHOD_BDF2 || method == METHOD_GENERALISED_ALPHA ? 2 : 1;
}

double series_expected_rate(const LevelSeries *series, int norm)
{
    if (series->refined == REFINED_MESH)
        return series->levels.items[0].norms.items[norm].order;
    return series->refined == REFINED_STEP ? method_order(series->method) : NAN;
}

/* Fills one cell, making its column if it is new. The first to claim a name keeps it. */
static void put(Scope *scope, Convergence *table, int level, const char *name, double value)
{
    int column = 0;
    while (column < table->columns.count && !text_equal(table->columns.items[column], name))
        column++;
    if (column == table->columns.count)
        PUSH(scope, table->columns, text_format(scope, "%s", name));
    if (table->rows.count == level * table->columns.count + column)
        PUSH(scope, table->rows, value);
}

Convergence series_numbers(Scope *scope, const LevelSeries *series)
{
    static const char *const leading[] = {"level", "h", "step", "unknowns"};
    Convergence table = {0};
    for (int i = 0; i < COUNT(leading); i++)
        PUSH(scope, table.columns, leading[i]);
    for (int i = 0; i < series->levels.count; i++) {
        const Level *level = &series->levels.items[i];
        double values[] = {i, level->h, level->step, (double)level->unknowns};
        for (int column = 0; column < COUNT(leading); column++)
            PUSH(scope, table.rows, values[column]);
        for (int n = 0; n < level->norms.count; n++) {
            const Norm *norm = &level->norms.items[n];
            const char *name = text_format(scope, "%s.%s", norm->field, norm->kind);
            put(scope, &table, i, name, norm->value);
            put(scope, &table, i, text_format(scope, "%s.rate", name), series_rate(series, i, n));
        }
        if (series->refined == REFINED_TOLERANCE)
            put(scope, &table, i, "tolerance", level->tolerance);
        for (int q = 0; q < series->quantities.count; q++)
            put(scope, &table, i, series->quantities.items[q], level->values[q]);
    }
    return table;
}
