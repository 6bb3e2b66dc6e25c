#include "fem/evaluate/influence.h"

#include <stdlib.h>

#include "base/times.h"
#include "expr/interval.h"

/* Enough to find a time to the last digit. */
enum { HALVINGS = 60 };

/* Each formula with the field that it helps to decide, or NULL if it is only reported or tested. */
typedef struct {
    Scope *scope;
    ExprList exprs;
    LIST(const Field *) owners;
} Formulas;

static void add_expr(Formulas *formulas, const Field *owner, Expr expr)
{
    PUSH(formulas->scope, formulas->exprs, expr);
    PUSH(formulas->scope, formulas->owners, owner);
}

static void add_value(Formulas *formulas, const Field *owner, Value value)
{
    for (int i = 0; i < value_size(value.type); i++)
        add_expr(formulas, owner, value.at[i]);
}

static Formulas all_formulas(Scope *scope, const Problem *problem)
{
    Formulas formulas = {.scope = scope};
    EACH (field, problem->fields) {
        add_value(&formulas, *field, (*field)->initial);
        add_value(&formulas, *field, (*field)->resting);
        if (problem->manufactured)
            add_value(&formulas, NULL, *(*field)->exact);
    }
    EACH (term, problem->terms) {
        add_value(&formulas, term->field, term->source);
        add_value(&formulas, term->field, term->flux);
    }
    EACH (dirichlet, problem->dirichlet)
        add_expr(&formulas, dirichlet->field, dirichlet->value);
    EACH (equal, problem->equal_dofs)
        add_value(&formulas, equal->field, equal->scalar->value);
    EACH (event, problem->state_events) {
        add_expr(&formulas, NULL, event->due);
        EACH (value, event->values)
            add_expr(&formulas, NULL, *value);
    }
    EACH (requirement, problem->requirements)
        if (requirement->kind == REQUIREMENT_FATAL)
            add_expr(&formulas, NULL, requirement->holds);
    EACH (output, problem->outputs)
        add_value(&formulas, NULL, output->value);
    return formulas;
}

static bool is_piecewise_constant(Op op)
{
    return op == OP_LESS || op == OP_LESS_EQUAL || op == OP_EQUAL || op == OP_FLOOR;
}

/* A test of the time and the parameters, with the outcome that it has from 0 up to some time. */
typedef struct {
    Expr test;
    double outcome, until;
} Decision;
typedef LIST(Decision) Decisions;

static bool is_decided(Bounds *bounds, double time)
{
    Interval outcome = bounds_over(bounds, (Interval){0, time});
    return outcome.low == outcome.high;
}

/* Bounds that are loose only make that time earlier. */
static Decision decide(Scope *scope, const Problem *problem, Expr test, double end)
{
    Scope *temporary = scope_child(scope);
    Expr valued = test;
    problem_insert_parameters(problem, &valued, 1);
    Bounds *bounds = bounds_new(temporary, problem->graph, valued, problem->time);
    double decided = is_decided(bounds, end) ? end : 0, undecided = end;
    for (int k = 0; k < HALVINGS && decided < undecided; k++) {
        double middle = (decided + undecided) / 2;
        if (is_decided(bounds, middle))
            decided = middle;
        else
            undecided = middle;
    }
    Decision decision = {test, bounds_over(bounds, (Interval){0, 0}).low, time_rounded(decided)};
    scope_free(temporary);
    return decision;
}

static Decisions decide_tests(const Formulas *formulas, const Problem *problem, double end)
{
    Scope *scope = formulas->scope;
    ExprList nodes =
        expr_reachable(problem->graph, scope, formulas->exprs.items, formulas->exprs.count);
    Decisions decisions = {0};
    EACH (expr, nodes) {
        ExprNode node = expr_node(problem->graph, *expr);
        if (node.uniform && is_piecewise_constant(node.op))
            PUSH(scope, decisions, decide(scope, problem, *expr, end));
    }
    return decisions;
}

/* The formulas, with each test that has one outcome up to the time replaced by that outcome. */
static ExprList simplified(Scope *scope, Graph *graph, const Formulas *formulas,
                           Decisions decisions, double time)
{
    ExprMap outcomes = {0};
    EACH (decision, decisions)
        if (!time_before(decision->until, time))
            PUSH(formulas->scope, outcomes,
                 (ExprPair){decision->test, expr_constant(graph, decision->outcome)});
    int count = formulas->exprs.count;
    Expr *exprs = scope_copy(scope, formulas->exprs.items, (size_t)count, sizeof *exprs);
    expr_substitute(graph, exprs, count, outcomes);
    return VIEW(ExprList, exprs, count);
}

ExprList influence_formulas(Scope *scope, const Problem *problem, double time)
{
    Formulas formulas = all_formulas(scope_child(scope), problem);
    ExprList exprs =
        simplified(scope, problem->graph, &formulas, decide_tests(&formulas, problem, time), time);
    scope_free(formulas.scope);
    return exprs;
}

/* An algebraic scalar has no history, since each restart solves for it again. */
static bool has_history(const System *system, const Field *field)
{
    const DofMap *dofmap = system->dofmap;
    return field->kind != FIELD_SCALAR ||
           system->differential[dofmap_space(dofmap, field) - dofmap->spaces.items];
}

static bool contains(ExprList exprs, Expr wanted)
{
    EACH (expr, exprs)
        if (*expr == wanted)
            return true;
    return false;
}

/* A parameter may change an algebraic scalar, such as the voltage of a capacitor that is not yet
 * connected. That scalar then stands for a parameter in turn. */
static bool acts_on_history(const System *system, ExprList parameters, const Formulas *formulas)
{
    const Problem *problem = system->problem;
    ExprList changed = VIEW(ExprList, parameters.items, parameters.count);
    for (int next = 0; next < changed.count; next++)
        for (int i = 0; i < formulas->exprs.count; i++) {
            if (!expr_depends(problem->graph, formulas->exprs.items[i], changed.items[next]))
                continue;
            const Field *owner = formulas->owners.items[i];
            if (!owner || has_history(system, owner))
                return true;
            for (int k = 0; k < owner->components; k++)
                if (!contains(changed, owner->value.at[k]))
                    PUSH(formulas->scope, changed, owner->value.at[k]);
        }
    return false;
}

static int compare_decisions(const void *first, const void *second)
{
    const Decision *a = first, *b = second;
    return (a->until > b->until) - (a->until < b->until);
}

/* The formulas change only where a test ceases to be decided. What acts before one such time acts
 * before any later one, so the onset is found by bisection among them. */
double influence_onset(Scope *scope, const System *system, ExprList parameters, double end)
{
    const Problem *problem = system->problem;
    Formulas formulas = all_formulas(scope_child(scope), problem);
    Decisions decisions = decide_tests(&formulas, problem, end);
    PUSH(formulas.scope, decisions, (Decision){EXPR_ZERO, .until = end}); /* a last candidate */
    qsort(decisions.items, (size_t)decisions.count, sizeof(Decision), compare_decisions);
    int clear = -1, acting = decisions.count;
    while (acting - clear > 1) {
        int middle = (clear + acting) / 2;
        Formulas early = formulas;
        early.exprs = simplified(formulas.scope, problem->graph, &formulas, decisions,
                                 decisions.items[middle].until);
        if (acts_on_history(system, parameters, &early))
            acting = middle;
        else
            clear = middle;
    }
    double onset = clear < 0 ? 0 : decisions.items[clear].until;
    scope_free(formulas.scope);
    return onset;
}
