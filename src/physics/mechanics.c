#include "physics/mechanics.h"

#include <math.h>

#include "base/text.h"
#include "physics/kinematics.h"
#include "physics/material.h"
#include "physics/reading.h"

/* In shear moduli: the penalty beside an incompressible Taylor-Hood pressure, and the reciprocal
 * of the three-field method's stabilisation. */
static const double AUGMENTATION = 2, STABILISATION = 5;
/* A typical displacement, as a fraction of the body's size. */
static const double TYPICAL_STRAIN = 0.01;

static const char *const BUCKLING =
    "Fibres that resist compression buckle under strong tension; if so, set tension_only, or add "
    "viscosity or inertia";

static Formulation read_formulation(const Setup *setup, const Node *section)
{
    static const char *const names[] = {"displacement", "taylor-hood", "three-field", NULL};
    const Node *node = node_child(section, "formulation");
    bool compressible = node_child(node_require(setup->scope, section, "material"), "bulk");
    Formulation formulation =
        (Formulation)read_choice(node, names, compressible ? DISPLACEMENT_ONLY : TAYLOR_HOOD);
    if (formulation == DISPLACEMENT_ONLY && !compressible)
        reject(setup->scope, node->place,
               "an incompressible material needs a pressure; give it a 'bulk' modulus, or use "
               "taylor-hood or three-field");
    const Node *stabilisation = node_child(section, "stabilisation");
    const Node *augmentation = node_child(section, "augmentation");
    if (stabilisation && formulation != THREE_FIELD)
        tell(setup->scope, MC_WARNING, "%s: 'stabilisation' has no effect; it is for three-field",
             place_text(setup->scope, stabilisation->key_place));
    if (augmentation && (formulation != TAYLOR_HOOD || compressible))
        tell(setup->scope, MC_WARNING,
             "%s: 'augmentation' has no effect; it is for incompressible taylor-hood",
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
                   .rank = VECTOR,
                   .degree = degree,
                   .cells = mechanics->cells,
                   .block = BLOCK_MECHANICS,
                   .typical = TYPICAL_STRAIN * mesh_size(mesh),
                   .definite = true,
                   .advice = node_child(mechanics->section, "active") ? BUCKLING : NULL};
    mechanics->displacement = setup_field(setup, field, degree + 1, place);
    if (mechanics->formulation == DISPLACEMENT_ONLY)
        return;
    field.name = "pressure";
    field.unit = "kPa";
    field.kind = mechanics->formulation == TAYLOR_HOOD ? FIELD_CONTINUOUS : FIELD_DISCONTINUOUS;
    field.rank = SCALAR;
    field.degree = degree - 1;
    field.definite = false;
    mechanics->pressure = setup_field(setup, field, degree, place);
    if (mechanics->formulation == TAYLOR_HOOD)
        return;
    /* On quadrilaterals and hexahedra a stress of lower degree would let them hourglass. */
    field.name = "stress";
    field.kind = has_only_simplices(mesh, mechanics->cells) ? FIELD_PROJECTED : FIELD_POINTWISE;
    field.rank = TENSOR;
    mechanics->stress = setup_field(setup, field, degree, place);
}

Mechanics *mechanics_declare(const Setup *setup)
{
    const Node *section = node_child(setup->root, "mechanics");
    if (!section) {
        kinematics_bind(setup->physics, formula(setup->places, "I"));
        return NULL;
    }
    Mechanics *mechanics = NEW(setup->scope, Mechanics, 1);
    mechanics->section = section;
    mechanics->cells = read_cells(setup, node_child(section, "in"));
    mechanics->formulation = read_formulation(setup, section);
    const Node *node = node_child(section, "degree");
    bool quadratic = mechanics->formulation == TAYLOR_HOOD;
    int degree = read_integer(setup, node, 1, 2, quadratic ? 2 : setup->problem->mesh->degree);
    if (quadratic && degree != 2)
        reject(setup->scope, node->place,
               "taylor-hood has a quadratic displacement; use degree 2, or the three-field "
               "formulation");
    declare_fields(setup, mechanics, degree);
    kinematics_bind(setup->physics, formula(setup->physics, "I + grad(displacement)"));
    mechanics->active =
        active_declare(setup, node_child(section, "active"), mechanics->cells, degree);
    return mechanics;
}

/* Sizes for the pressure and the stress, and the pressure that balances the material at rest. */
static double set_stress_scales(const Setup *setup, const Mechanics *mechanics, Material material)
{
    double shear =
        value_in_cell(setup, material.shear, cells_first(setup->problem->mesh, mechanics->cells));
    if (!(shear > 0 && isfinite(shear)))
        shear = 1; /* kPa, for a material that is slack at rest */
    if (mechanics->stress)
        mechanics->stress->typical = shear;
    if (mechanics->pressure) {
        Value *initial = &mechanics->pressure->initial;
        mechanics->pressure->typical = shear;
        if (!material.bulk)
            *initial = formula(with(setup->places, "P", material.stress), "tr(P) / 3");
        problem_at_rest(setup->problem, initial->at, 1);
    }
    return shear;
}

