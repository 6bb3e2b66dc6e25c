#include "physics/equations/null_space.h"

#include "fem/space/dofmap.h"

static bool has_dirichlet_node(const Setup *setup, const Field *field, int component, CellSet piece)
{
    const Mesh *mesh = setup->problem->mesh;
    Scope *scope = scope_child(setup->scope);
    const bool *inside = cells_nodes(scope, mesh, piece, field->degree);
    bool found = false;
    EACH (condition, setup->problem->dirichlet) {
        if (condition->field != field || condition->component != component)
            continue;
        EACH (node, condition->nodes)
            found = found || inside[*node];
    }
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

/* Whether it uses the component itself or its rate, and not only their gradients. */
static bool uses_value(const Setup *setup, Value value, const Field *field, int component)
{
    for (int i = 0; i < COUNT(value.at); i++)
        for (int order = 0; order < 2; order++)
            if (expr_depends(setup->graph, value.at[i], field->jets[0][component][order][0]))
                return true;
    return false;
}

static Term with_fixed_parameters(const Setup *setup, Term term, Place place)
{
    for (int i = 0; i < COUNT(term.source.at); i++) {
        term.source.at[i] = setup_fix_parameters(setup, term.source.at[i], place);
        term.flux.at[i] = setup_fix_parameters(setup, term.flux.at[i], place);
    }
    return term;
}

/* The terms determine the constant if one of them uses more than the gradient, and if the integral
 * of the unknown's own equation, from which the flux drops out, depends on the unknowns. A capacity
 * ensures both. Without one, the answer may turn on the value of any parameter in the terms. */
static bool terms_determine_constant(const Setup *setup, const UserEquation *equation,
                                     int component, CellSet piece)
{
    const Field *field = equation->field;
    Place place = equation->source->entry->key_place;
    bool elliptic = setup_fix_parameters(setup, equation->capacity, place) == EXPR_ZERO;
    bool used = false, integral_depends = false;
    EACH (stated, setup->problem->terms) {
        if (!acts_in(stated, piece))
            continue;
        Term term = elliptic ? with_fixed_parameters(setup, *stated, place) : *stated;
        if (uses_value(setup, term.source, field, component) ||
            uses_value(setup, term.flux, field, component))
            used = true;
        Expr at_rest = term.source.at[component];
        problem_at_rest(setup->problem, &at_rest, 1);
        if (term.field == field && at_rest != term.source.at[component])
            integral_depends = true;
    }
    return used && integral_depends;
}

static bool has_free_constant(const Setup *setup, const UserEquation *equation, CellSet piece)
{
    for (int component = 0; component < equation->field->components; component++)
        if (!has_dirichlet_node(setup, equation->field, component, piece) &&
            !terms_determine_constant(setup, equation, component, piece))
            return true;
    return false;
}

/* A flux drops out of the balance, and only sets the level of rounding. */
static void constrain_mean(const Setup *setup, Field *field, CellSet piece, Place place)
{
    Balance balance = {.of_sources = true,
                       .complaint = "the sources and boundary fluxes do not balance",
                       .advice = "a uniform source has been added to make them",
                       .place = place};
    Names *names = with(setup->coordinates, "size",
                        value_scalar(expr_constant(setup->graph, mesh_size(setup->problem->mesh))));
    EACH (term, setup->problem->terms)
        if (term->field == field && term->domain.measure == OVER_CELLS) {
            names_bind(names, "so_far", value_scalar(balance.in_cells));
            names_bind(names, "flux", term->flux);
            balance.in_cells = formula(names, "so_far + 1e-3 * norm(flux) / size").at[0];
        }
    problem_constrain_mean(setup->problem, field, piece, balance);
}

void equation_remove_null_space(const Setup *setup, const UserEquation *equation)
{
    Scope *scope = setup->scope;
    const Mesh *mesh = setup->problem->mesh;
    Field *field = equation->field;
    const Input *zero_mean = equation->source->zero_mean;

    CellSetList pieces = cells_pieces(scope, mesh, field->cells, JOINED_BY_NODES), floating = {0};
    EACH (piece, pieces)
        if (has_free_constant(setup, equation, *piece))
            PUSH(scope, floating, *piece);

    if (!zero_mean) {
        if (!floating.count)
            return;
        Point centre = mesh_centre(mesh, cells_first(mesh, floating.items[0]));
        reject(scope, equation->source->entry->key_place,
               "'%s' is free up to a constant around %s; set a boundary value, or "
               "'zero_mean: true'",
               field->name, point_text(scope, centre, mesh->dimension));
    }
    if (!floating.count)
        reject(scope, zero_mean->key_place,
               "the equation already sets the level of '%s'; remove 'zero_mean'", field->name);
    EACH (piece, floating)
        constrain_mean(setup, field, *piece, zero_mean->key_place);
}
