#include "cli/commands.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/completion.h"
#include "cli/manual.h"

/* --out, or else results/ and the name of the case without its ending. */
static const char *results_folder(const Arguments *arguments, char buffer[static PATH_MAX])
{
    if (arguments->values[OPTION_OUT])
        return arguments->values[OPTION_OUT];
    const char *slash = strrchr(arguments->operands[0], '/');
    const char *name = slash ? slash + 1 : arguments->operands[0];
    const char *ending = strrchr(name + strspn(name, "."), '.');
    snprintf(buffer, PATH_MAX, "results/%.*s", ending ? (int)(ending - name) : NAME_MAX, name);
    return buffer;
}

static mc_status run(mc_case *opened, const Arguments *arguments)
{
    char buffer[PATH_MAX];
    return (arguments->values[OPTION_RESUME] ? mc_resume
                                             : mc_run)(opened, results_folder(arguments, buffer));
}

static mc_status check(mc_case *opened, const Arguments *arguments)
{
    return arguments->values[OPTION_JACOBIAN] ? mc_check_jacobian(opened) : mc_check(opened);
}

static mc_status converge(mc_case *opened, const Arguments *arguments)
{
    char buffer[PATH_MAX];
    bool in_time = arguments->values[OPTION_TIME];
    long levels = strtol(arguments->values[in_time ? OPTION_TIME : OPTION_SPACE], NULL, 10);
    return mc_converge(opened, in_time ? MC_IN_TIME : MC_IN_SPACE, (int)levels,
                       results_folder(arguments, buffer));
}

static mc_status threshold(mc_case *opened, const Arguments *arguments)
{
    char buffer[PATH_MAX];
    return mc_threshold(opened, results_folder(arguments, buffer));
}

/* Cases can be verified from a folder that cannot be written, with no report. */
static mc_status verify(const Arguments *arguments, const mc_listener *listener)
{
    const char *folder = arguments->values[OPTION_OUT];
    if (!folder && access(access("results", F_OK) == 0 ? "results" : ".", W_OK) == 0)
        folder = "results/verify";
    return mc_verify_and_report(arguments->operands, arguments->settings, folder, listener);
}

static mc_status mesh_info(const Arguments *arguments, const mc_listener *listener)
{
    bool json = arguments->values[OPTION_JSON];
    return mc_mesh_info(arguments->operands[0], arguments->settings, json, listener);
}

static mc_status mesh_convert(const Arguments *arguments, const mc_listener *listener)
{
    return mc_mesh_convert(arguments->operands[0], arguments->settings, arguments->operands[1],
                           listener);
}

static mc_status models(const Arguments *arguments, const mc_listener *listener)
{
    return mc_models(arguments->operands[0], listener);
}

static mc_status init(const Arguments *arguments, const mc_listener *listener)
{
    const char *const *operands = arguments->operands;
    return mc_samples(operands[0], operands[0] ? operands[1] : NULL, listener);
}

static mc_status schema(const Arguments *arguments, const mc_listener *listener)
{
    (void)arguments;
    return mc_schema(listener);
}

const Option options[OPTION_COUNT] = {
    [OPTION_SPACE] = {"--space", "N", .help = "solves on N meshes, halving the cells",
                      .counts = true},
    [OPTION_TIME] = {"--time", "N",
                     .help = "solves N times, halving the step or cutting the tolerance",
                     .counts = true},
    [OPTION_OUT] = {"--out", "DIR", .help = "the folder for the results (default: in results/)"},
    [OPTION_SET] = {"--set", "PATH=VALUE",
                    .help = "acts as if the YAML value stood in the case; null removes"},
    [OPTION_RESUME] = {"--resume", NULL, .help = "goes on from the checkpoint among the results"},
    [OPTION_OVERWRITE] = {"--overwrite", NULL, .help = "replaces other results in the folder"},
    [OPTION_JACOBIAN] = {"--jacobian", NULL,
                         .help = "compares the Jacobian with finite differences"},
    [OPTION_JSON] = {"--json", NULL, .help = "prints JSON"},
    [OPTION_HELP] = {"--help", NULL, .help = "prints this help"},
    [OPTION_VERSION] = {"--version", NULL, .help = "prints the version"},
};

