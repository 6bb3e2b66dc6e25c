/* Components, imports and connections. */
#include <string.h>

#include "base/text.h"
#include "io/cellml/parts.h"

enum { DEEPEST_REFERENCE = 32, MAX_EFFORT = 500000, MAX_COMPONENTS = 2000 };
enum { MAX_VARIABLES = 20000 };

void cellml_follow(Cellml *cellml, int depth, Place place)
{
    if (depth > DEEPEST_REFERENCE || ++cellml->effort > MAX_EFFORT)
        reject(cellml->scope, place,
               "these units or imports refer to themselves, or to too many others; define them "
               "without that loop");
}

static const CellmlFile *open_file(Cellml *cellml, const char *path, Place wanted_at)
{
    static const char *const versions[] = {"http://www.cellml.org/cellml/1.0#",
                                           "http://www.cellml.org/cellml/1.1#",
                                           "http://www.cellml.org/cellml/2.0#"};
    EACH (file, cellml->files)
        if (text_equal((*file)->path, path))
            return *file;
    CellmlFile *file = NEW(cellml->scope, CellmlFile, 1);
    *file = (CellmlFile){path, xml_read(cellml->scope, path, wanted_at)};
    PUSH(cellml->scope, cellml->files, file);
    for (int i = 0; i < COUNT(versions); i++)
        if (text_equal(file->model->name, "model") && text_equal(file->model->space, versions[i]))
            return file;
    reject(cellml->scope, file->model->place,
           "this is not a <model> of CellML 1.0, 1.1 or 2.0; check its xmlns");
}

const CellmlFile *cellml_imported(Cellml *cellml, const CellmlFile *file, const char *kind,
                                  const char **name)
{
    Scope *scope = cellml->scope;
    EACH (import, file->model->children) {
        const Element *item =
            xml_is(file->model, *import, "import") ? xml_child(*import, kind, *name) : NULL;
        if (!item)
            continue;
        const char *address = xml_require(scope, *import, "href");
        if (address[strcspn(address, ":/")] == ':' || strncmp(address, "//", 2) == 0)
            reject(scope, (*import)->place,
                   "'%.200s' is not a local file; save a copy beside the model, and give its path",
                   address);
        const char *slash = *address == '/' ? NULL : strrchr(file->path, '/');
        *name = xml_require(scope, item, text_equal(kind, "units") ? "units_ref" : "component_ref");
        return open_file(cellml,
                         text_format(scope, "%.*s%s", slash ? (int)(slash + 1 - file->path) : 0,
                                     file->path, address),
                         (*import)->place);
    }
    return NULL;
}

