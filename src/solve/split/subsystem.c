#include "solve/split/subsystem.h"

#include <string.h>

Subsystem *subsystem_new(Scope *scope, Solver *whole, FieldList fields, bool with_requirements,
                         double *whole_y, const double *whole_rate)
{
    Problem *problem = problem_subproblem(whole->system->problem, fields, OTHERS_FROZEN);
    if (!with_requirements)
        problem->requirements.count = 0;
    System *system = system_of_subproblem(scope, whole->system, problem);
    system_freeze(system, whole_y, whole_rate);
    Solver *solver = solver_new(scope, system, linear_choice(whole->linear), whole->tolerance);
    Subsystem *subsystem = NEW(scope, Subsystem, 1);
    *subsystem =
        (Subsystem){.whole = whole, .solver = solver, .whole_y = whole_y, .whole_rate = whole_rate};
    return subsystem;
}

static int first_in_whole(const Subsystem *subsystem, const Space *space)
{
    return dofmap_space(subsystem->whole->system->dofmap, space->field)->first;
}

void subsystem_gather(const Subsystem *subsystem, double *y)
{
    EACH (space, subsystem->solver->system->dofmap->spaces)
        memcpy(y + space->first, subsystem->whole_y + first_in_whole(subsystem, space),
               sizeof(double) * (size_t)space->count);
}

static void copy_to_whole(const Subsystem *subsystem, const double *own, double *whole)
{
    EACH (space, subsystem->solver->system->dofmap->spaces)
        memcpy(whole + first_in_whole(subsystem, space), own + space->first,
               sizeof(double) * (size_t)space->count);
}

void subsystem_scatter(const Subsystem *subsystem, const double *y)
{
    copy_to_whole(subsystem, y, subsystem->whole_y);
}

/* The norms of a step are those of the last subsystem that has any. */
void subsystem_report(const Subsystem *subsystem)
{
    Solver *whole = subsystem->whole, *own = subsystem->solver;
    int iterations = whole->record.newton_iterations + own->record.newton_iterations;
    whole->newton_iterations += own->record.newton_iterations;
    if (own->record.norm_count)
        whole->record = own->record;
    whole->record.newton_iterations = iterations;
    own->record = (StepRecord){0};
    linear_move_counts(own->linear, whole->linear);
    for (Phase phase = 0; phase < PHASE_COUNT; phase++) {
        whole->system->seconds[phase] += own->system->seconds[phase];
        own->system->seconds[phase] = 0;
    }
}

int subsystem_blame(const Subsystem *subsystem, int suspect)
{
    Solver *whole = subsystem->whole;
    const Solver *own = subsystem->solver;
    solver_note_undefined(whole,
                          (State){own->trouble.instant, subsystem->whole_y, subsystem->whole_rate});
    copy_to_whole(subsystem, own->trouble.y, whole->trouble.y);
    copy_to_whole(subsystem, own->trouble.rate, whole->trouble.rate);
    copy_to_whole(subsystem, own->trouble.residual, whole->trouble.residual);
    whole->trouble.not_finite = own->trouble.not_finite;
    whole->trouble.singular = own->trouble.singular;
    if (suspect == ELSEWHERE)
        return suspect;
    const Space *space = dofmap_space_of(own->system->dofmap, suspect);
    return first_in_whole(subsystem, space) + suspect - space->first;
}
