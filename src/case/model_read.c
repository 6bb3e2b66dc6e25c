#include "case/model_case.h"

#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "case/model_keys.h"
#include "case/reader.h"
#include "expr/formula/formula.h"
#include "io/cellml/cellml.h"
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
    {"parameters.*.caution", HOLDS_TEXT, NULL, "a warning for a case that does not set it", NULL},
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
    {"measure", HOLDS_TEXT, NULL, "of a tension, unless the case says otherwise", TENSION_MEASURES},
    CIRCUIT_KEYS(""),
    {NULL, 0, NULL, NULL, NULL}};

static YamlNode *load_builtin(Scope *scope, const YamlNode *node, const char *kind)
{
    TextList names = {0};
    for (const BuiltinModel *builtin = builtin_models(scope); builtin->name; builtin++) {
        if (!text_equal(builtin->kind, kind))
            continue;
        if (text_alike(builtin->name, node->text))
            return document_parse(
                scope,
                text_format(scope, "%s: model %s", place_text(scope, node->place), builtin->name),
                builtin->text);
        PUSH(scope, names, builtin->name);
    }
    reject(scope, node->place, "there is no %s model '%s'; %s", kind, node->text,
           text_advice(scope, node->text, names));
}

static CellmlChoice cellml_choice(const YamlNode *choice, const char *key)
{
    const YamlNode *entry = yaml_child(choice, key);
    return entry ? (CellmlChoice){entry->text, entry->place} : (CellmlChoice){0};
}

static YamlNode *load_cellml(Scope *scope, const char *path, const YamlNode *choice,
                             Place wanted_at)
{
    CellmlChoices choices = {.place = choice->place,
                             .voltage = cellml_choice(choice, "voltage"),
                             .stimulus = cellml_choice(choice, "stimulus"),
                             .calcium = cellml_choice(choice, "calcium")};
    TextList listed = listed_keys(scope, choice);
    EACH (entry, choice->children)
        if (!text_among((*entry)->key, listed.items, listed.count))
            PUSH(scope, choices.parameters, (*entry)->key);
    return cellml_read(scope, path, &choices, wanted_at);
}

typedef struct {
    Scope *scope;
    const char *path;
    Place wanted_at;
    YamlNode *file;
} YamlModel;

static void load_yaml(void *context)
{
    YamlModel *model = context;
    model->file = document_read(model->scope, model->path, model->wanted_at);
    schema_check(model->scope, model_keys, model->file);
}

/* A file of any name may be one of ours. If it is not, its ending may tell what it is. */
static YamlNode *load_own_file(Scope *scope, const char *path, Place wanted_at)
{
    static const char *const languages[][2] = {
        {".mmt", "Myokit"}, {".ode", "gotran"}, {".model", "openCARP"},
        {".m", "MATLAB"},   {".py", "Python"},  {".c", "C"},
        {".cpp", "C++"},    {".mod", "NEURON"}, {".sbml", "SBML"}};
    YamlModel model = {scope, path, wanted_at, NULL};
    mc_status status = attempt(scope, load_yaml, &model);
    if (status == MC_DONE)
        return model.file;
    const char *ending = strrchr(path, '.');
    bool is_ours = model.file && yaml_child(model.file, "kind");
    for (int i = 0; ending && !is_ours && i < COUNT(languages); i++)
        if (text_alike(ending, languages[i][0]) && access(path, R_OK) == 0)
            reject(scope, wanted_at,
                   "%s seems to be a model for %s, which monocor does not read; export it as "
                   "CellML, or write a model file as 'monocor models' shows",
                   path, languages[i][1]);
    fail(scope, status, "%s", text_format(scope, "%s", failure_message(scope)));
}

static bool is_cellml(const YamlNode *source)
{
    return text_equal(source->key, "file") && cellml_recognised(source->text);
}

static YamlNode *load_file(Scope *scope, const char *case_file, const YamlNode *choice,
                           const YamlNode *source, const char *kind)
{
    static const char *const cellml_keys[] = {"voltage", "stimulus", "calcium"};
    const char *path = text_equal(source->key, "file") ? yaml_path(scope, case_file, source) : NULL;
    if (is_cellml(source))
        return load_cellml(scope, path, choice, source->place);
    for (int i = 0; i < COUNT(cellml_keys) && text_equal(kind, "cell"); i++)
        if (yaml_child(choice, cellml_keys[i]))
            reject(scope, yaml_child(choice, cellml_keys[i])->key_place,
                   "'%s' names a variable of a CellML file; remove it", cellml_keys[i]);
    return path ? load_own_file(scope, path, source->place) : load_builtin(scope, source, kind);
}

static void check_names(Scope *scope, const YamlNode *file)
{
    static const char *const sections[] = {"parameters", "define", "states"};
    for (int i = 0; i < COUNT(sections); i++) {
        const YamlNode *section = yaml_child(file, sections[i]);
        for (int k = 0; k < yaml_count(section); k++) {
            const YamlNode *entry = section->children.items[k];
            if (!name_is_free(entry->key))
                reject(scope, entry->key_place,
                       "'%s' cannot be a name; use a word of letters, digits and _", entry->key);
            for (int j = 0; j < i; j++)
                if (yaml_child(yaml_child(file, sections[j]), entry->key))
                    reject(scope, entry->key_place,
                           "'%s' is already under '%s'; give it one meaning", entry->key,
                           sections[j]);
        }
    }
}

