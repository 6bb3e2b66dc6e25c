#include "case/model.h"

#include <string.h>

#include "base/text.h"
#include "case/keys.h"
#include "case/reading.h"
#include "expr/removable.h"
#include "io/cellml/cellml.h"
#include "io/yaml/schema.h"
#include "models/builtin.h"

static const Key model_keys[] = {
    {"kind", HOLDS_TEXT, NULL, "what the model is for",
     "cell current material tension shortening circulation"},
    {"about", HOLDS_TEXT, NULL, "one line for the list of models", NULL},
    {"parameters", HOLDS_MAP, NULL, "what a case may set", NULL},
    {"parameters.*", HOLDS_TEXT | HOLDS_MAP, "", "the default of a pure number", NULL},
    {"parameters.*.default", HOLDS_TEXT, NULL, "without one, the case must give it", NULL},
    {"parameters.*.unit", HOLDS_TEXT, NULL, "any unit of its dimension", NULL},
    {"parameters.*.sign", HOLDS_TEXT, NULL, "what it must be", "positive non-negative"},
    {"parameters.*.offered", HOLDS_FLAG, NULL, "by default, the physics of that name", NULL},
    {"sets", HOLDS_MAP, NULL, "named sets of parameters", NULL},
    {"sets.*", HOLDS_MAP, NULL, "one set", NULL},
    {"sets.*.*", HOLDS_TEXT, NULL, "the default of a parameter in this set", NULL},
    {"define", HOLDS_MAP, NULL, "named formulas, in any order", NULL},
    {"define.*", HOLDS_TEXT, NULL, "a formula", NULL},
    {"states", HOLDS_MAP, NULL, "the model's unknowns", NULL},
    {"states.*", HOLDS_MAP, NULL, "one unknown", NULL},
    {"states.*.initial", HOLDS_TEXT, NULL, "its value at rest; default 0", NULL},
    {"states.*.rate", HOLDS_TEXT, NULL, "its derivative in time, per ms", NULL},
    {"states.*.typical", HOLDS_TEXT, NULL, "the size below which errors count absolutely", NULL},
    {"energy", HOLDS_TEXT, NULL, "of a material", NULL},
    {"compressible", HOLDS_FLAG, NULL, "the energy itself resists a change of volume", NULL},
    {"limit", HOLDS_MAP, NULL, "where the model is valid", NULL},
    {"limit.holds", HOLDS_TEXT, NULL, "a test; a step that breaks it is shortened", NULL},
    {"limit.complaint", HOLDS_TEXT, NULL, "what is wrong otherwise", NULL},
    {"limit.advice", HOLDS_TEXT, NULL, "what would be right", NULL},
    {"measure", HOLDS_TEXT, NULL, "of a tension, unless the case says otherwise", MEASURES},
    CIRCUIT_KEYS(""),
    {NULL, 0, NULL, NULL, NULL}};

static YamlNode *load_builtin(const Setup *setup, const YamlNode *node, const char *kind)
{
    TextList names = {0};
    for (const BuiltinModel *builtin = builtin_models(setup->scope); builtin->name; builtin++) {
        if (!text_equal(builtin->kind, kind))
            continue;
        if (text_alike(builtin->name, node->text))
            return document_parse(setup->scope,
                                  text_format(setup->scope, "%s: model %s",
                                              place_text(setup->scope, node->place), builtin->name),
                                  builtin->text);
        PUSH(setup->scope, names, builtin->name);
    }
    reject(setup->scope, node->place, "there is no %s model '%s'; %s", kind, node->text,
           text_advice(setup->scope, node->text, names));
}

static YamlNode *load_file(const Setup *setup, const YamlNode *choice, const YamlNode *source,
                           const char *kind)
{
    static const char *const cellml_keys[] = {"voltage", "stimulus", "calcium"};
    const char *path =
        text_equal(source->key, "file") ? yaml_path(setup->scope, setup->root, source) : NULL;
    if (path && cellml_recognised(path))
        return cellml_read(setup->scope, path, choice, source->place);
    for (int i = 0; i < COUNT(cellml_keys) && text_equal(kind, "cell"); i++)
        if (yaml_child(choice, cellml_keys[i]))
            reject(setup->scope, yaml_child(choice, cellml_keys[i])->key_place,
                   "'%s' names a variable of a CellML file; remove it", cellml_keys[i]);
    return path ? document_read(setup->scope, path, source->place)
                : load_builtin(setup, source, kind);
}

