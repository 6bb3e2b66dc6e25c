#include "fem/form/problem.h"

Problem *problem_like(const Problem *model)
{
    Problem *problem = NEW(model->scope, Problem, 1);
    *problem = (Problem){model->scope,
                         model->graph,
                         model->mesh,
                         model->time,
                         model->shift,
                         model->load,
                         model->slack,
                         model->not_a_number,
                         .geometry = model->geometry,
                         .coarse = model->coarse,
                         .levels = model->levels};
    EACH (coefficient, model->coefficients)
        PUSH(model->scope, problem->coefficients, *coefficient);
    EACH (parameter, model->parameters)
        PUSH(model->scope, problem->parameters, *parameter);
    EACH (block, model->blocks)
        PUSH(model->scope, problem->blocks, *block);
    EACH (indicator, model->indicators)
        PUSH(model->scope, problem->indicators, *indicator);
    return problem;
}

Problem *problem_subproblem(const Problem *whole, FieldList fields)
{
    Problem *part = problem_like(whole);
    part->whole = whole;
    part->fields = fields;
    part->requirements = whole->requirements;
    part->forcings = whole->forcings;
    EACH (event, whole->state_events)
        if (problem_has(part, event->fields.items[0]))
            PUSH(part->scope, part->state_events, *event);
    part->manufactured = whole->manufactured;
#define KEEP_OWN(list)                                                                             \
    EACH (item, whole->list)                                                                       \
        if (problem_has(part, item->field))                                                        \
    PUSH(part->scope, part->list, *item)
    KEEP_OWN(terms);
    KEEP_OWN(dirichlet);
    KEEP_OWN(equal_dofs);
    KEEP_OWN(normal_constraints);
    KEEP_OWN(mean_constraints);
#undef KEEP_OWN
    return part;
}
