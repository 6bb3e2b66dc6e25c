#include "fem/state.h"

typedef struct {
    const Layout *layout;
    const Space *space;
    double *y;
} Filling;

static void fill_node(void *context, const Sample *sample)
{
    const Filling *filling = context;
    int components = filling->space->field->components;
    const double *values =
        sample->values + (filling->layout->problem->manufactured ? components : 0);
    for (int component = 0; component < components; component++)
        filling->y[space_unknown(filling->layout, filling->space, sample->cell, sample->point,
                                 component)] = values[component];
}

void state_initial(Scope *scope, const Layout *layout, Instant instant, double *y)
{
    const Problem *problem = layout->problem;
    EACH (space, layout->spaces) {
        Scope *temporary = scope_child(scope);
        const Field *field = space->field;
        Value value = problem->manufactured ? field->value : field->initial;
        ExprList formulas = {0};
        for (int component = 0; component < field->components; component++)
            PUSH(temporary, formulas,
                 value.at[component_index(field->rank, problem->mesh->dimension, component)]);
        Rule nodes[SHAPE_COUNT];
        for (Shape shape = 0; shape < SHAPE_COUNT; shape++)
            nodes[shape] = space_nodes(temporary, layout, space, shape);
        sampler_sweep(sampler_new(temporary, layout, formulas, problem->manufactured), field->cells,
                      nodes, (State){instant, y, y}, fill_node, &(Filling){layout, space, y});
        scope_free(temporary);
    }
}
