/* What acts on the surface of the solid. Each kind gives a traction per reference area. */
#include "base/text.h"
#include "physics/mechanics.h"
#include "physics/reading.h"

typedef struct {
    const Setup *setup;
    const Mechanics *mechanics;
    Supports *supports;
    Surface surface;
    Names *names;   /* the physics, and the outward reference normal N */
    Names *coupled; /* those, and the case's parameters */
} Entry;

static Value follower_pressure(const Entry *entry, const Node *node)
{
    Value pressure = read_value(entry->setup, entry->coupled, node, SCALAR);
    return formula(with(entry->names, "p", setup_load(entry->setup, pressure, node->place)),
                   "-p * cof(F) * N");
}

static Value dead_traction(const Entry *entry, const Node *node)
{
    return setup_load(entry->setup, read_value(entry->setup, entry->coupled, node, VECTOR),
                      node->place);
}

/* One stiffness, or one for each axis. */
static Value spring(const Entry *entry, const Node *node)
{
    const Setup *setup = entry->setup;
    Value stiffness = {.rank = TENSOR};
    if (node->kind == NODE_LIST)
        read_value(setup, entry->coupled, node, VECTOR);
    for (int axis = 0; axis < setup->problem->mesh->dimension; axis++) {
        const Node *item = node->kind == NODE_LIST ? node->children.items[axis] : node;
        stiffness.at[4 * axis] =
            read_signed(setup, setup->given, item, AT_LEAST_ZERO, entry->mechanics->cells);
        Point direction = {{0}};
        direction.at[axis] = 1;
        if (stiffness.at[4 * axis] != EXPR_ZERO)
            supports_add(setup, entry->supports, entry->surface.nodes, direction, false);
    }
    return formula(with(entry->names, "k", setup_signal(setup, stiffness, node->place)),
                   "-k * displacement");
}

static const struct {
    const char *key;
    Value (*traction)(const Entry *entry, const Node *node);
} kinds[] = {{"pressure", follower_pressure}, {"traction", dead_traction}, {"spring", spring}};

static void add_entry(Entry *entry, const Node *node)
{
    const Setup *setup = entry->setup;
    CellSet cells = entry->mechanics->cells;
    entry->surface = read_surface(setup, node_require(setup->scope, node, "at"), cells);
    if (node->children.count == 1)
        reject(setup->scope, node->place,
               "this boundary has no condition; give a displacement, pressure, traction or spring");
    const Node *displacement = node_child(node, "displacement");
    if (displacement)
        supports_set(setup, entry->supports, entry->surface, displacement);
    for (int k = 0; k < COUNT(kinds); k++) {
        const Node *value = node_child(node, kinds[k].key);
        if (!value)
            continue;
        Domain domain = over_surface(setup, entry->surface, cells);
        Names *names = with(setup->places, "traction", kinds[k].traction(entry, value));
        problem_term(setup->problem,
                     (Term){entry->mechanics->displacement, domain,
                            .source = formula(names, "-traction"), .place = value->place});
    }
}

Supports mechanics_add_boundary(const Setup *setup, const Mechanics *mechanics)
{
    const Node *boundary = node_child(mechanics->section, "boundary");
    Supports supports = {.field = mechanics->displacement};
    Entry entry = {setup, mechanics, &supports, .names = on_surface(setup)};
    entry.coupled = with_parameters(setup, entry.names);
    for (int i = 0; i < node_count(boundary); i++)
        add_entry(&entry, boundary->children.items[i]);
    return supports;
}
