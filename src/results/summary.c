#include "results/summary.h"

#include <SuiteSparse_config.h>
#include <sundials/sundials_config.h>

#include "base/clock.h"
#include "base/comm.h"
#include "base/text.h"
#include "fem/space/halo.h"
#include "io/output.h"

enum { SUMMARY_FORMAT = 1 };

const char *const phase_names[PHASE_COUNT] = {"setup",     "compile",      "residual",  "states",
                                              "linearise", "product",      "eliminate", "assemble",
                                              "factorise", "precondition", "output"};

const char sundials_version[] = SUNDIALS_VERSION;

const char *suitesparse_version(Scope *scope)
{
    return text_format(scope, "%d.%d.%d", SUITESPARSE_MAIN_VERSION, SUITESPARSE_SUB_VERSION,
                       SUITESPARSE_SUBSUB_VERSION);
}

const char *summary_status(const char *failure, bool interrupted)
{
    if (!failure)
        return "done";
    return interrupted ? "interrupted" : "failed";
}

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
    summary->source = case_file_name(simulation->source);
    summary->time = simulation->stepper ? simulation->stepper->time : 0;
    summary->dofs = system->dofmap->total_size;
    summary->global_dofs = system->dofmap->total_global;
    summary->method = simulation->settings.timing.method;
    summary->linear =
        solver ? linear_choice(solver->linear).method : simulation->settings.linear.method;
    if (solver && linear_counts(solver->linear).multigrid)
        summary->linear = LINEAR_PETSC;
    summary->native = system->native;
    summary->threads = system->threads;
    summary->ranks = comm_size();
    summary->halo = (int)comm_max(halo_size(system->dofmap));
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

static void serialise_count(Archive *archive, const char *name, long *count)
{
    double number = (double)*count;
    archive_numbers(archive, name, &number, 1);
    *count = number >= 0 && number < 1e18 ? (long)number : 0;
}

void summary_serialise(Summary *summary, Archive *archive)
{
    serialise_count(archive, "work.steps", &summary->steps);
    serialise_count(archive, "work.newton_iterations", &summary->newton_iterations);
    serialise_count(archive, "work.linear_iterations", &summary->linear_iterations);
    serialise_count(archive, "work.factorisations", &summary->factorisations);
    serialise_count(archive, "work.resumptions", &summary->resumptions);
    for (Phase phase = 0; phase < PHASE_COUNT; phase++)
        archive_numbers(archive, text_format(archive->scope, "seconds.%s", phase_names[phase]),
                        &summary->seconds[phase], 1);
    double total = clock_seconds() - summary->started;
    if (archive_numbers(archive, "seconds.total", &total, 1) && archive->restored) {
        summary->started -= total;
        summary->resumptions++;
    }
}

static const char *parallel_members(Scope *scope, const Summary *summary)
{
    return text_format(scope, "  \"ranks\": %d,\n  \"halo\": %d,\n  \"roll_calls\": %ld,\n",
                       summary->ranks, summary->halo, comm_collectives());
}

static const char *summary_text(Scope *scope, const Summary *summary, const Folder *folder,
                                const char *status, const char *message)
{
    const char *threshold =
        summary->threshold ? text_format(scope, "  \"threshold\": %.17g,\n", *summary->threshold)
                           : "";
    return text_format(
        scope,
        "{\n"
        "  \"format\": %d,\n"
        "  \"status\": \"%s\",\n"
        "  \"message\": %s,\n"
        "  \"case\": %s,\n"
        "  \"command\": \"%s\",\n"
        "  \"digests\": {\"request\": \"%s\", \"model\": \"%s\"},\n"
        "%s"
        "  \"time\": %.12g,\n"
        "  \"unknowns\": %ld,\n"
        "  \"shared_unknowns\": %ld,\n"
        "  \"steps\": %ld,\n"
        "  \"newton_iterations\": %ld,\n"
        "  \"linear_iterations\": %ld,\n"
        "  \"factorisations\": %ld,\n"
        "  \"resumptions\": %ld,\n"
        "  \"method\": \"%s\",\n"
        "  \"linear\": \"%s\",\n"
        "  \"kernels\": \"%s\",\n"
        "  \"threads\": %d,\n"
        "%s"
        "  \"seconds\": %s,\n"
        "  \"versions\": {\"monocor\": \"%s\", \"sundials\": \"%s\", \"suitesparse\": "
        "\"%s\"}\n"
        "}\n",
        SUMMARY_FORMAT, status, message ? json_quote(scope, message) : "null",
        json_quote(scope, summary->source), folder->command, folder->request.hex, folder->model.hex,
        threshold, summary->time, summary->dofs, summary->global_dofs, summary->steps,
        summary->newton_iterations, summary->linear_iterations, summary->factorisations,
        summary->resumptions, method_names[summary->method], linear_names[summary->linear],
        summary->native ? "native" : "tape", summary->threads, parallel_members(scope, summary),
        seconds_by_phase(scope, summary), MC_VERSION, sundials_version, suitesparse_version(scope));
}

static void write_summary(Scope *scope, const Summary *summary, const Folder *folder,
                          const char *status, const char *message)
{
    scope = scope_child(scope);
    output_write(scope, folder_file(scope, folder, SUMMARY_NAME),
                 summary_text(scope, summary, folder, status, message));
    scope_free(scope);
}

void summary_begin(Scope *scope, const Summary *summary, Folder *folder)
{
    folder_claim(folder);
    write_summary(scope, summary, folder, "interrupted", "the work has not ended");
}

typedef struct {
    Scope *scope;
    const Summary *summary;
    const Folder *folder;
    const char *status, *message;
} Ending;

static void write_last_summary(void *argument)
{
    const Ending *ending = argument;
    folder_release_room(ending->folder);
    write_summary(ending->scope, ending->summary, ending->folder, ending->status, ending->message);
}

void summary_conclude(Scope *scope, const Summary *summary, const Folder *folder,
                      const char *failure, bool interrupted)
{
    Ending ending = {scope, summary, folder, summary_status(failure, interrupted), failure};
    if (failure)
        attempt(scope, write_last_summary, &ending);
    else
        write_last_summary(&ending);
}
