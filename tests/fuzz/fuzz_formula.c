/* The first line is a formula in x, y, z, a and b. The next two define a and b. */
#include <string.h>

#include "expr/derive.h"
#include "expr/formula/formula.h"
#include "expr/removable.h"
#include "fuzz.h"

static void read_formula(void *argument)
{
    const FuzzInput *input = argument;
    Graph *graph = graph_new(input->scope);
    Names *names = names_root(graph);
    Expr position[3], slopes[3];
    for (int i = 0; i < 3; i++) {
        position[i] = expr_symbol(graph, false);
        names_bind(names, (const char *[]){"x", "y", "z"}[i], value_scalar(position[i]));
        for (int axis = 0; axis < AXIS_COUNT; axis++)
            expr_declare(graph, position[i], (Axis)axis, axis == i ? EXPR_ONE : EXPR_ZERO);
    }
    char *rest = text_format(input->scope, "%s", input->bytes);
    const char *text = strsep(&rest, "\n");
    for (int i = 0; i < 2 && rest; i++)
        names_define(names, i ? "b" : "a", strsep(&rest, "\n"), (Place){"formula", 2 + i, 1});
    Value value =
        (strstr(text, " = ") ? equation_read : formula_read)(names, text, (Place){"formula", 1, 1});
    expr_gradient(graph, expr_without_singularities(graph, value.at[0]), position, 3, slopes);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    return fuzz_input(read_formula, bytes, size);
}
