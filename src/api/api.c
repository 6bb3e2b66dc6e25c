/* The public functions. Each makes an attempt in a scope of its own, and tells of its failure. */
#include "api/api.h"

#include <locale.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "base/comm.h"
#include "base/text.h"
#include "case/mesh/case_mesh.h"
#include "commands/case_file.h"
#include "commands/converge/converge.h"
#include "commands/describe.h"
#include "commands/examples.h"
#include "commands/jacobian_check.h"
#include "commands/run.h"
#include "commands/threshold/threshold.h"
#include "commands/verify/verify.h"
#include "io/yaml/json_schema.h"
#include "physics/physics.h"

typedef struct {
    Scope *scope;
    mc_case *opened;
    const char *path, *target;
    const char *const *paths, *const *settings;
    bool json, in_time, resume;
    int levels;
    const MessageLog *warnings;
} Call;

mc_status api_attempt(Scope *scope, void (*body)(void *), void *argument)
{
    if (!scope)
        return MC_FAILED;
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0), before = uselocale(plain);
    mc_status status = attempt(scope, body, argument);
    if (status != MC_DONE)
        tell(scope, MC_ERROR, "%s", failure_message(scope));
    uselocale(before);
    if (plain)
        freelocale(plain);
    return status;
}

static mc_status perform_alone(void (*body)(void *), Call call, const mc_listener *listener)
{
    call.scope = scope_root(listener);
    mc_status status = api_attempt(call.scope, body, &call);
    scope_free(call.scope);
    return status;
}

static mc_status perform_on_case(void (*body)(void *), Call call)
{
    MessageLog warnings = {MC_WARNING, .outer = scope_listener(call.opened->scope)};
    mc_listener listener = message_log_listener(&warnings);
    call.warnings = &warnings;
    return perform_alone(body, call, &listener);
}

static void join(void *argument)
{
    comm_join(((const Call *)argument)->scope);
}

mc_status mc_join_ranks(const mc_listener *listener)
{
    return perform_alone(join, (Call){0}, listener);
}

static void open_case(void *argument)
{
    const Call *call = argument;
    call->opened->root = case_load(call->scope, call->path, call->settings);
    case_warn_of_idle_settings(call->scope, call->opened->root);
}

mc_status mc_case_open(const char *path, const char *const *settings, const mc_listener *listener,
                       mc_case **opened)
{
    *opened = calloc(1, sizeof **opened);
    if (!*opened)
        return MC_FAILED;
    (*opened)->scope = scope_root(listener);
    mc_status status = api_attempt((*opened)->scope, open_case,
                                   &(Call){(*opened)->scope, *opened, path, .settings = settings});
    if (status != MC_DONE) {
        mc_case_close(*opened);
        *opened = NULL;
    }
    return status;
}

void mc_case_close(mc_case *opened)
{
    if (opened)
        scope_free(opened->scope);
    free(opened);
}

void mc_allow_overwrite(mc_case *opened, bool allowed)
{
    opened->overwrite = allowed;
}

/* Each command reads the case afresh, with the models that it names as they then stand. */
static const Case *case_of(const Call *call)
{
    return case_read(call->scope, call->opened->root);
}

static Folder *folder_for(const Call *call, const Case *source, const char *command)
{
    Folder folder = {call->scope,
                     call->target,
                     source,
                     command,
                     call->opened->overwrite,
                     .resume = call->resume,
                     .warnings = call->warnings};
    return scope_copy(call->scope, &folder, 1, sizeof folder);
}

static void run(void *argument)
{
    const Call *call = argument;
    const Case *source = case_of(call);
    run_case(call->scope, source, folder_for(call, source, "run"));
}

mc_status mc_run(mc_case *opened, const char *folder)
{
    return perform_on_case(run, (Call){.opened = opened, .target = folder});
}

mc_status mc_resume(mc_case *opened, const char *folder)
{
    return perform_on_case(run, (Call){.opened = opened, .target = folder, .resume = true});
}

static void check(void *argument)
{
    const Call *call = argument;
    describe_simulation(
        simulation_new(call->scope, case_of(call), (Variation){.tape = true, .exposed = true}));
}

mc_status mc_check(mc_case *opened)
{
    return perform_on_case(check, (Call){.opened = opened});
}

static void check_jacobian(void *argument)
{
    const Call *call = argument;
    Simulation *simulation =
        simulation_new(call->scope, case_of(call), (Variation){.exposed = true});
    describe_simulation(simulation);
    tell(call->scope, MC_TEXT, "%s", "");
    jacobian_report(call->scope, jacobian_check(call->scope, simulation->system,
                                                simulation->settings.timing.end / 2));
}

mc_status mc_check_jacobian(mc_case *opened)
{
    return perform_on_case(check_jacobian, (Call){.opened = opened});
}

