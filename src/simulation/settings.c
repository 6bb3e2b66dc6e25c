#include "simulation/settings.h"

#include <math.h>
#include <string.h>

#include "base/comm.h"
#include "base/plugin.h"
#include "base/text.h"
#include "case/evaluate.h"

enum { MAX_SUBSTEPS = 100000, HIGHEST_ORDER = 5 };
static const double ADAPTIVE_TOLERANCE = 1e-5, STEP_TOLERANCE = 1e-8, STEADY_TOLERANCE = 1e-12;

const char *const method_names[] = {
    "steady", "adaptive", "backward-euler", "bdf2", "generalised-alpha", "segregated", NULL};
const char *const linear_names[] = {"auto", "klu", "umfpack", "fgmres", "petsc", NULL};

static void refuse_keys(const Setup *setup, const YamlNode *section, const char *const *keys,
                        const char *why)
{
    for (; *keys; keys++)
        if (yaml_child(section, *keys))
            reject(setup->scope, yaml_child(section, *keys)->key_place, "'%s' %s", *keys, why);
}

static double read_tolerance(const Setup *setup, const YamlNode *node, double min, double fallback)
{
    double tolerance = evaluate_positive(setup, node, fallback);
    if (node && (tolerance < min || tolerance > 0.1))
        reject(setup->scope, node->place, "the tolerance is %g; give one from %g to 0.1", tolerance,
               min);
    return tolerance;
}

static double read_interval(const Setup *setup, const YamlNode *node, double end)
{
    double interval = evaluate_positive(setup, node, 0);
    if (node && end / interval > MAX_STEPS)
        reject(setup->scope, node->place, "%g ms goes %.3g times into the run; give a longer time",
               interval, end / interval);
    return interval;
}

static void read_spans(const Setup *setup, const YamlNode *section, Timing *timing)
{
    const YamlNode *node =
        read_one_of(setup->scope, section, (const char *[]){"step", "steps", NULL}, true);
    if (node->kind == YAML_TEXT) {
        PUSH(setup->scope, timing->spans,
             (Span){timing->end, read_interval(setup, node, timing->end)});
        return;
    }
    double reached = 0;
    EACH (item, node->children) {
        const YamlNode *until = yaml_require(setup->scope, *item, "until");
        Span span = {evaluate_positive(setup, until, 0),
                     read_interval(setup, yaml_require(setup->scope, *item, "step"), timing->end)};
        if (span.until <= reached)
            reject(setup->scope, until->place, "%g ms is not after %g ms; list the spans in order",
                   span.until, reached);
        if (reached < timing->end * (1 - 1e-12))
            PUSH(setup->scope, timing->spans,
                 (Span){span.until < timing->end * (1 - 1e-12) ? span.until : timing->end,
                        span.step});
        reached = span.until;
    }
    if (reached < timing->end * (1 - 1e-12))
        reject(setup->scope, node->key_place,
               "the steps stop at %g ms; let the last span reach the end, %g ms", reached,
               timing->end);
}

static void read_step_control(const Setup *setup, const YamlNode *section, Timing *timing)
{
    const YamlNode *iterations = yaml_child(section, "iterations");
    if (!iterations) {
        refuse_keys(setup, section, (const char *[]){"greatest_step", NULL},
                    "has no effect on fixed steps; add 'iterations' to let them grow");
        return;
    }
    refuse_keys(setup, section, (const char *[]){"steps", NULL},
                "cannot stand with 'iterations'; give the first 'step'");
    timing->target_iterations = evaluate_integer(setup, iterations, 2, 20, 0);
    yaml_require(setup->scope, section, "least_step");
    yaml_require(setup->scope, section, "greatest_step");
    double step = evaluate_positive(setup, yaml_child(section, "step"), 0);
    if (step < timing->min_step || step > timing->max_step)
        reject(setup->scope, yaml_child(section, "step")->place,
               "the first step is %g ms; give one from least_step to greatest_step, %g to %g ms",
               step, timing->min_step, timing->max_step);
}

static double read_spectral_radius(const Setup *setup, const YamlNode *section, Method method)
{
    const YamlNode *node = yaml_child(section, "spectral_radius");
    double radius = evaluate_number(setup, node, 0.5);
    if (radius < 0 || radius > 1)
        reject(setup->scope, node->place, "the spectral radius is %g; give one from 0 to 1",
               radius);
    if (node && method != METHOD_GENERALISED_ALPHA)
        tell(setup->scope, MC_WARNING, "%s: 'spectral_radius' is only for generalised-alpha",
             place_text(setup->scope, node->key_place));
    return radius;
}

