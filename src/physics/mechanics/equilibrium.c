#include "physics/mechanics/equilibrium.h"

#include "base/text.h"
#include "case/evaluate.h"
#include "solve/nonlinear/steady.h"

/* Some scalars of the static problem, as a datum of the real one: zero until they are solved for.
 */
typedef struct {
    int count;
    const Field *fields[9];
    int components[9];
    const SteadyState *solution;
} Carried;

struct Equilibrium {
    const YamlNode *node;
    Carried *stress; /* NULL for a preload */
    Value prestress;
    SteadyState solution;
};

static void evaluate_carried(const void *context, int cell, Point reference, double *values)
{
    const Carried *carried = context;
    const SteadyState *solution = carried->solution;
    for (int i = 0; i < carried->count; i++) {
        const Field *field = carried->fields[i];
        values[i] = solution->y && cells_have(field->cells, cell)
                        ? dofmap_value(solution->dofmap, field, carried->components[i], solution->y,
                                       cell, reference)
                        : 0;
    }
}

static Value coefficient_of(const Setup *setup, const Carried *carried)
{
    return problem_coefficient(setup->problem,
                               (Coefficient){carried->count, evaluate_carried, carried, {0}});
}

static Value carry(const Setup *setup, const Equilibrium *equilibrium, const Field *field)
{
    Carried *carried = NEW(setup->scope, Carried, 1);
    *carried = (Carried){.count = field->components, .solution = &equilibrium->solution};
    for (int i = 0; i < field->components; i++) {
        carried->fields[i] = field;
        carried->components[i] = i;
    }
    Value value = coefficient_of(setup, carried);
    value.type = field->type;
    return value;
}

/* The key that asks for a start under load, or NULL. */
static const YamlNode *request(const Setup *setup, const Mechanics *mechanics)
{
    const YamlNode *preload = yaml_child(mechanics->section, "preload");
    const YamlNode *prestress = yaml_child(mechanics->section, "prestress");
    const YamlNode *cavities = yaml_find(setup->root, "circulation.cavities");
    if (read_flag(prestress))
        return prestress;
    if (read_flag(preload) && mechanics_acts_in_time(setup, preload))
        return preload;
    for (int i = 0; i < yaml_count(cavities); i++)
        if ((preload = yaml_child(cavities->children.items[i], "preload")))
            return preload;
    return NULL;
}

Equilibrium *equilibrium_declare(const Setup *setup, const Mechanics *mechanics)
{
    const YamlNode *preload = yaml_child(mechanics->section, "preload");
    const YamlNode *prestress = yaml_child(mechanics->section, "prestress");
    names_bind(setup->physics, "prestress", (Value){.type = TENSOR});
    const YamlNode *node = request(setup, mechanics);
    if (!node)
        return NULL;
    Equilibrium *equilibrium = NEW(setup->scope, Equilibrium, 1);
    equilibrium->node = node;
    const char *rival = read_flag(prestress) && read_flag(preload) ? "preload"
                        : yaml_child(setup->root, "exact")         ? "exact"
                        : yaml_find(setup->root, "initial.displacement") && !read_flag(prestress)
                            ? "initial.displacement"
                            : NULL;
    if (rival)
        reject(setup->scope, equilibrium->node->key_place,
               "'%s' and '%s' both say where the solid starts; keep one", equilibrium->node->key,
               rival);
    if (!read_flag(prestress))
        return equilibrium;
    equilibrium->stress = NEW(setup->scope, Carried, 1);
    *equilibrium->stress = (Carried){.count = tensor_entry_count(setup->problem->mesh->dimension),
                                     .solution = &equilibrium->solution};
    Value symbols = coefficient_of(setup, equilibrium->stress);
    equilibrium->prestress.type = TENSOR;
    for (int i = 0; i < equilibrium->stress->count; i++) {
        equilibrium->prestress.at[tensor_entry(i)] = symbols.at[i];
        equilibrium->prestress.at[tensor_entry(i) % 3 * 3 + tensor_entry(i) / 3] = symbols.at[i];
    }
    names_bind(setup->physics, "prestress", equilibrium->prestress);
    return equilibrium;
}

static bool is_static(const Problem *problem, const Mechanics *mechanics, const Field *field)
{
    EACH (mean, problem->mean_constraints)
        if (mean->multiplier == field)
            return mean->field == mechanics->pressure;
    return field == mechanics->displacement || field == mechanics->pressure ||
           field == mechanics->stress;
}

/* The solid's own equations, with every other field at rest. Those go to `others`. */
static Problem *static_problem(const Problem *whole, const Mechanics *mechanics, Problem *others)
{
    Problem *problem = problem_like(whole);
    Scope *scope = whole->scope;
    EACH (field, whole->fields) {
        Problem *home = is_static(whole, mechanics, *field) ? problem : others;
        PUSH(scope, home->fields, *field);
    }
    EACH (term, whole->terms) {
        Term kept = *term;
        problem_at_rest(others, kept.source.at, COUNT(kept.source.at));
        problem_at_rest(others, kept.flux.at, COUNT(kept.flux.at));
        if (is_static(whole, mechanics, term->field))
            problem_term(problem, kept);
    }
    EACH (constraint, whole->dirichlet)
        if (constraint->field == mechanics->displacement)
            PUSH(scope, problem->dirichlet, *constraint);
    EACH (requirement, whole->requirements) {
        Requirement kept = *requirement;
        problem_at_rest(others, &kept.holds, 1);
        PUSH(scope, problem->requirements, kept);
    }
    EACH (mean, whole->mean_constraints)
        if (mean->field == mechanics->pressure)
            PUSH(scope, problem->mean_constraints, *mean);
    problem->normal_constraints = whole->normal_constraints;
    return problem;
}