static void check_parameters(Scope *scope, const ModelCase *model)
{
    const YamlNode *parameters = read_key(model->file, "parameters");
    const char *path = model->choice->row_path;
    TextList known = listed_keys(scope, model->choice);
    int reserved = known.count;
    for (int i = 0; i < yaml_count(parameters); i++) {
        const YamlNode *parameter = parameters->children.items[i];
        if (text_pick(scope, parameter->key, (TextList){known.items, reserved, 0},
                      parameter->key_place) >= 0)
            reject(scope, parameter->key_place,
                   "'%s' has its own meaning under '%s'; rename the parameter", parameter->key,
                   path);
        PUSH(scope, known, parameter->key);
    }
    EACH (child, model->choice->children)
        if (!text_among((*child)->key, known.items, known.count))
            reject(scope, (*child)->key_place, "%s has no parameter '%s'; %s", model->name,
                   (*child)->key, text_advice(scope, (*child)->key, known));
}

/* Every set is checked; the one that the case chooses, if any, is returned. */
static const YamlNode *choose_set(Scope *scope, const ModelCase *model)
{
    const YamlNode *sets = yaml_child(model->file, "sets"),
                   *chosen = yaml_child(model->choice, "set");
    TextList names = {0};
    for (int i = 0; i < yaml_count(sets); i++) {
        PUSH(scope, names, sets->children.items[i]->key);
        EACH (entry, sets->children.items[i]->children)
            if (!yaml_child(yaml_child(model->file, "parameters"), (*entry)->key))
                reject(scope, (*entry)->key_place,
                       "there is no parameter '%s'; add it under 'parameters'", (*entry)->key);
    }
    int index = chosen ? text_pick(scope, chosen->text, names, chosen->place) : -1;
    if (chosen && index < 0)
        reject(scope, chosen->place, "%s has no set '%s'; %s", model->name, chosen->text,
               names.count ? text_advice(scope, chosen->text, names) : "remove the key");
    return chosen ? sets->children.items[index] : NULL;
}

static ModelParameter parameter_read(const ModelCase *model, const YamlNode *set,
                                     const YamlNode *entry)
{
    static const char *const signs[] = {
        [ANY_SIGN] = "any", [AT_LEAST_ZERO] = "non-negative", [ABOVE_ZERO] = "positive", NULL};
    const Input *unit = read_key(entry, "unit"), *fallback = yaml_child(set, entry->key);
    const Input *caution = read_key(entry, "caution");
    if (!fallback)
        fallback = entry->kind == YAML_TEXT ? entry : read_key(entry, "default");
    return (ModelParameter){.name = entry->key,
                            .given = yaml_child(model->choice, entry->key),
                            .fallback = fallback,
                            .unit = unit ? unit->text : NULL,
                            .sign = (Sign)read_choice(read_key(entry, "sign"), signs, ANY_SIGN),
                            .offered = read_flag(read_key(entry, "offered")),
                            .caution = caution ? caution->text : NULL};
}

static void contents_read(Scope *scope, ModelCase *model)
{
    const YamlNode *file = model->file, *set = choose_set(scope, model);
    InputList parameters = read_items(scope, read_key(file, "parameters"));
    EACH (entry, parameters)
        PUSH(scope, model->parameters, parameter_read(model, set, *entry));
    model->define_section = read_key(file, "define");
    model->definitions = read_items(scope, model->define_section);
    model->states_section = read_key(file, "states");
    InputList states = read_items(scope, model->states_section);
    EACH (entry, states)
        PUSH(scope, model->states,
             (ModelState){.entry = *entry,
                          .initial = read_key(*entry, "initial"),
                          .rate = read_key(*entry, "rate"),
                          .typical = read_key(*entry, "typical")});
    model->energy = read_key(file, "energy");
    model->compressible = read_key(file, "compressible");
    model->measure = read_key(file, "measure");
    const YamlNode *limit = read_key(file, "limit");
    if (!limit)
        return;
    model->limit.holds = read_required(scope, limit, "holds");
    model->limit.complaint = read_required(scope, limit, "complaint")->text;
    model->limit.advice = read_required(scope, limit, "advice")->text;
}

ModelCase *model_read(Scope *scope, const char *case_file, const YamlNode *choice, const char *kind)
{
    const Input *source = read_one_of(scope, choice, (const char *[]){"model", "file", NULL}, true);
    YamlNode *file = load_file(scope, case_file, choice, source, kind);
    schema_check(scope, model_keys, file);
    const Input *stated = read_required(scope, file, "kind");
    if (!text_equal(stated->text, kind))
        reject(scope, source->place, "%s is a %s model; give a %s model here", source->text,
               stated->text, kind);
    check_names(scope, file);
    ModelCase *model = NEW(scope, ModelCase, 1);
    *model = (ModelCase){.name = source->text, .choice = choice, .file = file};
    if (is_cellml(source))
        model->roles = read_key(file, "about")->text;
    check_parameters(scope, model);
    contents_read(scope, model);
    return model;
}

const ModelState *model_state(const ModelCase *model, const char *name)
{
    EACH (state, model->states)
        if (text_equal(state->entry->key, name))
            return state;
    return NULL;
}

const char *model_about(Scope *scope, const char *name, const char *text)
{
    return yaml_require(scope, document_parse(scope, name, text), "about")->text;
}
