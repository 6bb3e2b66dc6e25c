#include "case/setup.h"

#include <string.h>

#include "base/text.h"
#include "base/units.h"
#include "case/time_table.h"

static const char *const coordinate_names[] = {"x", "y", "z", "t"};

Setup setup_new(Scope *scope, const YamlNode *root, Graph *graph, const Expr position[3], Expr time)
{
    Setup setup = {.scope = scope, .root = root, .graph = graph, .coordinates = names_root(graph)};
    for (int i = 0; i < COUNT(coordinate_names); i++)
        names_bind(setup.coordinates, coordinate_names[i],
                   value_scalar(i < 3 ? position[i] : time));
    setup.physics = names_child(setup.coordinates);
    setup.given = with_parameters(&setup, setup.coordinates);
    setup.coupled = with_parameters(&setup, setup.physics);
    return setup;
}

Names *with_parameters(const Setup *setup, Names *names)
{
    const YamlNode *parameters = yaml_find(setup->root, "parameters");
    Names *child = names_child(names);
    for (int i = 0; i < yaml_count(parameters); i++) {
        const YamlNode *parameter = parameters->children.items[i];
        bool is_coordinate = strlen(parameter->key) == 1 && strchr("xyzt", parameter->key[0]);
        if (is_coordinate || !name_is_free(parameter->key))
            reject(setup->scope, parameter->key_place,
                   "'%s' cannot name a parameter; use a word of letters, digits and _ other than "
                   "x, y, z, t and pi",
                   parameter->key);
        double number;
        if (parameter->kind == YAML_MAP)
            time_table_bind(setup, child, parameter);
        else if (quantity_read(setup->scope, parameter->text, NULL, parameter->place, &number))
            names_bind(child, parameter->key, value_scalar(expr_constant(setup->graph, number)));
        else
            names_define(child, parameter->key, parameter->text, parameter->place);
    }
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
    require_unused(setup, name, setup->root->place);
    PUSH(setup->scope, setup->problem->outputs, (Output){name, value, cells, .order = order});
}

void setup_requirement(const Setup *setup, Requirement requirement)
{
    PUSH(setup->scope, setup->problem->requirements, requirement);
}

Value setup_forcing(const Setup *setup, Value value, Place place)
{
    for (int i = 0; i < value_size(value.type); i++)
        if (expr_depends(setup->graph, value.at[i], setup->problem->time))
            PUSH(setup->scope, setup->problem->forcings, (Forcing){value.at[i], place});
    return value;
}

Value setup_load(const Setup *setup, Value value, Place place)
{
    setup_forcing(setup, value, place);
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
