#include "simulation/settings.h"

#include <string.h>

#include "base/comm.h"
#include "base/plugin.h"
#include "base/text.h"
#include "case/reader.h"

const char *const method_names[] = {
    "steady", "adaptive", "backward-euler", "bdf2", "generalised-alpha", "segregated", NULL};
const char *const linear_names[] = {"auto", "klu", "umfpack", "fgmres", "petsc", NULL};

static void refuse(Scope *scope, const Input *input, const char *why)
{
    if (input)
        reject(scope, input->key_place, "'%s' %s", input->key, why);
}

static void read_steps(Scope *scope, TimeCase *time)
{
    read_one_of(scope, time->section, (const char *[]){"step", "steps", NULL}, true);
    time->step = read_key(time->section, "step");
    time->steps = read_key(time->section, "steps");
    InputList spans = read_items(scope, time->steps);
    EACH (span, spans) {
        const Input *until = read_required(scope, *span, "until");
        PUSH(scope, time->spans, (SpanCase){until, read_required(scope, *span, "step")});
    }
}

static void read_step_control(Scope *scope, TimeCase *time)
{
    time->iterations = read_key(time->section, "iterations");
    if (!time->iterations) {
        refuse(scope, time->max_step,
               "has no effect on fixed steps; add 'iterations' to let them grow");
        return;
    }
    refuse(scope, time->steps, "cannot stand with 'iterations'; give the first 'step'");
    read_required(scope, time->section, "least_step");
    read_required(scope, time->section, "greatest_step");
}

static void read_segregation(Scope *scope, TimeCase *time)
{
    static const char *const stretches[] = {"implicit", "explicit", NULL};
    const YamlNode *section = time->section;
    refuse(scope, read_key(section, "iterations"),
           "cannot guide the segregated method, whose electrics take no Newton iterations; "
           "remove it, or use a monolithic method");
    time->formula =
        (Method)read_choice(read_key(section, "mechanics"), method_names, METHOD_BACKWARD_EULER);
    time->lagged = read_choice(read_key(section, "stretch"), stretches, 0) == 1;
    time->substeps = read_key(section, "substeps");
    time->theta = read_key(section, "theta");
}

static void warn_of_keys(Scope *scope, const TimeCase *time, const char *const *keys)
{
    for (; *keys; keys++) {
        const Input *idle = read_key(time->section, *keys);
        if (idle)
            tell(scope, MC_WARNING, "%s: '%s' has no effect with the %s method",
                 place_text(scope, idle->key_place), *keys, method_names[time->method]);
    }
}

/* A key of another method is kept, so that --set can switch the method. */
static void warn_of_idle_keys(Scope *scope, const TimeCase *time)
{
    static const char *const fixed[] = {"step", "steps", "least_step", "iterations", NULL};
    static const char *const adaptive[] = {"tolerance", "greatest_order", NULL};
    static const char *const segregated[] = {"substeps", "theta", "stretch", "mechanics", NULL};
    if (time->spectral_radius && time->formula != METHOD_GENERALISED_ALPHA)
        tell(scope, MC_WARNING, "%s: 'spectral_radius' is only for generalised-alpha",
             place_text(scope, time->spectral_radius->key_place));
    warn_of_keys(scope, time, time->method == METHOD_ADAPTIVE ? fixed : adaptive);
    if (time->method != METHOD_SEGREGATED)
        warn_of_keys(scope, time, segregated);
}

static TimeCase read_time(Scope *scope, const YamlNode *section)
{
    if (!section)
        return (TimeCase){.method = METHOD_STEADY};
    Method method = (Method)read_choice(read_key(section, "method"), method_names, METHOD_ADAPTIVE);
    TimeCase time = {.section = section,
                     .method = method,
                     .formula = method,
                     .tolerance = read_key(section, "tolerance"),
                     .max_order = read_key(section, "greatest_order"),
                     .min_step = read_key(section, "least_step"),
                     .max_step = read_key(section, "greatest_step")};
    if (method == METHOD_SEGREGATED)
        read_segregation(scope, &time);
    if (method != METHOD_ADAPTIVE) {
        time.spectral_radius = read_key(section, "spectral_radius");
        read_steps(scope, &time);
        read_step_control(scope, &time);
    }
    warn_of_idle_keys(scope, &time);
    return time;
}

/* Some options name files or libraries, and a case is not to be trusted with those. */
static PetscOptions read_petsc_options(Scope *scope, const YamlNode *node)
{
    static const char allowed[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"
                                  "_+-., ";
    char *text = text_format(scope, "%s", node->text);
    for (char *blank; (blank = strpbrk(text, "\t\n"));)
        *blank = ' ';
    if (text[strspn(text, " ")] != '-')
        reject(scope, node->place, "these are no options; write them as in '-pc_type gamg'");
    if (text[strspn(text, allowed)] || strcasestr(text, "file") || strcasestr(text, "socket") ||
        strcasestr(text, "binary") || strcasestr(text, "dump") || strcasestr(text, "prefix_p"))
        reject(scope, node->place,
               "options in a case may have only words and numbers, and use no files; give others "
               "in the variable PETSC_OPTIONS");
    return (PetscOptions){node->key, text, node->place};
}

static LinearChoice read_linear(Scope *scope, const YamlNode *solver)
{
    const Input *method = read_key(solver, "linear"), *petsc = read_key(solver, "petsc");
    InputList blocks = read_items(scope, petsc);
    LinearMethod usual = blocks.count ? LINEAR_PETSC : LINEAR_AUTO;
    LinearChoice choice = {.method = (LinearMethod)read_choice(method, linear_names, (int)usual)};
    if (choice.method == LINEAR_PETSC && !plugin_is_built())
        reject(scope, (method ? method : petsc)->place,
               "this monocor was built without PETSc; choose another solver.linear, or install "
               "PETSc, MPI and METIS and build it again");
    EACH (block, blocks)
        PUSH(scope, choice.options, read_petsc_options(scope, *block));
    bool may_use_petsc =
        choice.method == LINEAR_PETSC || choice.method == LINEAR_AUTO || comm_size() > 1;
    if (blocks.count && !may_use_petsc)
        tell(scope, MC_WARNING, "%s: 'petsc' has no effect unless PETSc solves",
             place_text(scope, petsc->key_place));
    return choice;
}

SettingsCase settings_read(Scope *scope, const YamlNode *root)
{
    static const char *const kernel_names[] = {"auto", "native", "tape", NULL};
    const YamlNode *solver = read_key(root, "solver");
    SettingsCase settings = {.time = read_time(scope, read_key(root, "time"))};
    settings.linear = read_linear(scope, solver);
    settings.kernels =
        (KernelChoice)read_choice(read_key(solver, "kernels"), kernel_names, KERNELS_AUTO);
    settings.tolerance = read_key(solver, "tolerance");
    return settings;
}
