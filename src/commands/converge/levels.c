#include "commands/converge/levels.h"

#include <math.h>

#include "base/text.h"

Variation level_variation(const Levels *levels, int level)
{
    if (levels->refined == REFINED_TOLERANCE)
        return (Variation){.tolerance_factor = pow(10, -level)};
    return levels->refined == REFINED_MESH ? (Variation){.refinements = level}
                                           : (Variation){.step_halvings = level};
}

double level_size(const Levels *levels, int level)
{
    const Level *at = &levels->all.items[level];
    if (levels->refined == REFINED_TOLERANCE)
        return at->tolerance;
    return levels->refined == REFINED_MESH ? at->h : at->step;
}

double level_rate(const Levels *levels, int level, int norm)
{
    if (level == 0)
        return NAN;
    const Norm *before = &levels->all.items[level - 1].norms.items[norm];
    const Norm *now = &levels->all.items[level].norms.items[norm];
    if (norm_is_rounding(before) || norm_is_rounding(now))
        return NAN;
    return log(before->value / now->value) / log(levels->refined == REFINED_TOLERANCE ? 10 : 2);
}

static double method_order(Method method)
{
    return method == METHOD_BDF2 || method == METHOD_GENERALISED_ALPHA ? 2 : 1;
}

double levels_expected_rate(const Levels *levels, int norm)
{
    if (levels->refined == REFINED_MESH)
        return levels->all.items[0].norms.items[norm].order;
    return levels->refined == REFINED_STEP ? method_order(levels->method) : NAN;
}

/* Fills one cell, making its column if it is new. The first to claim a name keeps it. */
static void put(Scope *scope, Numbers *table, int level, const char *name, double value)
{
    int column = 0;
    while (column < table->names.count && !text_equal(table->names.items[column], name))
        column++;
    if (column == table->names.count)
        PUSH(scope, table->names, text_format(scope, "%s", name));
    if (table->cells.count == level * table->names.count + column)
        PUSH(scope, table->cells, value);
}

Numbers levels_numbers(Scope *scope, const Levels *levels)
{
    static const char *const leading[] = {"level", "h", "step", "unknowns"};
    Numbers table = {0};
    for (int i = 0; i < COUNT(leading); i++)
        PUSH(scope, table.names, leading[i]);
    for (int i = 0; i < levels->all.count; i++) {
        const Level *level = &levels->all.items[i];
        double values[] = {i, level->h, level->step, (double)level->dofs};
        for (int column = 0; column < COUNT(leading); column++)
            PUSH(scope, table.cells, values[column]);
        for (int n = 0; n < level->norms.count; n++) {
            const Norm *norm = &level->norms.items[n];
            const char *name = text_format(scope, "%s.%s", norm->field, norm->kind);
            put(scope, &table, i, name, norm->value);
            put(scope, &table, i, text_format(scope, "%s.rate", name), level_rate(levels, i, n));
        }
        if (levels->refined == REFINED_TOLERANCE)
            put(scope, &table, i, "tolerance", level->tolerance);
        for (int q = 0; q < levels->quantities.count; q++)
            put(scope, &table, i, levels->quantities.items[q], level->values[q]);
    }
    return table;
}
