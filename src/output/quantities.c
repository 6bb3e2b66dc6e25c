#include "output/quantities.h"

#include "base/text.h"

static void add_components(Scope *scope, Quantities *quantities, const Output *output,
                           int dimension, bool usual_units)
{
    ValueType type = output->value.type;
    int count = type == TENSOR ? tensor_entry_count(dimension) : component_count(type, dimension);
    const char *declared = output->field ? output->field->unit : NULL;
    Column column = declared || usual_units ? column_with_unit(scope, output->name, declared)
                                            : column_named(output->name);
    for (int component = 0; component < count; component++) {
        int index = type == TENSOR ? tensor_entry(component) : component;
        column.name = text_format(scope, "%s%s", output->name, component_suffix(type, index));
        PUSH(scope, quantities->columns, column);
        PUSH(scope, quantities->formulas, output->value.at[index]);
        PUSH(scope, quantities->cells, output->cells);
        PUSH(scope, quantities->axes, type == VECTOR ? component : -1);
    }
}

Quantities quantities_of(Scope *scope, const Problem *problem, bool usual_units)
{
    Quantities quantities = {0};
    EACH (output, problem->outputs) {
        bool is_scalar_unknown = output->field && output->field->kind == FIELD_SCALAR;
        if (!is_scalar_unknown)
            add_components(scope, &quantities, output, problem->mesh->dimension, usual_units);
    }
    return quantities;
}
