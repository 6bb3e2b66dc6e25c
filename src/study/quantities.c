#include "study/quantities.h"

#include "base/text.h"

Quantities quantities_of(Scope *scope, const Problem *problem)
{
    /* Below three dimensions a tensor also has its normal components across the mesh. */
    static const int tensor_order[] = {0, 4, 8, 1, 5, 2};
    int dimension = problem->mesh->dimension;
    Quantities quantities = {0};
    EACH (output, problem->outputs) {
        Rank rank = output->value.rank;
        int count =
            rank == TENSOR ? 3 + dimension * (dimension - 1) / 2 : component_count(rank, dimension);
        for (int component = 0; component < count; component++) {
            int index = rank == TENSOR ? tensor_order[component] : component;
            PUSH(scope, quantities.names,
                 text_format(scope, "%s%s", output->name, component_suffix(rank, index)));
            PUSH(scope, quantities.formulas, output->value.at[index]);
            PUSH(scope, quantities.cells, output->cells);
        }
    }
    return quantities;
}
