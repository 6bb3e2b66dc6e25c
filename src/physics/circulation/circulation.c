#include "physics/circulation/circulation.h"

#include <math.h>

#include "base/text.h"
#include "case/evaluate.h"
#include "case/model.h"

enum { MAX_UNKNOWNS = 500, MAX_BEATS = 100000 };

static Field *add_unknown(const Setup *setup, Circulation *circulation, const char *name,
                          const char *unit, Place place)
{
    bool inline_circuit = circulation->circuit == circulation->section;
    if (!name_is_free(name) ||
        names_has(inline_circuit ? setup->given : setup->coordinates, name) ||
        names_has(circulation->names, name))
        reject(setup->scope, place,
               "'%s' cannot name an unknown; use a word that has no other meaning here", name);
    if (circulation->unknowns.count == MAX_UNKNOWNS)
        reject(setup->scope, place, "the circuit has over %d unknowns; use fewer", MAX_UNKNOWNS);
    Field description = {.name = name,
                         .unit = unit,
                         .kind = FIELD_SCALAR,
                         .block = problem_block(setup->problem, "circulation"),
                         .typical = 1,
                         .reported = true};
    const Field *displacement = problem_find_field(setup->problem, "displacement");
    Field *field = setup_field(setup, description, displacement ? displacement->degree : 1, place);
    names_bind(circulation->names, name, field->value);
    PUSH(setup->scope, circulation->unknowns, (CircuitUnknown){field, .place = place});
    return field;
}

static void add_chamber(const Setup *setup, Circulation *circulation, const YamlNode *node,
                        bool walled)
{
    Scope *scope = setup->scope;
    if (!name_is_free(node->key))
        reject(scope, node->key_place,
               "'%s' cannot name a chamber; use a word of letters, digits and _", node->key);
    Chamber chamber = {node->key, node, .cavity = walled ? NEW(scope, Cavity, 1) : NULL};
    chamber.volume = add_unknown(setup, circulation, text_format(scope, "%s.volume", node->key),
                                 "uL", node->key_place);
    chamber.pressure = add_unknown(setup, circulation, text_format(scope, "%s.pressure", node->key),
                                   "kPa", node->key_place);
    PUSH(scope, circulation->chambers, chamber);
}

/* A cavity takes the place of the chamber that has its name. */
static void add_chambers(const Setup *setup, Circulation *circulation)
{
    const YamlNode *cavities = yaml_child(circulation->section, "cavities");
    const YamlNode *chambers = yaml_child(circulation->circuit, "chambers");
    TextList names = {0};
    for (int i = 0; i < yaml_count(chambers); i++)
        PUSH(setup->scope, names, chambers->children.items[i]->key);
    for (int i = 0; i < yaml_count(cavities); i++) {
        const YamlNode *cavity = cavities->children.items[i];
        if (!yaml_child(setup->root, "mechanics"))
            reject(setup->scope, cavity->key_place,
                   "the cavity '%s' needs a solid for its wall; add 'mechanics'", cavity->key);
        if (circulation->circuit != circulation->section && names.count &&
            !yaml_child(chambers, cavity->key))
            reject(setup->scope, cavity->key_place, "the model has no chamber '%s'; %s",
                   cavity->key, text_advice(setup->scope, cavity->key, names));
        add_chamber(setup, circulation, cavity, true);
    }
    for (int i = 0; i < yaml_count(chambers); i++)
        if (!yaml_child(cavities, chambers->children.items[i]->key))
            add_chamber(setup, circulation, chambers->children.items[i], false);
}

static Model *load_model(const Setup *setup, const YamlNode *section)
{
    static const char *const own[] = {"chambers", "unknowns", "define", "equations", "events"};
    static const char *const foreign[] = {"states", "limit", "energy"};
    Scope *scope = setup->scope;
    if (!yaml_child(section, "model") && !yaml_child(section, "file")) {
        const YamlNode *stray = yaml_child(section, "set");
        stray = stray ? stray : first_unlisted(setup->scope, section);
        if (stray)
            reject(scope, stray->key_place, "'%s' means nothing without a 'model'; %s", stray->key,
                   text_advice(scope, stray->key,
                               case_keys_under(scope, circulation_keys, "circulation")));
        return NULL;
    }
    for (int i = 0; i < COUNT(own); i++)
        if (yaml_child(section, own[i]))
            reject(
                scope, yaml_child(section, own[i])->key_place,
                "the model brings its own %s; to change them, copy it with 'monocor models NAME' "
                "and name the copy under 'file'",
                own[i]);
    Model *model = model_load(setup, section, "circulation", "circulation");
    for (int i = 0; i < COUNT(foreign); i++)
        if (yaml_child(model->file, foreign[i]))
            reject(scope, yaml_child(model->file, foreign[i])->key_place,
                   "a circulation has no '%s'; use 'unknowns' and 'equations'", foreign[i]);
    return model;
}

