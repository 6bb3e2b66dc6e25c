/* For the tests that start from the text of a case. */
#ifndef TESTS_CASE_FIXTURE_H
#define TESTS_CASE_FIXTURE_H

#include "support.h"

#include "commands/case_file.h"
#include "io/output.h"
#include "simulation/simulation.h"

static inline const char *case_file(Scope *scope, const char *text)
{
    const char *path = scratch_path(scope, "case.yaml");
    output_write(scope, path, text);
    return path;
}

/* Of a case that has no fibre rule, as nothing is solved. */
static inline Problem *problem_of(Scope *scope, const YamlNode *root)
{
    PhysicsCase *source = NEW(scope, PhysicsCase, 1);
    *source = physics_read(scope, root);
    Physics *physics = physics_new(scope, source, (ParameterValues){0}, 0);
    physics_build(physics);
    physics_refine(physics);
    return physics->setup.problem;
}

/* On the tape, with one setting, which may be NULL. */
static inline Simulation *simulation_of(Scope *scope, const char *text, const char *setting)
{
    const YamlNode *root =
        case_load(scope, case_file(scope, text), (const char *[]){setting, NULL});
    return simulation_new(scope, case_read(scope, root),
                          (Variation){.tape = true, .exposed = true});
}

#endif
