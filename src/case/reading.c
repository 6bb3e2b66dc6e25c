#include "case/reading.h"

#include <math.h>

#include "base/text.h"
#include "base/units.h"

/* The key of a node, or of the list that it stands in, is not always known. */
static const char *called(const Setup *setup, const YamlNode *node)
{
    return node->key ? text_format(setup->scope, "'%s'", node->key) : "this";
}

static Value read_list(const Setup *setup, Names *names, const YamlNode *node)
{
    int count = node->children.count;
    if (count < 1 || count > 3)
        reject(setup->scope, node->place, "%s has %d entries; give one to three",
               called(setup, node), count);
    Value value = {0};
    for (int i = 0; i < count; i++) {
        const YamlNode *child = node->children.items[i];
        Value item = read_any(setup, names, child);
        if (item.type == TENSOR || (i && item.type + 1 != value.type))
            reject(setup->scope, child->place,
                   "this entry is %s; give all numbers for a vector, or all rows for a tensor",
                   value_type_name(item.type));
        value.type = item.type + 1;
        for (int j = 0; j < value_size(item.type); j++)
            value.at[i * value_size(item.type) + j] = item.at[j];
    }
    return value;
}

Value read_any(const Setup *setup, Names *names, const YamlNode *node)
{
    double number;
    if (node->kind == YAML_MAP)
        reject(setup->scope, node->place, "%s has keys; give a number, a formula or a list",
               called(setup, node));
    if (node->kind == YAML_LIST)
        return read_list(setup, names, node);
    if (quantity_read(setup->scope, node->text, node->unit, node->place, &number))
        return value_scalar(expr_constant(setup->graph, number));
    return formula_read(names, node->text, node->place);
}

Value read_value(const Setup *setup, Names *names, const YamlNode *node, ValueType type)
{
    if (!node)
        return (Value){.type = type};
    Value value = read_any(setup, names, node);
    if (value.type != type)
        reject(setup->scope, node->place, "%s is %s; give %s", called(setup, node),
               value_type_name(value.type), value_type_name(type));
    int dimension = setup->problem ? setup->problem->mesh->dimension : 0;
    if (node->kind == YAML_LIST && node->children.count < dimension)
        reject(setup->scope, node->place, "%s has %d component%s; give %d, one for each axis",
               called(setup, node), node->children.count, node->children.count > 1 ? "s" : "",
               dimension);
    return value;
}

Expr read_scalar(const Setup *setup, Names *names, const YamlNode *node)
{
    return read_value(setup, names, node, SCALAR).at[0];
}

double read_number(const Setup *setup, const YamlNode *node, double fallback)
{
    if (!node)
        return fallback;
    ExprNode constant = expr_node(setup->graph, read_scalar(setup, setup->given, node));
    if (constant.op != OP_CONSTANT)
        reject(setup->scope, node->place, "%s varies in space or time; give a constant",
               called(setup, node));
    return constant.value;
}

double read_positive(const Setup *setup, const YamlNode *node, double fallback)
{
    double number = read_number(setup, node, fallback);
    if (node && number <= 0)
        reject(setup->scope, node->place, "%s is %g; give a number above 0", called(setup, node),
               number);
    return number;
}

int read_integer(const Setup *setup, const YamlNode *node, int min, int max, int fallback)
{
    double number = read_number(setup, node, fallback);
    if (node && (fabs(number - round(number)) > 1e-9 || round(number) < min || round(number) > max))
        reject(setup->scope, node->place, "%s is %g; give a whole number from %d to %d",
               called(setup, node), number, min, max);
    return (int)round(number);
}

