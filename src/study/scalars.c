/* The columns of the scalar unknowns. */
#include "study/totals.h"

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
