#include "fem/form/problem.h"

Field *subproblem_field(const Problem *subproblem, const Field *field)
{
    EACH (own, subproblem->fields)
        if ((*own)->value.at[0] == field->value.at[0])
            return *own;
    return NULL;
}

/* Leaves frozen fields as they are. */
static void put_others_at_rest(const Problem *whole, const Problem *subproblem, Expr *exprs,
                               int count)
{
    if (subproblem->whole)
        return;
    Scope *scope = scope_child(whole->scope);
    Problem others = *whole;
    others.whole = NULL;
    others.fields = (FieldList){0};
    EACH (field, whole->fields)
        if (!subproblem_field(subproblem, *field))
            PUSH(scope, others.fields, *field);
    problem_at_rest(&others, exprs, count);
    scope_free(scope);
}

void subproblem_term(const Problem *whole, Problem *subproblem, Term term)
{
    term.field = subproblem_field(subproblem, term.field);
    put_others_at_rest(whole, subproblem, term.source.at, COUNT(term.source.at));
    put_others_at_rest(whole, subproblem, term.flux.at, COUNT(term.flux.at));
    problem_term(subproblem, term);
}

/* Gives a list that is still the whole's its own items. */
#define KEEP_ALL(problem, list)                                                                    \
    do {                                                                                           \
        (problem)->list.items =                                                                    \
            scope_copy((problem)->scope, (problem)->list.items, (size_t)(problem)->list.count,     \
                       sizeof *(problem)->list.items);                                             \
        (problem)->list.capacity = 0;                                                              \
    } while (0)

#define KEEP_NONE(problem, list) ((problem)->list = (__typeof__((problem)->list)){0})

/* Likewise for the items whose `field` is the subproblem's. */
#define KEEP_OWN(problem, list)                                                                    \
    do {                                                                                           \
        __typeof__((problem)->list) all = (problem)->list;                                         \
        KEEP_NONE(problem, list);                                                                  \
        EACH (item, all) {                                                                         \
            __typeof__(*item) own = *item;                                                         \
            own.field = subproblem_field(problem, item->field);                                    \
            if (own.field)                                                                         \
                PUSH((problem)->scope, (problem)->list, own);                                      \
        }                                                                                          \
    } while (0)

static void take_fields(Problem *subproblem, FieldList fields, OtherFields others)
{
    KEEP_NONE(subproblem, fields);
    EACH (field, fields) {
        Field *own = *field;
        if (others == OTHERS_AT_REST)
            own = scope_copy(subproblem->scope, own, 1, sizeof *own);
        PUSH(subproblem->scope, subproblem->fields, own);
    }
    EACH (own, subproblem->fields)
        if (others == OTHERS_AT_REST && (*own)->host)
            (*own)->host = subproblem_field(subproblem, (*own)->host);
}

static void take_equations(const Problem *whole, Problem *subproblem)
{
    KEEP_NONE(subproblem, terms);
    EACH (term, whole->terms)
        if (subproblem_field(subproblem, term->field))
            subproblem_term(whole, subproblem, *term);
    KEEP_OWN(subproblem, dirichlet);
    KEEP_OWN(subproblem, normal_constraints);
    KEEP_OWN(subproblem, equal_dofs);
    EACH (equal, subproblem->equal_dofs)
        equal->scalar = subproblem_field(subproblem, equal->scalar);
    KEEP_OWN(subproblem, mean_constraints);
    EACH (mean, subproblem->mean_constraints)
        mean->multiplier = subproblem_field(subproblem, mean->multiplier);
    KEEP_ALL(subproblem, requirements);
    EACH (requirement, subproblem->requirements)
        put_others_at_rest(whole, subproblem, &requirement->holds, 1);
}

static void take_events(const Problem *whole, Problem *subproblem, OtherFields others)
{
    KEEP_NONE(subproblem, jumps);
    KEEP_NONE(subproblem, state_events);
    if (others == OTHERS_AT_REST) {
        KEEP_NONE(subproblem, clocks);
        return;
    }
    KEEP_ALL(subproblem, clocks);
    EACH (event, whole->state_events)
        if (problem_has(subproblem, event->fields.items[0]))
            PUSH(subproblem->scope, subproblem->state_events, *event);
}

/* It starts as a copy of the whole. Then each list of Problem has one line, here or above, that
 * says what is kept of it. */
Problem *problem_subproblem(const Problem *whole, FieldList fields, OtherFields others)
{
    Problem *subproblem = scope_copy(whole->scope, whole, 1, sizeof *whole);
    subproblem->whole = others == OTHERS_FROZEN ? whole : NULL;
    take_fields(subproblem, fields, others);
    take_equations(whole, subproblem);
    take_events(whole, subproblem, others);
    KEEP_ALL(subproblem, parameters);
    KEEP_ALL(subproblem, origins);
    KEEP_ALL(subproblem, coefficients);
    KEEP_ALL(subproblem, indicators);
    KEEP_ALL(subproblem, blocks);
    KEEP_NONE(subproblem, stages);
    KEEP_NONE(subproblem, couplings);
    KEEP_NONE(subproblem, outputs);
    return subproblem;
}
