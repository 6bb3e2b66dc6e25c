#include "commands/verify/checks.h"

#include <math.h>

#include "base/text.h"
#include "base/times.h"
#include "case/evaluate.h"
#include "expr/derive.h"
#include "expr/evaluate.h"

enum { ABSENT = -1, BISECTIONS = 60 };

/* A moment is a value of the first column: a time, or a level. */
typedef struct {
    const CheckCase *source;
    Expr value, at, when, from, until, reference, within, at_least, at_most; /* or ABSENT */
} Check;

struct Checks {
    Scope *scope;
    Findings *findings;
    Setup setup;
    Names *constants; /* the parameters and the kept values */
    Names *names;     /* those and the columns */
    ExprList symbols; /* of the columns, and then of the kept values */
    double *values;   /* of those symbols, at the moment in hand */
    LIST(Check) list;
    Numbers table;
};

void findings_expect(Findings *findings, const ExpectCase *expect)
{
    findings->kept_names = expect->kept;
    findings->kept_values = NEW(findings->scope, double, expect->kept.count);
    for (int i = 0; i < expect->kept.count; i++)
        findings->kept_values[i] = NAN;
}

static Expr expr_of(const Checks *checks, Names *names, const Input *input)
{
    return input ? evaluate_scalar(&checks->setup, names, input) : ABSENT;
}

/* What a value is compared with may use the columns only if the value belongs to one moment. */
static Check check_new(const Checks *checks, const CheckCase *source)
{
    Check check = {.source = source};
    check.value = expr_of(checks, checks->names, source->value);
    check.when = expr_of(checks, checks->names, source->when);
    check.at = expr_of(checks, checks->constants, source->at);
    check.from = expr_of(checks, checks->constants, source->from);
    check.until = expr_of(checks, checks->constants, source->until);
    Names *names = source->take == TAKE_ONE ? checks->names : checks->constants;
    check.reference = expr_of(checks, names, source->reference);
    check.at_least = expr_of(checks, names, source->at_least);
    check.at_most = expr_of(checks, names, source->at_most);
    check.within = expr_of(checks, names, source->within);
    double within;
    if (source->within && expr_is_constant(checks->setup.graph, check.within, &within) &&
        within < 0)
        reject(checks->scope, source->within->place, "'within' is negative; give 0 or more");
    return check;
}

static void bind_symbol(Checks *checks, Names *names, const char *name)
{
    Expr symbol = expr_symbol(checks->setup.graph, false);
    names_bind(names, name, value_scalar(symbol));
    PUSH(checks->scope, checks->symbols, symbol);
}

/* Parameters may follow the time, so they are bound again where `t` is known. Columns hide them. */
static void bind_time(Checks *checks)
{
    Expr time = checks->symbols.items[0];
    expr_declare(checks->setup.graph, time, AXIS_TIME, EXPR_ONE);
    checks->names = with_parameters(&checks->setup, with(checks->names, "t", value_scalar(time)));
    for (int i = 0; i < checks->table.names.count; i++)
        names_bind(checks->names, checks->table.names.items[i],
                   value_scalar(checks->symbols.items[i]));
}

Checks *checks_new(Scope *scope, Findings *findings, const CommonCase *common,
                   const ExpectEntry *entry, TextList columns)
{
    Graph *graph = graph_new(scope);
    Checks *checks = NEW(scope, Checks, 1);
    *checks = (Checks){.scope = scope,
                       .findings = findings,
                       .setup = {.scope = scope, .common = common, .graph = graph},
                       .table.names = columns};
    checks->constants = with_parameters(&checks->setup, names_root(graph));
    checks->names = names_child(checks->constants);
    EACH (column, columns)
        bind_symbol(checks, checks->names, *column);
    if (checks->symbols.count && text_equal(columns.items[0], "time"))
        bind_time(checks);
    EACH (kept, findings->kept_names) {
        if (names_has(checks->names, (*kept)->text))
            reject(scope, (*kept)->place,
                   "the kept value '%s' has the name of a column or a parameter; rename it",
                   (*kept)->text);
        bind_symbol(checks, checks->constants, (*kept)->text);
    }
    checks->values = NEW(scope, double, checks->symbols.count);
    EACH (source, entry->checks)
        PUSH(scope, checks->list, check_new(checks, source));
    return checks;
}