/* A boundary term on the undeformed surface at time 0, with the springs stretched by `stretch`. */
static Value on_the_mesh(const Setup *setup, const Field *displacement, Value source, Value stretch)
{
    ExprMap map = {0};
    PUSH(setup->scope, map, (ExprPair){setup->problem->time, EXPR_ZERO});
    for (int component = 0; component < displacement->components; component++)
        for (int i = 0; i < 2 * JET_SIZE; i++) {
            Expr symbol = displacement->jets[0][component][i / JET_SIZE][i % JET_SIZE];
            if (symbol)
                PUSH(setup->scope, map, (ExprPair){symbol, i ? EXPR_ZERO : stretch.at[component]});
        }
    expr_substitute(setup->graph, source.at, COUNT(source.at), map);
    return source;
}

/* S0 is the material's Kirchhoff stress at the displacement w for which it balances the loads on
 * the mesh as it stands (compare Frohlich 2022, 5.3.4, whose balance is on the displaced mesh and
 * so holds only nearly at zero). What the solid carries anyway at the start is left out. */
static void pose_prestress(const Setup *setup, const Mechanics *mechanics, Problem *problem,
                           const Problem *others)
{
    Field *displacement = mechanics->displacement;
    Names *names = with(setup->physics, "flux", (Value){.type = TENSOR});
    EACH (term, problem->terms) {
        if (term->field == displacement && term->domain.measure == OVER_FACES)
            term->source = on_the_mesh(setup, displacement, term->source, displacement->value);
        if (term->field != displacement || term->flux.type != TENSOR)
            continue;
        term->flux = formula(with(names, "P", term->flux), "sym(P * transpose(F))");
        names_bind(names, "flux", formula(with(names, "part", term->flux), "flux + part"));
    }
    EACH (constraint, problem->dirichlet)
        constraint->value = EXPR_ZERO;

    Value flux = formula(names, "flux"),
          start = mechanics->stress ? *mechanics->stress->exact : flux;
    if (mechanics->pressure) {
        ExprPair pair = {mechanics->pressure->value.at[0], mechanics->pressure->initial.at[0]};
        expr_substitute(setup->graph, start.at, 9, (ExprMap){&pair, 1, 1});
    }
    problem_at_rest(setup->problem, start.at, 9);
    Carried *stress = mechanics->equilibrium->stress;
    for (int i = 0; i < stress->count; i++) {
        int entry = tensor_entry(i);
        Field *field = problem_field(problem, (Field){.name = "prestress",
                                                      .kind = FIELD_POINTWISE,
                                                      .degree = problem_degree(setup->problem),
                                                      .cells = mechanics->cells,
                                                      .typical = 1});
        Expr total = mechanics->stress && !mechanics->stress->value.at[entry]
                         ? mechanics->stress->exact->at[entry]
                         : flux.at[entry];
        problem_at_rest(others, &total, 1);
        Expr excess = expr_subtract(setup->graph, total, start.at[entry]);
        problem_term(problem, (Term){field, over_cells(mechanics->cells),
                                     .source = value_scalar(
                                         expr_subtract(setup->graph, field->value.at[0], excess))});
        stress->fields[i] = field;
    }
}

/* Springs keep the force that they had in the static problem. */
static void keep_spring_forces(const Setup *setup, const Mechanics *mechanics)
{
    Field *displacement = mechanics->displacement;
    Value stretch = carry(setup, mechanics->equilibrium, displacement);
    EACH (term, setup->problem->terms) {
        if (term->field != displacement || term->domain.measure != OVER_FACES)
            continue;
        Names *names = with(setup->coordinates, "source", term->source);
        names_bind(names, "stretched", on_the_mesh(setup, displacement, term->source, stretch));
        names_bind(names, "slack",
                   on_the_mesh(setup, displacement, term->source, (Value){.type = VECTOR}));
        term->source = formula(names, "source + (stretched - slack)");
    }
}

typedef struct {
    const Setup *setup;
    const Problem *problem;
    Equilibrium *equilibrium;
} Job;

static void solve(void *argument)
{
    const Job *job = argument;
    const YamlNode *kernels = yaml_find(job->setup->root, "solver.kernels");
    job->equilibrium->solution =
        steady_state(job->setup->scope, job->problem,
                     kernels && text_equal(kernels->text, "tape") ? KERNELS_TAPE : KERNELS_AUTO);
}

void equilibrium_solve(const Setup *setup, const Mechanics *mechanics)
{
    Equilibrium *equilibrium = mechanics->equilibrium;
    if (!equilibrium)
        return;
    Problem *others = problem_like(setup->problem);
    Problem *problem = static_problem(setup->problem, mechanics, others);
    if (equilibrium->stress)
        pose_prestress(setup, mechanics, problem, others);
    mc_status status = attempt(setup->scope, solve, &(Job){setup, problem, equilibrium});
    if (status != MC_DONE)
        fail(setup->scope, status, "%s: for the %s, %s",
             place_text(setup->scope, equilibrium->node->key_place), equilibrium->node->key,
             failure_message(setup->scope));
    if (equilibrium->stress) {
        keep_spring_forces(setup, mechanics);
        return;
    }
    mechanics->displacement->initial = carry(setup, equilibrium, mechanics->displacement);
    if (mechanics->pressure)
        mechanics->pressure->initial = carry(setup, equilibrium, mechanics->pressure);
}

const SteadyState *equilibrium_preloaded(const Mechanics *mechanics)
{
    const Equilibrium *equilibrium = mechanics->equilibrium;
    return equilibrium && !equilibrium->stress ? &equilibrium->solution : NULL;
}