/* Names reach formulas and columns, so they are held to CellML's own rule. */
static const char *identifier(Scope *scope, const Element *element)
{
    const char *name = xml_require(scope, element, "name");
    if (!*name ||
        name[strspn(name, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_")])
        reject(scope, element->place, "'%.200s' cannot be a name; use letters, digits and _", name);
    return name;
}

static Variable *find_variable(const Component *component, const char *name)
{
    EACH (variable, component->variables)
        if (text_equal((*variable)->name, name))
            return *variable;
    return NULL;
}

Variable *cellml_variable(const Cellml *cellml, const Component *component, const char *name,
                          Place place)
{
    Variable *found = find_variable(component, name);
    if (found)
        return found;
    TextList names = {0};
    EACH (variable, component->variables)
        PUSH(cellml->scope, names, (*variable)->name);
    reject(cellml->scope, place, "component %s has no variable '%.200s'; %s", component->name, name,
           names.count ? text_advice(cellml->scope, name, names) : "declare it");
}

Variable *cellml_source(Variable *variable)
{
    while (variable->joined)
        variable = variable->joined;
    return variable;
}

/* Components from different imports may have the same name, so later ones get a suffix. */
static const char *unused_name(const Cellml *cellml, const char *name)
{
    EACH (other, cellml->components)
        if (text_equal((*other)->name, name))
            return unused_name(cellml,
                               text_format(cellml->scope, "%s_%d", name, cellml->components.count));
    return name;
}

static Component *new_component(Cellml *cellml, const CellmlFile *file, const Element *element,
                                const char *name)
{
    Scope *scope = cellml->scope;
    Component *component = NEW(scope, Component, 1);
    *component = (Component){unused_name(cellml, name), file, .element = element};
    PUSH(scope, cellml->components, component);
    EACH (child, element->children) {
        if (xml_is(element, *child, "reaction") || xml_is(element, *child, "reset"))
            reject(scope, (*child)->place, "<%s> is not supported; write it as equations",
                   (*child)->name);
        if (!xml_is(element, *child, "variable"))
            continue;
        Variable *variable = NEW(scope, Variable, 1);
        *variable = (Variable){identifier(scope, *child), *child, component,
                               .units = cellml_units(cellml, component, *child)};
        if (find_variable(component, variable->name))
            reject(scope, (*child)->place, "there is already a variable '%s'; rename one of them",
                   variable->name);
        PUSH(scope, component->variables, variable);
        PUSH(scope, cellml->variables, variable);
        if (cellml->variables.count > MAX_VARIABLES)
            reject(scope, (*child)->place, "the model is too large; keep it to %d variables",
                   MAX_VARIABLES);
    }
    if (cellml->components.count > MAX_COMPONENTS)
        reject(scope, element->place, "the model is too large; keep it to %d components",
               MAX_COMPONENTS);
    return component;
}

/* A component that one import takes from a file, under its name in that file. */
typedef struct {
    const char *name;
    Place place;
    Component *component;
} Member;
typedef LIST(Member) Members;

static Member *find_member(Members members, const char *name)
{
    EACH (member, members)
        if (text_equal(member->name, name))
            return member;
    return NULL;
}

static void add_declared(Scope *scope, const Element *parent, Members *members)
{
    EACH (child, parent->children) {
        if (xml_is(parent, *child, "import"))
            add_declared(scope, *child, members);
        if (!xml_is(parent, *child, "component"))
            continue;
        const char *name = identifier(scope, *child);
        if (find_member(*members, name))
            reject(scope, (*child)->place, "there is already a component '%s'; rename one of them",
                   name);
        PUSH(scope, *members, (Member){name, .place = (*child)->place});
    }
}

static bool is_encapsulation(const Element *model, const Element *element)
{
    if (!xml_is(model, element, "group")) /* CellML 1 has groups, and 2 an element of its own */
        return xml_is(model, element, "encapsulation");
    EACH (child, element->children) {
        const char *relation = xml_attribute(*child, "relationship");
        if (relation && text_equal(relation, "encapsulation"))
            return true;
    }
    return false;
}

/* Adds the components that a hierarchy puts directly inside the one with this name. */
static void add_inner(Scope *scope, const Element *parent, const char *name, Members *members)
{
    const char *own = xml_attribute(parent, "component");
    EACH (child, parent->children) {
        if (!xml_is(parent, *child, "component_ref"))
            continue;
        const char *inner = xml_require(scope, *child, "component");
        if (own && text_equal(own, name) && !find_member(*members, inner))
            PUSH(scope, *members, (Member){inner, .place = (*child)->place});
        add_inner(scope, *child, name, members);
    }
}

static void join(Cellml *cellml, const Element *map, const Component *one, const Component *other)
{
    Scope *scope = cellml->scope;
    Variable *a = cellml_variable(cellml, one, xml_require(scope, map, "variable_1"), map->place);
    Variable *b = cellml_variable(cellml, other, xml_require(scope, map, "variable_2"), map->place);
    if (!units_alike(a->units, b->units))
        reject(scope, map->place,
               "%s.%s is in %s, which cannot be converted to the %s of %s.%s; correct the units",
               one->name, a->name, xml_attribute(a->element, "units"),
               xml_attribute(b->element, "units"), other->name, b->name);
    if (cellml_source(a) != cellml_source(b))
        cellml_source(b)->joined = cellml_source(a);
}

/* Unless the whole file is used, a connection to a component that is not imported is ignored. */
static void connect(Cellml *cellml, const Element *connection, Members members, bool whole)
{
    const Element *ends = xml_child(connection, "map_components", NULL);
    ends = ends ? ends : connection;
    const Member *both[2];
    for (int i = 0; i < 2; i++) {
        const char *name = xml_require(cellml->scope, ends, i ? "component_2" : "component_1");
        both[i] = find_member(members, name);
        if (!both[i] && whole)
            reject(cellml->scope, ends->place, "there is no component '%.200s'; check the name",
                   name);
        if (!both[i])
            return;
    }
    EACH (map, connection->children)
        if (xml_is(connection, *map, "map_variables"))
            join(cellml, *map, both[0]->component, both[1]->component);
}

static Component *instantiate(Cellml *cellml, const CellmlFile *file, Member top, const char *alias,
                              int depth);

static Component *make_member(Cellml *cellml, const CellmlFile *file, Member member,
                              const char *alias, int depth)
{
    const Element *element = xml_child(file->model, "component", member.name);
    if (element)
        return new_component(cellml, file, element,
                             alias ? alias : identifier(cellml->scope, element));
    const char *name = member.name;
    const CellmlFile *other = cellml_imported(cellml, file, "component", &member.name);
    if (!other)
        reject(cellml->scope, member.place, "%s has no component '%.200s'; check the name",
               file->path, name);
    return instantiate(cellml, other, member, alias ? alias : name, depth + 1);
}

/* Makes a component with all that it encapsulates, or the whole file if `top` has no name. */
static Component *instantiate(Cellml *cellml, const CellmlFile *file, Member top, const char *alias,
                              int depth)
{
    const Element *model = file->model;
    cellml_follow(cellml, depth, top.place);
    Members declared = {0}, members = {0};
    add_declared(cellml->scope, model, &declared);
    if (top.name)
        PUSH(cellml->scope, members, top);
    else
        members = declared;
    for (int i = 0; i < members.count; i++) {
        EACH (child, model->children)
            if (top.name && is_encapsulation(model, *child))
                add_inner(cellml->scope, *child, members.items[i].name, &members);
        members.items[i].component =
            make_member(cellml, file, members.items[i], i ? NULL : alias, depth);
    }
    EACH (child, model->children)
        if (xml_is(model, *child, "connection"))
            connect(cellml, *child, members, !top.name);
    return members.count ? members.items[0].component : NULL;
}

Cellml *cellml_load(Scope *scope, const char *path, Place wanted_at)
{
    Cellml *cellml = NEW(scope, Cellml, 1);
    cellml->scope = scope;
    instantiate(cellml, open_file(cellml, path, wanted_at), (Member){.place = wanted_at}, NULL, 0);
    return cellml;
}
