/* The equations of CellML, from MathML to formulas. */
#include <limits.h>
#include <math.h>
#include <string.h>

#include "base/text.h"
#include "io/cellml/parts.h"

double cellml_number(Scope *scope, const char *text)
{
    double number = text[strspn(text, "0123456789+-.eE")] ? NAN : text_number(scope, text);
    return isfinite(number) ? number : NAN;
}

const char *cellml_scaled(Scope *scope, double factor, const char *formula)
{
    return factor == 1 ? formula
                       : text_format(scope, "(%s * %s)", text_of_number(scope, factor), formula);
}

/* A constant is the same at all times. */
static bool is_plain_constant(const Cellml *cellml, const Variable *source)
{
    return !source->equation && source != cellml->time;
}

/* No variable has two dots in its label, so these cannot clash. */
const char *cellml_start_label(const Cellml *cellml, const Variable *source)
{
    return text_format(cellml->scope, "at.start.%s", source->label);
}

const char *cellml_rate_label(const Cellml *cellml, const Variable *state)
{
    return text_format(cellml->scope, "d.%s.dt", state->label);
}

const char *cellml_value(Cellml *cellml, Variable *variable, Units units)
{
    Variable *source = cellml_source(variable);
    if (cellml->at_start && !is_plain_constant(cellml, source)) {
        if (!source->needed_at_start)
            PUSH(cellml->scope, cellml->needed_at_start, source);
        source->needed_at_start = true;
        return cellml_scaled(cellml->scope, units_ratio(source->units, units),
                             cellml_start_label(cellml, source));
    }
    if (!source->needed)
        PUSH(cellml->scope, cellml->needed, source);
    source->needed = true;
    return cellml_scaled(cellml->scope, units_ratio(source->units, units), source->label);
}

static bool applies(const Element *math, const char *name)
{
    return text_equal(math->name, "apply") && math->children.count &&
           text_equal(math->children.items[0]->name, name);
}

static const Element *unwrapped(const Element *math)
{
    return text_equal(math->name, "semantics") && math->children.count
               ? unwrapped(math->children.items[0])
               : math;
}

static Variable *named_by(const Cellml *cellml, const Component *component, const Element *ci)
{
    return cellml_variable(cellml, component, ci->text, ci->place);
}

typedef struct {
    Variable *of, *by;
} Derivative;

static Derivative read_derivative(const Cellml *cellml, const Component *component,
                                  const Element *apply)
{
    const Element *bvar = xml_child(apply, "bvar", NULL), *of = xml_child(apply, "ci", NULL);
    const Element *by = bvar ? xml_child(bvar, "ci", NULL) : NULL;
    const Element *degree = bvar ? xml_child(bvar, "degree", NULL) : NULL;
    const Element *order = degree ? xml_child(degree, "cn", NULL) : NULL;
    if (!of || !by || apply->children.count != 3 ||
        (degree && (!order || cellml_number(cellml->scope, order->text) != 1)))
        reject(cellml->scope, apply->place,
               "this is not the first derivative of a variable; give <diff/> a <bvar> and a <ci>");
    return (Derivative){named_by(cellml, component, of), named_by(cellml, component, by)};
}

static void assign_equation(Cellml *cellml, const Component *component, const Element *equation)
{
    Scope *scope = cellml->scope;
    if (!applies(equation, "eq") || equation->children.count != 3)
        reject(scope, equation->place, "this is not an equation; apply <eq/> to two sides");
    const Element *left = equation->children.items[1], *right = equation->children.items[2];
    if (!text_equal(left->name, "ci") && !applies(left, "diff")) {
        right = left;
        left = equation->children.items[2];
    }
    if (!text_equal(left->name, "ci") && !applies(left, "diff"))
        reject(scope, equation->place,
               "this equation is implicit; put one variable or derivative alone on a side");
    Derivative defined = applies(left, "diff") ? read_derivative(cellml, component, left)
                                               : (Derivative){named_by(cellml, component, left), 0};
    Variable *former = cellml_source(defined.of);
    if (former->equation)
        reject(scope, equation->place, "'%s' already has an equation, at %s; keep one",
               defined.of->name, place_text(scope, former->equation->place));
    former->joined = defined.of;
    defined.of->joined = NULL;
    defined.of->equation = right;
    defined.of->time = defined.by;
    if (defined.by && cellml->time && cellml_source(cellml->time) != cellml_source(defined.by))
        reject(scope, left->place,
               "'%s' is not the time of the other derivatives; connect them to one variable",
               defined.by->name);
    cellml->time = defined.by ? defined.by : cellml->time;
}

