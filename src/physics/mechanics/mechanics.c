#include "physics/mechanics/mechanics.h"

#include <math.h>

#include "base/text.h"
#include "case/evaluate.h"
#include "physics/mechanics/equilibrium.h"
#include "physics/mechanics/kinematics.h"

/* In shear moduli: the penalty beside a Taylor-Hood pressure, and the reciprocal
 * of the three-field method's stabilisation. */
static const double AUGMENTATION = 2, STABILISATION = 5;
/* A typical displacement, as a fraction of the body's size. */
static const double TYPICAL_STRAIN = 0.01;

static const char *const BUCKLING =
    "Fibres that resist compression buckle under strong tension; if so, set tension_only, or add "
    "viscosity or inertia";

static const char *const SOFT_CONSTRAINT =
    "taylor-hood holds the volume only on average, so raise 'augmentation' towards the size of the "
    "stress; or fibres in compression may have buckled, which tension_only prevents";

static Formulation read_formulation(const Setup *setup, const YamlNode *section, bool compressible)
{
    static const char *const names[] = {"displacement", "taylor-hood", "three-field", NULL};
    const YamlNode *node = yaml_child(section, "formulation");
    Formulation formulation =
        (Formulation)read_choice(node, names, compressible ? DISPLACEMENT_ONLY : TAYLOR_HOOD);
    if (formulation == DISPLACEMENT_ONLY && !compressible)
        reject(setup->scope, node->place,
               "an incompressible material needs a pressure; give it a 'bulk' modulus, or use "
               "taylor-hood or three-field");
    const YamlNode *stabilisation = yaml_child(section, "stabilisation");
    const YamlNode *augmentation = yaml_child(section, "augmentation");
    if (stabilisation && formulation != THREE_FIELD)
        tell(setup->scope, MC_WARNING, "%s: 'stabilisation' has no effect; it is for three-field",
             place_text(setup->scope, stabilisation->key_place));
    if (augmentation && formulation != TAYLOR_HOOD)
        tell(setup->scope, MC_WARNING, "%s: 'augmentation' has no effect; it is for taylor-hood",
             place_text(setup->scope, augmentation->key_place));
    return formulation;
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
    const Mesh *mesh = setup->problem->mesh;
    Place place = mechanics->section->place;
    Field field = {.name = "displacement",
                   .unit = "mm",
                   .type = VECTOR,
                   .degree = degree,
                   .cells = mechanics->cells,
                   .block = problem_block(setup->problem, "mechanics"),
                   .typical = TYPICAL_STRAIN * mesh_size(mesh),
                   .diagonal = DIAGONAL_DEFINITE,
                   .rigid_modes = true,
                   .advice = yaml_child(mechanics->section, "active") ? BUCKLING : NULL};
    mechanics->displacement = setup_field(setup, field, degree + 1, place);
    if (mechanics->formulation == DISPLACEMENT_ONLY)
        return;
    field.name = "pressure";
    field.unit = "kPa";
    field.kind = mechanics->formulation == TAYLOR_HOOD ? FIELD_CONTINUOUS : FIELD_DISCONTINUOUS;
    field.type = SCALAR;
    field.degree = degree - 1;
    field.diagonal = DIAGONAL_MULTIPLIER;
    field.rigid_modes = false;
    mechanics->pressure = setup_field(setup, field, degree, place);
    if (mechanics->formulation == TAYLOR_HOOD)
        return;
    /* On quadrilaterals and hexahedra a stress of lower degree would let them hourglass. */
    field.name = "stress";
    field.kind = has_only_simplices(mesh, mechanics->cells) ? FIELD_PROJECTED : FIELD_POINTWISE;
    field.type = TENSOR;
    mechanics->stress = setup_field(setup, field, degree, place);
}

Mechanics *mechanics_declare(const Setup *setup, CellSet default_cells)
{
    const YamlNode *section = yaml_child(setup->root, "mechanics");
    if (!section) {
        kinematics_bind(setup->physics, formula(setup->coordinates, "I"));
        return NULL;
    }
    Mechanics *mechanics = NEW(setup->scope, Mechanics, 1);
    mechanics->section = section;
    const YamlNode *in = yaml_child(section, "in");
    mechanics->cells = in ? select_cells(setup, in) : default_cells;
    mechanics->material =
        material_declare(setup, yaml_require(setup->scope, section, "material"), mechanics->cells);
    mechanics->formulation = read_formulation(setup, section, !mechanics->material.constrained);
    const YamlNode *node = yaml_child(section, "degree");
    bool quadratic = mechanics->formulation == TAYLOR_HOOD;
    int degree = evaluate_integer(setup, node, 1, 2, quadratic ? 2 : setup->problem->mesh->degree);
    if (quadratic && degree != 2)
        reject(setup->scope, node->place,
               "taylor-hood has a quadratic displacement; use degree 2, or the three-field "
               "formulation");
    problem_block(setup->problem, "tension"); /* it drives the solid, so it is solved first */
    declare_fields(setup, mechanics, degree);
    kinematics_bind(setup->physics, formula(setup->physics, "I + grad(displacement)"));
    dynamics_declare(setup, mechanics);
    SplitStage *contraction = problem_stage(
        setup->problem, (SplitStage){STAGE_EXPLICIT, .in_substeps = true, .lags_on_request = true,
                                     .monitored = mechanics->displacement,
                                     .advice = "set time.stretch to implicit"});
    mechanics->tension =
        active_declare(setup, section, ACTIVE_STRESS, mechanics->cells, degree, contraction);
    mechanics->shortening =
        active_declare(setup, section, ACTIVE_STRAIN, mechanics->cells, degree, contraction);
    mechanics->equilibrium = equilibrium_declare(setup, mechanics);
    return mechanics;
}

