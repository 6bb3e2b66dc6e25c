#include "fem/assembled/linear_terms.h"

#include <string.h>

/* A source is multiplied out up to so many addends. Each load takes a vector's memory while it is
 * assembled, so only so many are. */
enum { MAX_ADDENDS = 64, MAX_LOADS = 32 };

/* What an expression depends on. */
enum { ON_SITE = 1, ON_UNIFORM = 2, ON_FIELD = 4 };

/* factor * coefficient * symbol, where the factor is uniform and the symbol is a variable's or 1.
 */
typedef struct {
    Expr factor, coefficient, symbol;
} Addend;
typedef LIST(Addend) Sum;

typedef struct {
    Scope *scope;
    Graph *graph;
    unsigned char *depends; /* [expression] */
    Sum *sums;              /* [expression]; a coefficient of a field is on the site alone */
} Expansion;

static bool is_separated(const Expansion *expansion, Addend addend)
{
    Scope *scope = scope_child(expansion->scope);
    ExprList used = expr_reachable(expansion->graph, scope, &addend.coefficient, 1);
    bool separated = true;
    EACH (expr, used) {
        ExprNode node = expr_node(expansion->graph, *expr);
        separated &= !(node.op == OP_SYMBOL && node.uniform);
    }
    scope_free(scope);
    return separated;
}

static void add(const Expansion *expansion, Sum *sum, Addend addend)
{
    if (addend.factor == EXPR_ZERO || addend.coefficient == EXPR_ZERO)
        return;
    EACH (known, *sum) {
        if (known->factor == addend.factor && known->symbol == addend.symbol) {
            known->coefficient = expr_add(expansion->graph, known->coefficient, addend.coefficient);
            return;
        }
    }
    PUSH(expansion->scope, *sum, addend);
}

static void add_all(const Expansion *expansion, Sum *sum, Sum more, bool negated)
{
    EACH (addend, more) {
        Addend own = *addend;
        own.coefficient =
            negated ? expr_negate(expansion->graph, own.coefficient) : own.coefficient;
        add(expansion, sum, own);
    }
}

/* a * b, or a / b for a single addend b. */
static void add_products(const Expansion *expansion, Sum *sum, Op op, Sum a, Sum b)
{
    Graph *graph = expansion->graph;
    EACH (left, a)
        EACH (right, b)
            add(expansion, sum,
                (Addend){expr_binary(graph, op, left->factor, right->factor),
                         expr_binary(graph, op, left->coefficient, right->coefficient),
                         left->symbol == EXPR_ONE ? right->symbol : left->symbol});
}

/* The test goes into the part that varies as it does, so an untaken branch stays hidden. */
static void add_branch(const Expansion *expansion, Sum *sum, Expr test, Sum branch, bool if_true)
{
    EACH (addend, branch) {
        Addend own = *addend;
        Expr *part = expansion->depends[test] == ON_UNIFORM ? &own.factor : &own.coefficient;
        *part = expr_select(expansion->graph, test, if_true ? *part : EXPR_ZERO,
                            if_true ? EXPR_ZERO : *part);
        add(expansion, sum, own);
    }
}

/* False if the operation does not distribute over its operands' addends. */
static bool distribute(const Expansion *expansion, ExprNode node, Sum *sum)
{
    const Expr *operands = node.operands;
    Sum a = expansion->sums[operands[0]], b = expansion->sums[operands[1]];
    int first = expansion->depends[operands[0]], second = expansion->depends[operands[1]];
    if (!((first | second) & ON_FIELD) && a.count + b.count > MAX_ADDENDS && node.op != OP_SELECT)
        return false;
    if (node.op == OP_NEGATE || node.op == OP_ADD || node.op == OP_SUBTRACT) {
        add_all(expansion, sum, a, node.op == OP_NEGATE);
        if (node.op != OP_NEGATE)
            add_all(expansion, sum, b, node.op == OP_SUBTRACT);
        return true;
    }
    if (node.op == OP_SELECT && !(first & ON_FIELD)) {
        add_branch(expansion, sum, operands[0], b, true);
        add_branch(expansion, sum, operands[0], expansion->sums[operands[2]], false);
        return true;
    }
    bool is_product = node.op == OP_MULTIPLY && !(first & second & ON_FIELD) &&
                      (long)a.count * b.count <= MAX_ADDENDS;
    bool is_quotient = node.op == OP_DIVIDE && !(second & ON_FIELD) && b.count == 1;
    if (is_product || is_quotient)
        add_products(expansion, sum, node.op, a, b);
    return is_product || is_quotient;
}