/* A constant becomes the source, so that a case sets it by the name and in the units with which it
 * is defined. */
static void assign_initial_value(const Cellml *cellml, Variable *variable)
{
    Variable *source = cellml_source(variable);
    if (source->initialised)
        reject(cellml->scope, variable->element->place,
               "'%s' already has an initial value, at %s; keep one", variable->name,
               place_text(cellml->scope, source->initialised->element->place));
    if (!source->equation) {
        source->joined = variable;
        variable->joined = NULL;
    }
    cellml_source(variable)->initialised = variable;
}

void cellml_assign_equations(Cellml *cellml)
{
    EACH (component, cellml->components)
        EACH (math, (*component)->element->children) {
            if (!text_equal((*math)->name, "math"))
                continue;
            EACH (equation, (*math)->children)
                assign_equation(cellml, *component, unwrapped(*equation));
        }
    EACH (variable, cellml->variables)
        if (xml_attribute((*variable)->element, "initial_value"))
            assign_initial_value(cellml, *variable);
    if (!cellml->time)
        reject(cellml->scope, cellml->files.items[0]->model->place,
               "the model has no differential equation; give a model of a membrane");
    cellml->time = cellml_source(cellml->time);
    if (cellml->time->equation)
        reject(cellml->scope, cellml->time->equation->place,
               "the time has an equation of its own; remove it");
}

/* A constant that is no number would be refused even in a branch that a run never takes. */
#define UNDEFINED "sqrt(-1 - phi^2)"
/* These keep their accuracy near 0 and for negative operands. */
#define ASINH(x)                                                                                   \
    "if(" x " < 0, -log1p(" x "^2 / (1 + sqrt(1 + " x "^2)) - " x "), log1p(" x                    \
    "^2 / (1 + sqrt(1 + " x "^2)) + " x "))"
#define ACOSH(x) "ln(" x " + sqrt(" x "^2 - 1))"
#define ATANH(x) "((log1p(" x ") - log1p(-" x ")) / 2)"

/* In the form, $ stands for all the operands, joined by `between`, and #1 and #2 for single ones. A
 * <degree> or a <logbase> is the second. */