static void study_convergence(void *argument)
{
    const Call *call = argument;
    const char *command = text_format(call->scope, "converge --%s %d",
                                      call->in_time ? "time" : "space", call->levels);
    const Case *source = case_of(call);
    converge(call->scope, source, call->in_time, call->levels, folder_for(call, source, command));
}

mc_status mc_converge(mc_case *opened, mc_refinement refinement, int levels, const char *folder)
{
    return perform_on_case(study_convergence, (Call){.opened = opened,
                                                     .target = folder,
                                                     .in_time = refinement == MC_IN_TIME,
                                                     .levels = levels});
}

static void find_threshold(void *argument)
{
    const Call *call = argument;
    const Case *source = case_of(call);
    threshold(call->scope, source, folder_for(call, source, "threshold"));
}

mc_status mc_threshold(mc_case *opened, const char *folder)
{
    return perform_on_case(find_threshold, (Call){.opened = opened, .target = folder});
}

static void verify_cases(void *argument)
{
    const Call *call = argument;
    verify(call->scope, call->paths, call->settings, call->target);
}

mc_status mc_verify(const char *const *paths, const char *const *settings,
                    const mc_listener *listener)
{
    return mc_verify_and_report(paths, settings, NULL, listener);
}

mc_status mc_verify_and_report(const char *const *paths, const char *const *settings,
                               const char *folder, const mc_listener *listener)
{
    static const char *const none[] = {NULL};
    return perform_alone(
        verify_cases,
        (Call){.target = folder, .paths = paths, .settings = settings ? settings : none}, listener);
}

/* A mesh in a format that we do not know should not be blamed for its YAML. */
static bool names_a_case(Scope *scope, const char *path)
{
    const char *ending = strrchr(path, '.');
    bool other = ending && !strchr(ending, '/') && strcasecmp(ending, ".yaml") != 0 &&
                 strcasecmp(ending, ".yml") != 0 && strcasecmp(ending, ".json") != 0;
    return !other && !mesh_file_recognised(scope, path);
}

static MeshFile mesh_of(const Call *call)
{
    if (names_a_case(call->scope, call->path)) {
        const YamlNode *root = case_load(call->scope, call->path, call->settings);
        CommonCase common = common_read(call->scope, root);
        return case_mesh(call->scope, physics_read_mesh(call->scope, root),
                         &(BuildInputs){.common = &common});
    }
    if (call->settings && *call->settings)
        reject(call->scope, (Place){.file = call->path},
               "--set changes a case, and this is a mesh; leave it out");
    return mesh_file_read(call->scope, call->path, (Place){0});
}

static void mesh_info(void *argument)
{
    const Call *call = argument;
    (call->json ? describe_mesh_as_json : describe_mesh)(call->scope, mesh_of(call));
}

mc_status mc_mesh_info(const char *path, const char *const *settings, bool json,
                       const mc_listener *listener)
{
    return perform_alone(mesh_info, (Call){.path = path, .settings = settings, .json = json},
                         listener);
}

static void mesh_convert(void *argument)
{
    const Call *call = argument;
    struct stat earlier;
    bool replaces = stat(call->target, &earlier) == 0 && earlier.st_size > 0;
    MeshFile file = mesh_of(call);
    mesh_file_write(call->scope, file.mesh, call->target);
    if (file.unit)
        tell(call->scope, MC_NOTE, "%s keeps the coordinates in %s, so a case needs 'unit: %s'",
             call->target, file.unit, file.unit);
    if (replaces)
        tell(call->scope, MC_NOTE, "replaced the earlier %s", call->target);
}

static void mesh_convert_once(void *argument)
{
    comm_on_root(mesh_convert, argument);
}

mc_status mc_mesh_convert(const char *path, const char *const *settings, const char *target,
                          const mc_listener *listener)
{
    return perform_alone(mesh_convert_once,
                         (Call){.path = path, .target = target, .settings = settings}, listener);
}

static void models(void *argument)
{
    const Call *call = argument;
    describe_models(call->scope, call->path);
}

mc_status mc_models(const char *name, const mc_listener *listener)
{
    return perform_alone(models, (Call){.path = name}, listener);
}

static void samples(void *argument)
{
    const Call *call = argument;
    if (call->path)
        example_copy(call->scope, call->path, call->target);
    else
        examples_list(call->scope);
}

mc_status mc_samples(const char *name, const char *folder, const mc_listener *listener)
{
    return perform_alone(samples, (Call){.path = name, .target = folder}, listener);
}

static void schema(void *argument)
{
    Scope *scope = ((const Call *)argument)->scope;
    tell(scope, MC_TEXT, "%s", json_schema(scope, case_keys(scope), "a case for monocor"));
}

mc_status mc_schema(const mc_listener *listener)
{
    return perform_alone(schema, (Call){0}, listener);
}
