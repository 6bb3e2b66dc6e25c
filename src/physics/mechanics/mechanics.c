#include "physics/mechanics/mechanics.h"

#include <math.h>

#include "base/text.h"
#include "case/evaluate.h"
#include "physics/mechanics/advice.h"
#include "physics/mechanics/boundary.h"
#include "physics/mechanics/dynamics.h"
#include "physics/mechanics/equilibrium.h"
#include "physics/mechanics/form.h"
#include "physics/mechanics/kinematics.h"
#include "physics/mechanics/outputs.h"
#include "physics/mechanics/pressure.h"

/* A typical displacement, as a fraction of the body's size. */
static const double TYPICAL_STRAIN = 0.01;

static void warn_of_idle_keys(Scope *scope, const MechanicsCase *source)
{
    if (source->stabilisation && source->formulation != THREE_FIELD)
        tell(scope, MC_WARNING, "%s: 'stabilisation' has no effect; it is for three-field",
             place_text(scope, source->stabilisation->key_place));
    if (source->augmentation && source->formulation != TAYLOR_HOOD)
        tell(scope, MC_WARNING, "%s: 'augmentation' has no effect; it is for taylor-hood",
             place_text(scope, source->augmentation->key_place));
}

static int displacement_degree(const Setup *setup, const MechanicsCase *source)
{
    bool quadratic = source->formulation == TAYLOR_HOOD;
    int fallback = quadratic ? 2 : setup->problem->mesh->degree;
    int degree = evaluate_integer(setup, source->degree, 1, 2, fallback);
    if (quadratic && degree != 2)
        reject(setup->scope, source->degree->place,
               "taylor-hood has a quadratic displacement; use degree 2, or the three-field "
               "formulation");
    return degree;
}

static bool has_only_simplices(const Mesh *mesh, CellSet cells)
{
    for (int cell = 0; cell < mesh->cells.count; cell++)
        if (cells_have(cells, cell) && !shape_is_simplex(mesh->cells.items[cell].shape))
            return false;
    return true;
}

static void declare_fields(const Setup *setup, Mechanics *mechanics, int degree)
{
    const MechanicsCase *source = mechanics->source;
    const Mesh *mesh = setup->problem->mesh;
    Place place = source->section->place;
    Field field = {.name = "displacement",
                   .unit = "mm",
                   .type = VECTOR,
                   .degree = degree,
                   .cells = mechanics->cells,
                   .block = problem_block(setup->problem, "mechanics"),
                   .typical = TYPICAL_STRAIN * mesh_size(mesh),
                   .diagonal = DIAGONAL_DEFINITE,
                   .rigid_modes = true};
    mechanics->displacement = setup_field(setup, field, degree + 1, place);
    if (source->formulation == DISPLACEMENT_ONLY)
        return;
    field.name = "pressure";
    field.unit = "kPa";
    field.kind = source->formulation == TAYLOR_HOOD ? FIELD_CONTINUOUS : FIELD_DISCONTINUOUS;
    field.type = SCALAR;
    field.degree = degree - 1;
    field.diagonal = DIAGONAL_MULTIPLIER;
    field.rigid_modes = false;
    mechanics->pressure = setup_field(setup, field, degree, place);
    if (source->formulation == TAYLOR_HOOD)
        return;
    /* On quadrilaterals and hexahedra a stress of lower degree would let them hourglass. */
    field.name = "stress";
    field.kind = has_only_simplices(mesh, mechanics->cells) ? FIELD_PROJECTED : FIELD_POINTWISE;
    field.type = TENSOR;
    mechanics->stress = setup_field(setup, field, degree, place);
}

static void declare_contraction(const Setup *setup, Mechanics *mechanics)
{
    const MechanicsCase *source = mechanics->source;
    SplitStage *stage =
        problem_stage(setup->problem, (SplitStage){.method = STAGE_EXPLICIT,
                                                   .in_substeps = true,
                                                   .lags_on_request = true,
                                                   .monitored = mechanics->displacement,
                                                   .advice = "set time.stretch to implicit"});
    mechanics->tension = active_declare(setup, source->tension, mechanics->displacement, stage);
    mechanics->shortening =
        active_declare(setup, source->shortening, mechanics->displacement, stage);
}

Mechanics *mechanics_declare(const Setup *setup, const MechanicsCase *source,
                             SolidSurroundings surroundings)
{
    if (!source) {
        kinematics_bind(setup->physics, formula(setup->coordinates, "I"));
        return NULL;
    }
    Mechanics *mechanics = NEW(setup->scope, Mechanics, 1);
    mechanics->source = source;
    mechanics->cells = source->in ? select_cells(setup, source->in) : surroundings.default_cells;
    mechanics->material = material_declare(setup, source, mechanics->cells);
    warn_of_idle_keys(setup->scope, source);
    problem_block(setup->problem, "tension"); /* it drives the solid, so it is solved first */
    declare_fields(setup, mechanics, displacement_degree(setup, source));
    kinematics_bind(setup->physics, formula(setup->physics, "I + grad(displacement)"));
    dynamics_declare(setup, mechanics, surroundings.beside_fluid ? "solid_velocity" : "velocity");
    declare_contraction(setup, mechanics);
    mechanics->equilibrium = equilibrium_declare(setup, source, surroundings.cavity_preload);
    names_bind(setup->physics, "prestress", equilibrium_prestress(mechanics->equilibrium));
    return mechanics;
}

