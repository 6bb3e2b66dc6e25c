#include "physics/mechanics/pressure.h"

#include "case/evaluate.h"

/* In kPa, a tenth of a heart's peak tension. */
static const double MODEL_TENSION = 10;

static bool uses(const Setup *setup, Value value, const Field *field)
{
    for (int i = 0; i < COUNT(value.at); i++)
        if (expr_depends(setup->graph, value.at[i], field->value.at[0]))
            return true;
    return false;
}

/* Whether a formula has already taken the field for the whole pressure. */
static bool is_in_use(const Setup *setup, const SolidLaws *laws)
{
    const Field *pressure = laws->mechanics->pressure;
    EACH (term, setup->problem->terms)
        if (uses(setup, term->source, pressure) || uses(setup, term->flux, pressure))
            return true;
    return uses(setup, laws->passive.stress, pressure) ||
           uses(setup, laws->active_stress, pressure);
}

/* An energy that is not isochoric needs a pressure even at rest. If that varies in space, the
 * elements cannot represent it, and the body would move with no load. So the field then holds only
 * the excess over it. A manufactured pressure is the user's own, and stays whole. */
static Expr offset_of(const Setup *setup, const SolidLaws *laws)
{
    Expr resting = laws->passive.resting_pressure;
    if (expr_node(setup->graph, resting).uniform || setup->common->exact.section ||
        is_in_use(setup, laws))
        return EXPR_ZERO;
    return resting;
}

void pressure_start(const Setup *setup, SolidLaws *laws)
{
    Field *field = laws->mechanics->pressure;
    laws->pressure_offset = offset_of(setup, laws);
    Names *names = with(setup->coordinates, "dW_dF", laws->passive.stress);
    names_bind(names, "incompressible", value_scalar(laws->passive.incompressible));
    names_bind(names, "offset", value_scalar(laws->pressure_offset));
    Value unloaded = formula(names, "if(incompressible, tr(dW_dF) / 3, 0) - offset");
    ExprPair no_load = {setup->problem->load, EXPR_ZERO};
    expr_substitute(setup->graph, unloaded.at, 1, VIEW(ExprMap, &no_load, 1));
    problem_at_rest(setup->problem, unloaded.at, 1);
    field->initial = unloaded;

    Value whole = solid_pressure(setup, laws);
    names_bind(setup->physics, field->name, whole);
    EACH (output, setup->problem->outputs)
        if (output->field == field) {
            output->value = whole;
            output->offset = laws->pressure_offset;
        }
}

static void evaluate_centre(const void *mesh, int cell, Point reference, double *values)
{
    (void)reference;
    Point centre = mesh_centre(mesh, cell);
    for (int axis = 0; axis < 3; axis++)
        values[axis] = centre.at[axis];
}

/* A formula may jump just where two cells meet, so it is not evaluated there. */
static Expr at_centre_of_cell(const Setup *setup, Expr expr)
{
    Problem *problem = setup->problem;
    if (expr_node(setup->graph, expr).uniform)
        return expr;
    Value centre = problem_coefficient(
        problem, (Coefficient){.count = 3, .evaluate = evaluate_centre, .context = problem->mesh});
    ExprPair pairs[3];
    for (int axis = 0; axis < problem->mesh->dimension; axis++)
        pairs[axis] = (ExprPair){problem->geometry.position[axis], centre.at[axis]};
    expr_substitute(setup->graph, &expr, 1, VIEW(ExprMap, pairs, problem->mesh->dimension));
    return expr;
}

/* The jump term lets volume pass between cells in proportion to the stress, which a tension can
 * raise far above the shear modulus. A model's tension is not known on the faces, so a fixed value
 * stands for it. A material with no stiffness at rest takes 1 kPa. */
static Expr default_stabilisation(const Setup *setup, const Active *tension, const Law *law)
{
    Expr active = EXPR_ZERO;
    if (tension && tension->model)
        active = expr_constant(setup->graph, MODEL_TENSION);
    else if (tension)
        active = expr_scale(setup->graph, 0.1, tension->prescribed);
    problem_at_rest(setup->problem, &active, 1);
    Names *names = with(setup->coordinates, "shear", value_scalar(law->rest.shear));
    names_bind(names, "active", value_scalar(active));
    Value zeta = formula(names, "0.2 / max(if(0 < shear < 1e300, shear, 1), abs(active))");
    return at_centre_of_cell(setup, zeta.at[0]);
}

Expr pressure_stabilisation(const Setup *setup, const Mechanics *mechanics, const Law *law)
{
    const Input *given = mechanics->source->stabilisation;
    if (!given)
        return default_stabilisation(setup, mechanics->tension, law);
    double zeta = evaluate_number(setup, given, 0);
    if (zeta < 0 || (zeta == 0 && !law->source->compressible))
        reject(setup->scope, given->place,
               "a stabilisation of %g leaves the pressure undetermined; give a positive one", zeta);
    return expr_constant(setup->graph, zeta);
}

/* The changes of volume that the pressure cannot see must be as stiff as the stress that drives
 * them is large. A contracting wall is some ten times as stiff as its tension, so the last term is
 * 10 T at first. It levels off at 150 kPa, since more would begin to lock. */
Expr pressure_augmentation(const Setup *setup, const SolidLaws *laws)
{
    const Mechanics *mechanics = laws->mechanics;
    const Input *given = mechanics->source->augmentation;
    if (mechanics->source->formulation != TAYLOR_HOOD)
        return EXPR_ZERO;
    if (given)
        return evaluate_signed(setup, setup->given, given, AT_LEAST_ZERO, mechanics->cells);
    Names *names = with(setup->coordinates, "shear", value_scalar(laws->passive.shear));
    if (!mechanics->tension)
        return formula(names, "2 * shear").at[0];
    names_bind(names, "tension", mechanics->tension->value);
    return formula(names, "sqrt((2 * shear)^2 + tension^2 + (150 * tanh(tension / 15))^2 + 1e-30)")
        .at[0];
}
