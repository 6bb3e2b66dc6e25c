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

static const char *seconds_by_phase(Scope *scope, const Summary *summary)
{
    double total = clock_seconds() - summary->started, other = total;
    TextList members = {0};
    for (Phase phase = 0; phase < PHASE_COUNT; phase++) {
        double seconds = summary->seconds[phase];
        PUSH(scope, members, text_format(scope, "\"%s\": %.4f", phase_names[phase], seconds));
        other -= seconds;
    }
    return text_format(scope, "{\n    %s,\n    \"other\": %.4f,\n    \"total\": %.4f\n  }",
                       text_join(scope, members, ",\n    "), other, total);
}

void summary_describe(Summary *summary, const Simulation *simulation)
{
    const System *system = simulation->system;
    const Solver *solver = simulation->solver;
    summary->source = simulation->setup.root->place.file;
    summary->time = simulation->stepper ? simulation->stepper->time : 0;
    summary->unknowns = system->layout->size;
    summary->shared_unknowns = system->layout->shared;
    summary->method = simulation->settings.timing.method;
    summary->linear = solver ? linear_method(solver->linear) : simulation->settings.linear;
    summary->native = system->native;
    summary->threads = system->threads;
}

void summary_add_work(Summary *summary, const Simulation *simulation)
{
    for (Phase phase = 0; phase < PHASE_COUNT; phase++)
        summary->seconds[phase] += simulation->system->seconds[phase];
    const Solver *solver = simulation->solver;
    if (!solver)
        return;
    LinearCounts counts = linear_counts(solver->linear);
    summary->steps += solver->steps;
    summary->newton_iterations += solver->newton_iterations;
    summary->linear_iterations += counts.iterations;
    summary->factorisations += counts.factorisations;
}

const char *summary_status(const char *failure, bool interrupted)
{
    return !failure ? "done" : interrupted ? "interrupted" : "failed";
}

void summary_save(Scope *scope, const Summary *summary, const char *folder, const char *status,
                  const char *message)
{
    scope = scope_child(scope);
    const char *threshold =
        summary->threshold ? text_format(scope, "  \"threshold\": %.17g,\n", *summary->threshold)
                           : "";
    const char *text = text_format(
        scope,
        "{\n"
        "  \"format\": %d,\n"
        "  \"status\": \"%s\",\n"
        "  \"message\": %s,\n"
        "  \"case\": %s,\n"
        "%s"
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
        json_quote(scope, summary->source), threshold, summary->time, summary->unknowns,
        summary->shared_unknowns, summary->steps, summary->newton_iterations,
        summary->linear_iterations, summary->factorisations, method_names[summary->method],
        linear_names[summary->linear], summary->native ? "native" : "tape", summary->threads,
        seconds_by_phase(scope, summary), MC_VERSION, SUNDIALS_VERSION, SUITESPARSE_MAIN_VERSION,
        SUITESPARSE_SUB_VERSION, SUITESPARSE_SUBSUB_VERSION);
    output_write(scope, text_format(scope, "%s/summary.json", folder), text);
    scope_free(scope);
}

void summary_write(const Simulation *simulation, const char *folder, const char *status,
                   const char *message)
{
    Summary summary = {.started = simulation->started};
    summary_describe(&summary, simulation);
    summary_add_work(&summary, simulation);
    summary_save(simulation->scope, &summary, folder, status, message);
}