static const struct {
    const char *name, *between, *form;
    int min, max;
} operators[] = {
    {"plus", " + ", "($)", 1, INT_MAX},
    {"minus", "", "(-$)", 1, 1},
    {"minus", " - ", "($)", 2, 2},
    {"times", " * ", "($)", 1, INT_MAX},
    {"divide", " / ", "($)", 2, 2},
    {"power", ", ", "pow($)", 2, 2},
    {"min", "", "$", 1, 1},
    {"max", "", "$", 1, 1},
    {"min", ", ", "min($)", 2, INT_MAX},
    {"max", ", ", "max($)", 2, INT_MAX},
    {"eq", " == ", "($)", 2, INT_MAX},
    {"neq", " != ", "($)", 2, 2},
    {"lt", " < ", "($)", 2, INT_MAX},
    {"leq", " <= ", "($)", 2, INT_MAX},
    {"gt", " > ", "($)", 2, INT_MAX},
    {"geq", " >= ", "($)", 2, INT_MAX},
    {"and", " and ", "($)", 1, INT_MAX},
    {"or", " or ", "($)", 1, INT_MAX},
    {"xor", ") + (not not ", "mod((not not $), 2)", 1, INT_MAX},
    {"implies", "", "((not #1) or #2)", 2, 2},
    {"equivalent", "", "((not #1) == (not #2))", 2, 2},
    {"not", "", "(not $)", 1, 1},
    {"abs", "", "abs($)", 1, 1},
    {"floor", "", "floor($)", 1, 1},
    {"ceiling", "", "ceil($)", 1, 1},
    {"rem", "", "(sign(#1) * mod(abs(#1), abs(#2)))", 2, 2},
    {"quotient", "", "(sign(#1 / #2) * floor(abs(#1 / #2)))", 2, 2},
    {"root", "", "sqrt($)", 1, 1},
    {"root", "", "if(mod(#2, 2) == 1 and #1 < 0, -pow(-#1, 1 / #2), pow(#1, 1 / #2))", 2, 2},
    {"exp", "", "exp($)", 1, 1},
    {"ln", "", "ln($)", 1, 1},
    {"log", "", "log10($)", 1, 1},
    {"log", "", "(ln(#1) / ln(#2))", 2, 2},
    {"sin", "", "sin($)", 1, 1},
    {"cos", "", "cos($)", 1, 1},
    {"tan", "", "tan($)", 1, 1},
    {"sec", "", "(1 / cos($))", 1, 1},
    {"csc", "", "(1 / sin($))", 1, 1},
    {"cot", "", "(1 / tan($))", 1, 1},
    {"sinh", "", "sinh($)", 1, 1},
    {"cosh", "", "cosh($)", 1, 1},
    {"tanh", "", "tanh($)", 1, 1},
    {"sech", "", "(1 / cosh($))", 1, 1},
    {"csch", "", "(1 / sinh($))", 1, 1},
    {"coth", "", "(1 / tanh($))", 1, 1},
    {"arcsin", "", "asin($)", 1, 1},
    {"arccos", "", "acos($)", 1, 1},
    {"arctan", "", "atan($)", 1, 1},
    {"arcsec", "", "acos(1 / $)", 1, 1},
    {"arccsc", "", "asin(1 / $)", 1, 1},
    {"arccot", "", "atan(1 / $)", 1, 1},
    {"arcsinh", "", ASINH("$"), 1, 1},
    {"arccosh", "", ACOSH("$"), 1, 1},
    {"arctanh", "", ATANH("$"), 1, 1},
    {"arccsch", "", ASINH("(1 / $)"), 1, 1},
    {"arcsech", "", ACOSH("(1 / $)"), 1, 1},
    {"arccoth", "", ATANH("(1 / $)"), 1, 1},
};

/* Digits and letters, with a sign and a point if need be. NaN for any other text. */
static double number_in_base(Scope *scope, const char *text, double base)
{
    static const char digits[] = "0123456789abcdefghijklmnopqrstuvwxyz";
    if (base == 10)
        return cellml_number(scope, text);
    if (!(base >= 2 && base <= 36) || base != floor(base))
        return NAN;
    double number = NAN, divisor = *text == '-' ? -1 : 1;
    bool in_fraction = false;
    for (text += *text == '-' || *text == '+'; *text; text++) {
        if (*text == '.' && !in_fraction) {
            in_fraction = true;
            continue;
        }
        const char *digit =
            strchr(digits, *text >= 'A' && *text <= 'Z' ? *text - 'A' + 'a' : *text);
        if (!digit || (double)(digit - digits) >= base)
            return NAN;
        number = (isnan(number) ? 0 : number * base) + (double)(digit - digits);
        divisor *= in_fraction ? base : 1;
    }
    return number / divisor;
}