static void read_beats(const Setup *setup, Circulation *circulation)
{
    const YamlNode *period = yaml_child(circulation->section, "period");
    const YamlNode *periodic = yaml_child(circulation->section, "periodic");
    period = period ? period : yaml_child(circulation->circuit, "period");
    circulation->period = evaluate_positive(setup, period, 0);
    circulation->periodic = evaluate_positive(setup, periodic, 0);
    circulation->place = circulation->section->key_place;
    if (periodic)
        circulation->periodic_place = periodic->key_place;
    if (periodic && !(period && yaml_child(setup->root, "time")))
        reject(setup->scope, periodic->key_place, "there are no beats to compare; add %s",
               period ? "'time'" : "a 'period'");
    if (!period)
        return;
    if (evaluate_number(setup, yaml_find(setup->root, "time.end"), 0) >
        MAX_BEATS * circulation->period)
        reject(setup->scope, period->place,
               "the run would have over %d beats; give a longer period, in ms", MAX_BEATS);
    names_bind(circulation->names, "period",
               value_scalar(expr_constant(setup->graph, circulation->period)));
    setup_forcing(setup, formula(circulation->names, "floor(t / period)"), period->place);
}

static void bind_definitions(const Setup *setup, Circulation *circulation, const Model *model)
{
    static const char *const sections[] = {"define", "parameters"};
    for (int k = 0; k < COUNT(sections); k++) {
        const YamlNode *section = yaml_child(circulation->circuit, sections[k]);
        for (int i = 0; i < yaml_count(section); i++) {
            const YamlNode *entry = section->children.items[i];
            if (!name_is_free(entry->key) || names_has(circulation->names, entry->key))
                reject(setup->scope, entry->key_place,
                       "'%s' cannot be defined; use a word that has no other meaning here",
                       entry->key);
            if (!model)
                names_define(circulation->names, entry->key, entry->text, entry->place);
        }
    }
    if (model)
        circulation->names = model_bind(setup, model, circulation->names);
}

static void start_at(const Setup *setup, const Circulation *circulation, Field *field,
                     const YamlNode *node)
{
    Value value = evaluate_value(setup, circulation->names, node, SCALAR);
    if (!expr_node(setup->graph, value.at[0]).uniform)
        reject(setup->scope, node->place,
               "the initial %s uses an unknown or a place; use the parameters alone", field->name);
    field->initial = field->resting = value;
}

static void read_initial_values(const Setup *setup, const Circulation *circulation)
{
    const YamlNode *unknowns = yaml_child(circulation->circuit, "unknowns");
    for (int i = 0; i < yaml_count(unknowns); i++) {
        const YamlNode *node = unknowns->children.items[i];
        Field *field = problem_find_field(setup->problem, node->key);
        field->typical = evaluate_positive(setup, yaml_child(node, "typical"), field->typical);
        start_at(setup, circulation, field,
                 node->kind == YAML_MAP ? yaml_child(node, "initial") : node);
    }
    EACH (chamber, circulation->chambers)
        if (!chamber->cavity)
            start_at(setup, circulation, chamber->volume,
                     yaml_require(setup->scope, chamber->node, "initial"));
}

Circulation *circulation_declare(const Setup *setup)
{
    Scope *scope = setup->scope;
    const YamlNode *section = yaml_child(setup->root, "circulation");
    if (!section)
        return NULL;
    const Model *model = load_model(setup, section);
    Circulation *circulation = NEW(scope, Circulation, 1);
    *circulation = (Circulation){section, model ? model->file : section,
                                 names_child(model ? setup->coordinates : setup->given),
                                 .once = {.measure = OVER_POINTS}};
    PUSH(scope, circulation->once.points, (WeightedPoint){.weight = 1});
    read_beats(setup, circulation);
    add_chambers(setup, circulation);
    const YamlNode *unknowns = yaml_child(circulation->circuit, "unknowns");
    for (int i = 0; i < yaml_count(unknowns); i++) {
        const YamlNode *node = unknowns->children.items[i];
        add_unknown(setup, circulation, node->key, NULL, node->key_place);
    }
    if (!circulation->unknowns.count)
        reject(scope, section->key_place,
               "the circulation has no unknowns; give a 'model', 'cavities' or 'unknowns'");
    bind_definitions(setup, circulation, model);
    read_initial_values(setup, circulation);
    return circulation;
}

static bool is_unknown(const Circulation *circulation, Expr symbol)
{
    EACH (unknown, circulation->unknowns)
        if (symbol == unknown->field->jets[0][0][0][0] ||
            symbol == unknown->field->jets[0][0][1][0])
            return true;
    return false;
}

