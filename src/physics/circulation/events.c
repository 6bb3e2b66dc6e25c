/* The `events` of a circuit, as jumps of its unknowns. */
#include "base/text.h"
#include "case/evaluate.h"
#include "physics/circulation/circuit.h"

static Field *assigned_field(const Setup *setup, const Circulation *circulation, const Input *entry)
{
    TextList names = {0};
    EACH (unknown, circulation->unknowns) {
        PUSH(setup->scope, names, unknown->field->name);
        if (!text_equal(unknown->field->name, entry->key))
            continue;
        if (!unknown->differential)
            reject(setup->scope, entry->key_place,
                   "'%s' has no rate, so its equation would undo this at once; set an unknown that "
                   "has one, such as by rate(NAME) = 0",
                   entry->key);
        return unknown->field;
    }
    reject(setup->scope, entry->key_place, "the circuit has no unknown '%s'; %s", entry->key,
           text_advice(setup->scope, entry->key, names));
}

static Expr evaluate_formula(const Setup *setup, const Circulation *circulation, const Input *input)
{
    return circuit_formula(setup, circulation, evaluate_any(setup, circulation->names, input),
                           input->place);
}

void circuit_add_events(const Setup *setup, const Circulation *circulation)
{
    EACH (event, circulation->source->events) {
        Jump jump = {.when = evaluate_formula(setup, circulation, event->when),
                     .block = circulation->block,
                     .domain = circulation->point,
                     .place = event->when->place};
        EACH (entry, event->assignments) {
            PUSH(setup->scope, jump.values, evaluate_formula(setup, circulation, *entry));
            PUSH(setup->scope, jump.fields, assigned_field(setup, circulation, *entry));
        }
        PUSH(setup->scope, setup->problem->jumps, jump);
    }
}
