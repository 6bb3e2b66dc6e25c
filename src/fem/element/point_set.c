#include "fem/element/point_set.h"

static PointSet home_of(const Problem *problem, const Field *field)
{
    return (PointSet){OVER_CELLS, field->kind == FIELD_NODAL ? AT_EACH_NODE : AT_GAUSS_POINTS,
                      field_is_coarse(problem, field)};
}

PointSet point_set_of_term(const Problem *problem, const Term *term)
{
    PointSet point_set = home_of(problem, term->field);
    point_set.measure = term->domain.measure;
    point_set.points = term->lumped ? AT_CELL_NODES : point_set.points;
    return point_set;
}

int point_set_tier(PointSet point_set)
{
    return point_set.points == AT_EACH_NODE ? 0 : 1 + point_set.coarse;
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

static bool slots_are_used(const Field *field, int side, int first_slot, const bool *used)
{
    for (int component = 0; component < field->components; component++)
        for (int order = 0; order < 2; order++)
            for (int slot = first_slot; slot < JET_SIZE; slot++) {
                Expr symbol = field->jets[side][component][order][slot];
                if (symbol && used[symbol])
                    return true;
            }
    return false;
}

FieldList fields_used(Scope *scope, const Problem *problem, Expr formula)
{
    Scope *temporary = scope_child(scope);
    const bool *used = mark_used(temporary, problem->graph, (ExprList){&formula, 1, 1});
    FieldList fields = {0};
    EACH (field, problem_whole(problem)->fields)
        if (slots_are_used(*field, 0, 0, used))
            PUSH(scope, fields, *field);
    scope_free(temporary);
    return fields;
}

const Field *field_lacking_at_nodes(Scope *scope, const Problem *problem, const Field *host,
                                    Expr formula)
{
    Scope *temporary = scope_child(scope);
    const bool *used = mark_used(temporary, problem->graph, (ExprList){&formula, 1, 1});
    const Field *lacking = NULL;
    EACH (item, problem_whole(problem)->fields) {
        const Field *field = *item;
        bool has_values = field->kind == FIELD_SCALAR || field->kind == FIELD_NODAL ||
                          (field->kind == FIELD_CONTINUOUS && field->fine == host->fine &&
                           field->degree >= host->degree);
        if (!lacking && slots_are_used(field, 0, has_values, used))
            lacking = field;
    }
    scope_free(temporary);
    return lacking;
}

PointSet point_set_of_formula(Scope *scope, const Problem *problem, Expr formula)
{
    FieldList fields = fields_used(scope, problem, formula);
    PointSet point_set = {OVER_CELLS, AT_GAUSS_POINTS, problem->coarse && !fields.count};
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
    if (home.coarse != point_set.coarse ||
        (field->kind > FIELD_SCALAR && home.points != point_set.points))
        return ROLE_INTERPOLATED;
    return field->kind < FIELD_SCALAR       ? ROLE_GLOBAL
           : field->kind == FIELD_PROJECTED ? ROLE_PROJECTED
                                            : ROLE_STATE;
}

static bool is_wanted(TermList wanted, const Field *field, int side)
{
    EACH (term, wanted)
        if ((*term)->field == field && (!side || (*term)->domain.measure == OVER_INTERIOR_FACES))
            return true;
    return false;
}

VariableList variables_of(Scope *scope, const DofMap *dofmap, PointSet point_set, ExprList formulas,
                          TermList wanted)
{
    const bool *used = mark_used(scope, dofmap->problem->graph, formulas);
    VariableList variables = {0};
    for (Role role = 0; role < ROLE_COUNT; role++)
        EACH (space, (role == ROLE_FROZEN ? dofmap->whole : dofmap)->spaces)
            for (int side = 0; side < 2 && role_of(dofmap, point_set, space->field) == role;
                 side++) {
                const Field *field = space->field;
                bool needed =
                    slots_are_used(field, side, 0, used) || is_wanted(wanted, field, side);
                for (int component = 0; needed && component < field->components; component++)
                    PUSH(scope, variables, (Variable){space, side, component, role});
            }
    return variables;
}
