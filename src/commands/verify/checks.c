#include "commands/verify/checks.h"

#include <math.h>
#include <string.h>

#include "base/text.h"
#include "case/evaluate.h"
#include "expr/derive.h"

enum { ABSENT = -1, BISECTIONS = 60 };
typedef enum { TAKE_MAX, TAKE_MIN, TAKE_INTEGRAL, TAKE_MEAN, TAKE_COUNT, TAKE_ONE } Take;
static const char *const take_words[] = {"max", "min", "integral", "mean", "count", NULL};
static const char *const list_valued_keys[] = {"value", "at", "reference", "at_least", "at_most"};

typedef struct {
    const YamlNode *node, *value_node, *at_node;
    const char *source;
    Take take;
    bool relative; /* `within` is a percentage of the reference */
    Expr value, at, when, from, until, reference, within, at_least, at_most;
} Check;

struct Checks {
    Scope *scope;
    Ledger *ledger;
    Setup setup;
    Names *constants, *names; /* the parameters and the kept values; those and the columns */
    TextList columns;
    ExprList column_symbols, kept_symbols;
    LIST(Check) list;
    RealList rows;
    int row_count;
    double *values; /* [expr] */
};

/* Lists go together item by item, and a single value goes with each item. */
static int count_items(Scope *scope, const YamlNode *check)
{
    const YamlNode *first = NULL;
    for (int i = 0; i < COUNT(list_valued_keys); i++) {
        const YamlNode *node = yaml_child(check, list_valued_keys[i]);
        if (!node || node->kind != YAML_LIST)
            continue;
        if (!yaml_count(node))
            reject(scope, node->place, "'%s' is an empty list; give a value", node->key);
        if (first && yaml_count(first) != yaml_count(node))
            reject(scope, node->place, "'%s' has %d items and '%s' has %d; give as many of each",
                   node->key, yaml_count(node), first->key, yaml_count(first));
        first = node;
    }
    return first ? yaml_count(first) : 1;
}

static const YamlNode *item_of(const YamlNode *check, const char *key, int index)
{
    const YamlNode *node = yaml_child(check, key);
    return node && node->kind == YAML_LIST ? node->children.items[index] : node;
}

static bool gives_verdict(const YamlNode *check)
{
    return yaml_child(check, "reference") || yaml_child(check, "at_least") ||
           yaml_child(check, "at_most");
}

static Kept *find_kept(const Ledger *ledger, const char *name)
{
    EACH (kept, ledger->kept)
        if (text_equal(kept->name, name))
            return kept;
    return NULL;
}

static void require_sound_keys(Scope *scope, const YamlNode *entry, const YamlNode *check)
{
    yaml_require(scope, check, "value");
    if (yaml_child(check, "reference"))
        yaml_require(scope, check, "within");
    if (yaml_child(check, "within"))
        yaml_require(scope, check, "reference");
    if (!gives_verdict(check) && !yaml_child(check, "keep"))
        reject(scope, check->place,
               "this checks nothing; give 'reference' and 'within', 'at_least' or 'at_most'");
    if (gives_verdict(check) && !yaml_child(check, "source"))
        yaml_require(scope, entry, "source");
    const YamlNode *way =
        read_one_of(scope, check, (const char *[]){"at", "when", "take", NULL}, false);
    const YamlNode *limit = yaml_child(check, yaml_child(check, "from") ? "from" : "until");
    if (limit && (!way || text_equal(way->key, "at")))
        reject(scope, limit->key_place, "'%s' limits a search; give 'take' or 'when' with it",
               limit->key);
}

