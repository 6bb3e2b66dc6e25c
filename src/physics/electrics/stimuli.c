/* Prescribed currents into the cells, into the space between them, or from the one to the other.
 * The equation of phi balances the intracellular current, and that of phi_e the whole. */
#include "base/text.h"
#include "case/evaluate.h"
#include "case/regions.h"
#include "physics/electrics/grounding.h"
#include "physics/electrics/waveform.h"

typedef enum { MEMBRANE, INTRACELLULAR, EXTRACELLULAR } Side;

static Side read_side(const Setup *setup, const Electrics *electrics, const YamlNode *entry)
{
    static const char *const sides[] = {"membrane", "intracellular", "extracellular", NULL};
    const YamlNode *node = yaml_child(entry, "space");
    Side side = (Side)read_choice(node, sides, MEMBRANE);
    if (side == EXTRACELLULAR && !electrics->phi_e)
        reject(setup->scope, node->place,
               "a monodomain has no extracellular space; set 'model: bidomain'");
    return electrics->phi_e ? side : MEMBRANE;
}

/* In mV/ms, or on a surface in mV mm/ms. */
static Expr read_strength(const Setup *setup, const Electrics *electrics, const YamlNode *entry,
                          Names *names)
{
    const YamlNode *node = read_one_of(
        setup->scope, entry, (const char *[]){"rate", "current", "current_density", NULL}, true);
    bool on_faces = yaml_child(entry, "at") != NULL;
    if (on_faces != text_equal(node->key, "current_density"))
        reject(setup->scope, node->key_place, "'%s' is for a %s", node->key,
               on_faces ? "volume; on a surface give 'current_density'"
                        : "surface; name one with 'at', or give 'current'");
    Expr strength = evaluate_scalar(setup, names, node);
    if (text_equal(node->key, "current") && !electrics->capacity)
        reject(setup->scope, node->key_place,
               "a current needs conductivities and a capacitance; give 'rate' in mV/ms");
    if (!text_equal(node->key, "rate"))
        strength = per_capacity(setup, electrics, strength, node);
    return waveform_apply(setup, entry, strength);
}

/* Returns what crosses the membrane throughout the tissue, and makes terms of the rest. A net
 * current uses no field, so that its balance can be checked. */
static Expr add_stimulus(const Setup *setup, const Electrics *electrics, const YamlNode *entry)
{
    Graph *graph = setup->graph;
    Side side = read_side(setup, electrics, entry);
    CellSet cells = side == EXTRACELLULAR ? electrics->phi_e->cells : electrics->cells;
    Expr rate =
        read_strength(setup, electrics, entry, side == MEMBRANE ? setup->coupled : setup->given);
    read_one_of(setup->scope, entry, (const char *[]){"at", "in", NULL}, false);
    const YamlNode *at = yaml_child(entry, "at");
    Domain domain =
        at ? over_surface(setup, select_surface(setup, at, cells), cells) : over_cells(cells);
    rate =
        expr_select(graph, select_inside(setup, yaml_child(entry, "in"), cells), rate, EXPR_ZERO);
    setup_forcing(setup, value_scalar(rate), entry->place);

    Term term = {electrics->phi, domain, value_scalar(expr_negate(graph, rate)),
                 .place = entry->place};
    bool across_membrane = !at && side == MEMBRANE;
    if (!across_membrane && side != EXTRACELLULAR)
        problem_term(setup->problem, term);
    if (side != MEMBRANE) {
        term.field = electrics->phi_e;
        problem_term(setup->problem, term);
        Expr current = electrics->capacity ? expr_multiply(graph, electrics->capacity, rate) : rate;
        PUSH(setup->scope, electrics->grounding->injections,
             (Injection){domain, current, entry->place});
    }
    return across_membrane ? rate : EXPR_ZERO;
}

Expr stimuli_read(const Setup *setup, const Electrics *electrics)
{
    const YamlNode *stimuli = yaml_child(electrics->section, "stimuli");
    Expr sum = EXPR_ZERO;
    for (int i = 0; i < yaml_count(stimuli); i++)
        sum =
            expr_add(setup->graph, sum, add_stimulus(setup, electrics, stimuli->children.items[i]));
    return sum;
}
