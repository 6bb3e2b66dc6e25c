/* The columns of the scalar unknowns, and of a circuit's formulas in them. */
#include <string.h>

#include "output/observers.h"
#include "output/probe_table.h"
#include "physics/circulation/circulation.h"

typedef struct {
    Observer observer;
    IntList unknowns;
} Scalars;

static void attach(Observer *observer, System *system)
{
    EACH (field, system->problem->fields)
        if ((*field)->reported)
            PUSH(system->scope, ((Scalars *)observer)->unknowns,
                 dofmap_space(system->dofmap, *field)->first);
}

static void evaluate(Observer *observer, State state, double *values)
{
    EACH (unknown, ((Scalars *)observer)->unknowns)
        *values++ = state.y[*unknown];
}

Observer *scalars_observer(const Setup *setup)
{
    Scalars *scalars = NEW(setup->scope, Scalars, 1);
    scalars->observer =
        (Observer){.place = setup->root->place, .attach = attach, .evaluate = evaluate};
    EACH (field, setup->problem->fields)
        if ((*field)->reported)
            PUSH(setup->scope, scalars->observer.names, (*field)->name);
    return &scalars->observer;
}

Sampler *scalars_sampler(Scope *scope, const DofMap *dofmap, ExprList formulas)
{
    ProbeList anywhere = {0};
    PUSH(scope, anywhere, (LocationList){NEW(scope, Location, 1), 1, 1});
    return probes_sampler(scope, dofmap, anywhere, formulas);
}

static void keep_values(void *context, const Sample *sample)
{
    const RealList *values = context;
    memcpy(values->items, sample->values, sizeof(double) * (size_t)values->count);
}

void scalars_sample(Sampler *sampler, State state, RealList values)
{
    sampler_visit(sampler, state, keep_values, &values);
}

typedef struct {
    Observer observer;
    ExprList formulas;
    Sampler *sampler;
} Definitions;

static void attach_definitions(Observer *observer, System *system)
{
    Definitions *definitions = (Definitions *)observer;
    definitions->sampler = scalars_sampler(system->scope, system->dofmap, definitions->formulas);
}

static void evaluate_definitions(Observer *observer, State state, double *values)
{
    scalars_sample(((Definitions *)observer)->sampler, state,
                   (RealList){values, .count = observer->names.count});
}

/* One that serves only in some branch of an equation may be undefined elsewhere. */
Observer *definitions_observer(const Setup *setup)
{
    Definitions *definitions = NEW(setup->scope, Definitions, 1);
    definitions->observer = (Observer){.place = setup->circulation->place,
                                       .attach = attach_definitions,
                                       .evaluate = evaluate_definitions,
                                       .may_be_empty = true};
    EACH (definition, setup->circulation->definitions) {
        PUSH(setup->scope, definitions->observer.names, definition->name);
        PUSH(setup->scope, definitions->formulas, definition->value.at[0]);
    }
    return &definitions->observer;
}
