#include "output/quantities.h"

#include "base/text.h"

Quantities quantities_of(Scope *scope, const Problem *problem)
{
    int dimension = problem->mesh->dimension;
    Quantities quantities = {0};
    EACH (output, problem->outputs) {
        if (output->field && output->field->kind == FIELD_SCALAR) /* it has one column */
            continue;
        ValueType type = output->value.type;
        int count =
            type == TENSOR ? tensor_entry_count(dimension) : component_count(type, dimension);
        for (int component = 0; component < count; component++) {
            int index = type == TENSOR ? tensor_entry(component) : component;
            PUSH(scope, quantities.names,
                 text_format(scope, "%s%s", output->name, component_suffix(type, index)));
            PUSH(scope, quantities.formulas, output->value.at[index]);
            PUSH(scope, quantities.cells, output->cells);
        }
    }
    return quantities;
}
