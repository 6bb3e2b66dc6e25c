/* The functions of the formula language. */
#include <limits.h>
#include <string.h>

#include "base/text.h"
#include "expr/formula/reader.h"
#include "expr/special.h"
#include "expr/spectral.h"
#include "expr/tensor.h"

/* The types of value that an argument may have, as a set of bits. */
enum {
    NUMBERS = 1 << SCALAR,
    VECTORS = 1 << VECTOR,
    TENSORS = 1 << TENSOR,
    ANY = NUMBERS | VECTORS | TENSORS
};

enum { TWO_OR_MORE = INT_MAX };

/* One of the fields after `count` says what the function does. */
typedef struct {
    const char *name;
    int ranks, count;
    Op op;
    Expr (*of_number)(Graph *, Expr);
    Value (*of_one)(Graph *, Value);
    Value (*of_two)(Graph *, Value, Value);
    bool (*derivative)(Graph *, Value, Value *);
} Function;

static Value modulo(Graph *graph, Value a, Value b)
{
    return value_scalar(expr_mod(graph, a.at[0], b.at[0]));
}

static const Function FUNCTIONS[] = {
    {"abs", NUMBERS, 1, .op = OP_ABS},
    {"sign", NUMBERS, 1, .of_number = expr_sign},
    {"floor", NUMBERS, 1, .op = OP_FLOOR},
    {"ceil", NUMBERS, 1, .of_number = expr_ceil},
    {"mod", NUMBERS, 2, .of_two = modulo},
    {"min", NUMBERS, TWO_OR_MORE, .op = OP_MIN},
    {"max", NUMBERS, TWO_OR_MORE, .op = OP_MAX},
    {"sqrt", NUMBERS, 1, .op = OP_SQRT},
    {"pow", NUMBERS, 2, .op = OP_POWER},
    {"exp", NUMBERS, 1, .op = OP_EXP},
    {"expm1", NUMBERS, 1, .op = OP_EXPM1},
    {"exprel", NUMBERS, 1, .of_number = expr_exprel},
    {"log", NUMBERS, 1, .op = OP_LOG},
    {"ln", NUMBERS, 1, .op = OP_LOG},
    {"log1p", NUMBERS, 1, .op = OP_LOG1P},
    {"log10", NUMBERS, 1, .of_number = expr_log10},
    {"sin", NUMBERS, 1, .op = OP_SIN},
    {"cos", NUMBERS, 1, .op = OP_COS},
    {"tan", NUMBERS, 1, .op = OP_TAN},
    {"asin", NUMBERS, 1, .op = OP_ASIN},
    {"acos", NUMBERS, 1, .op = OP_ACOS},
    {"atan", NUMBERS, 1, .op = OP_ATAN},
    {"atan2", NUMBERS, 2, .op = OP_ATAN2},
    {"sinh", NUMBERS, 1, .op = OP_SINH},
    {"cosh", NUMBERS, 1, .op = OP_COSH},
    {"tanh", NUMBERS, 1, .op = OP_TANH},
    {"erf", NUMBERS, 1, .op = OP_ERF},
    {"dot", VECTORS | TENSORS, 2, .of_two = value_product},
    {"inner", ANY, 2, .of_two = value_inner},
    {"outer", VECTORS, 2, .of_two = value_outer},
    {"cross", VECTORS, 2, .of_two = value_cross},
    {"norm", ANY, 1, .of_one = value_norm},
    {"unit", VECTORS, 1, .of_one = value_unit},
    {"tr", TENSORS, 1, .of_one = value_trace},
    {"trpow", TENSORS, 2, .of_two = value_trace_of_power},
    {"det", TENSORS, 1, .of_one = value_determinant},
    {"inv", TENSORS, 1, .of_one = value_inverse},
    {"cof", TENSORS, 1, .of_one = value_cofactor},
    {"transpose", TENSORS, 1, .of_one = value_transpose},
    {"sym", TENSORS, 1, .of_one = value_symmetric},
    {"dev", TENSORS, 1, .of_one = value_deviator},
    {"grad", NUMBERS | VECTORS, 1, .derivative = value_gradient},
    {"div", VECTORS | TENSORS, 1, .derivative = value_divergence},
    {"rate", ANY, 1, .derivative = value_rate},
};

