/* Translates a CellML model into a model file: finds its potential, stimulus and calcium, names
 * its variables, and writes their entries. */
#include "io/cellml/cellml.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "io/cellml/parts.h"

/* How to find a variable that the case does not name. */
typedef struct {
    const char *term;        /* of the Oxford metadata, with which Chaste and the Web Lab mark it */
    const char *usual_names; /* each between spaces */
} Role;

static const Role VOLTAGE = {"membrane_voltage", " v vm v_m "};
static const Role STIMULUS = {"membrane_stimulus_current", " i_stim istim i_st "};
static const Role CALCIUM = {"cytosolic_calcium_concentration", " cai ca_i "};

/* Names that a variable cannot keep: words of formulas, keys of `cell`, and columns of results. */
static const char TAKEN[] =
    " and or not if pi t phi phi_e time stimulus calcium voltage model file "
    "in set pace J pressure tension shortening stress displacement ";

typedef struct {
    Cellml *cellml;
    const CellmlChoices *choices;
    Variable *voltage, *stimulus, *calcium; /* sources; the last two may be NULL */
    YamlNode *parameters, *definitions, *states;
} Translation;

bool cellml_recognised(const char *path)
{
    const char *dot = strrchr(path, '.');
    return dot && (strcasecmp(dot, ".cellml") == 0 || strcasecmp(dot, ".xml") == 0);
}

static const char *full_name(Scope *scope, const Variable *variable)
{
    return text_format(scope, "%s.%s", variable->component->name, variable->name);
}

/* The id of the element that an RDF description annotates with the term, or NULL. */
static const char *annotated_id(const Element *element, const char *term)
{
    const char *about = xml_attribute(element, "about");
    EACH (child, element->children) {
        const char *resource = xml_attribute(*child, "resource");
        const char *mark = resource ? strrchr(resource, '#') : NULL;
        if (about && *about == '#' && mark && text_equal((*child)->name, "is") &&
            text_equal(mark + 1, term))
            return about + 1;
        const char *id = annotated_id(*child, term);
        if (id)
            return id;
    }
    return NULL;
}

/* A variable is marked by an annotation, or by having the term itself as its id. */
static Variable *marked(const Cellml *cellml, const char *term)
{
    EACH (file, cellml->files) {
        const char *id = annotated_id((*file)->model, term);
        EACH (variable, cellml->variables) {
            const char *own = xml_attribute((*variable)->element, "id");
            if ((*variable)->component->file == *file && own && text_equal(own, id ? id : term))
                return cellml_source(*variable);
        }
    }
    return NULL;
}

static Variable *named_in_case(const Cellml *cellml, CellmlChoice choice)
{
    Scope *scope = cellml->scope;
    Variable *found = NULL;
    TextList names = {0};
    EACH (variable, cellml->variables) {
        const char *full = full_name(scope, *variable);
        PUSH(scope, names, strchr(choice.name, '.') ? full : (*variable)->name);
        if (!text_equal(choice.name, full) && !text_equal(choice.name, (*variable)->name))
            continue;
        if (found && cellml_source(found) != cellml_source(*variable))
            reject(scope, choice.place, "'%s' could be %s or %s; give one of those", choice.name,
                   full_name(scope, found), full);
        found = *variable;
    }
    if (!found)
        reject(scope, choice.place, "the model has no variable '%s'; %s", choice.name,
               text_advice(scope, choice.name, names));
    return cellml_source(found);
}

static bool is_state_in(const Variable *source, Units units)
{
    return source->time && units_alike(source->units, units);
}

/* The source with one of the role's usual names; NULL unless there is exactly one. If there are
 * units, only states in such units count. */
static Variable *usually_named(const Cellml *cellml, Role role, const Units *units)
{
    Variable *found = NULL;
    EACH (each, cellml->variables) {
        Variable *variable = *each;
        if (variable->joined || (units && !is_state_in(variable, *units)))
            continue;
        if (!strcasestr(role.usual_names, text_format(cellml->scope, " %s ", variable->name)))
            continue;
        if (found)
            return NULL;
        found = variable;
    }
    return found;
}

/* The case's choice comes first, then the file's marks, and then the usual names. */
static Variable *find_role(const Cellml *cellml, CellmlChoice choice, Role role, const Units *units)
{
    if (choice.name)
        return text_alike(choice.name, "none") ? NULL : named_in_case(cellml, choice);
    Variable *found = marked(cellml, role.term);
    return found ? found : usually_named(cellml, role, units);
}