static void check_names(const Setup *setup, const YamlNode *file)
{
    static const char *const sections[] = {"parameters", "define", "states"};
    for (int i = 0; i < COUNT(sections); i++) {
        const YamlNode *section = yaml_child(file, sections[i]);
        for (int k = 0; k < yaml_count(section); k++) {
            const YamlNode *entry = section->children.items[k];
            if (!name_is_free(entry->key))
                reject(setup->scope, entry->key_place,
                       "'%s' cannot be a name; use a word of letters, digits and _", entry->key);
            for (int j = 0; j < i; j++)
                if (yaml_child(yaml_child(file, sections[j]), entry->key))
                    reject(setup->scope, entry->key_place,
                           "'%s' is already under '%s'; give it one meaning", entry->key,
                           sections[j]);
        }
    }
}

static void check_parameters(const Setup *setup, const Model *model, const char *path)
{
    const YamlNode *parameters = yaml_child(model->file, "parameters");
    const Key *table = strstr(path, "electrics")   ? electrics_keys
                       : strstr(path, "mechanics") ? mechanics_keys
                                                   : circulation_keys;
    TextList known = case_keys_under(setup->scope, table, path);
    int reserved = known.count;
    for (int i = 0; i < yaml_count(parameters); i++) {
        const YamlNode *parameter = parameters->children.items[i];
        if (text_pick(setup->scope, parameter->key, (TextList){known.items, reserved, 0},
                      parameter->key_place) >= 0)
            reject(setup->scope, parameter->key_place,
                   "'%s' has its own meaning under '%s'; rename the parameter", parameter->key,
                   path);
        PUSH(setup->scope, known, parameter->key);
    }
    EACH (child, model->choice->children)
        if (!text_among((*child)->key, known.items, known.count))
            reject(setup->scope, (*child)->key_place, "%s has no parameter '%s'; %s", model->name,
                   (*child)->key, text_advice(setup->scope, (*child)->key, known));
}

/* Every set is checked; the one that the case chooses, if any, is returned. */
static const YamlNode *choose_set(const Setup *setup, const Model *model)
{
    const YamlNode *sets = yaml_child(model->file, "sets"),
                   *chosen = yaml_child(model->choice, "set");
    TextList names = {0};
    for (int i = 0; i < yaml_count(sets); i++) {
        PUSH(setup->scope, names, sets->children.items[i]->key);
        EACH (entry, sets->children.items[i]->children)
            if (!yaml_child(yaml_child(model->file, "parameters"), (*entry)->key))
                reject(setup->scope, (*entry)->key_place,
                       "there is no parameter '%s'; add it under 'parameters'", (*entry)->key);
    }
    int index = chosen ? text_pick(setup->scope, chosen->text, names, chosen->place) : -1;
    if (chosen && index < 0)
        reject(setup->scope, chosen->place, "%s has no set '%s'; %s", model->name, chosen->text,
               names.count ? text_advice(setup->scope, chosen->text, names) : "remove the key");
    return chosen ? sets->children.items[index] : NULL;
}

Model *model_load(const Setup *setup, const YamlNode *choice, const char *kind, const char *path)
{
    Scope *scope = setup->scope;
    const YamlNode *source =
        read_one_of(setup, choice, (const char *[]){"model", "file", NULL}, true);
    YamlNode *file = load_file(setup, choice, source, kind);
    schema_check(scope, model_keys, file);
    const YamlNode *stated = yaml_require(scope, file, "kind");
    if (!text_equal(stated->text, kind))
        reject(scope, source->place, "%s is a %s model; give a %s model here", source->text,
               stated->text, kind);
    check_names(setup, file);
    Model *model = NEW(scope, Model, 1);
    *model = (Model){.file = file, .choice = choice, .name = source->text};
    check_parameters(setup, model, path);
    model->set = choose_set(setup, model);
    return model;
}

/* A default is read among the model's own names, so it may follow from other parameters. */
static void bind_parameter(const Setup *setup, const Model *model, const YamlNode *parameter,
                           Names *names)
{
    const YamlNode *given = yaml_child(model->choice, parameter->key);
    const YamlNode *fallback = yaml_child(model->set, parameter->key);
    if (!fallback)
        fallback = parameter->kind == YAML_TEXT ? parameter : yaml_child(parameter, "default");
    if (!given && read_flag(yaml_child(parameter, "offered")) && names_has(names, parameter->key))
        return;
    const YamlNode *unit = yaml_child(parameter, "unit"), *sign = yaml_child(parameter, "sign");
    if (!given && !fallback)
        reject(setup->scope, model->choice->key_place, "%s needs '%s'; give it%s%s", model->name,
               parameter->key, unit ? " in " : "", unit ? unit->text : "");
    YamlNode value = given ? *given : *fallback;
    value.unit = unit ? unit->text : "";
    Names *seen = given ? setup->coupled : names;
    Expr expr = sign ? read_signed(setup, seen, &value,
                                   text_equal(sign->text, "positive") ? ABOVE_ZERO : AT_LEAST_ZERO,
                                   model->cells)
                     : read_scalar(setup, seen, &value);
    names_bind(names, parameter->key, setup_forcing(setup, value_scalar(expr), value.place));
}

