/* The columns of the scalar unknowns, and of a circuit's formulas in them. */
#include <string.h>

#include "output/observers.h"
#include "output/probe_table.h"
#include "physics/circulation/circulation.h"

typedef struct {
    Total total;
    IntList unknowns;
} Scalars;

static void attach(Total *total, System *system)
{
    EACH (field, system->problem->fields)
        if ((*field)->reported)
            PUSH(system->scope, ((Scalars *)total)->unknowns,
                 layout_space(system->layout, *field)->first);
}

static void evaluate(Total *total, State state, double *values)
{
    EACH (unknown, ((Scalars *)total)->unknowns)
        *values++ = state.y[*unknown];
}

Total *scalars_total(const Setup *setup)
{
    Scalars *scalars = NEW(setup->scope, Scalars, 1);
    scalars->total = (Total){.place = setup->root->place, .attach = attach, .evaluate = evaluate};
    EACH (field, setup->problem->fields)
        if ((*field)->reported)
            PUSH(setup->scope, scalars->total.names, (*field)->name);
    return &scalars->total;
}

Sampler *scalars_sampler(Scope *scope, const Layout *layout, ExprList formulas)
{
    ProbeList anywhere = {0};
    PUSH(scope, anywhere, (LocationList){NEW(scope, Location, 1), 1, 1});
    return probes_sampler(scope, layout, anywhere, formulas);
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
    Total total;
    ExprList formulas;
    Sampler *sampler;
} Definitions;

static void attach_definitions(Total *total, System *system)
{
    Definitions *definitions = (Definitions *)total;
    definitions->sampler = scalars_sampler(system->scope, system->layout, definitions->formulas);
}

static void evaluate_definitions(Total *total, State state, double *values)
{
    scalars_sample(((Definitions *)total)->sampler, state,
                   (RealList){values, .count = total->names.count});
}

/* One that serves only in some branch of an equation may be undefined elsewhere. */
Total *definitions_total(const Setup *setup)
{
    Definitions *definitions = NEW(setup->scope, Definitions, 1);
    definitions->total = (Total){.place = setup->circulation->section->key_place,
                                 .attach = attach_definitions,
                                 .evaluate = evaluate_definitions,
                                 .may_be_empty = true};
    EACH (definition, setup->circulation->definitions) {
        PUSH(setup->scope, definitions->total.names, definition->name);
        PUSH(setup->scope, definitions->formulas, definition->value.at[0]);
    }
    return &definitions->total;
}
