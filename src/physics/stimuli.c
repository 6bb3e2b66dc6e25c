/* Currents across the membrane that the case prescribes. */
#include "base/text.h"
#include "physics/electrics.h"
#include "physics/places.h"
#include "physics/reading.h"

/* 1 for start < t <= start + duration, and always if neither is given. */
static Expr read_window(const Setup *setup, const Node *entry)
{
    const Node *start = node_child(entry, "start"), *duration = node_child(entry, "duration");
    if (!start && !duration)
        return EXPR_ONE;
    Names *names = with(setup->places, "start", read_value(setup, setup->given, start, SCALAR));
    names_bind(names, "duration",
               value_scalar(read_signed(setup, setup->given, duration, ABOVE_ZERO, NULL)));
    return formula(names, duration ? "start < t <= start + duration" : "start < t").at[0];
}

static Expr read_stimulus(const Setup *setup, const Electrics *electrics, const Node *entry)
{
    Graph *graph = setup->graph;
    const Node *strength =
        read_one_of(setup, entry, (const char *[]){"rate", "current", NULL}, true);
    Expr rate = read_scalar(setup, setup->coupled, strength);
    if (text_equal(strength->key, "current") && !electrics->capacity)
        reject(setup->scope, strength->key_place,
               "a current needs conductivities and a capacitance; give 'rate' in mV/ms");
    if (text_equal(strength->key, "current"))
        rate = expr_divide(graph, rate, electrics->capacity);
    rate = expr_select(graph, read_window(setup, entry), rate, EXPR_ZERO);
    Expr inside = read_inside(setup, node_child(entry, "in"), electrics->cells);
    return setup_signal(setup, value_scalar(expr_select(graph, inside, rate, EXPR_ZERO)),
                        entry->place)
        .at[0];
}

Expr stimuli_read(const Setup *setup, const Electrics *electrics)
{
    const Node *stimuli = node_child(electrics->section, "stimuli");
    Expr sum = EXPR_ZERO;
    for (int i = 0; i < node_count(stimuli); i++)
        sum = expr_add(setup->graph, sum,
                       read_stimulus(setup, electrics, stimuli->children.items[i]));
    return sum;
}