Point read_point(const Setup *setup, const YamlNode *node)
{
    const Mesh *mesh = setup->problem->mesh;
    Value value = read_any(setup, setup->given, node);
    if (mesh->dimension > 1 || value.type != SCALAR)
        value = read_value(setup, setup->given, node, VECTOR);
    Point point = {{0}}, low, high;
    mesh_bounds(mesh, &low, &high);
    for (int axis = 0; axis < 3; axis++) {
        ExprNode coordinate = expr_node(setup->graph, value.at[axis]);
        if (coordinate.op != OP_CONSTANT)
            reject(setup->scope, node->place, "%s moves; give constant coordinates",
                   called(setup, node));
        point.at[axis] = coordinate.value;
        if (axis >= mesh->dimension && point.at[axis] != 0 && point.at[axis] != low.at[axis])
            reject(setup->scope, node->place,
                   "%s lies off the mesh, which has no %c axis; leave that coordinate out",
                   called(setup, node), "xyz"[axis]);
    }
    return point;
}

bool read_flag(const YamlNode *node)
{
    return node && text_equal(node->text, "true");
}

int read_choice(const YamlNode *node, const char *const *words, int fallback)
{
    for (int i = 0; node && words[i]; i++)
        if (text_equal(node->text, words[i]))
            return i;
    return fallback;
}

static bool uses_fields(const Setup *setup, Expr expr)
{
    Expr rested = expr;
    problem_at_rest(setup->problem, &rested, 1);
    return rested != expr;
}

void require_always(const Setup *setup, Requirement requirement)
{
    if (requirement.holds == EXPR_ZERO)
        reject(setup->scope, requirement.place, "%s; %s", requirement.complaint,
               requirement.advice);
    bool of_input = !uses_fields(setup, requirement.holds);
    requirement.kind = REQUIREMENT_OF_INPUT;
    if (of_input)
        setup_requirement(setup, requirement);
    requirement.kind = REQUIREMENT_FATAL;
    if (!of_input || expr_depends(setup->graph, requirement.holds, setup->problem->time))
        setup_requirement(setup, requirement);
}

Expr read_signed(const Setup *setup, Names *names, const YamlNode *node, Sign sign, CellSet cells)
{
    Expr value = read_scalar(setup, names, node);
    Expr holds =
        expr_binary(setup->graph, sign == ABOVE_ZERO ? OP_LESS : OP_LESS_EQUAL, EXPR_ZERO, value);
    const char *fault = sign == ABOVE_ZERO ? "is not above 0" : "is negative";
    const char *advice = sign == ABOVE_ZERO ? "give a positive value" : "give 0 or more";
    if (node && holds == EXPR_ZERO)
        reject(setup->scope, node->place, "%s %s; %s", called(setup, node), fault, advice);
    if (node && holds != EXPR_ONE && !uses_fields(setup, holds))
        setup_requirement(
            setup, (Requirement){REQUIREMENT_OF_INPUT, cells, holds,
                                 text_format(setup->scope, "%s %s", called(setup, node), fault),
                                 advice, node->place});
    return value;
}

const YamlNode *read_one_of(const Setup *setup, const YamlNode *map, const char *const *keys,
                            bool needed)
{
    const YamlNode *found = NULL;
    TextList all = {0};
    for (; *keys; keys++) {
        const YamlNode *node = yaml_child(map, *keys);
        if (node && found)
            reject(setup->scope, node->key_place, "'%s' and '%s' cannot stand together; keep one",
                   found->key, node->key);
        found = node ? node : found;
        PUSH(setup->scope, all, *keys);
    }
    if (!found && needed)
        reject(setup->scope, map->key_place, "%s is incomplete; give one of: %s",
               called(setup, map), text_join(setup->scope, all, ", "));
    return found;
}

const YamlNode *unlisted_key(const Setup *setup, const YamlNode *map, const Key *table,
                             const char *path)
{
    TextList known = case_keys_under(setup->scope, table, path);
    EACH (child, map->children)
        if (!text_among((*child)->key, known.items, known.count))
            return *child;
    return NULL;
}

double value_in_cell(const Setup *setup, Expr expr, int cell)
{
    const Problem *problem = setup->problem;
    problem_at_rest(problem, &expr, 1);
    expr = problem_at_centre(problem, cell, expr);
    ExprPair start = {problem->time, EXPR_ZERO};
    expr_substitute(setup->graph, &expr, 1, (ExprMap){&start, 1, 1});
    ExprNode constant = expr_node(setup->graph, expr);
    return constant.op == OP_CONSTANT ? constant.value : NAN;
}