/* False if the expression is not linear in the variables. */
static bool expand(Expansion *expansion, Expr expr)
{
    ExprNode node = expr_node(expansion->graph, expr);
    unsigned char *depends = &expansion->depends[expr];
    if (node.op == OP_SYMBOL && !*depends)
        *depends = node.uniform ? ON_UNIFORM : ON_SITE;
    for (int k = 0; k < op_arity(node.op); k++)
        *depends |= expansion->depends[node.operands[k]];

    Sum *sum = &expansion->sums[expr];
    if (*depends == ON_UNIFORM)
        add(expansion, sum, (Addend){expr, EXPR_ONE, EXPR_ONE});
    else if (*depends == ON_FIELD && node.op == OP_SYMBOL)
        add(expansion, sum, (Addend){EXPR_ONE, EXPR_ONE, expr});
    else if (*depends > ON_SITE && distribute(expansion, node, sum))
        return true;
    else if (*depends & ON_FIELD)
        return false;
    else
        add(expansion, sum, (Addend){EXPR_ONE, expr, EXPR_ONE});
    return true;
}

static bool has_suitable_variables(const Problem *problem, const Integrand *integrand)
{
    PointSet point_set = integrand->point_set;
    EACH (variable, integrand->variables) {
        const Field *field = variable_field(*variable);
        bool is_at_nodes = (field->kind == FIELD_CONTINUOUS || field->kind == FIELD_NODAL) &&
                           field_is_coarse(problem, field) == point_set.coarse;
        if (field->components > 1 || !(is_at_nodes || field->kind == FIELD_SCALAR))
            return false;
    }
    return point_set.measure == OVER_CELLS && point_set.points != AT_EACH_NODE &&
           problem->mesh->dimension > 0 && !integrand->guards.count;
}

static bool expand_rows(Expansion *expansion, const Integrand *integrand)
{
    EACH (variable, integrand->variables)
        for (int i = 0; i < 2 * JET_SIZE; i++) {
            Expr symbol = variable_jet(*variable, i / JET_SIZE)[i % JET_SIZE];
            expansion->depends[symbol] = symbol ? ON_FIELD : 0;
        }
    ExprList all = expr_reachable(expansion->graph, expansion->scope, (Expr *)integrand->rows,
                                  JET_SIZE * integrand->variables.count);
    EACH (expr, all)
        if (!expand(expansion, *expr))
            return false;
    return true;
}

/* ---- From addends to forms ---- */

/* A term that has a form of its own as yet. */
typedef struct {
    LinearTerm term;
    BilinearForm form;
} Draft;
typedef LIST(Draft) DraftList;

/* Sets the term's column and order, and returns the entry of the jet. */
static int find_symbol(VariableList variables, Expr symbol, LinearTerm *term)
{
    for (int i = 0; i < variables.count * 2 * JET_SIZE; i++) {
        term->column = i / (2 * JET_SIZE);
        term->order = i / JET_SIZE % 2;
        if (variable_jet(variables.items[term->column], term->order)[i % JET_SIZE] == symbol)
            return i % JET_SIZE;
    }
    term->column = THE_NUMBER_ONE;
    term->order = 0;
    return 0;
}

