#include "physics/mechanics/equilibrium.h"

#include "physics/mechanics/dynamics.h"
#include "physics/mechanics/prestress.h"

/* Some components of the static solution, as a coefficient of the run's problem. They are zero
 * until that solution is known. */
typedef struct {
    const SteadyState *solution;
    int count;
    const Field *fields[MAX_COMPONENTS]; /* of the static problem */
    int components[MAX_COMPONENTS];
} StaticValues;

struct Equilibrium {
    const Input *request;    /* the key that asks for it */
    StaticValues *S0_values; /* NULL for a preload */
    Value S0;
    SteadyState solution;
};

static void evaluate_static(const void *context, int cell, Point reference, double *values)
{
    const StaticValues *source = context;
    const SteadyState *solution = source->solution;
    for (int i = 0; i < source->count; i++) {
        const Field *field = source->fields[i];
        values[i] = 0;
        if (solution->y && cells_have(field->cells, cell))
            values[i] = dofmap_value(solution->dofmap, field, source->components[i], solution->y,
                                     cell, reference);
    }
}

static Value coefficient_of(const Setup *setup, const StaticValues *values)
{
    return problem_coefficient(
        setup->problem,
        (Coefficient){.count = values->count, .evaluate = evaluate_static, .context = values});
}

/* A field of the solid as the static problem will leave it. */
static Value static_value(const Setup *setup, const Equilibrium *equilibrium,
                          const Problem *statics, const Field *field)
{
    StaticValues *values = NEW(setup->scope, StaticValues, 1);
    *values = (StaticValues){.solution = &equilibrium->solution, .count = field->components};
    for (int i = 0; i < field->components; i++) {
        values->fields[i] = subproblem_field(statics, field);
        values->components[i] = i;
    }
    Value value = coefficient_of(setup, values);
    value.type = field->type;
    return value;
}

/* The fields of its entries follow when the static problem is posed. */
static void declare_prestress(const Setup *setup, Equilibrium *equilibrium)
{
    StaticValues *values = NEW(setup->scope, StaticValues, 1);
    *values = (StaticValues){.solution = &equilibrium->solution,
                             .count = tensor_entry_count(setup->problem->mesh->dimension)};
    Value entries = coefficient_of(setup, values);
    equilibrium->S0_values = values;
    equilibrium->S0.type = TENSOR;
    for (int i = 0; i < values->count; i++) {
        int row = tensor_entry(i) / 3, column = tensor_entry(i) % 3;
        equilibrium->S0.at[3 * row + column] = entries.at[i];
        equilibrium->S0.at[3 * column + row] = entries.at[i];
    }
}

static const Input *find_request(const Setup *setup, const MechanicsCase *source,
                                 const Input *cavity_preload)
{
    if (source->prestress)
        return source->prestress;
    if (dynamics_acts(setup, source->preload))
        return source->preload;
    return cavity_preload;
}

/* Another key that says where the solid starts, or NULL. */
static const char *find_rival(const CommonCase *common, const MechanicsCase *source)
{
    if (source->prestress && source->preload)
        return "preload";
    if (common->exact.section)
        return "exact";
    if (!source->prestress && input_named(common->initial.entries, "displacement"))
        return "initial.displacement";
    return NULL;
}

Equilibrium *equilibrium_declare(const Setup *setup, const MechanicsCase *source,
                                 const Input *cavity_preload)
{
    const Input *request = find_request(setup, source, cavity_preload);
    if (!request)
        return NULL;
    const char *rival = find_rival(setup->common, source);
    if (rival)
        reject(setup->scope, request->key_place,
               "'%s' and '%s' both say where the solid starts; keep one", request->key, rival);
    Equilibrium *equilibrium = NEW(setup->scope, Equilibrium, 1);
    equilibrium->request = request;
    if (source->prestress)
        declare_prestress(setup, equilibrium);
    return equilibrium;
}

