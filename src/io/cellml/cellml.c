/* From the variables of a CellML model to a model file: their roles, names and entries. */
#include "io/cellml/cellml.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "io/cellml/parts.h"

typedef struct {
    const char *key;  /* of the case */
    const char *term; /* of the Oxford metadata, with which Chaste and the Web Lab mark it */
    const char *usual_names;
} Role;

static const Role VOLTAGE = {"voltage", "membrane_voltage", " v vm v_m "};
static const Role STIMULUS = {"stimulus", "membrane_stimulus_current", " i_stim istim i_st "};
static const Role CALCIUM = {"calcium", "cytosolic_calcium_concentration", " cai ca_i "};

/* Words of formulas, of the case's `cell`, and columns of the results. */
static const char TAKEN[] =
    " and or not if pi t phi phi_e time stimulus calcium voltage model file "
    "in set pace J pressure tension shortening stress displacement ";

typedef struct {
    Cellml *cellml;
    const YamlNode *choice;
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

/* The id that an RDF description says is the term, or NULL. */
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

static Variable *named_in_case(const Cellml *cellml, const YamlNode *node)
{
    Scope *scope = cellml->scope;
    Variable *found = NULL;
    TextList names = {0};
    EACH (variable, cellml->variables) {
        const char *full = full_name(scope, *variable);
        PUSH(scope, names, strchr(node->text, '.') ? full : (*variable)->name);
        if (!text_equal(node->text, full) && !text_equal(node->text, (*variable)->name))
            continue;
        if (found && cellml_source(found) != cellml_source(*variable))
            reject(scope, node->place, "'%s' could be %s or %s; give one of those", node->text,
                   full_name(scope, found), full);
        found = *variable;
    }
    if (!found)
        reject(scope, node->place, "the model has no variable '%s'; %s", node->text,
               text_advice(scope, node->text, names));
    return cellml_source(found);
}

/* What the case names, or the file marks, or else the only source of a usual name that is a state
 * in such units; with no units, any source of such a name. */
static Variable *find_role(const Translation *translation, Role role, const Units *units)
{
    const Cellml *cellml = translation->cellml;
    const YamlNode *node = yaml_child(translation->choice, role.key);
    if (node)
        return text_alike(node->text, "none") ? NULL : named_in_case(cellml, node);
    Variable *found = marked(cellml, role.term);
    if (found)
        return found;
    EACH (each, cellml->variables) {
        Variable *variable = *each;
        if (variable->joined ||
            (units && !(variable->time && units_alike(variable->units, *units))) ||
            !strcasestr(role.usual_names, text_format(cellml->scope, " %s ", variable->name)))
            continue;
        if (found)
            return NULL;
        found = variable;
    }
    return found;
}

static Place place_of_role(const Translation *translation, Role role)
{
    const YamlNode *node = yaml_child(translation->choice, role.key);
    return node ? node->place : translation->choice->place;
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
    Variable *voltage = translation->voltage = find_role(translation, VOLTAGE, &UNITS_MILLIVOLT);
    Variable *stimulus = translation->stimulus = find_role(translation, STIMULUS, NULL);
    Variable *calcium = translation->calcium = find_role(translation, CALCIUM, &UNITS_MILLIMOLAR);
    if (!voltage)
        reject(scope, place_of_role(translation, VOLTAGE),
               "%s does not mark its membrane potential; name it, as in 'voltage: membrane.V'",
               cellml->files.items[0]->path);
    give_dimension(cellml, voltage, UNITS_MILLIVOLT);
    give_dimension(cellml, cellml->time, UNITS_MILLISECOND);
    if (!units_alike(cellml->time->units, UNITS_MILLISECOND))
        reject(scope, cellml->time->element->place, "'%s' is not a time; correct its units",
               cellml->time->name);
    if (!voltage->time || !units_alike(voltage->units, UNITS_MILLIVOLT))
        reject(scope, place_of_role(translation, VOLTAGE),
               "%s is not a potential with a differential equation; name one as 'voltage'",
               full_name(scope, voltage));
    if (stimulus && (stimulus->time || stimulus == cellml->time))
        reject(scope, place_of_role(translation, STIMULUS),
               "%s is not a current; name one as 'stimulus'", full_name(scope, stimulus));
    if (calcium && !units_alike(calcium->units, UNITS_MILLIMOLAR))
        reject(scope, place_of_role(translation, CALCIUM),
               "%s is not a concentration; name one as 'calcium', or give 'calcium: none'",
               full_name(scope, calcium));
}

/* A source keeps its name if that is free, unless the case calls it COMPONENT.NAME. */
static const char *label_of(const Translation *translation, const Variable *source)
{
    Scope *scope = translation->cellml->scope;
    const char *full = full_name(scope, source);
    bool plain = !strchr("0123456789", *source->name) && !yaml_child(translation->choice, full) &&
                 !strstr(TAKEN, text_format(scope, " %s ", source->name));
    EACH (other, translation->cellml->variables)
        plain &= (*other)->joined || *other == source || !text_equal((*other)->name, source->name);
    if (plain)
        return source->name;
    return strchr("0123456789", *full) ? text_format(scope, "_%s", full) : full;
}

/* With no text, a map. */
static YamlNode *add_entry(Scope *scope, YamlNode *map, const char *key, const char *text,
                           Place place)
{
    YamlNode *node = NEW(scope, YamlNode, 1);
    *node = (YamlNode){text ? YAML_TEXT : YAML_MAP, place, key, place, .text = text ? text : ""};
    PUSH(scope, map->children, node);
    return node;
}

/* A number, or the name of another variable. */
static const char *initial_formula(Cellml *cellml, const Variable *source, Units units)
{
    const Variable *starter = source->starter;
    if (!starter)
        reject(cellml->scope, source->element->place, "'%s' has no initial value; give it one",
               source->name);
    const char *text = xml_attribute(starter->element, "initial_value");
    double number = cellml_number(cellml->scope, text);
    if (!isnan(number))
        return text_of_number(cellml->scope, number * units_ratio(starter->units, units));
    Variable *other = cellml_variable(cellml, starter->component, text, starter->element->place);
    return cellml_value(cellml, other, units_alike(other->units, units) ? units : other->units);
}

/* A pure number, such as a gate, is of order 1. Anything else is judged by its start, and a
 * concentration by no less than 10 nM. */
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
    } else if (source->starter) {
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
        reject(cellml->scope, place_of_role(translation, STIMULUS),
               "%s acts on no state; name another 'stimulus', or give 'stimulus: none'",
               full_name(cellml->scope, stimulus));
    if (!stimulus && cellml->time->needed && !yaml_child(translation->choice, STIMULUS.key))
        reject(cellml->scope, translation->choice->place,
               "%s depends on the time, and marks no stimulus for the case's to replace; name it, "
               "as in 'stimulus: membrane.i_Stim', or keep it with 'stimulus: none'",
               cellml->files.items[0]->path);
}

/* Only what the states need is kept, so a constant that would have no effect cannot be set. */
YamlNode *cellml_read(Scope *scope, const char *path, const YamlNode *choice, Place wanted_at)
{
    Cellml *cellml = cellml_load(scope, path, wanted_at);
    cellml_assign_equations(cellml);
    Place place = cellml->files.items[0]->model->place;
    YamlNode *file = NEW(scope, YamlNode, 1);
    *file = (YamlNode){YAML_MAP, place, .key_place = place, .text = ""};
    add_entry(scope, file, "kind", "cell", place);
    Translation translation = {cellml, .choice = choice};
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
