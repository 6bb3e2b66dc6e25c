#include "study/converge.h"

#include <math.h>

#include "base/text.h"
#include "io/output.h"
#include "io/table.h"
#include "study/series.h"

static double greatest_step(const Timing *timing)
{
    double step = NAN;
    EACH (span, timing->spans)
        step = fmax(step, span->step);
    return step;
}

Convergence converge(Scope *scope, const Node *root, bool in_time, int levels, const char *folder)
{
    Series series = {.refined = in_time ? REFINED_STEP : REFINED_MESH};
    Simulation *before = NULL;
    for (int i = 0; i < levels; i++) {
        Variation variation = {.refinements = in_time ? 0 : i, .step_halvings = in_time ? i : 0};
        if (series.refined == REFINED_TOLERANCE)
            variation.tolerance_factor = pow(10, -i);
        Simulation *simulation = simulation_new(scope_child(scope), root, variation);
        const Timing *timing = &simulation->settings.timing;
        TextList names = columns_names(simulation->columns);
        series.method = timing->method;
        series.known = solution_is_known(simulation->setup.problem);
        if (in_time && series.method == METHOD_STEADY)
            reject(scope, root->place, "the case is steady; use --space, or add a 'time' section");
        if (in_time && series.method == METHOD_ADAPTIVE)
            series.refined = REFINED_TOLERANCE;
        for (int column = 1; i == 0 && column < names.count; column++)
            PUSH(scope, series.quantities, text_format(scope, "%s", names.items[column]));
        simulation_solve(simulation, NULL);
        PUSH(scope, series.levels,
             (Level){greatest_diameter(simulation->setup.problem->mesh), greatest_step(timing),
                     timing->tolerance, simulation->system->layout->size,
                     series.known ? norms_of_error(scope, simulation)
                                  : norms_of_difference(scope, simulation, before),
                     scope_copy(scope, simulation_last_row(simulation) + 1, (size_t)names.count - 1,
                                sizeof(double))});
        if (before)
            scope_free(before->scope);
        before = simulation;
    }
    if (before)
        scope_free(before->scope);
    Convergence numbers = series_numbers(scope, &series);
    if (folder) {
        output_make_folder(scope, folder);
        Table *table =
            table_create(scope, text_format(scope, "%s/convergence.csv", folder), numbers.columns);
        for (int i = 0; i < numbers.rows.count; i += numbers.columns.count)
            table_append(table, numbers.rows.items + i);
    }
    return numbers;
}