/* A decimal number is rounded once, as if it had been written in one piece. */
static double number_with_exponent(Scope *scope, const char *mantissa, double exponent, double base)
{
    double whole = base == 10 && exponent == floor(exponent)
                       ? cellml_number(scope, text_format(scope, "%se%.0f", mantissa, exponent))
                       : NAN;
    return isnan(whole) ? number_in_base(scope, mantissa, base) * pow(base, exponent) : whole;
}

static const char *number_formula(Scope *scope, const Element *cn)
{
    const char *type = xml_attribute(cn, "type"), *radix = xml_attribute(cn, "base");
    double base = radix ? cellml_number(scope, radix) : 10;
    double number = number_in_base(scope, cn->text, base);
    if (cn->children.count) {
        double second = number_in_base(scope, cn->children.items[0]->tail, base);
        if (type && text_equal(type, "rational"))
            number /= second;
        else if (type && text_equal(type, "e-notation"))
            number = number_with_exponent(scope, cn->text, second, base);
        else
            number = NAN;
    }
    if (!isfinite(number))
        reject(scope, cn->place, "this is not a finite number; correct it");
    return text_format(scope, number < 0 ? "(%s)" : "%s", text_of_number(scope, number));
}

static const char *only_operand(Cellml *cellml, const Component *component, const Element *parent)
{
    if (parent->children.count != 1)
        reject(cellml->scope, parent->place, "<%s> has %d parts; give it one", parent->name,
               parent->children.count);
    return cellml_formula(cellml, component, parent->children.items[0]);
}

/* Where no piece holds and there is no <otherwise>, the value is undefined: a run stops there. */
static const char *piecewise_formula(Cellml *cellml, const Component *component,
                                     const Element *piecewise)
{
    Scope *scope = cellml->scope;
    const Element *otherwise = xml_child(piecewise, "otherwise", NULL);
    TextList parts = {0};
    EACH (piece, piecewise->children) {
        if (*piece == otherwise)
            continue;
        if (!text_equal((*piece)->name, "piece") || (*piece)->children.count != 2)
            reject(scope, (*piece)->place, "this is not a <piece>; give a value and a condition");
        const char *value = cellml_formula(cellml, component, (*piece)->children.items[0]);
        const char *test = cellml_formula(cellml, component, (*piece)->children.items[1]);
        PUSH(scope, parts, text_format(scope, "if(%s, %s, ", test, value));
    }
    int pieces = parts.count;
    PUSH(scope, parts, otherwise ? only_operand(cellml, component, otherwise) : UNDEFINED);
    for (int i = 0; i < pieces; i++)
        PUSH(scope, parts, ")");
    return text_join(scope, parts, "");
}

static const char *derivative_formula(Cellml *cellml, const Component *component,
                                      const Element *apply)
{
    Derivative derivative = read_derivative(cellml, component, apply);
    const Variable *state = cellml_source(derivative.of);
    if (!state->time || cellml_source(derivative.by) != cellml->time)
        reject(cellml->scope, apply->place,
               "no equation gives this derivative; differentiate only a state, by the time");
    if (cellml->at_start)
        reject(cellml->scope, apply->place,
               "an initial value needs this derivative; give that value as a number");
    return cellml_scaled(cellml->scope,
                         units_ratio(state->units, derivative.of->units) *
                             units_ratio(derivative.by->units, UNITS_MILLISECOND),
                         cellml_rate_label(cellml, state));
}

static const char *filled_in(Scope *scope, const char *form, TextList operands, const char *between)
{
    TextList parts = {0};
    while (*form) {
        int length = (int)strcspn(form, "$#");
        PUSH(scope, parts, text_format(scope, "%.*s", length, form));
        form += length;
        if (*form == '$')
            PUSH(scope, parts, text_join(scope, operands, between));
        if (*form == '#')
            PUSH(scope, parts, operands.items[*++form - '1']);
        form += *form != 0;
    }
    return text_join(scope, parts, "");
}

/* The formula language has no gamma function, so this is a table of those that a double holds
 * exactly. */