bool checks_use(Scope *scope, const ExpectEntry *entry, const char *name)
{
    EACH (check, entry->checks) {
        const Input *formulas[] = {check->value,  check->when,     check->reference,
                                   check->within, check->at_least, check->at_most};
        for (int i = 0; i < COUNT(formulas); i++)
            if (formulas[i] && formula_uses(scope, formulas[i]->text, name))
                return true;
    }
    return false;
}

static double moment_of(const Numbers *table, int row)
{
    return numbers_at(table, row, 0);
}

/* The last row that is not after the moment, or else the first row. */
static int row_before(const Numbers *table, double moment)
{
    int low = 0, high = numbers_rows(table) - 1;
    while (low < high) {
        int middle = (low + high + 1) / 2;
        if (moment_of(table, middle) <= moment)
            low = middle;
        else
            high = middle - 1;
    }
    return low;
}

/* The columns are linear between rows, and NaN beyond them. */
static void interpolate(const Numbers *table, double moment, double *values)
{
    int row = row_before(table, moment), last = numbers_rows(table) - 1;
    bool is_number = !isnan(moment);
    if (is_number && row < last && time_equal(moment_of(table, row + 1), moment))
        row++;
    double start = moment_of(table, row);
    bool on_row = is_number && time_equal(start, moment), between = start < moment && row < last;
    for (int i = 0; i < table->names.count; i++) {
        double before = numbers_at(table, row, i);
        if (on_row)
            values[i] = before;
        else if (between)
            values[i] = before + (numbers_at(table, row + 1, i) - before) * (moment - start) /
                                     (moment_of(table, row + 1) - start);
        else
            values[i] = NAN;
    }
}

/* The moment of the next row, or `until` if that comes first. */
static double next_moment(const Numbers *table, double moment, double until)
{
    int row = row_before(table, moment) + 1;
    return row < numbers_rows(table) ? fmin(moment_of(table, row), until) : until;
}

/* NaN if it needs a value that is missing, even in a comparison. */
static double evaluate(Checks *checks, Expr expr, double moment)
{
    const Findings *findings = checks->findings;
    interpolate(&checks->table, moment, checks->values);
    for (int i = 0; i < findings->kept_names.count; i++)
        checks->values[checks->table.names.count + i] = findings->kept_values[i];
    return expr_evaluate(checks->setup.graph, expr, checks->symbols, checks->values,
                         NAN_IS_MISSING);
}

static double evaluate_or(Checks *checks, Expr expr, double moment, double fallback)
{
    return expr == ABSENT ? fallback : evaluate(checks, expr, moment);
}

/* The test is false at the low end, and true at the high one. */
static double bisect(Checks *checks, Expr test, double low, double high)
{
    for (int i = 0; i < BISECTIONS; i++) {
        double middle = (low + high) / 2;
        if (evaluate(checks, test, middle) == 0)
            low = middle;
        else
            high = middle;
    }
    return high;
}

/* The first moment at which a test turns from false to true, or NaN. */
static double find_onset(Checks *checks, Expr test, double from, double until)
{
    double low = from;
    while (low < until) {
        double high = next_moment(&checks->table, low, until);
        if (evaluate(checks, test, low) == 0 && fabs(evaluate(checks, test, high)) > 0)
            return bisect(checks, test, low, high);
        low = high;
    }
    return NAN;
}

/* The integral is by the trapezoidal rule. It is NaN if any value is, and then so is the result. */
static double take_over(Checks *checks, const Check *check, double from, double until)
{
    double value = evaluate(checks, check->value, from), max = value, min = value, integral = 0;
    int onsets = 0;
    double low = from;
    while (low < until) {
        double high = next_moment(&checks->table, low, until), before = value;
        value = evaluate(checks, check->value, high);
        max = fmax(max, value);
        min = fmin(min, value);
        integral += (high - low) * (before + value) / 2;
        onsets += before == 0 && value != 0;
        low = high;
    }
    if (isnan(integral) || !(from <= until))
        return NAN;
    double taken[] = {[TAKE_MAX] = max,
                      [TAKE_MIN] = min,
                      [TAKE_INTEGRAL] = integral,
                      [TAKE_MEAN] = integral / (until - from),
                      [TAKE_COUNT] = onsets};
    return taken[check->source->take];
}

