#include "physics/equations.h"

#include "base/text.h"
#include "physics/reading.h"
#include "physics/supports.h"

void equations_declare(const Setup *setup)
{
    static const char *const ranks[] = {"scalar", "vector", NULL};
    const Node *equations = node_child(setup->root, "equations");
    for (int i = 0; i < node_count(equations); i++) {
        const Node *node = equations->children.items[i];
        if (!name_is_free(node->key) || names_has(setup->coupled, node->key) ||
            text_equal(node->key, "N"))
            reject(setup->scope, node->key_place,
                   "'%s' cannot name an unknown; use a word that has no other meaning here",
                   node->key);
        int degree =
            read_integer(setup, node_child(node, "degree"), 1, 2, setup->problem->mesh->degree);
        setup_field(setup,
                    (Field){.name = node->key,
                            .rank = (Rank)read_choice(node_child(node, "kind"), ranks, SCALAR),
                            .degree = degree,
                            .cells = read_cells(setup, node_child(node, "in")),
                            .block = BLOCK_GENERAL,
                            .typical = read_positive(setup, node_child(node, "typical"), 1)},
                    degree + 1, node->key_place);
    }
}

/* A `flux` is the flux along the outward normal; one that uses the unknown is a Robin condition. */
static void add_boundary(const Setup *setup, Field *field, const Node *boundary)
{
    Supports supports = {.field = field};
    Names *names = with_parameters(setup, on_surface(setup));
    for (int i = 0; i < node_count(boundary); i++) {
        const Node *entry = boundary->children.items[i];
        Surface surface =
            read_surface(setup, node_require(setup->scope, entry, "at"), field->cells);
        const Node *node = read_one_of(setup, entry, (const char *[]){"value", "flux", NULL}, true);
        if (text_equal(node->key, "value")) {
            supports_set(setup, &supports, surface, node);
            continue;
        }
        Value flux = setup_load(setup, read_value(setup, names, node, field->rank), node->place);
        problem_term(setup->problem,
                     (Term){field, over_surface(setup, surface, field->cells),
                            .source = formula(with(setup->places, "flux", flux), "-flux"),
                            .place = node->place});
    }
}

/* The load raises the part of a source that is there at rest, and leaves the part that responds. */
static Value ramped(const Setup *setup, Value source, Place place)
{
    Value given = source;
    problem_at_rest(setup->problem, given.at, COUNT(given.at));
    Names *names =
        with(with(setup->places, "source", setup_signal(setup, source, place)), "given", given);
    names_bind(names, "load", value_scalar(setup->problem->load));
    return formula(names, "source - if(load < 1, (1 - load) * given, 0 * given)");
}

static void add_equation(const Setup *setup, const Node *node)
{
    Field *field = problem_find_field(setup->problem, node->key);
    const Node *capacity = node_child(node, "capacity"), *source = node_child(node, "source");
    const Node *flux = node_child(node, "flux");
    if (!flux && !source)
        reject(setup->scope, node->key_place, "'%s' has no equation; give a 'flux' or a 'source'",
               node->key);
    bool timed = node_child(setup->root, "time");
    Names *names = with(setup->places, "u", field->value);
    names_bind(names, "capacity",
               value_scalar(!timed     ? EXPR_ZERO
                            : capacity ? read_signed(setup, setup->coupled, capacity, AT_LEAST_ZERO,
                                                     field->cells)
                                       : EXPR_ONE));
    names_bind(names, "source",
               ramped(setup, read_value(setup, setup->coupled, source, field->rank),
                      source ? source->place : node->place));
    Value flow = read_value(setup, setup->coupled, flux, field->rank + 1);
    problem_term(setup->problem,
                 (Term){field, over_cells(field->cells),
                        .source = formula(names, "capacity * rate(u) - source"),
                        .flux = setup_signal(setup, flow, flux ? flux->place : node->place)});
    add_boundary(setup, field, node_child(node, "boundary"));
}

/* Whether anything sets the level of a component, and not just its gradient. */
static bool has_level(const Setup *setup, const Field *field, int component)
{
    EACH (constraint, setup->problem->constraints)
        if (constraint->field == field && constraint->component == component)
            return true;
    EACH (term, setup->problem->terms)
        for (int i = 0; i < COUNT(term->source.at); i++)
            for (int order = 0; order < 2; order++) {
                Expr symbol = field->jets[0][component][order][0];
                if (expr_depends(setup->graph, term->source.at[i], symbol) ||
                    expr_depends(setup->graph, term->flux.at[i], symbol))
                    return true;
            }
    return false;
}

static void settle_level(const Setup *setup, const Node *node)
{
    Field *field = problem_find_field(setup->problem, node->key);
    const Node *zero_mean = node_child(node, "zero_mean");
    if (read_flag(zero_mean) && field->rank != SCALAR)
        reject(setup->scope, zero_mean->key_place,
               "'zero_mean' is for a scalar; set a boundary value");
    if (read_flag(zero_mean)) {
        Names *names = with(setup->places, "imbalance",
                            value_scalar(problem_gauge(setup->problem, field, field->cells)));
        setup_condition(setup, (Condition){CONDITION_WATCHED, field->cells,
                                           formula(names, "abs(imbalance) < 1e-3").at[0],
                                           "the sources and boundary fluxes do not balance",
                                           "a uniform source has been added to make them",
                                           zero_mean->key_place});
        return;
    }
    for (int component = 0; component < field->components; component++)
        if (!has_level(setup, field, component))
            reject(setup->scope, node->key_place,
                   "'%s' is free up to a constant; set a boundary value, or 'zero_mean: true'",
                   node->key);
}

void equations_add_terms(const Setup *setup)
{
    const Node *equations = node_child(setup->root, "equations");
    for (int i = 0; i < node_count(equations); i++)
        add_equation(setup, equations->children.items[i]);
    for (int i = 0; i < node_count(equations); i++)
        settle_level(setup, equations->children.items[i]);
}