static Place place_of(const CellmlChoices *choices, CellmlChoice choice)
{
    return choice.name ? choice.place : choices->place;
}

/* A time or a potential that has no dimension is taken to be in ms or mV. */
static void give_dimension(const Cellml *cellml, const Variable *source, Units units)
{
    if (!units_alike(source->units, UNITS_NONE))
        return;
    EACH (variable, cellml->variables)
        if (cellml_source(*variable) == source) {
            (*variable)->units.decade += units.decade;
            memcpy((*variable)->units.powers, units.powers, sizeof units.powers);
        }
}

static void find_roles(Translation *translation)
{
    const Cellml *cellml = translation->cellml;
    Scope *scope = cellml->scope;
    const CellmlChoices *choices = translation->choices;
    Variable *voltage = find_role(cellml, choices->voltage, VOLTAGE, &UNITS_MILLIVOLT);
    Variable *stimulus = find_role(cellml, choices->stimulus, STIMULUS, NULL);
    Variable *calcium = find_role(cellml, choices->calcium, CALCIUM, &UNITS_MILLIMOLAR);
    translation->voltage = voltage;
    translation->stimulus = stimulus;
    translation->calcium = calcium;
    if (!voltage)
        reject(scope, place_of(choices, choices->voltage),
               "%s does not mark its membrane potential; name it, as in 'voltage: membrane.V'",
               cellml->files.items[0]->path);
    give_dimension(cellml, voltage, UNITS_MILLIVOLT);
    give_dimension(cellml, cellml->time, UNITS_MILLISECOND);
    if (!units_alike(cellml->time->units, UNITS_MILLISECOND))
        reject(scope, cellml->time->element->place, "'%s' is not a time; correct its units",
               cellml->time->name);
    if (!voltage->time || !units_alike(voltage->units, UNITS_MILLIVOLT))
        reject(scope, place_of(choices, choices->voltage),
               "%s is not a potential with a differential equation; name one as 'voltage'",
               full_name(scope, voltage));
    if (stimulus && (stimulus->time || stimulus == cellml->time))
        reject(scope, place_of(choices, choices->stimulus),
               "%s is not a current; name one as 'stimulus'", full_name(scope, stimulus));
    if (calcium && !units_alike(calcium->units, UNITS_MILLIMOLAR))
        reject(scope, place_of(choices, choices->calcium),
               "%s is not a concentration; name one as 'calcium', or give 'calcium: none'",
               full_name(scope, calcium));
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
    const char *full = full_name(scope, source);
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

/* An initial value is a number, or the name of another variable. */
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
    return cellml_value(cellml, other, units_alike(other->units, units) ? units : other->units);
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
    bool is_phi = source == translation->voltage;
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
    if (source == translation->stimulus) {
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

static void require_known_stimulus(const Translation *translation)
{
    const Cellml *cellml = translation->cellml;
    const Variable *stimulus = translation->stimulus;
    if (stimulus && !stimulus->needed)
        reject(cellml->scope, place_of(translation->choices, translation->choices->stimulus),
               "%s acts on no state; name another 'stimulus', or give 'stimulus: none'",
               full_name(cellml->scope, stimulus));
    if (!stimulus && cellml->time->needed && !translation->choices->stimulus.name)
        reject(cellml->scope, translation->choices->place,
               "%s depends on the time, and marks no stimulus for the case's to replace; name it, "
               "as in 'stimulus: membrane.i_Stim', or keep it with 'stimulus: none'",
               cellml->files.items[0]->path);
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
    find_roles(&translation);
    EACH (variable, cellml->variables)
        if (!(*variable)->joined)
            (*variable)->label = label_of(&translation, *variable);

    add_state(&translation, translation.voltage);
    EACH (variable, cellml->variables)
        if ((*variable)->time && *variable != translation.voltage)
            add_state(&translation, *variable);
    if (translation.calcium)
        add_entry(scope, translation.definitions, "calcium",
                  cellml_value(cellml, translation.calcium, UNITS_MILLIMOLAR), place);
    for (int i = 0; i < cellml->needed.count; i++)
        if (!cellml->needed.items[i]->time)
            add_source(&translation, cellml->needed.items[i]);
    require_known_stimulus(&translation);
    return file;
}