/* Sizes for the pressure and the stress, and the pressure that balances the material at rest. */
static void set_stress_scales(const Setup *setup, const Mechanics *mechanics, Names *names,
                              double typical)
{
    if (mechanics->stress)
        mechanics->stress->typical = typical;
    if (!mechanics->pressure)
        return;
    mechanics->pressure->typical = typical;
    mechanics->pressure->initial = formula(names, "if(incompressible, tr(passive) / 3, 0)");
    Expr *initial = mechanics->pressure->initial.at;
    ExprPair unloaded = {setup->problem->load, EXPR_ZERO};
    expr_substitute(setup->graph, initial, 1, (ExprMap){&unloaded, 1, 1});
    problem_at_rest(setup->problem, initial, 1);
}

/* The three-field method's penalty on jumps. Between materials the pressure truly jumps. */
static void add_jump_term(const Setup *setup, const Mechanics *mechanics, const Law *law)
{
    const YamlNode *node = yaml_child(mechanics->section, "stabilisation");
    /* The term lets volume pass between cells in proportion to the stress, which a tension can
     * raise far above the shear modulus. */
    double stress = fmax(law->shear, mechanics->tension ? mechanics->tension->typical : 0);
    double zeta = evaluate_number(setup, node, 1 / (STABILISATION * stress));
    if (zeta < 0 || (zeta == 0 && !law->compressible))
        reject(setup->scope, node->place,
               "a stabilisation of %g leaves the pressure undetermined; give a positive one", zeta);
    Names *names = with(setup->physics, "zeta", value_scalar(expr_constant(setup->graph, zeta)));
    names_bind(names, "h", value_scalar(setup->problem->geometry.diameter));
    names_bind(names, "across", mechanics->pressure->across);
    problem_term(setup->problem,
                 (Term){mechanics->pressure,
                        {OVER_INTERIOR_FACES, .cells = law->cells},
                        .source = formula(names, "-zeta * h * (pressure - across)")});
}

/* J - 1 = 0, or with a bulk modulus p = -bulk dU/dJ. */
static void add_pressure_terms(const Setup *setup, const Mechanics *mechanics, Names *names)
{
    Value source = formula(names, "-mismatch"); /* which makes the Jacobian symmetric */
    problem_term(setup->problem,
                 (Term){mechanics->pressure, over_cells(mechanics->cells), .source = source});
    EACH (law, mechanics->material.laws)
        if (mechanics->formulation == THREE_FIELD)
            add_jump_term(setup, mechanics, law);
}

/* The first Piola stress in the balance of momentum. A penalty on the pressure's own equation
 * stiffens the changes of volume that a linear pressure cannot see. */
static Value momentum_flux(const Setup *setup, const Mechanics *mechanics, Names *names, Expr shear)
{
    if (mechanics->formulation != TAYLOR_HOOD)
        return formula(names, mechanics->stress ? "stress * cof(F) / J" : "P - pressure * cof(F)");
    const YamlNode *node = yaml_child(mechanics->section, "augmentation");
    Expr penalty = node
                       ? evaluate_signed(setup, setup->given, node, AT_LEAST_ZERO, mechanics->cells)
                       : expr_scale(setup->graph, AUGMENTATION, shear);
    names = with(names, "penalty", value_scalar(penalty));
    return formula(names, "P + (if(incompressible, penalty, min(penalty, bulk)) * mismatch - "
                          "pressure) * cof(F)");
}

/* Makes the stress a field's equation, or else a formula. Returns it as it is reported. */
static Value add_stress(const Setup *setup, const Mechanics *mechanics, Names *names)
{
    int degree = mechanics->displacement->degree;
    Value stress = formula(names, "sym(P * transpose(F)) - pressure * J * I");
    if (!mechanics->stress) {
        names_bind(setup->physics, "stress", stress);
        setup_output(setup, "stress", stress, mechanics->cells, degree);
        return stress;
    }
    mechanics->stress->exact = scope_copy(setup->scope, &stress, 1, sizeof stress);
    problem_term(setup->problem,
                 (Term){mechanics->stress, over_cells(mechanics->cells),
                        .source = formula(with(names, "law", stress), "stress - law")});
    /* Plane strain leaves a stress across the plane, which is no unknown. */
    Value reported = mechanics->stress->value;
    for (int i = 0; i < 9; i++)
        reported.at[i] = reported.at[i] ? reported.at[i] : stress.at[i];
    EACH (output, setup->problem->outputs)
        if (output->field == mechanics->stress)
            output->value = reported;
    return reported;
}

