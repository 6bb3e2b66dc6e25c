#include "physics/equations/equations.h"

#include <math.h>

#include "base/text.h"
#include "case/evaluate.h"
#include "case/supports.h"
#include "fem/space/dofmap.h"

void equations_declare(const Setup *setup)
{
    static const char *const types[] = {"scalar", "vector", NULL};
    const YamlNode *equations = yaml_child(setup->root, "equations");
    for (int i = 0; i < yaml_count(equations); i++) {
        const YamlNode *node = equations->children.items[i];
        if (!name_is_free(node->key) || names_has(setup->coupled, node->key) ||
            text_equal(node->key, "N"))
            reject(setup->scope, node->key_place,
                   "'%s' cannot name an unknown; use a word that has no other meaning here",
                   node->key);
        ValueType type = (ValueType)read_choice(yaml_child(node, "kind"), types, SCALAR);
        int degree =
            evaluate_integer(setup, yaml_child(node, "degree"), 1, 2, setup->problem->mesh->degree);
        setup_field(setup,
                    (Field){.name = node->key,
                            .type = type,
                            .degree = degree,
                            .cells = select_cells(setup, yaml_child(node, "in")),
                            .rigid_modes = type == VECTOR,
                            .typical = evaluate_positive(setup, yaml_child(node, "typical"), 1)},
                    degree + 1, node->key_place);
    }
}

/* The load raises the part of a source that is there at the start, and leaves the part that
 * responds. Fields start at their initial values, since a source such as 1/u has none at rest. */
static Value ramped(const Setup *setup, Value source, Place place)
{
    ExprMap starts = {0};
    EACH (field, setup->problem->fields) {
        const Value *start = (*field)->exact ? (*field)->exact : &(*field)->initial;
        for (int i = 0; i < value_size((*field)->type); i++)
            if ((*field)->value.at[i] != EXPR_ZERO)
                PUSH(setup->scope, starts, (ExprPair){(*field)->value.at[i], start->at[i]});
    }
    Value given = source;
    expr_substitute(setup->graph, given.at, COUNT(given.at), starts);
    problem_at_rest(setup->problem, given.at, COUNT(given.at));
    for (int i = 0; i < COUNT(given.at); i++) {
        double value;
        if (expr_is_constant(setup->graph, given.at[i], &value) && !isfinite(value))
            reject(
                setup->scope, place,
                "this is not finite at the start; give the unknowns other values under 'initial'");
    }
    Names *names = with(with(setup->coordinates, "source", setup_forcing(setup, source, place)),
                        "given", given);
    names_bind(names, "load", value_scalar(setup->problem->load));
    return formula(names, "source - if(load < 1, (1 - load) * given, 0 * given)");
}

/* A `flux` is the flux along the outward normal; one that uses the unknown is a Robin condition. */
static void add_boundary(const Setup *setup, Field *field, const YamlNode *boundary)
{
    Supports supports = {.field = field};
    Names *names = with_parameters(setup, on_surface(setup));
    for (int i = 0; i < yaml_count(boundary); i++) {
        const YamlNode *entry = boundary->children.items[i];
        Surface surface =
            select_surface(setup, yaml_require(setup->scope, entry, "at"), field->cells);
        const YamlNode *node =
            read_one_of(setup->scope, entry, (const char *[]){"value", "flux", NULL}, true);
        if (text_equal(node->key, "value")) {
            supports_add_dirichlet(setup, &supports, surface, dirichlet_read(setup->scope, node));
            continue;
        }
        Value flux = ramped(setup, evaluate_value(setup, names, node, field->type), node->place);
        add_surface_flux(setup, field, over_surface(setup, surface, field->cells), flux,
                         node->place);
    }
}

static void add_equation(const Setup *setup, const YamlNode *node)
{
    Field *field = problem_find_field(setup->problem, node->key);
    const YamlNode *capacity = yaml_child(node, "capacity"), *source = yaml_child(node, "source");
    const YamlNode *flux = yaml_child(node, "flux");
    if (!flux && !source)
        reject(setup->scope, node->key_place, "'%s' has no equation; give a 'flux' or a 'source'",
               node->key);
    Expr held = capacity
                    ? evaluate_signed(setup, setup->coupled, capacity, AT_LEAST_ZERO, field->cells)
                    : EXPR_ONE;
    Names *names = with(setup->coordinates, "u", field->value);
    names_bind(names, "capacity", value_scalar(yaml_child(setup->root, "time") ? held : EXPR_ZERO));
    names_bind(names, "source",
               ramped(setup, evaluate_value(setup, setup->coupled, source, field->type),
                      source ? source->place : node->place));
    Value flow = evaluate_value(setup, setup->coupled, flux, field->type + 1);
    problem_term(setup->problem,
                 (Term){field, over_cells(field->cells),
                        .source = formula(names, "capacity * rate(u) - source"),
                        .flux = setup_forcing(setup, flow, flux ? flux->place : node->place)});
    add_boundary(setup, field, yaml_child(node, "boundary"));
}