static SolidLaws evaluate_laws(const Setup *setup, Mechanics *mechanics)
{
    SolidLaws laws = {.mechanics = mechanics,
                      .prestress = equilibrium_prestress(mechanics->equilibrium)};
    laws.passive = material_response(setup, &mechanics->material,
                                     active_strain_inverse(setup, mechanics->shortening));
    laws.active_stress = active_stress(setup, mechanics->tension);
    laws.viscous_stress = dynamics_viscous_stress(setup, mechanics);
    return laws;
}

static double typical_stress(const Mechanics *mechanics)
{
    double typical = mechanics->tension ? mechanics->tension->typical : 0;
    EACH (law, mechanics->material.laws)
        typical = fmax(typical, law->max_shear);
    return typical;
}

/* The equations of the pressure and of the stress, where those are fields. */
static void add_mixed_terms(const Setup *setup, SolidLaws *laws)
{
    const Mechanics *mechanics = laws->mechanics;
    mechanics->pressure->typical = typical_stress(mechanics);
    pressure_start(setup, laws);
    solid_add_volume_constraint(setup, laws);
    if (!mechanics->stress)
        return;
    /* The pressure truly jumps between materials, so each is stabilised by itself. */
    EACH (law, mechanics->material.laws)
        solid_add_stabilisation(setup, mechanics, law->cells,
                                pressure_stabilisation(setup, mechanics, law));
    Value exact = solid_kirchhoff_stress(setup, laws);
    mechanics->stress->exact = scope_copy(setup->scope, &exact, 1, sizeof exact);
    mechanics->stress->typical = typical_stress(mechanics);
    solid_add_stress_equation(setup, laws);
}

static Value body_force_of(const Setup *setup, const MechanicsCase *source)
{
    const Input *given = source->body_force;
    if (!given)
        return (Value){.type = VECTOR};
    return setup_load(setup, evaluate_value(setup, setup->coupled, given, VECTOR));
}

static void require_no_inversion(const Setup *setup, const Mechanics *mechanics)
{
    const MechanicsCase *source = mechanics->source;
    setup_requirement(setup, (Requirement){.kind = REQUIREMENT_FATAL,
                                           .cells = mechanics->cells,
                                           .holds = formula(setup->physics, "J > 0").at[0],
                                           .complaint = "the body turns inside out (J <= 0)",
                                           .advice = advice_on_inversion(setup, mechanics),
                                           .place = source->section->place});
    const Input *exact = input_named(setup->common->exact.entries, mechanics->displacement->name);
    if (!exact)
        return;
    Names *names =
        with(setup->coordinates, "u", evaluate_value(setup, setup->given, exact, VECTOR));
    setup_requirement(
        setup,
        (Requirement){.kind = REQUIREMENT_OF_INPUT,
                      .cells = mechanics->cells,
                      .holds = formula(names, "det(I + grad(u)) > 0").at[0],
                      .complaint = "the exact displacement turns the body inside out (J <= 0)",
                      .advice = "use a smaller amplitude",
                      .place = exact->place});
}

/* Without inertia, the supports must prevent every rigid motion. If they also fix the volume of an
 * incompressible body, nothing but its mean decides the level of the pressure. */
static void remove_null_spaces(const Setup *setup, const SolidLaws *laws, const Supports *supports)
{
    const Mechanics *mechanics = laws->mechanics;
    Place place = mechanics->source->boundary_place;
    if (!mechanics->velocity || mechanics->equilibrium)
        supports_require_no_drift(setup, supports, place,
                                  "hold it under 'boundary' with a displacement or a spring");
    if (mechanics->material.constrained)
        supports_constrain_mean_pressure(setup, supports, mechanics->pressure,
                                         mechanics->material.incompressible, true, place);
    EACH (mean, setup->problem->mean_constraints)
        if (mean->field == mechanics->pressure && laws->pressure_offset != EXPR_ZERO)
            problem_term(setup->problem, (Term){mean->multiplier, over_cells(mean->cells),
                                                .source = value_scalar(laws->pressure_offset)});
}

void mechanics_add_terms(const Setup *setup, Mechanics *mechanics)
{
    active_add_terms(setup, mechanics->tension);
    active_add_terms(setup, mechanics->shortening);
    SolidLaws laws = evaluate_laws(setup, mechanics);
    if (mechanics->pressure)
        add_mixed_terms(setup, &laws);
    else
        material_warn_of_locking(setup, &mechanics->material, mechanics->displacement->degree);
    solid_add_outputs(setup, &laws); /* the loads may use them */

    Value body_force = body_force_of(setup, mechanics->source);
    Value first_piola = solid_first_piola(setup, &laws, pressure_augmentation(setup, &laws));
    solid_add_momentum(setup, mechanics, first_piola, body_force);
    dynamics_add_inertia(setup, mechanics, typical_stress(mechanics));
    advice_attach(setup, mechanics);
    require_no_inversion(setup, mechanics);

    Supports supports = solid_add_boundary(setup, mechanics);
    remove_null_spaces(setup, &laws, &supports);
    dynamics_note_moving_supports(setup, mechanics);
}
