#include "simulation/pacing.h"

#include "base/text.h"
#include "physics/electrics/electrics.h"
#include "physics/electrics/pacing.h"
#include "simulation/simulation.h"

/* It is tight because slow ion concentrations add up the errors of many beats. */
static const double PACING_TOLERANCE = 1e-7;

/* Without a mesh, each field has a column of its own name. */
static double *values_in_row(Scope *scope, FieldList fields, TextList columns, const double *row)
{
    double *values = NEW(scope, double, fields.count);
    for (int i = 0; i < fields.count; i++)
        for (int column = 0; column < columns.count; column++)
            if (text_equal(columns.items[column], fields.items[i]->name))
                values[i] = row[column];
    return values;
}

static void pace(const Setup *setup, const Membrane *membrane, const MembraneModel *cell_model,
                 KernelChoice kernels)
{
    Scope *scope = scope_child(setup->scope);
    Pacing pacing = pacing_new(scope, setup, membrane, cell_model);
    Case source = {.physics = pacing.lone_cell};
    Settings settings = settings_adaptive(pacing.end, PACING_TOLERANCE);
    settings.kernels = kernels;
    settings.rows_every = pacing.period;
    Simulation *lone = simulation_new(scope, &source, (Variation){.settings = &settings});
    simulation_solve(lone, NULL);

    TextList columns = probe_table_columns(lone->probes);
    const double *last_row = simulation_last_row(lone), *row_before = last_row - columns.count;
    pacing_apply(setup, &pacing, values_in_row(scope, pacing.states, columns, row_before),
                 values_in_row(scope, pacing.states, columns, last_row));
    scope_free(scope);
}

void pace_cell_models(const Physics *physics, KernelChoice kernels)
{
    if (!physics->electrics)
        return;
    const Membrane *membrane = physics->electrics->membrane;
    EACH (cell_model, membrane->cell_models)
        if (cell_model->source->pace.entry)
            pace(&physics->setup, membrane, cell_model, kernels);
}
