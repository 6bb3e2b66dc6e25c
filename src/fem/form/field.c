#include "fem/form/field.h"

#include "expr/derive.h"

/* The gradient of a scalar is declared to be zero. That of a local field is left undeclared, so a
 * formula that takes it is refused. */
static void make_jet(const Field *field, Graph *graph, int dimension, Jet jet)
{
    int count = field_is_assembled(field) ? 1 + dimension : 1;
    for (int derivative = 0; derivative < count; derivative++) {
        jet[0][derivative] = expr_symbol(graph, false);
        jet[1][derivative] = expr_symbol(graph, false);
        expr_declare(graph, jet[0][derivative], AXIS_TIME, jet[1][derivative]);
    }
    if (field_is_local(field))
        return;
    for (int order = 0; order < 2; order++)
        for (int axis = 0; axis < 3; axis++)
            expr_declare(graph, jet[order][0], (Axis)axis, jet[order][1 + axis]);
}

static Value make_value(const Field *field, Graph *graph, int dimension, Jet *jets)
{
    Value value = {.type = field->type};
    for (int component = 0; component < field->components; component++) {
        int index = component_index(field->type, dimension, component);
        make_jet(field, graph, dimension, jets[component]);
        value.at[index] = jets[component][0][0];
        if (field->type == TENSOR) {
            int row = index / 3, column = index % 3;
            value.at[3 * column + row] = value.at[index];
        }
    }
    return value;
}

void field_make_symbols(Field *field, Graph *graph, int dimension)
{
    field->components = component_count(field->type, dimension);
    field->value = make_value(field, graph, dimension, field->jets[0]);
    field->across = make_value(field, graph, dimension, field->jets[1]);
}
