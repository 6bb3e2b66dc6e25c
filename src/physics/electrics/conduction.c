/* The diffusivity tensors, and how they follow the deformation. */
#include "base/text.h"
#include "case/evaluate.h"
#include "physics/electrics/electrics.h"

static const char *const law_names[] = {"dal", "propp", "chaste", "froehlich", "none", NULL};
static const char *const laws[] = {
    "normal * inv(C) + J^(-2/3) * excess",                    /* Dal et al. 2013 */
    "J * (normal * inv(C) + excess)",                         /* Propp et al. 2020 */
    "inv(F) * (normal * I + excess) * transpose(inv(F))",     /* Chaste's equation 47 */
    "J * inv(F) * (normal * I + excess) * transpose(inv(F))", /* Froehlich 2022 */
    "normal * I + excess",
};

/* Binds fibre, sheet and normal from one, two or three values. */
static void bind_principal_values(const Setup *setup, const Electrics *electrics,
                                  const YamlNode *node, Names *names)
{
    static const char *const directions[] = {"fibre", "sheet", "normal"};
    int count = node->kind == YAML_LIST ? node->children.count : 1;
    if (count < 1 || count > 3)
        reject(setup->scope, node->place,
               "'%s' has %d entries; give one value, [along, across] or [fibre, sheet, normal]",
               node->key, count);
    for (int i = 0; i < 3; i++) {
        const YamlNode *entry =
            node->kind == YAML_LIST ? node->children.items[i < count ? i : count - 1] : node;
        Expr value = evaluate_signed(setup, setup->coupled, entry, AT_LEAST_ZERO, electrics->cells);
        if (electrics->capacity)
            value = expr_divide(setup->graph, value, electrics->capacity);
        names_bind(names, directions[i], setup_forcing(setup, value_scalar(value), entry->place));
    }
}

/* Sylvester's test, on the axes that the mesh has. A tensor with no stress in it and no direction
 * weaker than the normal one is a sum of definite parts, and needs no watching. */
static void monitor_definiteness(const Setup *setup, const Electrics *electrics, Names *names,
                                 const YamlNode *node)
{
    static const char *const minors[] = {
        "1", "D[0, 0] >= 0", "D[0, 0] >= 0 and D[1, 1] >= 0 and cof(D)[2, 2] >= -1e-12 * tr(D)^2",
        "D[0, 0] >= 0 and cof(D)[2, 2] >= -1e-12 * tr(D)^2 and det(D) >= -1e-12 * tr(D)^3"};
    const char *safe = "assisted == 0 and normal >= 0 and fibre >= normal and sheet >= normal";
    if (formula(names, safe).at[0] == EXPR_ONE)
        return;
    setup_requirement(
        setup, (Requirement){REQUIREMENT_MONITORED, electrics->cells,
                             formula(names, minors[setup->problem->mesh->dimension]).at[0],
                             "the diffusivity is no longer positive definite",
                             "the equations are then ill-posed, so do not trust what follows",
                             node->place});
}

static Value read_tensor(const Setup *setup, const Electrics *electrics, const YamlNode *node,
                         const YamlNode *assisted)
{
    Names *names = names_child(setup->physics);
    bind_principal_values(setup, electrics, node, names);
    names_bind(names, "assisted", evaluate_value(setup, setup->coupled, assisted, SCALAR));
    names_bind(
        names, "excess",
        formula(names, "(fibre - normal) * outer(f0, f0) + (sheet - normal) * outer(s0, s0)"));
    const YamlNode *law = yaml_child(electrics->section, "deformation");
    names_bind(names, "D", formula(names, laws[read_choice(law, law_names, 0)]));
    if (assisted && !yaml_child(setup->root, "mechanics"))
        reject(setup->scope, assisted->key_place,
               "'stress_assisted' needs a stress; add a 'mechanics' section");
    if (assisted)
        names_bind(names, "D",
                   formula(names, "D + assisted * J * inv(F) * stress * transpose(inv(F))"));
    monitor_definiteness(setup, electrics, names, node);
    return formula(names, "D");
}

