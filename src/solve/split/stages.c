#include "solve/split/stages.h"

#include "base/comm.h"
#include "fem/operator/rush_larsen.h"
#include "solve/split/theta.h"
#include "solve/time/implicit.h"

typedef struct {
    Scheme scheme;
    Solver *whole;
    RushLarsen *rush_larsen;
    double *y;
    const double *rate;
} ExplicitStage;

static bool solve_explicit(Scheme *scheme, Step step)
{
    ExplicitStage *stage = (ExplicitStage *)scheme;
    Instant instant = step_instant(step, 1 / step.length);
    int undefined = rush_larsen_step(stage->rush_larsen, instant, stage->y, stage->rate);
    if (!comm_any(undefined >= 0))
        return true;
    solver_note_undefined(stage->whole, (State){instant, stage->y, stage->rate});
    scheme->suspect = ELSEWHERE;
    if (undefined >= 0) {
        stage->whole->trouble.residual[undefined] = NAN;
        scheme->suspect = undefined;
    }
    return false;
}

static Scheme *explicit_stage(Scope *scope, Solver *whole, RushLarsen *rush_larsen, double *y,
                              const double *rate)
{
    ExplicitStage *stage = NEW(scope, ExplicitStage, 1);
    *stage = (ExplicitStage){.scheme = {.solve = solve_explicit, .order = 1},
                             .whole = whole,
                             .rush_larsen = rush_larsen,
                             .y = y,
                             .rate = rate};
    return &stage->scheme;
}

/* The implicit scheme of a subsystem, which has its own vectors. */
typedef struct {
    Scheme scheme;
    Subsystem *subsystem;
    Scheme *inner;
    double *y; /* where that leaves its solution */
} ImplicitStage;

static bool solve_implicit(Scheme *scheme, Step step)
{
    ImplicitStage *stage = (ImplicitStage *)scheme;
    bool solved = stage->inner->solve(stage->inner, step);
    scheme->order = stage->inner->order;
    subsystem_report(stage->subsystem);
    if (solved)
        subsystem_scatter(stage->subsystem, stage->y);
    else
        scheme->suspect = subsystem_blame(stage->subsystem, stage->inner->suspect);
    return solved;
}

static void accept_implicit(Scheme *scheme, Step step)
{
    Scheme *inner = ((ImplicitStage *)scheme)->inner;
    inner->accept(inner, step);
}

static void serialise_implicit(Scheme *scheme, double now, Archive *archive)
{
    ImplicitStage *stage = (ImplicitStage *)scheme;
    Archive own = *archive;
    own.dofmap = stage->subsystem->solver->system->dofmap;
    stage->inner->serialise(stage->inner, now, &own);
}

static Scheme *implicit_stage(Scope *scope, Subsystem *subsystem, const Timing *timing)
{
    Solver *solver = subsystem->solver;
    double *y = NEW(scope, double, solver->system->dofmap->size);
    subsystem_gather(subsystem, y);
    ImplicitStage *stage = NEW(scope, ImplicitStage, 1);
    *stage = (ImplicitStage){
        .scheme = {.solve = solve_implicit,
                   .accept = accept_implicit,
                   .serialise = serialise_implicit},
        .subsystem = subsystem,
        .inner = implicit_scheme(scope, solver, newton_new(scope, solver), timing, y),
        .y = y};
    return &stage->scheme;
}

Scheme *stage_scheme(Scope *scope, Solver *solver, const Timing *timing, const Splitting *splitting,
                     const StageFields *stage, double *y, const double *rate)
{
    StageMethod method = stage->stage.method;
    if (method == STAGE_EXPLICIT) {
        RushLarsen *rush_larsen = rush_larsen_new(scope, solver->system, stage->fields,
                                                  splitting->in_substeps, stage->stage.gates_first);
        return explicit_stage(scope, solver, rush_larsen, y, rate);
    }
    bool with_requirements = !stage->stage.in_substeps;
    Subsystem *subsystem = subsystem_new(scope, solver, stage->fields, with_requirements, y, rate);
    if (method == STAGE_IMPLICIT)
        return implicit_stage(scope, subsystem, timing);
    double theta = method == STAGE_THETA ? timing->theta : 1;
    return theta_scheme(scope, subsystem, theta, splitting->in_substeps);
}