static void read_segregation(const Setup *setup, const YamlNode *section, Timing *timing)
{
    static const char *const stretches[] = {"implicit", "explicit", NULL};
    refuse_keys(setup, section, (const char *[]){"iterations", NULL},
                "cannot guide the segregated method, whose electrics take no Newton iterations; "
                "remove it, or use a monolithic method");
    timing->formula =
        (Method)read_choice(yaml_child(section, "mechanics"), method_names, METHOD_BACKWARD_EULER);
    timing->lagged = read_choice(yaml_child(section, "stretch"), stretches, 0) == 1;
    timing->substeps = evaluate_integer(setup, yaml_child(section, "substeps"), 1, MAX_SUBSTEPS, 1);
    const YamlNode *theta = yaml_child(section, "theta");
    timing->theta = evaluate_number(setup, theta, 1);
    if (timing->theta < 0.5 || timing->theta > 1)
        reject(setup->scope, theta->place,
               "theta is %g; give one from 0.5 (Crank-Nicolson) to 1 (backward Euler), with which "
               "diffusion is stable at any step",
               timing->theta);
}

static Timing read_timing(const Setup *setup, const YamlNode *section)
{
    Timing timing = {.method = METHOD_STEADY, .substeps = 1};
    if (!section)
        return timing;
    timing.method =
        (Method)read_choice(yaml_child(section, "method"), method_names, METHOD_ADAPTIVE);
    timing.formula = timing.method;
    timing.end = evaluate_positive(setup, yaml_require(setup->scope, section, "end"), 0);
    timing.min_step = read_interval(setup, yaml_child(section, "least_step"), timing.end);
    timing.max_step = read_interval(setup, yaml_child(section, "greatest_step"), timing.end);
    timing.tolerance =
        read_tolerance(setup, yaml_child(section, "tolerance"), 1e-13, ADAPTIVE_TOLERANCE);
    timing.max_order = evaluate_integer(setup, yaml_child(section, "greatest_order"), 1,
                                        HIGHEST_ORDER, HIGHEST_ORDER);
    if (timing.method == METHOD_SEGREGATED)
        read_segregation(setup, section, &timing);
    if (timing.method != METHOD_ADAPTIVE) {
        timing.spectral_radius = read_spectral_radius(setup, section, timing.formula);
        read_spans(setup, section, &timing);
        read_step_control(setup, section, &timing);
    }
    return timing;
}

static void warn_of_keys(const Setup *setup, const YamlNode *section, const char *const *keys,
                         Method method)
{
    for (; *keys; keys++)
        if (yaml_child(section, *keys))
            tell(setup->scope, MC_WARNING, "%s: '%s' has no effect with the %s method",
                 place_text(setup->scope, yaml_child(section, *keys)->key_place), *keys,
                 method_names[method]);
}

/* A key of another method is kept, so that --set can switch the method. */
static void warn_of_idle_keys(const Setup *setup, const YamlNode *section, Method method)
{
    static const char *const fixed[] = {"step", "steps", "least_step", "iterations", NULL};
    static const char *const adaptive[] = {"tolerance", "greatest_order", NULL};
    static const char *const segregated[] = {"substeps", "theta", "stretch", "mechanics", NULL};
    warn_of_keys(setup, section, method == METHOD_ADAPTIVE ? fixed : adaptive, method);
    if (method != METHOD_SEGREGATED)
        warn_of_keys(setup, section, segregated, method);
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

static LinearChoice read_linear(const Setup *setup)
{
    const YamlNode *method = yaml_find(setup->root, "solver.linear");
    const YamlNode *options = yaml_find(setup->root, "solver.petsc");
    LinearChoice choice = {.method = (LinearMethod)read_choice(method, linear_names, 0)};
    if (!method && yaml_count(options))
        choice.method = LINEAR_PETSC;
    if (choice.method == LINEAR_PETSC && !plugin_is_built())
        reject(setup->scope, (method ? method : options)->place,
               "this monocor was built without PETSc; choose another solver.linear, or install "
               "PETSc, MPI and METIS and build it again");
    for (int i = 0; i < yaml_count(options); i++)
        PUSH(setup->scope, choice.options,
             read_petsc_options(setup->scope, options->children.items[i]));
    if (yaml_count(options) && choice.method != LINEAR_PETSC && choice.method != LINEAR_AUTO &&
        comm_size() == 1)
        tell(setup->scope, MC_WARNING, "%s: 'petsc' has no effect unless PETSc solves",
             place_text(setup->scope, options->key_place));
    return choice;
}

Settings settings_read(const Setup *setup)
{
    static const char *const kernel_names[] = {"auto", "native", "tape", NULL};
    const YamlNode *root = setup->root, *time = yaml_child(root, "time");
    Settings settings = {.timing = read_timing(setup, time)};
    warn_of_idle_keys(setup, time, settings.timing.method);
    settings.linear = read_linear(setup);
    settings.kernels =
        (KernelChoice)read_choice(yaml_find(root, "solver.kernels"), kernel_names, 0);
    bool exacting = !time || yaml_child(root, "exact") || yaml_child(root, "reference");
    settings.tolerance = read_tolerance(setup, yaml_find(root, "solver.tolerance"), 1e-14,
                                        exacting ? STEADY_TOLERANCE : STEP_TOLERANCE);
    settings.rows_every =
        read_interval(setup, yaml_find(root, "output.every"), settings.timing.end);
    settings.fields_every =
        read_interval(setup, yaml_find(root, "output.fields_every"), settings.timing.end);
    settings.checkpoint_every =
        read_interval(setup, yaml_find(root, "output.checkpoint_every"), settings.timing.end);
    return settings;
}
