/* What the operations mean. The tape and native code agree with this up to rounding. */
#include <math.h>

#include "expr/graph.h"

int op_arity(Op op)
{
    switch (op) {
    case OP_CONSTANT:
    case OP_SYMBOL:
        return 0;
    case OP_ADD:
    case OP_SUBTRACT:
    case OP_MULTIPLY:
    case OP_DIVIDE:
    case OP_POWER:
    case OP_ATAN2:
    case OP_MIN:
    case OP_MAX:
    case OP_LESS:
    case OP_LESS_EQUAL:
    case OP_EQUAL:
    case OP_CHAIN:
        return 2;
    case OP_SELECT:
        return 3;
    default:
        return 1;
    }
}

double op_apply(Op op, double a, double b, double c)
{
    switch (op) {
    case OP_NEGATE:
        return -a;
    case OP_ABS:
        return fabs(a);
    case OP_FLOOR:
        return floor(a);
    case OP_SQRT:
        return sqrt(a);
    case OP_EXP:
        return exp(a);
    case OP_EXPM1:
        return expm1(a);
    case OP_LOG:
        return log(a);
    case OP_LOG1P:
        return log1p(a);
    case OP_SIN:
        return sin(a);
    case OP_COS:
        return cos(a);
    case OP_TAN:
        return tan(a);
    case OP_ASIN:
        return asin(a);
    case OP_ACOS:
        return acos(a);
    case OP_ATAN:
        return atan(a);
    case OP_SINH:
        return sinh(a);
    case OP_COSH:
        return cosh(a);
    case OP_TANH:
        return tanh(a);
    case OP_ERF:
        return erf(a);
    case OP_ADD:
        return a + b;
    case OP_SUBTRACT:
        return a - b;
    case OP_MULTIPLY:
        return a * b;
    case OP_DIVIDE:
        return a / b;
    case OP_POWER:
        return pow(a, b);
    case OP_ATAN2: /* adding 0 clears the sign of a zero, which simplification does not keep */
        return atan2(a + 0.0, b + 0.0);
    case OP_MIN: /* unlike fmin and fmax, these do not hide a NaN */
        return a < b || isnan(a) ? a : b;
    case OP_MAX:
        return a > b || isnan(a) ? a : b;
    case OP_LESS:
        return a < b;
    case OP_LESS_EQUAL:
        return a <= b;
    case OP_EQUAL:
        return a == b;
    case OP_CHAIN:
        return a == 0 || b == 0 ? 0 : a * b;
    case OP_SELECT:
        return a != 0 ? b : c;
    case OP_CONSTANT:
    case OP_SYMBOL:
    case OP_COUNT:
        break;
    }
    return a;
}
