/* Translates a CellML model into a model file: names its variables, and writes their entries. */
#include "io/cellml/cellml.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "io/cellml/parts.h"

/* Names that a variable cannot keep: words of formulas, keys of `cell`, and columns of results. */
static const char TAKEN[] =
    " and or not if pi t phi phi_e time stimulus calcium voltage model file "
    "in set pace J pressure tension shortening stress displacement ";

typedef struct {
    Cellml *cellml;
    const CellmlChoices *choices;
    Roles roles;
    YamlNode *parameters, *definitions, *states;
} Translation;

bool cellml_recognised(const char *path)
{
    const char *dot = strrchr(path, '.');
    return dot && (strcasecmp(dot, ".cellml") == 0 || strcasecmp(dot, ".xml") == 0);
}

static bool starts_with_digit(const char *name)
{
    return *name >= '0' && *name <= '9';
}

static bool shares_its_name(const Cellml *cellml, const Variable *source)
{
    EACH (other, cellml->variables)
        if (!(*other)->joined && *other != source && text_equal((*other)->name, source->name))
            return true;
    return false;
}

/* A source keeps its own name if it can, unless the case calls it COMPONENT.NAME. */
static const char *label_of(const Translation *translation, const Variable *source)
{
    Scope *scope = translation->cellml->scope;
    const char *full = cellml_full_name(scope, source);
    TextList given = translation->choices->parameters;
    bool usable = !starts_with_digit(source->name) &&
                  !strstr(TAKEN, text_format(scope, " %s ", source->name)) &&
                  !shares_its_name(translation->cellml, source);
    if (usable && !text_among(full, given.items, given.count))
        return source->name;
    return starts_with_digit(full) ? text_format(scope, "_%s", full) : full;
}

/* The entry is a map if the text is NULL. */
static YamlNode *add_entry(Scope *scope, YamlNode *map, const char *key, const char *text,
                           Place place)
{
    YamlNode *node = NEW(scope, YamlNode, 1);
    *node = (YamlNode){.kind = text ? YAML_TEXT : YAML_MAP,
                       .place = place,
                       .key = key,
                       .key_place = place,
                       .text = text ? text : ""};
    PUSH(scope, map->children, node);
    return node;
}

/* An initial value is a number, or names another variable and is its value at time 0. */
static const char *initial_formula(Cellml *cellml, const Variable *source, Units units)
{
    const Variable *initialised = source->initialised;
    if (!initialised)
        reject(cellml->scope, source->element->place, "'%s' has no initial value; give it one",
               source->name);
    const char *text = xml_attribute(initialised->element, "initial_value");
    double number = cellml_number(cellml->scope, text);
    if (!isnan(number))
        return text_of_number(cellml->scope, number * units_ratio(initialised->units, units));
    Variable *other =
        cellml_variable(cellml, initialised->component, text, initialised->element->place);
    cellml->at_start = true;
    const char *value =
        cellml_value(cellml, other, units_alike(other->units, units) ? units : other->units);
    cellml->at_start = false;
    return value;
}

/* The typical size is that of the initial value, but at least 1 for a pure number such as a gate,
 * 10 nM for a concentration, and 0.001 of its unit for anything else. */
static double typical_size(Units units, double initial)
{
    if (units_alike(units, UNITS_MILLIMOLAR))
        return fmax(fabs(initial), 1e-5 * units_ratio(UNITS_MILLIMOLAR, units));
    return fmax(fabs(initial), units_alike(units, UNITS_NONE) ? 1 : 1e-3);
}

static void add_state(Translation *translation, Variable *source)
{
    Cellml *cellml = translation->cellml;
    Scope *scope = cellml->scope;
    Place place = source->equation->place;
    const char *rate = cellml_rate_label(cellml, source);
    add_entry(scope, translation->definitions, rate,
              cellml_scaled(scope, units_ratio(UNITS_MILLISECOND, source->time->units),
                            cellml_formula(cellml, source->component, source->equation)),
              place);
    bool is_phi = source == translation->roles.voltage;
    Units units = is_phi ? UNITS_MILLIVOLT : source->units;
    YamlNode *state = add_entry(scope, translation->states, is_phi ? "phi" : source->label, NULL,
                                source->element->place);
    const char *initial = initial_formula(cellml, source, units);
    add_entry(scope, state, "initial", initial, state->place);
    add_entry(scope, state, "rate", cellml_scaled(scope, units_ratio(source->units, units), rate),
              place);
    if (is_phi)
        add_entry(scope, translation->definitions, source->label,
                  cellml_scaled(scope, units_ratio(units, source->units), "phi"), place);
    else
        add_entry(scope, state, "typical",
                  text_of_number(scope, typical_size(units, cellml_number(scope, initial))), place);
}