Names *model_bind(const Setup *setup, const Model *model, Names *names)
{
    const YamlNode *parameters = yaml_child(model->file, "parameters");
    const YamlNode *definitions = yaml_child(model->file, "define");
    Names *own = names_child(names);
    EACH (state, model->states)
        names_bind(own, (*state)->name, (*state)->value);
    for (int i = 0; i < yaml_count(parameters); i++)
        bind_parameter(setup, model, parameters->children.items[i], own);
    for (int i = 0; i < yaml_count(definitions); i++) {
        const YamlNode *definition = definitions->children.items[i];
        names_define(own, definition->key, definition->text, definition->place);
    }
    return own;
}

Field *model_state_field(const Setup *setup, const YamlNode *state, Field description)
{
    description.name = state->key;
    description.typical = read_positive(setup, yaml_child(state, "typical"), description.typical);
    int order = description.degree + (description.kind == FIELD_CONTINUOUS);
    return setup_field(setup, description, order, state->key_place);
}

void model_require_state(const Setup *setup, const Model *model, const char *name)
{
    const YamlNode *states = yaml_child(model->file, "states");
    if (!yaml_child(states, name))
        reject(setup->scope, states ? states->key_place : model->file->place,
               "the model has no state '%s'; add it under 'states', with its rate", name);
}

void model_declare_states(const Setup *setup, Model *model, Field pattern, const Field *shared)
{
    const YamlNode *states = yaml_child(model->file, "states");
    if (shared)
        model_require_state(setup, model, shared->name);
    for (int i = 0; i < yaml_count(states); i++) {
        const YamlNode *state = states->children.items[i];
        Field description = shared && text_equal(state->key, shared->name) ? *shared : pattern;
        PUSH(setup->scope, model->states, model_state_field(setup, state, description));
    }
}

/* An initial value may follow from those before it, as a gate's does from the potential. */
void model_start(const Setup *setup, Model *model)
{
    const YamlNode *states = yaml_child(model->file, "states");
    model->names = model_bind(setup, model, setup->physics);
    EACH (state, model->states) {
        const YamlNode *initial = yaml_child(yaml_child(states, (*state)->name), "initial");
        Value value = read_value(setup, model->names, initial, SCALAR);
        for (Field **later = state; later < model->states.items + model->states.count; later++)
            if (expr_depends(setup->graph, value.at[0], (*later)->value.at[0]))
                reject(setup->scope, initial->place,
                       "'%s' has no initial value yet; use only the states listed above this one",
                       (*later)->name);
        value.at[0] = expr_without_singularities(setup->graph, value.at[0]);
        problem_at_rest(setup->problem, value.at, 1);
        (*state)->initial = (*state)->resting = value;
    }
}

static Expr read_law(const Setup *setup, const Model *model, const YamlNode *node)
{
    Expr law = expr_without_singularities(setup->graph, read_scalar(setup, model->names, node));
    return setup_forcing(setup, value_scalar(law), node->place).at[0];
}

Expr model_rate(const Setup *setup, const Model *model, const char *state)
{
    const YamlNode *entry = yaml_child(yaml_child(model->file, "states"), state);
    return read_law(setup, model, yaml_require(setup->scope, entry, "rate"));
}

Expr model_scalar(const Setup *setup, const Model *model, const char *name)
{
    const YamlNode *definitions = yaml_require(setup->scope, model->file, "define");
    return read_law(setup, model, yaml_require(setup->scope, definitions, name));
}

void model_add_rates(const Setup *setup, const Model *model)
{
    EACH (state, model->states) {
        if ((*state)->kind < FIELD_POINTWISE)
            continue;
        Names *names = with(setup->coordinates, "state", (*state)->value);
        names_bind(names, "change", value_scalar(model_rate(setup, model, (*state)->name)));
        problem_term(setup->problem, (Term){*state, over_cells(model->cells),
                                            .source = formula(names, "rate(state) - change"),
                                            .place = model->choice->place});
    }
}

Expr model_limit(const Setup *setup, const Model *model, Names *names)
{
    const YamlNode *limit = yaml_child(model->file, "limit");
    return limit ? read_scalar(setup, names, yaml_require(setup->scope, limit, "holds")) : EXPR_ONE;
}

void model_keep_within(const Setup *setup, const Model *model, Expr limit)
{
    const YamlNode *node = yaml_child(model->file, "limit");
    if (!node)
        return;
    const char *complaint = yaml_require(setup->scope, node, "complaint")->text;
    const char *advice = yaml_require(setup->scope, node, "advice")->text;
    require_always(setup, (Requirement){REQUIREMENT_FATAL, model->cells, limit, complaint, advice,
                                        model->choice->place});
}

const char *model_about(Scope *scope, const char *name, const char *text)
{
    return yaml_require(scope, document_parse(scope, name, text), "about")->text;
}
