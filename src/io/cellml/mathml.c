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

const char *cellml_value(Cellml *cellml, Variable *variable, Units units)
{
    Variable *source = cellml_source(variable);
    if (!source->needed)
        PUSH(cellml->scope, cellml->needed, source);
    source->needed = true;
    return cellml_scaled(cellml->scope, units_ratio(source->units, units), source->label);
}

/* No variable has two dots in its label, so this cannot clash. */
const char *cellml_rate_label(const Cellml *cellml, const Variable *state)
{
    return text_format(cellml->scope, "d.%s.dt", state->label);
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

/* The operands are joined by `between`, and then replace the $ in the form. */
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
    {"min", ", ", "min($)", 2, INT_MAX},
    {"max", ", ", "max($)", 2, INT_MAX},
    {"eq", " == ", "($)", 2, 2},
    {"neq", " != ", "($)", 2, 2},
    {"lt", " < ", "($)", 2, INT_MAX},
    {"leq", " <= ", "($)", 2, INT_MAX},
    {"gt", " > ", "($)", 2, INT_MAX},
    {"geq", " >= ", "($)", 2, INT_MAX},
    {"and", " and ", "($)", 1, INT_MAX},
    {"or", " or ", "($)", 1, INT_MAX},
    {"xor", ") != (not ", "((not $))", 2, 2},
    {"not", "", "(not $)", 1, 1},
    {"abs", "", "abs($)", 1, 1},
    {"floor", "", "floor($)", 1, 1},
    {"ceiling", "", "ceil($)", 1, 1},
    {"root", "", "sqrt($)", 1, 1},
    {"exp", "", "exp($)", 1, 1},
    {"ln", "", "ln($)", 1, 1},
    {"log", "", "log10($)", 1, 1},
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
};

static const char *number_formula(Scope *scope, const Element *cn)
{
    const char *type = xml_attribute(cn, "type"), *base = xml_attribute(cn, "base");
    const char *second = cn->children.count ? cn->children.items[0]->tail : NULL;
    double number = cellml_number(scope, cn->text);
    if (second && type && text_equal(type, "rational"))
        number /= cellml_number(scope, second);
    else if (second)
        number = cellml_number(scope, text_format(scope, "%se%s", cn->text, second));
    if (!isfinite(number) || (base && !text_equal(base, "10")) ||
        (second && !(type && (text_equal(type, "rational") || text_equal(type, "e-notation")))))
        reject(scope, cn->place, "this is not a finite decimal number; correct it");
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
    PUSH(scope, parts, otherwise ? only_operand(cellml, component, otherwise) : "sqrt(-1 - phi^2)");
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
    return cellml_scaled(cellml->scope,
                         units_ratio(state->units, derivative.of->units) *
                             units_ratio(derivative.by->units, UNITS_MILLISECOND),
                         cellml_rate_label(cellml, state));
}

static const char *apply_formula(Cellml *cellml, const Component *component, const Element *apply)
{
    Scope *scope = cellml->scope;
    const Element *head = apply->children.items[0];
    const Element *qualifier = NULL;
    if (applies(apply, "root"))
        qualifier = xml_child(apply, "degree", NULL);
    if (applies(apply, "log"))
        qualifier = xml_child(apply, "logbase", NULL);
    TextList operands = {0};
    EACH (child, apply->children)
        if (*child != head && *child != qualifier)
            PUSH(scope, operands, cellml_formula(cellml, component, *child));
    if (qualifier && operands.count == 1)
        return text_format(scope, applies(apply, "root") ? "pow(%s, 1 / %s)" : "(ln(%s) / ln(%s))",
                           operands.items[0], only_operand(cellml, component, qualifier));
    if (applies(apply, "rem") && operands.count == 2) /* it has the sign of the dividend */
        return text_format(scope, "(sign(%s) * mod(abs(%s), abs(%s)))", operands.items[0],
                           operands.items[0], operands.items[1]);
    for (int i = 0; i < COUNT(operators); i++) {
        if (!applies(apply, operators[i].name) || operands.count < operators[i].min ||
            operands.count > operators[i].max)
            continue;
        const char *form = operators[i].form, *slot = strchr(form, '$');
        return text_format(scope, "%.*s%s%s", (int)(slot - form), form,
                           text_join(scope, operands, operators[i].between), slot + 1);
    }
    reject(scope, head->place, "<%s> of %d operands is not supported; write it another way",
           head->name, operands.count);
}

const char *cellml_formula(Cellml *cellml, const Component *component, const Element *math)
{
    static const char *const constants[][2] = {
        {"pi", "pi"}, {"exponentiale", "exp(1)"}, {"true", "1"}, {"false", "0"}};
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
