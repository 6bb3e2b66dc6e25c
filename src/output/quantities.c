#include "output/quantities.h"

#include "base/text.h"

static void add_components(Scope *scope, Quantities *quantities, const Output *output,
                           int dimension)
{
    ValueType type = output->value.type;
    int count = type == TENSOR ? tensor_entry_count(dimension) : component_count(type, dimension);
    Column column =
        column_with_unit(scope, output->name, output->field ? output->field->unit : NULL);
    for (int component = 0; component < count; component++) {
        int index = type == TENSOR ? tensor_entry(component) : component;
        column.name = text_format(scope, "%s%s", output->name, component_suffix(type, index));
        PUSH(scope, quantities->columns, column);
        PUSH(scope, quantities->formulas, output->value.at[index]);
        PUSH(scope, quantities->cells, output->cells);
        PUSH(scope, quantities->axes, type == VECTOR ? component : -1);
    }
}

Quantities quantities_of(Scope *scope, const Problem *problem)
{
    Quantities quantities = {0};
    EACH (output, problem->outputs) {
        bool is_scalar_unknown = output->field && output->field->kind == FIELD_SCALAR;
        if (!is_scalar_unknown)
            add_components(scope, &quantities, output, problem->mesh->dimension);
    }
    return quantities;
}