Value equilibrium_prestress(const Equilibrium *equilibrium)
{
    return equilibrium && equilibrium->S0_values ? equilibrium->S0 : (Value){.type = TENSOR};
}

bool equilibrium_is_preload(const Equilibrium *equilibrium)
{
    return equilibrium && !equilibrium->S0_values;
}

/* The solid alone, with every other field at rest. */
static Problem *static_problem(const Setup *setup, const Mechanics *mechanics)
{
    FieldList fields = {0};
    PUSH(setup->scope, fields, mechanics->displacement);
    if (mechanics->pressure)
        PUSH(setup->scope, fields, mechanics->pressure);
    if (mechanics->stress)
        PUSH(setup->scope, fields, mechanics->stress);
    EACH (mean, setup->problem->mean_constraints)
        if (mean->field == mechanics->pressure)
            PUSH(setup->scope, fields, mean->multiplier);
    return problem_subproblem(setup->problem, fields, OTHERS_AT_REST);
}

/* Maps the time and all rates to zero, as a steady solve has them. */
static ExprMap steady_symbols(Scope *scope, const Problem *problem)
{
    ExprMap map = {0};
    PUSH(scope, map, (ExprPair){problem->time, EXPR_ZERO});
    EACH (field, problem->fields)
        for (int component = 0; component < (*field)->components; component++)
            for (int derivative = 0; derivative < JET_SIZE; derivative++) {
                Expr rate = (*field)->jets[0][component][1][derivative];
                if (rate != EXPR_ZERO)
                    PUSH(scope, map, (ExprPair){rate, EXPR_ZERO});
            }
    return map;
}

static void fix_parameters_of(const Setup *setup, Value value, ExprMap steady, Place place)
{
    expr_substitute(setup->graph, value.at, COUNT(value.at), steady);
    for (int i = 0; i < COUNT(value.at); i++)
        setup_fix_parameters(setup, value.at[i], place);
}

/* The static problem is solved once, so the parameters that decide its solution cannot change
 * afterwards. A viscosity, or the slope of a load that starts from zero, is not among them. */
static void fix_parameters(const Setup *setup, const Problem *statics, Place place)
{
    if (!setup->values.count)
        return;
    ExprMap steady = steady_symbols(setup->scope, statics);
    EACH (term, statics->terms) {
        fix_parameters_of(setup, term->source, steady, place);
        fix_parameters_of(setup, term->flux, steady, place);
    }
    EACH (dirichlet, statics->dirichlet)
        fix_parameters_of(setup, value_scalar(dirichlet->value), steady, place);
}

static void pose_prestress(const Setup *setup, const Mechanics *mechanics, Problem *statics)
{
    const Equilibrium *equilibrium = mechanics->equilibrium;
    prestress_pose(setup, mechanics, statics, equilibrium->S0_values->fields);
    prestress_stretch_springs(setup, mechanics,
                              static_value(setup, equilibrium, statics, mechanics->displacement));
}

static void start_preloaded(const Setup *setup, const Mechanics *mechanics, const Problem *statics)
{
    const Equilibrium *equilibrium = mechanics->equilibrium;
    mechanics->displacement->initial =
        static_value(setup, equilibrium, statics, mechanics->displacement);
    if (mechanics->pressure)
        mechanics->pressure->initial =
            static_value(setup, equilibrium, statics, mechanics->pressure);
}

SteadyStep equilibrium_pose(const Setup *setup, const Mechanics *mechanics)
{
    const Input *request = mechanics->equilibrium->request;
    Problem *statics = static_problem(setup, mechanics);
    if (equilibrium_is_preload(mechanics->equilibrium))
        start_preloaded(setup, mechanics, statics);
    else
        pose_prestress(setup, mechanics, statics);
    fix_parameters(setup, statics, request->key_place);
    return (SteadyStep){.problem = statics, .purpose = request->key, .place = request->key_place};
}

void equilibrium_take(Equilibrium *equilibrium, SteadyState solution)
{
    equilibrium->solution = solution;
}