static const char *factorial_formula(Scope *scope, const char *operand)
{
    enum { LARGEST = 22 };
    const char *table = UNDEFINED;
    double factorial = 1;
    for (int n = 0; n <= LARGEST; n++) {
        table = text_format(scope, "if(%s == %d, %.0f, %s)", operand, n, factorial, table);
        factorial *= n + 1;
    }
    return table;
}

static const char *apply_formula(Cellml *cellml, const Component *component, const Element *apply)
{
    Scope *scope = cellml->scope;
    const Element *head = apply->children.items[0];
    bool is_root = applies(apply, "root"), qualified = is_root || applies(apply, "log");
    const Element *qualifier =
        qualified ? xml_child(apply, is_root ? "degree" : "logbase", NULL) : NULL;
    TextList operands = {0};
    EACH (child, apply->children)
        if (*child != head && *child != qualifier)
            PUSH(scope, operands, cellml_formula(cellml, component, *child));
    int given = operands.count;
    if (qualifier)
        PUSH(scope, operands, only_operand(cellml, component, qualifier));
    if (applies(apply, "factorial") && given == 1)
        return factorial_formula(scope, operands.items[0]);
    for (int i = 0; i < COUNT(operators) && (!qualified || given == 1); i++)
        if (applies(apply, operators[i].name) && operands.count >= operators[i].min &&
            operands.count <= operators[i].max)
            return filled_in(scope, operators[i].form, operands, operators[i].between);
    reject(scope, head->place, "<%s> of %d operands is not supported; write it another way",
           head->name, given);
}

const char *cellml_formula(Cellml *cellml, const Component *component, const Element *math)
{
    static const char *const constants[][2] = {{"pi", "pi"},
                                               {"exponentiale", "exp(1)"},
                                               {"true", "1"},
                                               {"false", "0"},
                                               {"infinity", "(1 / 0)"},
                                               {"notanumber", UNDEFINED},
                                               {"eulergamma", "0.57721566490153286"}};
    enum { LONGEST_FORMULA = 1 << 18 };
    math = unwrapped(math);
    for (int i = 0; i < COUNT(constants); i++)
        if (text_equal(math->name, constants[i][0]))
            return constants[i][1];
    if (text_equal(math->name, "cn"))
        return number_formula(cellml->scope, math);
    if (text_equal(math->name, "ci")) {
        Variable *variable = named_by(cellml, component, math);
        return cellml_value(cellml, variable, variable->units);
    }
    if (text_equal(math->name, "piecewise"))
        return piecewise_formula(cellml, component, math);
    if (applies(math, "diff"))
        return derivative_formula(cellml, component, math);
    if (!text_equal(math->name, "apply") || !math->children.count)
        reject(cellml->scope, math->place,
               "<%s> is not a value here; give <ci>, <cn>, <piecewise> or <apply> with an operator",
               math->name);
    const char *formula = apply_formula(cellml, component, math);
    if (strlen(formula) > LONGEST_FORMULA)
        reject(cellml->scope, math->place, "this expression is too long; name some of its parts");
    return formula;
}

static bool uses_state(const Cellml *cellml, const Component *component, const Element *math,
                       Variables *pending)
{
    if (text_equal(math->name, "ci")) {
        Variable *source = cellml_source(named_by(cellml, component, math));
        bool known = false;
        EACH (other, *pending)
            known |= *other == source;
        if (!known)
            PUSH(cellml->scope, *pending, source);
        return source->time;
    }
    EACH (child, math->children)
        if (uses_state(cellml, component, unwrapped(*child), pending))
            return true;
    return false;
}

bool cellml_depends_on_states(const Cellml *cellml, Variable *source)
{
    Variables pending = {0};
    PUSH(cellml->scope, pending, source);
    for (int i = 0; i < pending.count; i++) {
        const Variable *next = pending.items[i];
        if (next->time || (next->equation && uses_state(cellml, next->component,
                                                        unwrapped(next->equation), &pending)))
            return true;
    }
    return false;
}