int checks_declare(Ledger *ledger, const YamlNode *entry)
{
    Scope *scope = ledger->scope;
    const YamlNode *list = yaml_require(scope, entry, "checks");
    if (!yaml_count(list))
        reject(scope, list->place, "there are no checks; give at least one");
    int verdicts = 0;
    EACH (check, list->children) {
        require_sound_keys(scope, entry, *check);
        int count = count_items(scope, *check);
        verdicts += gives_verdict(*check) ? count : 0;
        const YamlNode *keep = yaml_child(*check, "keep");
        if (!keep)
            continue;
        if (count > 1)
            reject(scope, keep->key_place, "a list has several values; keep them one by one");
        if (!name_is_free(keep->text) || find_kept(ledger, keep->text))
            reject(scope, keep->place, "'%s' cannot name this value; use a new word", keep->text);
        PUSH(scope, ledger->kept, (Kept){keep->text, NAN, keep->place});
    }
    return verdicts;
}

static Expr read_given(const Checks *checks, Names *names, const YamlNode *node)
{
    return node ? evaluate_scalar(&checks->setup, names, node) : ABSENT;
}

static void read_within(const Checks *checks, Names *names, Check *check)
{
    const YamlNode *node = yaml_child(check->node, "within");
    if (!node)
        return;
    YamlNode number = *node;
    int last = (int)strlen(node->text) - 1;
    check->relative = node->text[last] == '%';
    if (check->relative)
        number.text = text_format(checks->scope, "%.*s", last, node->text);
    check->within = read_given(checks, names, &number);
    double value;
    if (expr_is_constant(checks->setup.graph, check->within, &value) && value < 0)
        reject(checks->scope, node->place, "'within' is negative; give 0 or more");
}

static Check read_check(const Checks *checks, const YamlNode *entry, const YamlNode *node,
                        int index)
{
    const YamlNode *source = yaml_child(yaml_child(node, "source") ? node : entry, "source");
    Check check = {.node = node,
                   .value_node = item_of(node, "value", index),
                   .at_node = item_of(node, "at", index),
                   .source = source ? source->text : NULL,
                   .take = (Take)read_choice(yaml_child(node, "take"), take_words, TAKE_ONE),
                   .within = ABSENT};
    check.value = read_given(checks, checks->names, check.value_node);
    check.when = read_given(checks, checks->names, yaml_child(node, "when"));
    check.at = read_given(checks, checks->constants, check.at_node);
    check.from = read_given(checks, checks->constants, yaml_child(node, "from"));
    check.until = read_given(checks, checks->constants, yaml_child(node, "until"));
    Names *names = check.take == TAKE_ONE ? checks->names : checks->constants;
    check.reference = read_given(checks, names, item_of(node, "reference", index));
    check.at_least = read_given(checks, names, item_of(node, "at_least", index));
    check.at_most = read_given(checks, names, item_of(node, "at_most", index));
    read_within(checks, names, &check);
    return check;
}

static Expr bind_symbol(Names *names, const char *name)
{
    Expr symbol = expr_symbol(names_graph(names), false);
    names_bind(names, name, value_scalar(symbol));
    return symbol;
}

Checks *checks_read(Scope *scope, Ledger *ledger, const YamlNode *root, const YamlNode *entry,
                    TextList columns)
{
    Graph *graph = graph_new(scope);
    Checks *checks = NEW(scope, Checks, 1);
    CommonCase *common = NEW(scope, CommonCase, 1);
    *common = common_read(scope, root);
    *checks = (Checks){
        scope, ledger, {.scope = scope, .common = common, .graph = graph}, .columns = columns};
    checks->constants = with_parameters(&checks->setup, names_root(graph));
    checks->names = names_child(checks->constants);
    EACH (column, columns)
        PUSH(scope, checks->column_symbols, bind_symbol(checks->names, *column));
    if (checks->column_symbols.count && text_equal(columns.items[0], "time")) {
        /* Parameters may follow the time. */
        Expr time = checks->column_symbols.items[0];
        expr_declare(graph, time, AXIS_TIME, EXPR_ONE);
        checks->names =
            with_parameters(&checks->setup, with(checks->names, "t", value_scalar(time)));
        for (int i = 0; i < columns.count; i++)
            names_bind(checks->names, columns.items[i],
                       value_scalar(checks->column_symbols.items[i]));
    }
    EACH (kept, ledger->kept) {
        if (names_has(checks->names, kept->name))
            reject(scope, kept->place,
                   "the kept value '%s' has the name of a column or a parameter; rename it",
                   kept->name);
        PUSH(scope, checks->kept_symbols, bind_symbol(checks->constants, kept->name));
    }
    EACH (node, yaml_child(entry, "checks")->children)
        for (int i = 0; i < count_items(scope, *node); i++)
            PUSH(scope, checks->list, read_check(checks, entry, *node, i));
    checks->values = NEW(scope, double, graph_size(graph));
    return checks;
}