const Command commands[] = {
    {
        .name = "init",
        .operands = "[SAMPLE [DIR]]",
        .help = "lists the sample cases, or copies one with its files",
        .example = "init spiral",
        .max_operands = 2,
        .listed_column = 1,
        .perform = init,
    },
    {
        .name = "run",
        .operands = "CASE",
        .help = "solves a case and writes its results",
        .example = "run spiral.yaml --out short --set time.end=100",
        .min_operands = 1,
        .max_operands = 1,
        .takes = {[OPTION_OUT] = true,
                  [OPTION_RESUME] = true,
                  [OPTION_OVERWRITE] = true,
                  [OPTION_SET] = true},
        .solves = true,
        .on_case = run,
    },
    {
        .name = "check",
        .operands = "CASE",
        .help = "validates a case and prints what it understood",
        .example = "check spiral.yaml --set 'mesh.box.cells=[42,42,4]'",
        .min_operands = 1,
        .max_operands = 1,
        .takes = {[OPTION_SET] = true, [OPTION_JACOBIAN] = true},
        .on_case = check,
    },
    {
        .name = "converge",
        .operands = "CASE",
        .help = "measures errors and their rates as the mesh or step shrinks",
        .example = "converge poisson.yaml --space 4",
        .min_operands = 1,
        .max_operands = 1,
        .takes = {[OPTION_SPACE] = true,
                  [OPTION_TIME] = true,
                  [OPTION_OUT] = true,
                  [OPTION_OVERWRITE] = true,
                  [OPTION_SET] = true},
        .one_of = {OPTION_SPACE, OPTION_TIME},
        .solves = true,
        .on_case = converge,
    },
    {
        .name = "threshold",
        .operands = "CASE",
        .help = "finds the least value of a parameter that succeeds, or scans",
        .example = "threshold slab.yaml",
        .min_operands = 1,
        .max_operands = 1,
        .takes = {[OPTION_OUT] = true, [OPTION_OVERWRITE] = true, [OPTION_SET] = true},
        .solves = true,
        .on_case = threshold,
    },
    {
        .name = "verify",
        .operands = "PATH...",
        .help = "runs cases, or folders of them, and checks what they expect",
        .example = "verify sphere.yaml more-cases/",
        .min_operands = 1,
        .max_operands = INT_MAX,
        .takes = {[OPTION_OUT] = true, [OPTION_SET] = true},
        .solves = true,
        .perform = verify,
    },
    {
        .name = "mesh info",
        .operands = "FILE",
        .help = "describes a mesh, or the mesh of a case",
        .example = "mesh info heart.msh --json",
        .min_operands = 1,
        .max_operands = 1,
        .takes = {[OPTION_SET] = true, [OPTION_JSON] = true},
        .perform = mesh_info,
    },
    {
        .name = "mesh convert",
        .operands = "IN OUT",
        .help = "converts a mesh, or the mesh of a case, by OUT's ending",
        .example = "mesh convert heart.msh heart.e",
        .min_operands = 2,
        .max_operands = 2,
        .takes = {[OPTION_SET] = true},
        .perform = mesh_convert,
    },
    {
        .name = "models",
        .operands = "[NAME]",
        .help = "lists the built-in models, or prints one to copy and edit",
        .example = "models aliev-panfilov > my-cell.yaml",
        .max_operands = 1,
        .listed_column = 2,
        .perform = models,
    },
    {
        .name = "generate schema",
        .operands = "",
        .help = "prints the keys of a case as a JSON Schema, for editors",
        .example = "generate schema > case.schema.json",
        .perform = schema,
    },
    {
        .name = "generate manual",
        .operands = "",
        .help = "prints the manual page",
        .example = "generate manual | man -l -",
        .print = manual_print,
    },
    {
        .name = "generate completion",
        .operands = "",
        .help = "prints the completion for Bash",
        .example = "generate completion >> ~/.bash_completion",
        .print = completion_print,
    },
    {0},
};

mc_status command_perform(const Arguments *arguments, const mc_listener *listener)
{
    const Command *command = arguments->command;
    if (command->print) {
        command->print();
        return MC_DONE;
    }
    if (command->perform)
        return command->perform(arguments, listener);
    mc_case *opened;
    mc_status status = mc_case_open(arguments->operands[0], arguments->settings, listener, &opened);
    if (status != MC_DONE)
        return status;
    mc_allow_overwrite(opened, arguments->values[OPTION_OVERWRITE]);
    status = command->on_case(opened, arguments);
    mc_case_close(opened);
    return status;
}