static const char *describe_value(const Checks *checks, const CheckCase *check)
{
    Scope *scope = checks->scope;
    const char *text = check->value->text;
    if (check->take != TAKE_ONE)
        text = text_format(scope, "%s of %s", take_words[check->take], text);
    if (check->at)
        text =
            text_format(scope, "%s at %s %s", text, checks->table.names.items[0], check->at->text);
    const Input *qualifiers[] = {check->when, check->from, check->until};
    for (int i = 0; i < COUNT(qualifiers); i++)
        if (qualifiers[i])
            text = text_format(scope, "%s %s %s", text, qualifiers[i]->key, qualifiers[i]->text);
    return text;
}

/* Returns whether the value is as expected, and lists the expectations in words. */
static bool compare(Checks *checks, const Check *check, double value, double moment,
                    TextList *expected)
{
    Scope *scope = checks->scope;
    bool holds = isfinite(value);
    if (check->reference != ABSENT) {
        double reference = evaluate(checks, check->reference, moment);
        double within = evaluate(checks, check->within, moment);
        double scale = check->source->relative ? fabs(reference) / 100 : 1;
        const char *unit = check->source->relative ? "%" : "";
        holds &= isfinite(reference) && fabs(value - reference) <= within * scale;
        PUSH(scope, *expected,
             text_format(scope, "%.10g within %.4g%s, off by %.2g%s", reference, within, unit,
                         fabs(value - reference) / scale, unit));
    }
    if (check->at_least != ABSENT) {
        double min = evaluate(checks, check->at_least, moment);
        holds &= value >= min;
        PUSH(scope, *expected, text_format(scope, "at least %.10g", min));
    }
    if (check->at_most != ABSENT) {
        double max = evaluate(checks, check->at_most, moment);
        holds &= value <= max;
        PUSH(scope, *expected, text_format(scope, "at most %.10g", max));
    }
    return holds;
}

static void give_verdict(Checks *checks, const Check *check, double value, double moment)
{
    Findings *findings = checks->findings;
    Scope *lasting = findings->scope;
    TextList expected = {0};
    bool holds = compare(checks, check, value, moment, &expected);
    Verdict verdict = {.holds = holds,
                       .quantity =
                           text_format(lasting, "%s", describe_value(checks, check->source)),
                       .value = value,
                       .expected = text_join(lasting, expected, ", "),
                       .source = check->source->source};
    PUSH(lasting, findings->verdicts, verdict);
    if (holds)
        findings->passed++;
    else
        findings->failed++;
    tell(lasting, MC_TEXT, "  %s  %s %s; expected %s [%s]", holds ? "pass" : "FAIL",
         verdict.quantity,
         isnan(value) ? "has no value" : text_format(checks->scope, "= %.10g", value),
         verdict.expected, verdict.source);
}

static void judge(Checks *checks, const Check *check)
{
    const CheckCase *source = check->source;
    Findings *findings = checks->findings;
    double first = moment_of(&checks->table, 0);
    double last = moment_of(&checks->table, numbers_rows(&checks->table) - 1);
    double from = evaluate_or(checks, check->from, last, first);
    double until = evaluate_or(checks, check->until, last, last);
    double moment = check->when == ABSENT ? evaluate_or(checks, check->at, last, last)
                                          : find_onset(checks, check->when, from, until);
    double value = NAN;
    if (source->take != TAKE_ONE)
        value = take_over(checks, check, from, until);
    else if (!isnan(moment))
        value = evaluate(checks, check->value, moment);

    if (check_gives_verdict(source))
        give_verdict(checks, check, value, moment);
    else
        tell(findings->scope, MC_TEXT, "  kept  %s = %.10g, as %s", describe_value(checks, source),
             value, findings->kept_names.items[source->kept]->text);
    if (source->kept >= 0)
        findings->kept_values[source->kept] = value;
}

void checks_judge(Checks *checks, RealList rows)
{
    checks->table.cells = rows;
    EACH (check, checks->list)
        judge(checks, check);
}
