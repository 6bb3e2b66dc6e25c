/* The columns of the scalar unknowns, and of a circuit's formulas in them. */
#include "fem/evaluate/scalar_sampler.h"
#include "output/observer.h"
#include "physics/circulation/circulation.h"

typedef struct {
    Observer observer;
    IntList dofs;
} Scalars;

static void attach_scalars(Observer *observer, System *system)
{
    Scalars *scalars = (Scalars *)observer;
    EACH (field, system->problem->fields)
        if ((*field)->reported)
            PUSH(system->scope, scalars->dofs, dofmap_space(system->dofmap, *field)->first);
}

static void evaluate_scalars(Observer *observer, State state, double *values)
{
    const Scalars *scalars = (Scalars *)observer;
    for (int i = 0; i < scalars->dofs.count; i++)
        values[i] = state.y[scalars->dofs.items[i]];
}

Observer *scalars_observer(const Physics *physics)
{
    const Setup *setup = &physics->setup;
    Scalars *scalars = NEW(setup->scope, Scalars, 1);
    scalars->observer = (Observer){
        .place = setup->common->place, .attach = attach_scalars, .evaluate = evaluate_scalars};
    EACH (field, setup->problem->fields)
        if ((*field)->reported)
            PUSH(setup->scope, scalars->observer.columns,
                 column_with_unit(setup->scope, (*field)->name, (*field)->unit));
    return &scalars->observer;
}

typedef struct {
    Observer observer;
    ExprList formulas;
    ScalarSampler *sampler;
} Definitions;

static void attach_definitions(Observer *observer, System *system)
{
    Definitions *definitions = (Definitions *)observer;
    definitions->sampler = scalar_sampler_new(system->scope, system->dofmap, definitions->formulas);
}

static void evaluate_definitions(Observer *observer, State state, double *values)
{
    scalar_sampler_evaluate(((Definitions *)observer)->sampler, state, values);
}

/* A definition that serves only in one branch of an equation may be undefined elsewhere. */
Observer *definitions_observer(const Physics *physics)
{
    Scope *scope = physics->setup.scope;
    const Circulation *circulation = physics->circulation;
    Definitions *definitions = NEW(scope, Definitions, 1);
    definitions->observer = (Observer){.place = circulation->place,
                                       .may_be_empty = true,
                                       .attach = attach_definitions,
                                       .evaluate = evaluate_definitions};
    EACH (definition, circulation->definitions) {
        PUSH(scope, definitions->observer.columns,
             observer_is_dimensional(physics) ? column_with_unit(scope, definition->name, NULL)
                                              : column_named(definition->name));
        PUSH(scope, definitions->formulas, definition->value.at[0]);
    }
    return &definitions->observer;
}
