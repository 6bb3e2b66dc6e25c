#include "case/setup.h"

#include <string.h>

#include "base/text.h"
#include "base/units.h"
#include "case/time_table.h"

static const char *const coordinate_names[] = {"x", "y", "z", "t"};

/* Without a problem, a free parameter is a symbol only so that its uses can be noticed. */
static Expr value_expr(const Setup *setup, const ParameterValue *value)
{
    if (!value->free)
        return expr_constant(setup->graph, value->value);
    if (!setup->problem)
        return expr_symbol(setup->graph, true);
    return problem_parameter(setup->problem, value->name, &value->value);
}

static Setup setup_with(Scope *scope, const BuildInputs *inputs, Problem *problem, Graph *graph,
                        const Expr coordinates[4])
{
    Setup setup = {.scope = scope,
                   .common = inputs->common,
                   .values = inputs->values,
                   .value_exprs = NEW(scope, Expr, inputs->values.count),
                   .problem = problem,
                   .graph = graph,
                   .checks = NEW(scope, ValueChecks, 1),
                   .assumptions = NEW(scope, Assumptions, 1),
                   .coordinates = names_root(graph)};
    for (int i = 0; i < setup.values.count; i++)
        setup.value_exprs[i] = value_expr(&setup, &setup.values.items[i]);
    for (int i = 0; i < COUNT(coordinate_names); i++)
        names_bind(setup.coordinates, coordinate_names[i], value_scalar(coordinates[i]));
    setup.physics = names_child(setup.coordinates);
    setup.given = with_parameters(&setup, setup.coordinates);
    setup.coupled = with_parameters(&setup, setup.physics);
    return setup;
}

Setup setup_new(Scope *scope, const BuildInputs *inputs, Problem *problem)
{
    const Expr *position = problem->geometry.position;
    return setup_with(scope, inputs, problem, problem->graph,
                      (Expr[]){position[0], position[1], position[2], problem->time});
}

Setup setup_without_mesh(Scope *scope, const BuildInputs *inputs)
{
    Graph *graph = graph_new(scope);
    Expr varying = expr_symbol(graph, false);
    return setup_with(scope, inputs, NULL, graph, (Expr[]){varying, varying, varying, varying});
}

Expr setup_fix_parameters(const Setup *setup, Expr expr, Place place)
{
    for (int i = 0; i < setup->values.count; i++) {
        ParameterValue *value = &setup->values.items[i];
        if (!value->free || !expr_depends(setup->graph, expr, setup->value_exprs[i]))
            continue;
        if (!value->fixed)
            value->fixed_at = place;
        value->fixed = true;
        ExprPair pair = {setup->value_exprs[i], expr_constant(setup->graph, value->value)};
        expr_substitute(setup->graph, &expr, 1, (ExprMap){&pair, 1, 0});
    }
    return expr;
}

/* The check gets a copy of the values, so that what it fixes is forgotten. */
static void run_check(const Setup *setup, ValueCheck check)
{
    Setup temporary = *setup;
    temporary.scope = scope_child(setup->scope);
    temporary.values = (ParameterValues){0};
    EACH (value, setup->values)
        PUSH(temporary.scope, temporary.values, *value);
    check.run(&temporary, check.context);
    scope_free(temporary.scope);
}

void setup_assume(const Setup *setup, const char *topic, const char *text)
{
    PUSH(setup->scope, *setup->assumptions, (Assumption){topic, text});
}

void setup_check_later(const Setup *setup, ValueCheck check)
{
    PUSH(setup->scope, *setup->checks, check);
}

void setup_check_now_and_later(const Setup *setup, ValueCheck check)
{
    run_check(setup, check);
    setup_check_later(setup, check);
}

void setup_run_checks(const Setup *setup)
{
    EACH (check, *setup->checks)
        run_check(setup, *check);
}

static void bind_parameter(const Setup *setup, Names *names, const ParameterCase *parameter)
{
    const Input *entry = parameter->entry;
    if (text_among(entry->key, coordinate_names, COUNT(coordinate_names)) ||
        !name_is_free(entry->key))
        reject(setup->scope, entry->key_place,
               "'%s' cannot name a parameter; use a word of letters, digits and _ other than "
               "x, y, z, t and pi",
               entry->key);
    for (int i = 0; i < setup->values.count; i++)
        if (text_equal(setup->values.items[i].name, entry->key)) {
            names_bind(names, entry->key, value_scalar(setup->value_exprs[i]));
            return;
        }
    double number;
    if (parameter->table)
        time_table_bind(setup, names, parameter);
    else if (quantity_read(setup->scope, entry->text, NULL, entry->place, &number))
        names_bind(names, entry->key, value_scalar(expr_constant(setup->graph, number)));
    else
        names_define(names, entry->key, entry->text, entry->place);
}

Names *with_parameters(const Setup *setup, Names *names)
{
    Names *child = names_child(names);
    EACH (parameter, setup->common->parameters)
        bind_parameter(setup, child, parameter);
    return child;
}

Value formula(Names *names, const char *text)
{
    return formula_read(names, text, (Place){0});
}

Names *with(Names *names, const char *name, Value value)
{
    Names *child = names_child(names);
    names_bind(child, name, value);
    return child;
}

void define_all(Names *names, const char *const *definitions)
{
    Scope *scope = graph_scope(names_graph(names));
    for (; *definitions; definitions++) {
        const char *sign = strstr(*definitions, " = ");
        names_define(names, text_format(scope, "%.*s", (int)(sign - *definitions), *definitions),
                     sign + 3, (Place){0});
    }
}

static void require_unused(const Setup *setup, const char *name, Place place)
{
    EACH (output, setup->problem->outputs)
        if (text_equal(output->name, name))
            reject(setup->scope, place, "there is already a field called '%s'; rename one of them",
                   name);
}

Field *setup_field(const Setup *setup, Field description, int order, Place place)
{
    require_unused(setup, description.name, place);
    Field *field = problem_field(setup->problem, description);
    if (!names_has(setup->physics, field->name))
        names_bind(setup->physics, field->name, field->value);
    PUSH(setup->scope, setup->problem->outputs,
         (Output){field->name, field->value, field->cells, field, .order = order});
    return field;
}

void setup_output(const Setup *setup, const char *name, Value value, CellSet cells, int order)
{
    require_unused(setup, name, setup->common->place);
    PUSH(setup->scope, setup->problem->outputs, (Output){name, value, cells, .order = order});
}

void setup_requirement(const Setup *setup, Requirement requirement)
{
    PUSH(setup->scope, setup->problem->requirements, requirement);
}

Value setup_origin(const Setup *setup, Value value, Place place)
{
    Problem *problem = setup->problem;
    for (int i = 0; problem && i < value_size(value.type); i++)
        if (expr_depends(setup->graph, value.at[i], problem->time))
            PUSH(problem->scope, problem->origins, (Forcing){value.at[i], place});
    return value;
}

Value setup_load(const Setup *setup, Value value)
{
    for (int i = 0; i < value_size(value.type); i++)
        value.at[i] = expr_multiply(setup->graph, setup->problem->load, value.at[i]);
    return value;
}

Names *on_surface(const Setup *setup)
{
    const Expr *normal = setup->problem->geometry.normal;
    return with(setup->physics, "N", (Value){VECTOR, {normal[0], normal[1], normal[2]}});
}

Names *parameter_names(const Setup *setup)
{
    return with_parameters(setup, with(on_surface(setup), "tension_only", value_scalar(EXPR_ZERO)));
}
