#include "study/summary.h"

#include <SuiteSparse_config.h>
#include <sundials/sundials_config.h>

#include "base/clock.h"
#include "base/text.h"
#include "io/output.h"

enum { SUMMARY_FORMAT = 1 };

static const char *const phase_names[PHASE_COUNT] = {
    "setup",     "compile",  "residual",  "states",       "linearise", "product",
    "eliminate", "assemble", "factorise", "precondition", "output"};

static const char *seconds_by_phase(Scope *scope, const Simulation *simulation)
{
    double total = clock_seconds() - simulation->started, other = total;
    TextList members = {0};
    for (Phase phase = 0; phase < PHASE_COUNT; phase++) {
        double seconds = simulation->system->seconds[phase];
        PUSH(scope, members, text_format(scope, "\"%s\": %.4f", phase_names[phase], seconds));
        other -= seconds;
    }
    return text_format(scope, "{\n    %s,\n    \"other\": %.4f,\n    \"total\": %.4f\n  }",
                       text_join(scope, members, ",\n    "), other, total);
}

void summary_write(const Simulation *simulation, const char *folder, const char *status,
                   const char *message)
{
    Scope *scope = scope_child(simulation->scope);
    const System *system = simulation->system;
    const Solver *solver = simulation->solver;
    LinearCounts counts = solver ? linear_counts(solver->linear) : (LinearCounts){0};
    const char *text = text_format(
        scope,
        "{\n"
        "  \"format\": %d,\n"
        "  \"status\": \"%s\",\n"
        "  \"message\": %s,\n"
        "  \"case\": %s,\n"
        "  \"time\": %.12g,\n"
        "  \"unknowns\": %d,\n"
        "  \"shared_unknowns\": %d,\n"
        "  \"steps\": %ld,\n"
        "  \"newton_iterations\": %ld,\n"
        "  \"linear_iterations\": %ld,\n"
        "  \"factorisations\": %ld,\n"
        "  \"method\": \"%s\",\n"
        "  \"linear\": \"%s\",\n"
        "  \"kernels\": \"%s\",\n"
        "  \"threads\": %d,\n"
        "  \"seconds\": %s,\n"
        "  \"versions\": {\"monocor\": \"%s\", \"sundials\": \"%s\", \"suitesparse\": "
        "\"%d.%d.%d\"}\n"
        "}\n",
        SUMMARY_FORMAT, status, message ? json_quote(scope, message) : "null",
        json_quote(scope, simulation->setup.root->place.file),
        simulation->stepper ? simulation->stepper->time : 0, system->layout->size,
        system->layout->shared, solver ? solver->steps : 0, solver ? solver->newton_iterations : 0,
        counts.iterations, counts.factorisations, method_names[simulation->settings.timing.method],
        linear_names[solver ? linear_method(solver->linear) : simulation->settings.linear],
        system->native ? "native" : "tape", system->threads, seconds_by_phase(scope, simulation),
        MC_VERSION, SUNDIALS_VERSION, SUITESPARSE_MAIN_VERSION, SUITESPARSE_SUB_VERSION,
        SUITESPARSE_SUBSUB_VERSION);
    output_write(scope, text_format(scope, "%s/summary.json", folder), text);
    scope_free(scope);
}
