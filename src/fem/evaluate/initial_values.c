#include "fem/evaluate/initial_values.h"

#include "fem/space/halo.h"

typedef struct {
    const DofMap *dofmap;
    const Space *space;
    double *y;
    int *classes; /* [dof]: the class that gave its value; where classes meet, the last decides */
} Filling;

static void fill_node(void *context, const Sample *sample)
{
    const Filling *filling = context;
    int components = filling->space->field->components;
    const double *values = sample->values;
    if (filling->dofmap->problem->manufactured)
        values += components; /* to those at the exact solution */
    int first = space_dof(filling->dofmap, filling->space, sample->cell, sample->point, 0);
    int cell_class = filling->dofmap->classes[sample->cell];
    if (first < filling->dofmap->global) {
        if (cell_class < filling->classes[first])
            return;
        filling->classes[first] = cell_class;
    }
    for (int component = 0; component < components; component++)
        filling->y[first + component] = values[component];
}

static void fill_space(Scope *scope, Filling filling, ExprList formulas, Instant instant)
{
    const Space *space = filling.space;
    const Problem *problem = filling.dofmap->problem;
    double constant;
    if (formulas.count == 1 && expr_is_constant(problem->graph, formulas.items[0], &constant)) {
        for (int i = space->first; i < space->first + space->count; i++)
            filling.y[i] = constant;
        return;
    }
    QuadratureRule nodes[SHAPE_COUNT];
    for (Shape shape = 0; shape < SHAPE_COUNT; shape++)
        nodes[shape] = space_nodes(scope, space, shape);
    Sampler *sampler = sampler_new(scope, filling.dofmap, formulas, problem->manufactured);
    if (space->field->kind !=
        FIELD_SCALAR) /* every rank has a scalar, even one without its cells */
        sampler_unshared(sampler);
    sampler_sweep(sampler_on_mesh_of(sampler, space->field), space->field->cells, nodes,
                  (State){instant, filling.y, filling.y}, fill_node, &filling);
    halo_refresh(filling.dofmap, filling.y);
}

void state_initial(Scope *scope, const DofMap *dofmap, Instant instant, double *y)
{
    const Problem *problem = dofmap->problem;
    scope = scope_child(scope);
    int *classes = NEW(scope, int, dofmap->global);
    EACH (space, dofmap->spaces) {
        Scope *temporary = scope_child(scope);
        const Field *field = space->field;
        Value value = problem->manufactured ? field->value : field->initial;
        ExprList formulas = {0};
        for (int component = 0; component < field->components; component++)
            PUSH(temporary, formulas,
                 value.at[component_index(field->type, problem->mesh->dimension, component)]);
        fill_space(temporary,
                   (Filling){.dofmap = dofmap, .space = space, .y = y, .classes = classes},
                   formulas, instant);
        scope_free(temporary);
    }
    scope_free(scope);
}