/* A mixed method holds J only on average, so the leading term of U is taken from the pressure. */
static void add_outputs(const Setup *setup, const Mechanics *mechanics, Names *names)
{
    static const char *const outputs[][2] = {
        {"J", "J"},
        {"fibre_stretch", "stretch"},
        {"fibre_stress", "dot(F * f0, kirchhoff * (F * f0)) / (J * I4f)"}};
    for (int i = 0; i < COUNT(outputs); i++) {
        Value value = formula(names, outputs[i][1]);
        names_bind(setup->physics, outputs[i][0], value);
        setup_output(setup, outputs[i][0], value, mechanics->cells,
                     mechanics->displacement->degree);
    }
    names_bind(setup->physics, "energy",
               formula(names, mechanics->pressure
                                  ? "W + if(incompressible, 0, bulk * (U - swelling^2 / 2) + "
                                    "pressure^2 / (2 * bulk))"
                                  : "W + bulk * U"));
}

static void add_inversion_checks(const Setup *setup, const Mechanics *mechanics)
{
    setup_requirement(setup, (Requirement){REQUIREMENT_FATAL, mechanics->cells,
                                           formula(setup->physics, "J > 0").at[0],
                                           "the body turns inside out (J <= 0)",
                                           mechanics->formulation == TAYLOR_HOOD
                                               ? SOFT_CONSTRAINT
                                               : mechanics->displacement->advice,
                                           mechanics->section->place});
    const YamlNode *exact = yaml_find(setup->root, "exact.displacement");
    if (!exact)
        return;
    Names *names =
        with(setup->coordinates, "u", evaluate_value(setup, setup->given, exact, VECTOR));
    setup_requirement(setup,
                      (Requirement){REQUIREMENT_OF_INPUT, mechanics->cells,
                                    formula(names, "det(I + grad(u)) > 0").at[0],
                                    "the exact displacement turns the body inside out (J <= 0)",
                                    "use a smaller amplitude", exact->place});
}

static Names *with_response(const Setup *setup, Response response)
{
    Names *names = with(setup->physics, "passive", response.stress);
    names_bind(names, "W", value_scalar(response.energy));
    names_bind(names, "incompressible", value_scalar(response.incompressible));
    names_bind(names, "bulk", value_scalar(response.bulk));
    names_bind(names, "U", value_scalar(response.volumetric));
    names_bind(names, "swelling", value_scalar(response.swelling));
    names_define(names, "mismatch", "swelling + if(incompressible, 0, pressure / bulk)",
                 (Place){0});
    return names;
}

static void add_supports(const Setup *setup, const Mechanics *mechanics)
{
    Supports supports = mechanics_add_boundary(setup, mechanics);
    const YamlNode *boundary = yaml_child(mechanics->section, "boundary");
    Place place = boundary ? boundary->key_place : mechanics->section->key_place;
    if (!mechanics->velocity || mechanics->equilibrium)
        supports_require_no_drift(setup, &supports, place,
                                  "hold it under 'boundary' with a displacement or a spring");
    if (mechanics->material.constrained)
        supports_constrain_mean_pressure(setup, &supports, mechanics->pressure,
                                         mechanics->material.incompressible, place);
}

void mechanics_add_terms(const Setup *setup, Mechanics *mechanics)
{
    const YamlNode *section = mechanics->section, *force = yaml_child(section, "body_force");
    active_start(setup, mechanics->tension);
    active_start(setup, mechanics->shortening);
    Response response = material_response(setup, &mechanics->material,
                                          active_strain_inverse(setup, mechanics->shortening));
    Names *names = with_response(setup, response);
    names_bind(names, "active", active_stress(setup, mechanics->tension));
    names_bind(names, "viscous", dynamics_viscous_stress(setup, mechanics));
    names_bind(names, "P", formula(names, "passive + F * (active + prestress) + viscous"));
    double typical = mechanics->tension ? mechanics->tension->typical : 0;
    EACH (law, mechanics->material.laws)
        typical = fmax(typical, law->shear);
    set_stress_scales(setup, mechanics, names, typical);
    if (mechanics->pressure) {
        add_pressure_terms(setup, mechanics, names);
    } else {
        names_bind(setup->physics, "pressure", formula(names, "-bulk * swelling"));
        setup_output(setup, "pressure", formula(names, "pressure"), mechanics->cells,
                     mechanics->displacement->degree);
    }
    names_bind(names, "kirchhoff", add_stress(setup, mechanics, names));
    add_outputs(setup, mechanics, names);

    Value body_force = evaluate_value(setup, setup->coupled, force, VECTOR);
    names_bind(names, "force",
               setup_load(setup, body_force, force ? force->place : section->place));
    problem_term(setup->problem,
                 (Term){mechanics->displacement, over_cells(mechanics->cells),
                        .source = formula(names, "-force"),
                        .flux = momentum_flux(setup, mechanics, names, response.shear)});
    dynamics_add_inertia(setup, mechanics, typical);
    add_inversion_checks(setup, mechanics);
    add_supports(setup, mechanics);
}
