/* What acts on the surface of the solid. Each kind gives a traction per reference area. */
#include "base/text.h"
#include "case/evaluate.h"
#include "physics/mechanics/mechanics.h"

typedef struct {
    const Setup *setup;
    const Mechanics *mechanics;
    Supports *supports;
    Surface surface;
    Names *names;   /* the physics, and the outward reference normal N */
    Names *coupled; /* those, and the case's parameters */
} Entry;

static Value follower_pressure(const Entry *entry, const YamlNode *node)
{
    Value pressure = evaluate_value(entry->setup, entry->coupled, node, SCALAR);
    return formula(with(entry->names, "p", setup_load(entry->setup, pressure, node->place)),
                   "-p * cof(F) * N");
}

static Value dead_traction(const Entry *entry, const YamlNode *node)
{
    return setup_load(entry->setup, evaluate_value(entry->setup, entry->coupled, node, VECTOR),
                      node->place);
}

static Expr read_stiffness(const Entry *entry, const YamlNode *node)
{
    const Setup *setup = entry->setup;
    return evaluate_signed(setup, setup->given, node, AT_LEAST_ZERO, entry->mechanics->cells);
}

static Value stiffness_by_axis(const Entry *entry, const YamlNode *node, Supports *supports)
{
    const Setup *setup = entry->setup;
    Value stiffness = {.type = TENSOR};
    if (node->kind == YAML_LIST)
        evaluate_value(setup, entry->coupled, node, VECTOR);
    for (int axis = 0; axis < setup->problem->mesh->dimension; axis++) {
        stiffness.at[4 * axis] =
            read_stiffness(entry, node->kind == YAML_LIST ? node->children.items[axis] : node);
        supports_add_spring(setup, supports, entry->surface, stiffness.at[4 * axis], axis);
    }
    return stiffness;
}

static Value stiffness_by_normal(const Entry *entry, const YamlNode *node, Supports *supports)
{
    if (!node->children.count)
        reject(entry->setup->scope, node->key_place,
               "'%s' has no value; give one, one for each axis, or {normal, tangential}",
               node->key);
    Expr normal = read_stiffness(entry, yaml_child(node, "normal"));
    Expr tangential = read_stiffness(entry, yaml_child(node, "tangential"));
    supports_add_oblique(entry->setup, supports, entry->surface, normal, true);
    supports_add_oblique(entry->setup, supports, entry->surface, tangential, false);
    Names *names = with(entry->names, "normal", value_scalar(normal));
    names_bind(names, "tangential", value_scalar(tangential));
    return formula(names, "tangential * I + (normal - tangential) * outer(N, N)");
}

/* The entry's names, and the tensor k of a spring or a dashpot. */
static Names *with_stiffness(const Entry *entry, const YamlNode *node, Supports *supports)
{
    Value stiffness = node->kind == YAML_MAP ? stiffness_by_normal(entry, node, supports)
                                             : stiffness_by_axis(entry, node, supports);
    return with(entry->names, "k", setup_forcing(entry->setup, stiffness, node->place));
}

static Value spring(const Entry *entry, const YamlNode *node)
{
    return formula(with_stiffness(entry, node, entry->supports), "-k * displacement");
}

/* It holds nothing in a steady state. */
static Value dashpot(const Entry *entry, const YamlNode *node)
{
    Supports idle = {.field = entry->supports->field};
    bool acts = mechanics_acts_in_time(entry->setup, node);
    return formula(with_stiffness(entry, node, acts ? entry->supports : &idle),
                   "-k * rate(displacement)");
}

/* Propp et al. 2020, 2.10c */
static Value robin(const Entry *entry, const YamlNode *node)
{
    return formula(with_stiffness(entry, node, entry->supports), "-cof(F) * (k * displacement)");
}

static const struct {
    const char *key;
    Value (*traction)(const Entry *entry, const YamlNode *node);
} kinds[] = {{"pressure", follower_pressure},
             {"traction", dead_traction},
             {"spring", spring},
             {"dashpot", dashpot},
             {"robin", robin}};

static void add_entry(Entry *entry, const YamlNode *node)
{
    const Setup *setup = entry->setup;
    CellSet cells = entry->mechanics->cells;
    entry->surface = select_surface(setup, yaml_require(setup->scope, node, "at"), cells);
    if (node->children.count == 1)
        reject(setup->scope, node->place,
               "this boundary has no condition; give a displacement, slide, pressure, traction, "
               "spring, dashpot or robin");
    const YamlNode *displacement = yaml_child(node, "displacement");
    if (displacement)
        supports_add_dirichlet(setup, entry->supports, entry->surface,
                               dirichlet_read(setup->scope, displacement));
    if (read_flag(yaml_child(node, "slide")))
        supports_add_sliding(setup, entry->supports, entry->surface);
    for (int k = 0; k < COUNT(kinds); k++) {
        const YamlNode *value = yaml_child(node, kinds[k].key);
        if (!value)
            continue;
        Domain domain = over_surface(setup, entry->surface, cells);
        add_surface_flux(setup, entry->mechanics->displacement, domain,
                         kinds[k].traction(entry, value), value->place);
    }
}

Supports mechanics_add_boundary(const Setup *setup, const Mechanics *mechanics)
{
    const YamlNode *boundary = yaml_child(mechanics->section, "boundary");
    Supports supports = {.field = mechanics->displacement};
    Entry entry = {setup, mechanics, &supports, .names = on_surface(setup)};
    entry.coupled = with_parameters(setup, entry.names);
    for (int i = 0; i < yaml_count(boundary); i++)
        add_entry(&entry, boundary->children.items[i]);
    return supports;
}