static const Function *find(const char *name)
{
    for (int i = 0; i < COUNT(FUNCTIONS); i++)
        if (text_equal(FUNCTIONS[i].name, name))
            return &FUNCTIONS[i];
    return NULL;
}

bool function_exists(const char *name)
{
    return find(name) != NULL;
}

void function_require(const Reader *reader, Token name)
{
    if (function_exists(name.text))
        return;
    if (names_has(reader->names, name.text))
        reader_reject(reader, name.start, "'%s' is not a function; write %s*(...) to multiply",
                      name.text, name.text);
    TextList known = {0};
    for (int i = 0; i < COUNT(FUNCTIONS); i++)
        PUSH(reader->scope, known, FUNCTIONS[i].name);
    reader_reject(reader, name.start, "unknown function '%s'; %s", name.text,
                  text_advice(reader->scope, name.text, known));
}

static void check_count(const Reader *reader, Token name, int wanted, int given)
{
    if (wanted == TWO_OR_MORE ? given >= 2 : given == wanted)
        return;
    reader_reject(reader, name.start, "%s has %d argument%s here; give it %s", name.text, given,
                  given == 1 ? "" : "s",
                  wanted == TWO_OR_MORE ? "2 or more" : text_format(reader->scope, "%d", wanted));
}

static void check_type(const Reader *reader, Token name, int ranks, const Argument *argument)
{
    if (ranks & (1 << argument->value.type))
        return;
    TextList allowed = {0};
    for (ValueType type = SCALAR; type <= TENSOR; type++)
        if (ranks & (1 << type))
            PUSH(reader->scope, allowed, value_type_name(type));
    reader_reject(reader, argument->start, "%s cannot take %s; give it %s", name.text,
                  value_type_name(argument->value.type), text_join(reader->scope, allowed, " or "));
}

static Value apply_op(Graph *graph, Op op, ArgumentList arguments)
{
    Expr result = arguments.items[0].value.at[0];
    if (op_arity(op) == 1)
        result = expr_unary(graph, op, result);
    for (int i = 1; i < arguments.count; i++)
        result = expr_binary(graph, op, result, arguments.items[i].value.at[0]);
    return value_scalar(result);
}

Value function_call(const Reader *reader, Token name, ArgumentList arguments)
{
    const Function *function = find(name.text);
    check_count(reader, name, function->count, arguments.count);
    EACH (argument, arguments) {
        bool exponent = function->of_two == value_trace_of_power && argument != arguments.items;
        check_type(reader, name, exponent ? NUMBERS : function->ranks, argument);
    }

    Graph *graph = reader->graph;
    Value first = arguments.items[0].value, last = arguments.items[arguments.count - 1].value;
    if (function->of_two == value_inner && first.type != last.type)
        reader_reject(reader, name.start, "inner cannot take %s and %s; give it two of a kind",
                      value_type_name(first.type), value_type_name(last.type));
    if (function->of_number)
        return value_scalar(function->of_number(graph, first.at[0]));
    if (function->of_one)
        return function->of_one(graph, first);
    if (function->of_two)
        return function->of_two(graph, first, last);
    if (!function->derivative)
        return apply_op(graph, function->op, arguments);

    Value derivative;
    if (!function->derivative(graph, first, &derivative))
        reader_reject(reader, name.start,
                      "%s needs a derivative in %s that is not available here; apply it to the "
                      "unknowns themselves, or to formulas in x, y, z and t",
                      name.text, function->derivative == value_rate ? "time" : "space");
    return derivative;
}
