/* The unknowns of the circulation, their initial values, and the names that its formulas see. */
#include "physics/circulation/circulation.h"

#include "base/text.h"
#include "case/evaluate.h"
#include "case/model.h"

enum { MAX_UNKNOWNS = 500, MAX_BEATS = 100000 };

static Field *declare_unknown(const Setup *setup, Circulation *circulation, const char *name,
                              const char *unit, Place place)
{
    if (!name_is_free(name) || names_has(circulation->names, name))
        reject(setup->scope, place,
               "'%s' cannot name an unknown; use a word that has no other meaning here", name);
    if (circulation->unknowns.count == MAX_UNKNOWNS)
        reject(setup->scope, place, "the circuit has over %d unknowns; use fewer", MAX_UNKNOWNS);
    Field description = {.name = name,
                         .unit = unit,
                         .kind = FIELD_SCALAR,
                         .block = circulation->block,
                         .typical = 1,
                         .reported = true};
    int order = circulation->mechanics ? circulation->mechanics->displacement->degree : 1;
    Field *field = setup_field(setup, description, order, place);
    names_bind(circulation->names, name, field->value);
    PUSH(setup->scope, circulation->unknowns, (CircuitUnknown){field, .place = place});
    return field;
}

static void declare_chamber(const Setup *setup, Circulation *circulation,
                            const CircuitChamberCase *source)
{
    Scope *scope = setup->scope;
    const char *name = source->entry->key;
    Place place = source->entry->key_place;
    Chamber chamber = {.name = name, .source = source};
    chamber.volume =
        declare_unknown(setup, circulation, text_format(scope, "%s.volume", name), "uL", place);
    chamber.pressure =
        declare_unknown(setup, circulation, text_format(scope, "%s.pressure", name), "kPa", place);
    if (source->is_cavity)
        chamber.cavity = NEW(scope, Cavity, 1);
    PUSH(scope, circulation->chambers, chamber);
}

static void check_beat_count(const Setup *setup, const void *context)
{
    const Circulation *circulation = context;
    if (evaluate_number(setup, setup->common->end, 0) > MAX_BEATS * circulation->period)
        reject(setup->scope, circulation->source->period->place,
               "the run would have over %d beats; give a longer period, in ms", MAX_BEATS);
}

static void declare_beats(const Setup *setup, Circulation *circulation)
{
    const CirculationCase *source = circulation->source;
    if (!source->period)
        return;
    circulation->period = evaluate_positive(setup, source->period, 0);
    circulation->periodic = evaluate_positive(setup, source->periodic, 0);
    if (source->periodic)
        circulation->periodic_place = source->periodic->key_place;
    setup_check_now_and_later(setup, (ValueCheck){check_beat_count, circulation});
    Value period = value_scalar(expr_constant(setup->graph, circulation->period));
    names_bind(circulation->names, "period", period);
    if (!names_has(setup->physics, "period")) /* for a tension that follows the clock */
        names_bind(setup->physics, "period", period);
    Place place = source->period->place;
    Value beat = setup_origin(setup, formula(circulation->names, "floor(t / period)"), place);
    PUSH(setup->scope, setup->problem->clocks, beat.at[0]);
}

static void require_new_name(const Setup *setup, const Circulation *circulation, const Input *entry)
{
    if (!name_is_free(entry->key) || names_has(circulation->names, entry->key))
        reject(setup->scope, entry->key_place,
               "'%s' cannot be defined; use a word that has no other meaning here", entry->key);
}

static void bind_definitions(const Setup *setup, Circulation *circulation)
{
    const CirculationCase *source = circulation->source;
    EACH (entry, source->definitions) {
        require_new_name(setup, circulation, *entry);
        if (!source->model)
            names_define(circulation->names, (*entry)->key, (*entry)->text, (*entry)->place);
    }
    EACH (entry, source->parameters)
        require_new_name(setup, circulation, *entry);
    if (source->model)
        circulation->names =
            model_bind(setup, model_new(setup, source->model, NULL), circulation->names);
}

static void set_initial_value(const Setup *setup, const Circulation *circulation, Field *field,
                              const Input *input)
{
    Value value = evaluate_value(setup, circulation->names, input, SCALAR);
    if (!expr_node(setup->graph, value.at[0]).uniform)
        reject(setup->scope, input->place,
               "the initial %s uses an unknown or a place; use the parameters alone", field->name);
    field->initial = field->resting = value;
}

/* A cavity gets its own from its wall. */
static void set_initial_values(const Setup *setup, const Circulation *circulation)
{
    const CirculationCase *source = circulation->source;
    const CircuitUnknown *others = circulation->unknowns.items + 2 * circulation->chambers.count;
    for (int i = 0; i < source->unknowns.count; i++) {
        Field *field = others[i].field;
        field->typical =
            evaluate_positive(setup, source->unknowns.items[i].typical, field->typical);
        set_initial_value(setup, circulation, field, source->unknowns.items[i].initial);
    }
    EACH (chamber, circulation->chambers)
        if (!chamber->cavity)
            set_initial_value(setup, circulation, chamber->volume, chamber->source->initial);
}

Circulation *circulation_declare(const Setup *setup, const CirculationCase *source,
                                 Mechanics *mechanics)
{
    if (!source)
        return NULL;
    /* A model sees its own parameters, and not the case's. */
    Names *outer = source->model ? setup->coordinates : setup->given;
    Circulation *circulation = NEW(setup->scope, Circulation, 1);
    *circulation = (Circulation){.source = source,
                                 .mechanics = mechanics,
                                 .names = names_child(outer),
                                 .block = problem_block(setup->problem, "circulation"),
                                 .point = {.measure = OVER_POINTS},
                                 .place = source->section->key_place};
    PUSH(setup->scope, circulation->point.points, (WeightedPoint){.weight = 1});
    declare_beats(setup, circulation);
    EACH (chamber, source->chambers)
        declare_chamber(setup, circulation, chamber);
    EACH (unknown, source->unknowns)
        declare_unknown(setup, circulation, unknown->entry->key, NULL, unknown->entry->key_place);
    bind_definitions(setup, circulation);
    set_initial_values(setup, circulation);
    return circulation;
}