/* A variable that the file gives no value is a parameter that the case must give. */
static void add_source(Translation *translation, Variable *source)
{
    Cellml *cellml = translation->cellml;
    Scope *scope = cellml->scope;
    YamlNode *section = translation->definitions;
    const char *text = NULL;
    if (source == translation->roles.stimulus) {
        text = "stimulus";
    } else if (source == cellml->time) {
        text = cellml_scaled(scope, units_ratio(UNITS_MILLISECOND, source->units), "t");
    } else if (source->equation) {
        text = cellml_formula(cellml, source->component, source->equation);
    } else if (source->initialised) {
        text = initial_formula(cellml, source, source->units);
    }
    if (!text || !isnan(cellml_number(scope, text)))
        section = translation->parameters;
    add_entry(scope, section, source->label, text,
              source->equation ? source->equation->place : source->element->place);
}

static void add_value_at_start(Translation *translation, const Variable *source)
{
    Cellml *cellml = translation->cellml;
    const char *text = "0";
    if (source->time) {
        text = initial_formula(cellml, source, source->units);
    } else if (source->equation && source != translation->roles.stimulus) {
        cellml->at_start = true;
        text = cellml_formula(cellml, source->component, source->equation);
        cellml->at_start = false;
    }
    add_entry(cellml->scope, translation->definitions, cellml_start_label(cellml, source), text,
              source->element->place);
}

/* Each formula may need further sources, so the two lists grow as they are worked through. */
static void add_what_is_needed(Translation *translation)
{
    const Cellml *cellml = translation->cellml;
    int now = 0, at_start = 0;
    while (now < cellml->needed.count || at_start < cellml->needed_at_start.count) {
        if (at_start < cellml->needed_at_start.count)
            add_value_at_start(translation, cellml->needed_at_start.items[at_start++]);
        else if (!cellml->needed.items[now++]->time)
            add_source(translation, cellml->needed.items[now - 1]);
    }
}

/* Only what the states need is kept, so a constant that would have no effect cannot be set. */
YamlNode *cellml_read(Scope *scope, const char *path, const CellmlChoices *choices, Place wanted_at)
{
    Cellml *cellml = cellml_load(scope, path, wanted_at);
    cellml_assign_equations(cellml);
    Place place = cellml->files.items[0]->model->place;
    YamlNode *file = NEW(scope, YamlNode, 1);
    *file = (YamlNode){.kind = YAML_MAP, .place = place, .key_place = place, .text = ""};
    add_entry(scope, file, "kind", "cell", place);
    Translation translation = {.cellml = cellml, .choices = choices};
    translation.parameters = add_entry(scope, file, "parameters", NULL, place);
    translation.definitions = add_entry(scope, file, "define", NULL, place);
    translation.states = add_entry(scope, file, "states", NULL, place);
    translation.roles = cellml_find_roles(cellml, choices);
    add_entry(scope, file, "about", cellml_roles_text(cellml, translation.roles), place);
    EACH (variable, cellml->variables)
        if (!(*variable)->joined)
            (*variable)->label = label_of(&translation, *variable);

    add_state(&translation, translation.roles.voltage);
    EACH (variable, cellml->variables)
        if ((*variable)->time && *variable != translation.roles.voltage)
            add_state(&translation, *variable);
    if (translation.roles.calcium)
        add_entry(scope, translation.definitions, "calcium",
                  cellml_value(cellml, translation.roles.calcium, UNITS_MILLIMOLAR), place);
    add_what_is_needed(&translation);
    cellml_require_known_stimulus(cellml, choices, translation.roles);
    return file;
}