static bool is_set_in(const Setup *setup, const Field *field, int component, CellSet piece)
{
    const Mesh *mesh = setup->problem->mesh;
    Scope *scope = scope_child(setup->scope);
    bool *set = NEW(scope, bool, mesh->nodes.count), found = false;
    EACH (constraint, setup->problem->dirichlet)
        if (constraint->field == field && constraint->component == component)
            EACH (node, constraint->nodes)
                set[*node] = true;
    IntList cells = cells_listed(scope, mesh, piece);
    EACH (cell, cells)
        for (int i = 0; i < shape_node_count(mesh->cells.items[*cell].shape, field->degree); i++)
            found = found || set[mesh_cell_nodes(mesh, *cell)[i]];
    scope_free(scope);
    return found;
}

static bool acts_in(const Term *term, CellSet piece)
{
    EACH (face, term->domain.faces)
        if (cells_have(piece, face->cell))
            return true;
    return !term->domain.faces.count && !term->domain.points.count;
}

static bool uses_level(const Setup *setup, Value value, const Field *field, int component)
{
    for (int i = 0; i < COUNT(value.at); i++)
        for (int order = 0; order < 2; order++)
            if (expr_depends(setup->graph, value.at[i], field->jets[0][component][order][0]))
                return true;
    return false;
}

/* Whether anything sets the level of a component in a connected piece. Without a boundary value,
 * some term must use more than its gradient; and the integral of its own equation, from which the
 * flux drops out, must say something about the unknowns. */
static bool has_level(const Setup *setup, const Field *field, int component, CellSet piece)
{
    bool used = false, balanced = false;
    EACH (term, setup->problem->terms) {
        if (!acts_in(term, piece))
            continue;
        used = used || uses_level(setup, term->source, field, component) ||
               uses_level(setup, term->flux, field, component);
        Expr source = term->source.at[component];
        problem_at_rest(setup->problem, &source, 1);
        balanced = balanced || (term->field == field && source != term->source.at[component]);
    }
    return (used && balanced) || is_set_in(setup, field, component, piece);
}

static void hold_mean(const Setup *setup, Field *field, CellSet piece, Place place)
{
    Names *names = with(setup->coordinates, "imbalance",
                        value_scalar(problem_constrain_mean(setup->problem, field, piece)));
    setup_requirement(setup, (Requirement){REQUIREMENT_MONITORED, piece,
                                           formula(names, "abs(imbalance) < 1e-3").at[0],
                                           "the sources and boundary fluxes do not balance",
                                           "a uniform source has been added to make them", place});
}

static void fix_level(const Setup *setup, const YamlNode *node)
{
    Scope *scope = setup->scope;
    const Mesh *mesh = setup->problem->mesh;
    Field *field = problem_find_field(setup->problem, node->key);
    const YamlNode *zero_mean = yaml_child(node, "zero_mean");
    if (read_flag(zero_mean) && field->type != SCALAR)
        reject(scope, zero_mean->key_place, "'zero_mean' is for a scalar; set a boundary value");
    CellSetList pieces = cells_pieces(scope, mesh, field->cells, JOINED_BY_NODES), loose = {0};
    EACH (piece, pieces)
        for (int component = 0; component < field->components; component++)
            if (!has_level(setup, field, component, *piece))
                PUSH(scope, loose, *piece);
    if (read_flag(zero_mean) && !loose.count)
        reject(scope, zero_mean->key_place,
               "the equation already sets the level of '%s'; remove 'zero_mean'", node->key);
    EACH (piece, loose) {
        if (!read_flag(zero_mean))
            reject(
                scope, node->key_place,
                "'%s' is free up to a constant around %s; set a boundary value, or "
                "'zero_mean: true'",
                node->key,
                point_text(scope, mesh_centre(mesh, cells_first(mesh, *piece)), mesh->dimension));
        hold_mean(setup, field, *piece, zero_mean->key_place);
    }
}

void equations_add_terms(const Setup *setup)
{
    const YamlNode *equations = yaml_child(setup->root, "equations");
    for (int i = 0; i < yaml_count(equations); i++)
        add_equation(setup, equations->children.items[i]);
    for (int i = 0; i < yaml_count(equations); i++)
        fix_level(setup, equations->children.items[i]);
}
