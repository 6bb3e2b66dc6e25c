/* Finds the potential, the stimulus and the calcium of a CellML model. */
#include <string.h>

#include "base/text.h"
#include "io/cellml/parts.h"

/* How to find a variable that the case does not name. */
typedef struct {
    const char *term;        /* of the Oxford metadata, with which Chaste and the Web Lab mark it */
    const char *usual_names; /* each between spaces */
    const Units *units;      /* of a state; NULL for something that is prescribed */
} Role;

static const Role VOLTAGE = {"membrane_voltage", " v vm v_m ", &UNITS_MILLIVOLT};
static const Role STIMULUS = {"membrane_stimulus_current", " i_stim istim i_st ", NULL};
static const Role CALCIUM = {"cytosolic_calcium_concentration", " cai ca_i ", &UNITS_MILLIMOLAR};

const char *cellml_full_name(Scope *scope, const Variable *variable)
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
        const char *full = cellml_full_name(scope, *variable);
        PUSH(scope, names, strchr(choice.name, '.') ? full : (*variable)->name);
        if (!text_equal(choice.name, full) && !text_equal(choice.name, (*variable)->name))
            continue;
        if (found && cellml_source(found) != cellml_source(*variable))
            reject(scope, choice.place, "'%s' could be %s or %s; give one of those", choice.name,
                   cellml_full_name(scope, found), full);
        found = *variable;
    }
    if (!found)
        reject(scope, choice.place, "the model has no variable '%s'; %s", choice.name,
               text_advice(scope, choice.name, names));
    return cellml_source(found);
}

/* In sinoatrial models i_st is an ionic current, which shows in its dependence on the states. */
static bool suits(const Cellml *cellml, Variable *source, Role role)
{
    if (!role.units)
        return !cellml_depends_on_states(cellml, source);
    return source->time && units_alike(source->units, *role.units);
}

/* The suitable source with one of the role's usual names; NULL unless there is exactly one. */
static Variable *usually_named(const Cellml *cellml, Role role)
{
    Variable *found = NULL;
    EACH (each, cellml->variables) {
        Variable *variable = *each;
        if (variable->joined ||
            !strcasestr(role.usual_names, text_format(cellml->scope, " %s ", variable->name)) ||
            !suits(cellml, variable, role))
            continue;
        if (found)
            return NULL;
        found = variable;
    }
    return found;
}

/* The case's choice comes first, then the file's marks, and then the usual names. */
static Variable *find_role(const Cellml *cellml, CellmlChoice choice, Role role)
{
    if (choice.name)
        return text_alike(choice.name, "none") ? NULL : named_in_case(cellml, choice);
    Variable *found = marked(cellml, role.term);
    return found ? found : usually_named(cellml, role);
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

Roles cellml_find_roles(const Cellml *cellml, const CellmlChoices *choices)
{
    Scope *scope = cellml->scope;
    Variable *voltage = find_role(cellml, choices->voltage, VOLTAGE);
    Variable *stimulus = find_role(cellml, choices->stimulus, STIMULUS);
    Variable *calcium = find_role(cellml, choices->calcium, CALCIUM);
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
               cellml_full_name(scope, voltage));
    if (stimulus && (stimulus->time || stimulus == cellml->time))
        reject(scope, place_of(choices, choices->stimulus),
               "%s is not a current; name one as 'stimulus'", cellml_full_name(scope, stimulus));
    if (calcium && !units_alike(calcium->units, UNITS_MILLIMOLAR))
        reject(scope, place_of(choices, choices->calcium),
               "%s is not a concentration; name one as 'calcium', or give 'calcium: none'",
               cellml_full_name(scope, calcium));
    return (Roles){voltage, stimulus, calcium};
}

void cellml_require_known_stimulus(const Cellml *cellml, const CellmlChoices *choices, Roles roles)
{
    const Variable *stimulus = roles.stimulus;
    if (stimulus && !stimulus->needed)
        reject(cellml->scope, place_of(choices, choices->stimulus),
               "%s acts on no state; name another 'stimulus', or give 'stimulus: none'",
               cellml_full_name(cellml->scope, stimulus));
    if (!stimulus && cellml->time->needed && !choices->stimulus.name)
        reject(cellml->scope, choices->place,
               "%s depends on the time, and marks no stimulus for the case's to replace; name it, "
               "as in 'stimulus: membrane.i_Stim', or keep it with 'stimulus: none'",
               cellml->files.items[0]->path);
}

const char *cellml_roles_text(const Cellml *cellml, Roles roles)
{
    Scope *scope = cellml->scope;
    return text_format(scope, "voltage %s, stimulus %s, calcium %s",
                       cellml_full_name(scope, roles.voltage),
                       roles.stimulus ? cellml_full_name(scope, roles.stimulus) : "none",
                       roles.calcium ? cellml_full_name(scope, roles.calcium) : "none");
}