Expr circuit_formula(const Setup *setup, const Circulation *circulation, Value value, Place place)
{
    if (value.type != SCALAR)
        reject(setup->scope, place, "this is %s; a circuit has only numbers",
               value_type_name(value.type));
    ExprList nodes = expr_reachable(setup->graph, setup->scope, value.at, 1);
    EACH (expr, nodes) {
        ExprNode node = expr_node(setup->graph, *expr);
        if (node.op == OP_SYMBOL && !node.uniform && !is_unknown(circulation, *expr))
            reject(setup->scope, place,
                   "this varies in space; a circuit has only t, parameters and its own unknowns");
        for (int i = 0; !node.uniform && i < op_arity(node.op); i++)
            if (expr_node(setup->graph, node.operands[i]).uniform &&
                node.operands[i] != setup->problem->time)
                setup_forcing(setup, value_scalar(node.operands[i]), place);
    }
    return expr_node(setup->graph, value.at[0]).uniform ? setup_forcing(setup, value, place).at[0]
                                                        : value.at[0];
}

static void add_equation(const Setup *setup, Circulation *circulation, Value residual, Place place)
{
    PUSH(setup->scope, circulation->equations,
         (CircuitEquation){circuit_formula(setup, circulation, residual, place), .place = place});
}

static void read_equations(const Setup *setup, Circulation *circulation)
{
    EACH (chamber, circulation->chambers) {
        if (chamber->cavity) {
            PUSH(setup->scope, circulation->equations,
                 (CircuitEquation){.place = chamber->node->key_place, .walled = chamber});
            continue;
        }
        const YamlNode *law = yaml_require(setup->scope, chamber->node, "pressure");
        Expr excess = expr_subtract(setup->graph, chamber->pressure->value.at[0],
                                    evaluate_scalar(setup, circulation->names, law));
        add_equation(setup, circulation, value_scalar(excess), law->place);
    }
    const YamlNode *equations = yaml_child(circulation->circuit, "equations");
    for (int i = 0; i < yaml_count(equations); i++) {
        const YamlNode *node = equations->children.items[i];
        add_equation(setup, circulation, equation_read(circulation->names, node->text, node->place),
                     node->place);
    }
}

static void read_definitions(const Setup *setup, Circulation *circulation)
{
    const YamlNode *definitions = yaml_child(circulation->circuit, "define");
    for (int i = 0; i < yaml_count(definitions); i++) {
        const YamlNode *node = definitions->children.items[i];
        Value value = formula(circulation->names, node->key);
        if (expr_node(setup->graph, value.at[0]).uniform)
            continue;
        circuit_formula(setup, circulation, value, node->place);
        PUSH(setup->scope, circulation->definitions, (Output){node->key, .value = value});
    }
}

static void require_no_place(const Setup *setup, const Field *field)
{
    static const char *const sections[] = {"initial", "exact"};
    const Value *values[] = {&field->initial, field->exact};
    for (int i = 0; i < COUNT(sections); i++) {
        const YamlNode *node = yaml_child(yaml_child(setup->root, sections[i]), field->name);
        if (node && !expr_node(setup->graph, values[i]->at[0]).uniform)
            reject(setup->scope, node->place, "%s is one number for the whole body; use t alone",
                   field->name);
    }
}

void circuit_add_term(const Setup *setup, const Circulation *circulation, Field *field,
                      Expr residual, Expr at_start)
{
    Names *names = with(setup->coordinates, "residual", value_scalar(residual));
    names_bind(names, "at_start", value_scalar(at_start));
    names_bind(names, "load", value_scalar(setup->problem->load));
    problem_term(
        setup->problem,
        (Term){field, circulation->once,
               .source = formula(names, "residual - if(load < 1, (1 - load) * at_start, 0)"),
               .place = circulation->section->key_place});
}

static Expr at_start(const Setup *setup, const Circulation *circulation, CircuitEquation equation)
{
    ExprMap map = {0};
    EACH (unknown, circulation->unknowns) {
        const Field *field = unknown->field;
        PUSH(setup->scope, map, (ExprPair){field->jets[0][0][0][0], field->initial.at[0]});
        PUSH(setup->scope, map, (ExprPair){field->jets[0][0][1][0], EXPR_ZERO});
    }
    double value;
    expr_substitute(setup->graph, &equation.residual, 1, map);
    if (setup->problem->manufactured)
        return EXPR_ZERO;
    if (expr_is_constant(setup->graph, equation.residual, &value) && !isfinite(value))
        reject(setup->scope, equation.place,
               "this is not finite at the start; give the unknowns other initial values");
    return equation.residual;
}

void circulation_add_terms(const Setup *setup, Circulation *circulation, const Mechanics *mechanics)
{
    EACH (unknown, circulation->unknowns)
        require_no_place(setup, unknown->field);
    read_equations(setup, circulation);
    read_definitions(setup, circulation);
    circuit_analyse(setup, circulation,
                    mechanics &&
                        (mechanics->velocity || yaml_child(mechanics->section, "viscosity")));
    circuit_add_walls(setup, circulation, mechanics);
    EACH (equation, circulation->equations)
        if (!equation->walled)
            circuit_add_term(
                setup, circulation, equation->decides,
                circuit_with_switches(setup, circulation, equation->residual, equation->place),
                at_start(setup, circulation, *equation));
    circuit_add_events(setup, circulation);
}
