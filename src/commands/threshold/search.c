#include "commands/threshold/search.h"

#include "base/text.h"
#include "case/evaluate.h"

enum { MAX_VALUES = 10000 };
static const double USUAL_PRECISION = 0.01, FINEST_PRECISION = 1e-12;

static void add_varied(const Setup *setup, TextList *varied, const char *name, Place place)
{
    Scope *scope = setup->scope;
    const ParameterCase *found = NULL;
    TextList known = {0};
    EACH (parameter, setup->common->parameters) {
        PUSH(scope, known, parameter->entry->key);
        if (text_equal(parameter->entry->key, name))
            found = parameter;
    }
    if (!found)
        reject(scope, place, "there is no parameter '%s'; %s", name,
               known.count ? text_advice(scope, name, known) : "add it under 'parameters'");
    if (found->table)
        reject(scope, place, "'%s' is a table; vary a number that multiplies it", name);
    if (text_among(name, varied->items, varied->count))
        reject(scope, place, "'%s' is scanned already; scan it or bisect it", name);
    PUSH(scope, *varied, name);
}

static RealList evaluate_axis(const Setup *setup, const ScanCase *scan)
{
    RealList values = {0};
    EACH (value, scan->values)
        PUSH(setup->scope, values, evaluate_number(setup, *value, 0));
    if (values.count)
        return values;
    double from = evaluate_number(setup, scan->from, 0), to = evaluate_number(setup, scan->to, 0);
    int count = evaluate_integer(setup, scan->count, 2, MAX_VALUES, 0);
    for (int i = 0; i < count; i++)
        PUSH(setup->scope, values, from + (to - from) * i / (count - 1));
    return values;
}

static void evaluate_bracket(const Setup *setup, const ThresholdCase *source, Search *search)
{
    const Input *precision = source->precision;
    search->between = source->between;
    if (source->bracket.count == 2) {
        search->failing = evaluate_number(setup, source->bracket.items[0], 0);
        search->succeeding = evaluate_number(setup, source->bracket.items[1], 0);
    }
    if (search->failing == search->succeeding)
        reject(setup->scope, source->between->place,
               "this is no bracket; give a value that fails and then one that succeeds");
    search->precision = evaluate_positive(setup, precision, USUAL_PRECISION);
    if (precision && (search->precision < FINEST_PRECISION || search->precision >= 1))
        reject(setup->scope, precision->place,
               "'precision' is %g; give a fraction from %g to below 1", search->precision,
               FINEST_PRECISION);
}

void search_plan(Search *search, const ThresholdCase *source)
{
    RunSet *runs = search->runs;
    Setup setup =
        setup_without_mesh(runs->scope, &(BuildInputs){.common = &runs->source->physics.common});
    TextList varied = {0};
    EACH (scan, source->scans) {
        add_varied(&setup, &varied, scan->entry->key, scan->entry->key_place);
        search->axes[search->scanned++] = evaluate_axis(&setup, scan);
    }
    if (source->parameter) {
        add_varied(&setup, &varied, source->parameter->text, source->parameter->place);
        evaluate_bracket(&setup, source, search);
    }
    search->trials = trials_new(runs, varied, source->success, search->folder);
}

int search_point_count(const Search *search)
{
    int count = 1;
    for (int i = 0; i < search->scanned; i++)
        count *= search->axes[i].count;
    return count;
}

void search_point(const Search *search, int point, double *values)
{
    for (int i = search->scanned - 1; i >= 0; i--) {
        values[i] = search->axes[i].items[point % search->axes[i].count];
        point /= search->axes[i].count;
    }
}