static const double *row_of(const Checks *checks, int row)
{
    return checks->rows.items + (size_t)row * (size_t)checks->columns.count;
}

/* The last row that is not after the moment: a time, or a level. */
static int row_before(const Checks *checks, double moment)
{
    int low = 0, high = checks->row_count - 1;
    while (low < high) {
        int middle = (low + high + 1) / 2;
        if (row_of(checks, middle)[0] <= moment)
            low = middle;
        else
            high = middle - 1;
    }
    return low;
}

/* The columns are linear between rows, and NaN beyond them. */
static void load_columns(Checks *checks, double moment)
{
    double slack = 1e-11 * fabs(moment);
    int row = row_before(checks, moment + slack);
    const double *before = row_of(checks, row);
    bool on_row = moment - slack <= before[0] && before[0] <= moment + slack;
    bool between = before[0] < moment && row + 1 < checks->row_count;
    for (int i = 0; i < checks->columns.count; i++) {
        double value = on_row ? before[i] : NAN;
        if (!on_row && between) {
            const double *after = row_of(checks, row + 1);
            value =
                before[i] + (after[i] - before[i]) * (moment - before[0]) / (after[0] - before[0]);
        }
        checks->values[checks->column_symbols.items[i]] = value;
    }
}

/* NaN if it needs a value that is missing, even in a comparison. */
static double evaluate(Checks *checks, Expr expr, double moment)
{
    double *values = checks->values;
    load_columns(checks, moment);
    for (int i = 0; i < checks->kept_symbols.count; i++)
        values[checks->kept_symbols.items[i]] = checks->ledger->kept.items[i].value;
    for (Expr i = 0; i <= expr; i++) {
        ExprNode node = expr_node(checks->setup.graph, i);
        if (node.op == OP_SYMBOL)
            continue;
        double operands[3] = {0};
        bool missing = false;
        for (int j = 0; j < op_arity(node.op); j++) {
            operands[j] = values[node.operands[j]];
            missing = missing || (isnan(operands[j]) && (node.op != OP_SELECT || j == 0));
        }
        values[i] = node.op == OP_CONSTANT ? node.value
                    : missing              ? NAN
                              : op_apply(node.op, operands[0], operands[1], operands[2]);
    }
    return values[expr];
}

static double evaluate_or(Checks *checks, Expr expr, double moment, double fallback)
{
    return expr == ABSENT ? fallback : evaluate(checks, expr, moment);
}

/* The moment of the next row, or `until` if that comes first. */
static double next_moment(const Checks *checks, double moment, double until)
{
    int row = row_before(checks, moment) + 1;
    return row < checks->row_count ? fmin(row_of(checks, row)[0], until) : until;
}

/* The first moment at which a test turns from false to true, or NaN. */
static double find_onset(Checks *checks, Expr test, double from, double until)
{
    for (double low = from; low < until;) {
        double high = next_moment(checks, low, until);
        if (evaluate(checks, test, low) == 0 && fabs(evaluate(checks, test, high)) > 0) {
            for (int i = 0; i < BISECTIONS; i++) {
                double middle = (low + high) / 2;
                *(evaluate(checks, test, middle) == 0 ? &low : &high) = middle;
            }
            return high;
        }
        low = high;
    }
    return NAN;
}