/* NULL if that would be one load too many. */
static Draft *draft_for(Scope *scope, DraftList *drafts, VariableList variables, LinearTerm term)
{
    int loads = 0;
    EACH (draft, *drafts) {
        if (memcmp(&draft->term, &term, sizeof term) == 0)
            return draft;
        loads += draft->term.column == THE_NUMBER_ONE;
    }
    if (term.column == THE_NUMBER_ONE && loads == MAX_LOADS)
        return NULL;
    BilinearForm form = {.test_degree = variable_degree(variables.items[term.row])};
    if (term.column != THE_NUMBER_ONE)
        form.trial_degree = variable_degree(variables.items[term.column]);
    PUSH(scope, *drafts, (Draft){term, form});
    return &drafts->items[drafts->count - 1];
}

/* Sorts the addends into the drafts and the rest. False if a field's coefficient varies in time. */
static bool sort_addends(const Expansion *expansion, const Integrand *integrand, DraftList *drafts,
                         Row *rest)
{
    Graph *graph = expansion->graph;
    for (int i = 0; i < JET_SIZE * integrand->variables.count; i++) {
        int row = i / JET_SIZE, test = i % JET_SIZE;
        EACH (addend, expansion->sums[integrand->rows[row][test]]) {
            LinearTerm term = {.row = row, .factor = addend->factor};
            int trial = find_symbol(integrand->variables, addend->symbol, &term);
            Draft *draft = is_separated(expansion, *addend)
                               ? draft_for(expansion->scope, drafts, integrand->variables, term)
                               : NULL;
            if (!draft && term.column != THE_NUMBER_ONE)
                return false;
            Expr *entry = draft ? &draft->form.coefficients[test][trial] : &rest[row][test];
            Expr factor = draft ? EXPR_ONE : addend->factor;
            *entry = expr_add(graph, *entry, expr_multiply(graph, factor, addend->coefficient));
        }
    }
    return true;
}

bool forms_are_equal(const BilinearForm *a, const BilinearForm *b)
{
    return memcmp(a, b, sizeof *a) == 0;
}

static int find_or_add_form(Scope *scope, LinearTerms *linear, const BilinearForm *form)
{
    for (int known = 0; known < linear->forms.count; known++)
        if (forms_are_equal(&linear->forms.items[known], form))
            return known;
    PUSH(scope, linear->forms, *form);
    return linear->forms.count - 1;
}

/* The sign of its first coefficient moves into the factor, so that opposite forms are one. */
static void add_term(Scope *scope, Graph *graph, LinearTerms *linear, Draft draft)
{
    Expr *entries = (Expr *)draft.form.coefficients;
    int first = 0;
    while (first < JET_SIZE * JET_SIZE && !entries[first])
        first++;
    if (first == JET_SIZE * JET_SIZE)
        return;
    ExprNode node = expr_node(graph, entries[first]);
    if (node.op == OP_NEGATE || (node.op == OP_CONSTANT && node.value < 0)) {
        draft.term.factor = expr_negate(graph, draft.term.factor);
        for (int i = first; i < JET_SIZE * JET_SIZE; i++)
            entries[i] = entries[i] ? expr_negate(graph, entries[i]) : EXPR_ZERO;
    }
    draft.term.form = find_or_add_form(scope, linear, &draft.form);
    PUSH(scope, linear->terms, draft.term);
}

LinearTerms *linear_terms_take(Scope *scope, const Problem *problem, Integrand *integrand)
{
    if (!has_suitable_variables(problem, integrand))
        return NULL;
    Scope *temporary = scope_child(scope);
    int size = graph_size(problem->graph);
    Expansion expansion = {temporary, problem->graph, NEW(temporary, unsigned char, size),
                           NEW(temporary, Sum, size)};
    DraftList drafts = {0};
    Row *rest = NEW(temporary, Row, integrand->variables.count);
    LinearTerms *linear = NULL;
    if (expand_rows(&expansion, integrand) && sort_addends(&expansion, integrand, &drafts, rest)) {
        linear = NEW(scope, LinearTerms, 1);
        *linear = (LinearTerms){integrand->point_set, integrand->shape,
                                .variables = integrand->variables};
        EACH (draft, drafts)
            add_term(scope, problem->graph, linear, *draft);
        memcpy(integrand->rows, rest, sizeof(Row) * (size_t)integrand->variables.count);
    }
    scope_free(temporary);
    return linear;
}
