#include "fem/element/point_set.h"

/* The point set on which a field's equation over cells is evaluated, unless it is lumped. */
static PointSet home_of(const Problem *problem, const Field *field)
{
    return (PointSet){.measure = OVER_CELLS,
                      .points = field->kind == FIELD_NODAL ? AT_EACH_NODE : AT_QUADRATURE_POINTS,
                      .coarse = field_is_coarse(problem, field)};
}

PointSet point_set_of_term(const Problem *problem, const Term *term)
{
    PointSet point_set = home_of(problem, term->field);
    point_set.measure = term->domain.measure;
    if (term->lumped)
        point_set.points = AT_CELL_NODES;
    return point_set;
}

int point_set_depth(PointSet point_set)
{
    if (point_set.points == AT_EACH_NODE)
        return 0;
    return point_set.coarse ? 2 : 1;
}

int point_set_cell(const Problem *problem, PointSet point_set, int cell)
{
    return point_set.coarse ? cell * problem_descendants(problem) : cell;
}

static bool *mark_used(Scope *scope, const Graph *graph, ExprList formulas)
{
    bool *used = NEW(scope, bool, graph_size(graph));
    ExprList reached = expr_reachable(graph, scope, formulas.items, formulas.count);
    EACH (expr, reached)
        used[*expr] = true;
    return used;
}

/* Looks at the jets from an entry on: 0 to include the value, and 1 for the gradient alone. */
static bool jets_are_used(const Field *field, int side, int first_derivative, const bool *used)
{
    for (int component = 0; component < field->components; component++)
        for (int order = 0; order < 2; order++)
            for (int derivative = first_derivative; derivative < JET_SIZE; derivative++) {
                Expr symbol = field->jets[side][component][order][derivative];
                if (symbol && used[symbol])
                    return true;
            }
    return false;
}

FieldList fields_used(Scope *scope, const Problem *problem, Expr formula)
{
    Scope *temporary = scope_child(scope);
    const bool *used = mark_used(temporary, problem->graph, VIEW(ExprList, &formula, 1));
    FieldList fields = {0};
    EACH (field, problem_whole(problem)->fields)
        if (jets_are_used(*field, 0, 0, used))
            PUSH(scope, fields, *field);
    scope_free(temporary);
    return fields;
}

const Field *field_lacking_at_nodes(Scope *scope, const Problem *problem, const Field *host,
                                    Expr formula)
{
    Scope *temporary = scope_child(scope);
    const bool *used = mark_used(temporary, problem->graph, VIEW(ExprList, &formula, 1));
    const Field *lacking = NULL;
    EACH (item, problem_whole(problem)->fields) {
        const Field *field = *item;
        bool has_values = field->kind == FIELD_SCALAR || field->kind == FIELD_NODAL ||
                          (field->kind == FIELD_CONTINUOUS && field->fine == host->fine &&
                           field->degree >= host->degree);
        if (!lacking && jets_are_used(field, 0, has_values ? 1 : 0, used))
            lacking = field;
    }
    scope_free(temporary);
    return lacking;
}

PointSet point_set_of_formula(Scope *scope, const Problem *problem, Expr formula)
{
    FieldList fields = fields_used(scope, problem, formula);
    PointSet point_set = {.measure = OVER_CELLS,
                          .points = AT_QUADRATURE_POINTS,
                          .coarse = problem->coarse && !fields.count};
    EACH (field, fields) {
        if ((*field)->host && !field_lacking_at_nodes(scope, problem, (*field)->host, formula))
            return home_of(problem, *field);
        point_set.coarse |= field_is_coarse(problem, *field);
    }
    return point_set;
}

static Role role_of(const DofMap *dofmap, PointSet point_set, const Field *field)
{
    PointSet home = home_of(dofmap->problem, field);
    if (!problem_has(dofmap->problem, field))
        return ROLE_FROZEN;
    if (field->kind == FIELD_SCALAR)
        return ROLE_GLOBAL;
    if (home.coarse != point_set.coarse)
        return ROLE_INTERPOLATED;
    if (field_is_assembled(field))
        return ROLE_GLOBAL;
    if (home.points != point_set.points)
        return ROLE_INTERPOLATED;
    return field->kind == FIELD_PROJECTED ? ROLE_PROJECTED : ROLE_STATE;
}

/* Only a term over interior faces has a test function on the far side. */
static bool is_tested(TermList terms, const Field *field, int side)
{
    EACH (term, terms)
        if ((*term)->field == field && (!side || (*term)->domain.measure == OVER_INTERIOR_FACES))
            return true;
    return false;
}

VariableList variables_of(Scope *scope, const DofMap *dofmap, PointSet point_set, ExprList formulas,
                          TermList terms)
{
    const bool *used = mark_used(scope, dofmap->problem->graph, formulas);
    VariableList variables = {0};
    for (Role role = 0; role < ROLE_COUNT; role++) {
        const DofMap *numbering = role == ROLE_FROZEN ? dofmap->whole : dofmap;
        EACH (space, numbering->spaces) {
            const Field *field = space->field;
            if (role_of(dofmap, point_set, field) != role)
                continue;
            for (int side = 0; side < 2; side++)
                if (jets_are_used(field, side, 0, used) || is_tested(terms, field, side))
                    for (int component = 0; component < field->components; component++)
                        PUSH(scope, variables, (Variable){space, side, component, role});
        }
    }
    return variables;
}

RoleBounds variables_bounds(VariableList variables)
{
    int counts[ROLE_COUNT] = {0};
    EACH (variable, variables)
        counts[variable->role]++;
    RoleBounds bounds = {.global_end = counts[ROLE_GLOBAL]};
    bounds.interpolated_end = bounds.global_end + counts[ROLE_INTERPOLATED];
    bounds.local_start = bounds.interpolated_end + counts[ROLE_FROZEN];
    bounds.states_start = bounds.local_start + counts[ROLE_PROJECTED];
    return bounds;
}
