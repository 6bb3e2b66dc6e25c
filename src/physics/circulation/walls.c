/* The cavities of the circulation: their walls in the solid, and the sizes at which they start. */
#include <math.h>

#include "base/text.h"
#include "case/evaluate.h"
#include "physics/circulation/circuit.h"
#include "physics/circulation/form.h"
#include "physics/mechanics/equilibrium.h"

/* As a fraction of the volume of a cube that has the wall's area on one side. */
static const double MIN_VOLUME = 1e-9;
/* As a fraction of the unloaded volume. */
static const double TYPICAL_VOLUME = 0.1;

/* Measures the chamber's start in a state of the solid, or in its reference shape if that has no y.
 */
static void measure_start(Scope *scope, Chamber *chamber, const Cavity *cavity, SteadyState solid)
{
    Scope *temporary = scope_child(scope);
    const double *zero = NEW(temporary, double, solid.dofmap->size);
    CavitySize size = cavity_measure(cavity_meter(temporary, solid.dofmap, cavity),
                                     (State){.y = solid.y ? solid.y : zero, .rate = zero});
    chamber->start.volume = size.volume;
    chamber->start.area = size.area;
    for (int k = 0; k < cavity->openings.count; k++)
        chamber->start.centres[k] = size.centres[k];
    scope_free(temporary);
}

static void require_enclosure(const Setup *setup, const Chamber *chamber, CavitySize size)
{
    const CavityCase *source = &chamber->source->cavity;
    int dimension = setup->problem->mesh->dimension;
    double min = MIN_VOLUME * pow(size.area, dimension / fmax(dimension - 1, 1));
    if (size.volume > min)
        return;
    if (size.volume < -min)
        reject(setup->scope, source->at->place,
               "the wall of '%s' faces away from what it encloses, which has the volume %.6g; name "
               "the inner surface%s",
               chamber->name, size.volume, source->about ? ", or move 'about'" : "");
    reject(setup->scope, source->at->place,
           "the wall of '%s' encloses no volume; name a hollow surface, or give a point off it "
           "under 'about'",
           chamber->name);
}

static void require_separate_walls(const Setup *setup, const Circulation *circulation)
{
    Scope *scope = scope_child(setup->scope);
    size_t sides = (size_t)setup->problem->mesh->cells.count * MAX_SIDES;
    const char **owners = NEW(scope, const char *, sides);
    EACH (chamber, circulation->chambers) {
        if (!chamber->cavity)
            continue;
        EACH (face, chamber->cavity->wall.faces) {
            const char **owner = &owners[(size_t)face->cell * MAX_SIDES + (size_t)face->side];
            if (*owner)
                reject(scope, chamber->source->cavity.at->place,
                       "the wall of '%s' is in part that of '%s'; give each cavity its own",
                       chamber->name, *owner);
            *owner = chamber->name;
        }
    }
    scope_free(scope);
}

/* The case's own initial volume, or NULL. */
static const Input *given_volume(const Setup *setup, const Chamber *chamber)
{
    return input_named(setup->common->initial.entries, chamber->volume->name);
}

/* In a manufactured solution any exact value serves, as a centre is only a means to the volume. */
static void declare_centre(const Setup *setup, const Circulation *circulation, Chamber *chamber,
                           int opening)
{
    Value start = point_value(setup->graph, chamber->start.centres[opening]);
    Field *centre = problem_field(
        setup->problem,
        (Field){.name = text_format(setup->scope, opening ? "%s.centre %d" : "%s.centre",
                                    chamber->name, opening + 1),
                .unit = "mm",
                .kind = FIELD_SCALAR,
                .type = VECTOR,
                .block = circulation->block,
                .typical = 10 * chamber->cavity->displacement->typical,
                .optional = true,
                .exact = scope_copy(setup->scope, &start, 1, sizeof start)});
    centre->initial = start;
    PUSH(setup->scope, chamber->centres, centre);
}

/* The solid's static problem takes the pressure at rest, so that must rise with the load. */
static void set_initial_pressure(const Setup *setup, const Chamber *chamber)
{
    const CircuitChamberCase *source = chamber->source;
    const Input *rival = given_volume(setup, chamber);
    if (source->preload && rival)
        reject(setup->scope, rival->key_place,
               "this and the 'preload' both say how full '%s' starts; keep one", chamber->name);
    Value preload =
        value_scalar(expr_constant(setup->graph, evaluate_number(setup, source->preload, 0)));
    chamber->pressure->initial = preload;
    chamber->pressure->resting = setup_load(setup, preload);
}

static void add_cavity(const Setup *setup, const Circulation *circulation, Chamber *chamber)
{
    *chamber->cavity =
        cavity_new(setup, &chamber->source->cavity, circulation->mechanics->displacement);
    int openings = chamber->cavity->openings.count;
    chamber->start.centres = NEW(setup->scope, Point, openings);
    Scope *scope = scope_child(setup->scope);
    measure_start(scope, chamber, chamber->cavity,
                  (SteadyState){.dofmap = dofmap_new(scope, setup->problem)});
    scope_free(scope);
    require_enclosure(setup, chamber, chamber->start);
    for (int opening = 0; opening < openings; opening++)
        declare_centre(setup, circulation, chamber, opening);
    Value unloaded = value_scalar(expr_constant(setup->graph, chamber->start.volume));
    chamber->volume->initial = chamber->volume->resting = unloaded;
    chamber->volume->typical = TYPICAL_VOLUME * chamber->start.volume;
    set_initial_pressure(setup, chamber);
    cavity_add_pressure_load(setup, circulation, chamber);
}

void circulation_add_loads(const Setup *setup, Circulation *circulation)
{
    EACH (chamber, circulation->chambers)
        if (chamber->cavity)
            add_cavity(setup, circulation, chamber);
    require_separate_walls(setup, circulation);
}

/* The preloaded shape is solved for after the build, so its measures enter the problem as
 * parameters. Returns the volume. */
static Expr start_preloaded(const Setup *setup, const Chamber *chamber)
{
    Problem *problem = setup->problem;
    const char *name = text_format(setup->scope, "the preloaded size of %s", chamber->name);
    Expr volume = problem_parameter(problem, name, &chamber->start.volume);
    if (!given_volume(setup, chamber))
        chamber->volume->initial = value_scalar(volume);
    for (int k = 0; k < chamber->centres.count; k++)
        for (int axis = 0; axis < problem->mesh->dimension; axis++)
            chamber->centres.items[k]->initial.at[axis] =
                problem_parameter(problem, name, &chamber->start.centres[k].at[axis]);
    return volume;
}

void circuit_add_walls(const Setup *setup, const Circulation *circulation)
{
    EACH (equation, circulation->equations) {
        const Chamber *chamber = equation->wall_of;
        if (!chamber)
            continue;
        Expr enclosed = chamber->volume->resting.at[0];
        if (equilibrium_is_preload(circulation->mechanics->equilibrium))
            enclosed = start_preloaded(setup, chamber);
        equation->initial_residual =
            expr_subtract(setup->graph, chamber->volume->initial.at[0], enclosed);
        cavity_add_volume_equation(setup, circulation, equation);
    }
}

void circulation_take_preload(const Setup *setup, Circulation *circulation, SteadyState solid)
{
    EACH (chamber, circulation->chambers) {
        if (!chamber->cavity)
            continue;
        Cavity cavity = *chamber->cavity;
        cavity.displacement = subproblem_field(solid.dofmap->problem, cavity.displacement);
        measure_start(setup->scope, chamber, &cavity, solid);
    }
}