/* J - 1 = 0, or with a bulk modulus p = -dU/dJ; and the jump term of the three-field method. */
static void add_pressure_terms(const Setup *setup, const Mechanics *mechanics, Names *names,
                               bool compressible, double shear)
{
    Problem *problem = setup->problem;
    Field *pressure = mechanics->pressure;
    problem_term(
        problem,
        (Term){pressure, over_cells(mechanics->cells),
               .source = formula(names, compressible ? "swelling + pressure / bulk" : "J - 1")});
    if (mechanics->formulation != THREE_FIELD)
        return;
    const Node *node = node_child(mechanics->section, "stabilisation");
    double zeta = read_number(setup, node, 1 / (STABILISATION * shear));
    if (zeta < 0 || (zeta == 0 && !compressible))
        reject(setup->scope, node->place,
               "a stabilisation of %g leaves the pressure undetermined; give a positive one", zeta);
    names_bind(names, "zeta", value_scalar(expr_constant(setup->graph, zeta)));
    names_bind(names, "h", value_scalar(problem->geometry.diameter));
    names_bind(names, "across", pressure->across);
    problem_term(problem, (Term){pressure,
                                 {OVER_INTERIOR_FACES, mechanics->cells, {0}},
                                 .source = formula(names, "zeta * h * (pressure - across)")});
}

/* The first Piola stress in the balance of momentum. */
static Value momentum_flux(const Setup *setup, const Mechanics *mechanics, Names *names,
                           Material material)
{
    if (mechanics->formulation == THREE_FIELD)
        return formula(names, "stress * cof(F) / J");
    if (material.bulk)
        return formula(names, "P - pressure * cof(F)");
    const Node *node = node_child(mechanics->section, "augmentation");
    Expr penalty = node ? read_signed(setup, setup->given, node, AT_LEAST_ZERO, mechanics->cells)
                        : expr_multiply(setup->graph, expr_constant(setup->graph, AUGMENTATION),
                                        material.shear);
    return formula(with(names, "penalty", value_scalar(penalty)),
                   "P + (penalty * (J - 1) - pressure) * cof(F)");
}

/* The stress as a field, with its equation, or else as a formula. */
static void add_stress(const Setup *setup, const Mechanics *mechanics, Names *names)
{
    int degree = mechanics->displacement->degree;
    Value stress = formula(names, "sym(P * transpose(F)) - pressure * J * I");
    if (!mechanics->stress) {
        names_bind(setup->physics, "stress", stress);
        setup_output(setup, "stress", stress, mechanics->cells, degree);
        return;
    }
    mechanics->stress->exact = scope_copy(setup->scope, &stress, 1, sizeof stress);
    problem_term(setup->problem,
                 (Term){mechanics->stress, over_cells(mechanics->cells),
                        .source = formula(with(names, "law", stress), "stress - law")});
    /* Plane strain leaves a stress across the plane, which is no unknown. */
    EACH (output, setup->problem->outputs)
        for (int axis = setup->problem->mesh->dimension; axis < 3; axis++)
            if (output->field == mechanics->stress)
                output->value.at[4 * axis] = stress.at[4 * axis];
}

static void add_inversion_checks(const Setup *setup, const Mechanics *mechanics)
{
    setup_condition(setup, (Condition){CONDITION_FATAL, mechanics->cells,
                                       formula(setup->physics, "J > 0").at[0],
                                       "the body turns inside out (J <= 0)",
                                       mechanics->displacement->advice, mechanics->section->place});
    const Node *exact = node_find(setup->root, "exact.displacement");
    if (!exact)
        return;
    Names *names = with(setup->places, "u", read_value(setup, setup->given, exact, VECTOR));
    setup_condition(setup, (Condition){CONDITION_OF_INPUT, mechanics->cells,
                                       formula(names, "det(I + grad(u)) > 0").at[0],
                                       "the exact displacement turns the body inside out (J <= 0)",
                                       "use a smaller amplitude", exact->place});
}

void mechanics_add_terms(const Setup *setup, const Mechanics *mechanics)
{
    const Node *section = mechanics->section, *force = node_child(section, "body_force");
    Material material = material_read(setup, node_child(section, "material"), mechanics->cells);
    double shear = set_stress_scales(setup, mechanics, material);
    Names *names = names_child(setup->physics);
    names_bind(names, "bulk", value_scalar(material.bulk));
    names_bind(names, "swelling", value_scalar(material.swelling));
    names_bind(names, "passive", material.stress);
    names_bind(names, "active", active_stress(setup, mechanics->active));
    names_bind(names, "P", formula(names, "passive + F * active"));
    if (mechanics->pressure) {
        add_pressure_terms(setup, mechanics, names, material.bulk != EXPR_ZERO, shear);
    } else {
        names_bind(setup->physics, "pressure", formula(names, "-bulk * swelling"));
        setup_output(setup, "pressure", formula(names, "pressure"), mechanics->cells,
                     mechanics->displacement->degree);
    }
    add_stress(setup, mechanics, names);

    Value body_force = read_value(setup, setup->coupled, force, VECTOR);
    names_bind(names, "force",
               setup_load(setup, body_force, force ? force->place : section->place));
    problem_term(setup->problem, (Term){mechanics->displacement, over_cells(mechanics->cells),
                                        .source = formula(names, "-force"),
                                        .flux = momentum_flux(setup, mechanics, names, material)});
    add_inversion_checks(setup, mechanics);

    Supports supports = mechanics_add_boundary(setup, mechanics);
    const Node *boundary = node_child(section, "boundary");
    Place place = boundary ? boundary->key_place : section->key_place;
    supports_require_no_drift(setup, &supports, place,
                              "hold it under 'boundary' with a displacement or a spring");
    if (!material.bulk)
        supports_gauge_pressure(setup, &supports, mechanics->pressure, place);
}