static double take_over(Checks *checks, const Check *check, double from, double until)
{
    double value = evaluate(checks, check->value, from), max = value, min = value, integral = 0;
    int onsets = 0;
    for (double low = from; low < until;) {
        double high = next_moment(checks, low, until), before = value;
        value = evaluate(checks, check->value, high);
        max = fmax(max, value);
        min = fmin(min, value);
        integral += (high - low) * (before + value) / 2;
        onsets += before == 0 && value != 0;
        low = high;
    }
    double taken[] = {max, min, integral, integral / (until - from), onsets};
    return isnan(integral) || !(from <= until) ? NAN : taken[check->take];
}

static const char *describe_value(const Checks *checks, const Check *check)
{
    static const char *const qualifiers[] = {"when", "from", "until"};
    Scope *scope = checks->scope;
    const char *text = check->value_node->text;
    if (check->take != TAKE_ONE)
        text = text_format(scope, "%s of %s", take_words[check->take], text);
    if (check->at_node)
        text =
            text_format(scope, "%s at %s %s", text, checks->columns.items[0], check->at_node->text);
    for (int i = 0; i < COUNT(qualifiers); i++) {
        const YamlNode *node = yaml_child(check->node, qualifiers[i]);
        if (node)
            text = text_format(scope, "%s %s %s", text, node->key, node->text);
    }
    return text;
}

static void give_verdict(Checks *checks, const Check *check, double value, double moment)
{
    Scope *scope = checks->scope;
    TextList wanted = {0};
    bool holds = isfinite(value);
    if (check->reference != ABSENT) {
        double reference = evaluate(checks, check->reference, moment);
        double within = evaluate(checks, check->within, moment);
        double scale = check->relative ? fabs(reference) / 100 : 1;
        const char *unit = check->relative ? "%" : "";
        holds = holds && isfinite(reference) && fabs(value - reference) <= within * scale;
        PUSH(scope, wanted,
             text_format(scope, "%.10g within %.4g%s, off by %.2g%s", reference, within, unit,
                         fabs(value - reference) / scale, unit));
    }
    for (int side = 0; side < 2; side++) {
        Expr limit = side ? check->at_most : check->at_least;
        if (limit == ABSENT)
            continue;
        double bound = evaluate(checks, limit, moment);
        holds = holds && (side ? value <= bound : value >= bound);
        PUSH(scope, wanted, text_format(scope, "at %s %.10g", side ? "most" : "least", bound));
    }
    ++*(holds ? &checks->ledger->passed : &checks->ledger->failed);
    Scope *lasting = checks->ledger->scope;
    Verdict verdict = {holds, text_format(lasting, "%s", describe_value(checks, check)), value,
                       text_join(lasting, wanted, ", "), text_format(lasting, "%s", check->source)};
    PUSH(lasting, checks->ledger->verdicts, verdict);
    tell(lasting, MC_TEXT, "  %s  %s %s; expected %s [%s]", holds ? "pass" : "FAIL",
         verdict.quantity, isnan(value) ? "has no value" : text_format(scope, "= %.10g", value),
         verdict.expected, verdict.source);
}

static void judge(Checks *checks, const Check *check)
{
    double first = row_of(checks, 0)[0], last = row_of(checks, checks->row_count - 1)[0];
    double from = evaluate_or(checks, check->from, last, first);
    double until = evaluate_or(checks, check->until, last, last);
    double moment = check->when == ABSENT ? evaluate_or(checks, check->at, last, last)
                                          : find_onset(checks, check->when, from, until);
    double value = check->take != TAKE_ONE ? take_over(checks, check, from, until)
                   : isnan(moment)         ? NAN
                                           : evaluate(checks, check->value, moment);
    const YamlNode *keep = yaml_child(check->node, "keep");
    if (gives_verdict(check->node))
        give_verdict(checks, check, value, moment);
    else
        tell(checks->ledger->scope, MC_TEXT, "  kept  %s = %.10g, as %s",
             describe_value(checks, check), value, keep->text);
    if (keep)
        find_kept(checks->ledger, keep->text)->value = value;
}

void checks_judge(Checks *checks, RealList rows)
{
    checks->rows = rows;
    checks->row_count = rows.count / checks->columns.count;
    EACH (check, checks->list)
        judge(checks, check);
}
