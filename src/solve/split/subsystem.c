#include "solve/split/subsystem.h"

#include <string.h>

Part *part_new(Scope *scope, Solver *whole, FieldList fields, bool guarded, double *whole_y,
               const double *whole_rate)
{
    Problem *problem = problem_part(whole->system->problem, fields);
    if (!guarded)
        problem->conditions.count = 0;
    System *system = system_new(scope, layout_of_part(scope, whole->system->layout, problem),
                                whole->system->native ? KERNELS_AUTO : KERNELS_TAPE);
    system_hold(system, whole_y, whole_rate);
    Solver *solver = solver_new(scope, system, linear_choice(whole->linear), whole->tolerance);
    return scope_copy(scope, &(Part){whole, solver, whole_y, whole_rate}, 1, sizeof(Part));
}

static int first_in_whole(const Part *part, const Space *space)
{
    return layout_space(part->whole->system->layout, space->field)->first;
}

void part_take(const Part *part, double *y)
{
    EACH (space, part->solver->system->layout->spaces)
        memcpy(y + space->first, part->whole_y + first_in_whole(part, space),
               sizeof(double) * (size_t)space->count);
}

static void copy_to_whole(const Part *part, const double *own, double *whole)
{
    EACH (space, part->solver->system->layout->spaces)
        memcpy(whole + first_in_whole(part, space), own + space->first,
               sizeof(double) * (size_t)space->count);
}

void part_give(const Part *part, const double *y)
{
    copy_to_whole(part, y, part->whole_y);
}

/* The norms of a step are those of the last part that has any. */
void part_report(const Part *part)
{
    Solver *whole = part->whole, *own = part->solver;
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

int part_blame(const Part *part, int suspect)
{
    Solver *whole = part->whole;
    const Solver *own = part->solver;
    solver_note_undefined(whole, (State){own->trouble.instant, part->whole_y, part->whole_rate});
    copy_to_whole(part, own->trouble.y, whole->trouble.y);
    copy_to_whole(part, own->trouble.rate, whole->trouble.rate);
    copy_to_whole(part, own->trouble.residual, whole->trouble.residual);
    whole->trouble.not_finite = own->trouble.not_finite;
    whole->trouble.singular = own->trouble.singular;
    if (suspect == ELSEWHERE)
        return suspect;
    const Space *space = layout_space_of(own->system->layout, suspect);
    return first_in_whole(part, space) + suspect - space->first;
}
