#include "expr/tensor.h"

const char *value_type_name(ValueType type)
{
    return type == SCALAR ? "a number" : type == VECTOR ? "a vector" : "a tensor";
}

Value value_identity(void)
{
    return (Value){TENSOR, {[0] = EXPR_ONE, [4] = EXPR_ONE, [8] = EXPR_ONE}};
}

Value value_binary(Graph *graph, Op op, Value a, Value b)
{
    Value result = {.type = a.type == SCALAR ? b.type : a.type};
    for (int i = 0; i < value_size(result.type); i++)
        result.at[i] =
            expr_binary(graph, op, a.at[a.type == SCALAR ? 0 : i], b.at[b.type == SCALAR ? 0 : i]);
    return result;
}

static Value scaled(Graph *graph, double factor, Value a)
{
    return value_binary(graph, OP_MULTIPLY, value_scalar(expr_constant(graph, factor)), a);
}

Value value_negate(Graph *graph, Value a)
{
    return scaled(graph, -1, a);
}

Value value_select(Graph *graph, Expr test, Value yes, Value no)
{
    for (int i = 0; i < value_size(yes.type); i++)
        yes.at[i] = expr_select(graph, test, yes.at[i], no.at[i]);
    return yes;
}

static Expr add_product(Graph *graph, Expr sum, Expr a, Expr b)
{
    return expr_add(graph, sum, expr_multiply(graph, a, b));
}

Value value_product(Graph *graph, Value a, Value b)
{
    if (a.type == SCALAR || b.type == SCALAR)
        return value_binary(graph, OP_MULTIPLY, a, b);
    int rows = value_size(a.type) / 3, columns = value_size(b.type) / 3;
    Value result = {.type = (ValueType)(a.type + b.type - 2)};
    for (int i = 0; i < rows; i++)
        for (int j = 0; j < columns; j++) {
            Expr *sum = &result.at[columns * i + j];
            for (int k = 0; k < 3; k++)
                *sum = add_product(graph, *sum, a.at[3 * i + k], b.at[columns * k + j]);
        }
    return result;
}

Value value_inner(Graph *graph, Value a, Value b)
{
    Expr sum = EXPR_ZERO;
    for (int i = 0; i < value_size(a.type); i++)
        sum = add_product(graph, sum, a.at[i], b.at[i]);
    return value_scalar(sum);
}

Value value_outer(Graph *graph, Value a, Value b)
{
    Value result = {.type = TENSOR};
    for (int i = 0; i < 9; i++)
        result.at[i] = expr_multiply(graph, a.at[i / 3], b.at[i % 3]);
    return result;
}

static void cross(Graph *graph, const Expr *a, const Expr *b, Expr *result)
{
    for (int i = 0; i < 3; i++) {
        int j = (i + 1) % 3, k = (i + 2) % 3;
        Expr forwards = expr_multiply(graph, a[j], b[k]);
        result[i] = expr_subtract(graph, forwards, expr_multiply(graph, a[k], b[j]));
    }
}

Value value_cross(Graph *graph, Value a, Value b)
{
    Value result = {.type = VECTOR};
    cross(graph, a.at, b.at, result.at);
    return result;
}

Value value_norm(Graph *graph, Value a)
{
    return value_scalar(a.type == SCALAR
                            ? expr_unary(graph, OP_ABS, a.at[0])
                            : expr_unary(graph, OP_SQRT, value_inner(graph, a, a).at[0]));
}

/* With one division for all components. */
static Value divided(Graph *graph, Value a, Value divisor)
{
    return value_product(graph, value_scalar(expr_divide(graph, EXPR_ONE, divisor.at[0])), a);
}

Value value_unit(Graph *graph, Value a)
{
    return divided(graph, a, value_norm(graph, a));
}

Value value_transpose(Graph *graph, Value a)
{
    (void)graph;
    Value result = {.type = TENSOR};
    for (int i = 0; i < 9; i++)
        result.at[i] = a.at[3 * (i % 3) + i / 3];
    return result;
}

Value value_trace(Graph *graph, Value a)
{
    return value_inner(graph, a, value_identity());
}

Value value_cofactor(Graph *graph, Value a)
{
    Value result = {.type = TENSOR};
    for (int row = 0; row < 9; row += 3)
        cross(graph, &a.at[(row + 3) % 9], &a.at[(row + 6) % 9], &result.at[row]);
    return result;
}

Value value_determinant(Graph *graph, Value a)
{
    Value cofactor = value_cofactor(graph, a);
    a.type = cofactor.type = VECTOR; /* their first rows */
    return value_inner(graph, a, cofactor);
}

Value value_inverse(Graph *graph, Value a)
{
    Value adjugate = value_transpose(graph, value_cofactor(graph, a));
    return divided(graph, adjugate, value_determinant(graph, a));
}

Value value_symmetric(Graph *graph, Value a)
{
    return scaled(graph, 0.5, value_binary(graph, OP_ADD, a, value_transpose(graph, a)));
}

Value value_deviator(Graph *graph, Value a)
{
    Value mean = scaled(graph, 1.0 / 3, value_trace(graph, a));
    return value_binary(graph, OP_SUBTRACT, a, value_product(graph, mean, value_identity()));
}

bool value_gradient(Graph *graph, Value a, Value *gradient)
{
    *gradient = (Value){.type = (ValueType)(a.type + 1)};
    for (int i = 0; i < value_size(gradient->type); i++)
        if (!expr_total(graph, a.at[i / 3], (Axis)(i % 3), &gradient->at[i]))
            return false;
    return true;
}

bool value_divergence(Graph *graph, Value a, Value *divergence)
{
    *divergence = (Value){.type = (ValueType)(a.type - 1)};
    for (int i = 0; i < value_size(a.type); i++) {
        Expr term;
        if (!expr_total(graph, a.at[i], (Axis)(i % 3), &term))
            return false;
        divergence->at[i / 3] = expr_add(graph, divergence->at[i / 3], term);
    }
    return true;
}

bool value_rate(Graph *graph, Value a, Value *rate)
{
    *rate = (Value){.type = a.type};
    for (int i = 0; i < value_size(a.type); i++)
        if (!expr_total(graph, a.at[i], AXIS_TIME, &rate->at[i]))
            return false;
    return true;
}