static Expr read_capacity(const Setup *setup, const Electrics *electrics, bool conductivities)
{
    static const char *const keys[] = {"surface_to_volume", "capacitance"};
    Expr capacity = conductivities ? EXPR_ONE : EXPR_ZERO;
    for (int i = 0; i < COUNT(keys); i++) {
        const YamlNode *node = conductivities
                                   ? yaml_require(setup->scope, electrics->section, keys[i])
                                   : yaml_child(electrics->section, keys[i]);
        if (node && !conductivities)
            reject(setup->scope, node->key_place,
                   "'%s' is already part of a diffusivity; remove it, or give 'conductivity'",
                   keys[i]);
        capacity = expr_multiply(setup->graph, capacity,
                                 expr_constant(setup->graph, evaluate_positive(setup, node, 1)));
    }
    return capacity;
}

Expr per_capacity(const Setup *setup, const Electrics *electrics, Expr value, const YamlNode *node)
{
    if (!electrics->capacity)
        reject(setup->scope, node->key_place,
               "'%s' needs the tissue's conductivities; give 'conductivity', 'surface_to_volume' "
               "and 'capacitance' in place of 'diffusivity'",
               node->key);
    return expr_divide(setup->graph, value, electrics->capacity);
}

/* The equation of phi_e is elliptic only if Di + De is regular on the axes that the mesh has. */
static void require_conduction(const Setup *setup, Value inside, Value outside,
                               const YamlNode *node)
{
    static const char *const regular[] = {"1", "D[0, 0] > 1e-14 * tr(D)",
                                          "cof(D)[2, 2] > 1e-14 * tr(D)^2",
                                          "det(D) > 1e-14 * tr(D)^3"};
    Value sum = formula(with(with(setup->coordinates, "Di", inside), "De", outside), "Di + De");
    problem_at_rest(setup->problem, sum.at, COUNT(sum.at));
    Names *names = with(setup->coordinates, "D", sum);
    if (formula(names, regular[setup->problem->mesh->dimension]).at[0] == EXPR_ZERO)
        reject(setup->scope, node->key_place,
               "in some direction neither space conducts, so phi_e is undetermined; give it a "
               "small value, or use a monodomain");
}

Diffusivities conduction_read(const Setup *setup, Electrics *electrics)
{
    const YamlNode *section = electrics->section,
                   *assisted = yaml_child(section, "stress_assisted");
    const YamlNode *node =
        read_one_of(setup->scope, section, (const char *[]){"diffusivity", "conductivity", NULL},
                    setup->problem->mesh->dimension > 0);
    if (!node)
        return (Diffusivities){{.type = TENSOR}, {.type = TENSOR}, value_scalar(EXPR_ONE)};
    electrics->capacity = read_capacity(setup, electrics, text_equal(node->key, "conductivity"));
    if ((node->kind == YAML_MAP) != (electrics->phi_e != NULL))
        reject(setup->scope, node->place, "%s",
               electrics->phi_e
                   ? "a bidomain has two tensors; give 'intracellular' and 'extracellular'"
                   : "a monodomain has one tensor; give [along, across], or set 'model: bidomain'");
    Value inside = read_tensor(
        setup, electrics,
        electrics->phi_e ? yaml_require(setup->scope, node, "intracellular") : node, assisted);
    Value scale = value_scalar(electrics->capacity ? electrics->capacity : EXPR_ONE);
    names_bind(setup->physics, "electrics.conduction",
               formula(with(with(setup->coordinates, "Di", inside), "scale", scale), "scale * Di"));
    const YamlNode *law = yaml_child(section, "deformation");
    Value volume = formula(setup->physics, law && text_equal(law->text, "froehlich") ? "J" : "1");
    if (!electrics->phi_e)
        return (Diffusivities){inside, {.type = TENSOR}, volume};
    Value outside =
        read_tensor(setup, electrics, yaml_require(setup->scope, node, "extracellular"), NULL);
    require_conduction(setup, inside, outside, node);
    return (Diffusivities){inside, outside, volume};
}
