#include "case/evaluate.h"

#include <math.h>

#include "base/text.h"
#include "base/units.h"
#include "fem/evaluate/sampler.h"

/* A list of numbers is a vector, and a list of vectors is a tensor, row by row. */
static Value evaluate_list(const Setup *setup, Names *names, const Input *input)
{
    int count = input->children.count;
    if (count < 1 || count > 3)
        reject(setup->scope, input->place, "%s has %d entries; give one to three",
               input_title(setup->scope, input), count);
    Value value = {0};
    for (int i = 0; i < count; i++) {
        const Input *child = input->children.items[i];
        Value item = evaluate_any(setup, names, child);
        ValueType type = item.type == SCALAR ? VECTOR : TENSOR;
        if (item.type == TENSOR || (i > 0 && type != value.type))
            reject(setup->scope, child->place,
                   "this entry is %s; give all numbers for a vector, or all rows for a tensor",
                   value_type_name(item.type));
        value.type = type;
        for (int j = 0; j < value_size(item.type); j++)
            value.at[i * value_size(item.type) + j] = item.at[j];
    }
    return value;
}

Value evaluate_any(const Setup *setup, Names *names, const Input *input)
{
    double number;
    if (input->kind == YAML_MAP)
        reject(setup->scope, input->place, "%s has keys; give a number, a formula or a list",
               input_title(setup->scope, input));
    if (input->kind == YAML_LIST)
        return evaluate_list(setup, names, input);
    if (quantity_read(setup->scope, input->text, input->unit, input->place, &number))
        return value_scalar(expr_constant(setup->graph, number));
    return setup_origin(setup, formula_read(names, input->text, input->place), input->place);
}

Value evaluate_value(const Setup *setup, Names *names, const Input *input, ValueType type)
{
    if (!input)
        return (Value){.type = type};
    Value value = evaluate_any(setup, names, input);
    if (value.type != type)
        reject(setup->scope, input->place, "%s is %s; give %s", input_title(setup->scope, input),
               value_type_name(value.type), value_type_name(type));
    int dimension = setup->problem ? setup->problem->mesh->dimension : 0;
    if (input->kind == YAML_LIST && input->children.count < dimension)
        reject(setup->scope, input->place, "%s has %d component%s; give %d, one for each axis",
               input_title(setup->scope, input), input->children.count,
               input->children.count > 1 ? "s" : "", dimension);
    return value;
}

Expr evaluate_scalar(const Setup *setup, Names *names, const Input *input)
{
    return evaluate_value(setup, names, input, SCALAR).at[0];
}

double evaluate_number(const Setup *setup, const Input *input, double fallback)
{
    if (!input)
        return fallback;
    Expr value = evaluate_scalar(setup, setup->given, input);
    ExprNode constant = expr_node(setup->graph, setup_fix_parameters(setup, value, input->place));
    if (constant.op != OP_CONSTANT)
        reject(setup->scope, input->place, "%s varies in space or time; give a constant",
               input_title(setup->scope, input));
    return constant.value;
}

double evaluate_positive(const Setup *setup, const Input *input, double fallback)
{
    double number = evaluate_number(setup, input, fallback);
    if (input && number <= 0)
        reject(setup->scope, input->place, "%s is %g; give a number above 0",
               input_title(setup->scope, input), number);
    return number;
}

int evaluate_integer(const Setup *setup, const Input *input, int min, int max, int fallback)
{
    double number = evaluate_number(setup, input, fallback);
    if (input &&
        (fabs(number - round(number)) > 1e-9 || round(number) < min || round(number) > max))
        reject(setup->scope, input->place, "%s is %g; give a whole number from %d to %d",
               input_title(setup->scope, input), number, min, max);
    return (int)round(number);
}

Point evaluate_point(const Setup *setup, const Input *input)
{
    const Mesh *mesh = setup->problem->mesh;
    Value value = evaluate_any(setup, setup->given, input);
    if (mesh->dimension > 1 || value.type != SCALAR)
        value = evaluate_value(setup, setup->given, input, VECTOR);
    Point point = {{0}}, low, high;
    mesh_bounds(mesh, &low, &high);
    for (int axis = 0; axis < 3; axis++) {
        ExprNode coordinate =
            expr_node(setup->graph, setup_fix_parameters(setup, value.at[axis], input->place));
        if (coordinate.op != OP_CONSTANT)
            reject(setup->scope, input->place, "%s moves; give constant coordinates",
                   input_title(setup->scope, input));
        point.at[axis] = coordinate.value;
        if (axis >= mesh->dimension && point.at[axis] != 0 && point.at[axis] != low.at[axis])
            reject(setup->scope, input->place,
                   "%s lies off the mesh, which has no %c axis; leave that coordinate out",
                   input_title(setup->scope, input), "xyz"[axis]);
    }
    return point;
}

void require_zero_off_mesh(const Setup *setup, Expr component, int axis, Place place)
{
    if (setup_fix_parameters(setup, component, place) != EXPR_ZERO)
        reject(setup->scope, place, "the mesh has no %c axis; leave that component out",
               "xyz"[axis]);
}

Expr at_present_values(const Setup *setup, Expr expr)
{
    problem_insert_parameters(setup->problem, &expr, 1);
    return expr;
}

bool uses_free_parameter(const Setup *setup, Expr expr)
{
    EACH (parameter, setup->problem->parameters)
        if (expr_depends(setup->graph, expr, parameter->symbol))
            return true;
    return false;
}

bool depends_on(const Setup *setup, Expr *expr, Expr symbol, Place place)
{
    if (!expr_depends(setup->graph, *expr, symbol))
        return false;
    *expr = setup_fix_parameters(setup, *expr, place);
    return expr_depends(setup->graph, *expr, symbol);
}

static bool uses_fields(const Setup *setup, Expr expr)
{
    Expr at_rest = expr;
    problem_at_rest(setup->problem, &at_rest, 1);
    return at_rest != expr;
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

Expr evaluate_signed(const Setup *setup, Names *names, const Input *input, Sign sign, CellSet cells)
{
    Expr value = evaluate_scalar(setup, names, input);
    if (!input || sign == ANY_SIGN)
        return value;
    bool strict = sign == ABOVE_ZERO;
    Expr holds = expr_binary(setup->graph, strict ? OP_LESS : OP_LESS_EQUAL, EXPR_ZERO, value);
    if (holds == EXPR_ONE || uses_fields(setup, holds))
        return value;
    const char *complaint = text_format(setup->scope, "%s %s", input_title(setup->scope, input),
                                        strict ? "is not above 0" : "is negative");
    const char *advice = strict ? "give a positive value" : "give 0 or more";
    if (holds == EXPR_ZERO)
        reject(setup->scope, input->place, "%s; %s", complaint, advice);
    setup_requirement(setup, (Requirement){.kind = REQUIREMENT_OF_INPUT,
                                           .cells = cells,
                                           .holds = holds,
                                           .complaint = complaint,
                                           .advice = advice,
                                           .place = input->place});
    return value;
}

double value_in_cell(const Setup *setup, Expr expr, int cell)
{
    const Problem *problem = setup->problem;
    problem_at_rest(problem, &expr, 1);
    expr =
        problem_at_centre(problem, cell, setup_fix_parameters(setup, expr, setup->common->place));
    ExprPair start = {problem->time, EXPR_ZERO};
    expr_substitute(setup->graph, &expr, 1, VIEW(ExprMap, &start, 1));
    ExprNode constant = expr_node(setup->graph, expr);
    return constant.op == OP_CONSTANT ? constant.value : NAN;
}

static void note_largest(void *context, const Sample *sample)
{
    double *largest = context;
    if (isfinite(sample->values[0]))
        *largest = fmax(*largest, sample->values[0]);
}

double largest_in_cells(const Setup *setup, Expr expr, CellSet cells)
{
    const Problem *problem = setup->problem;
    problem_at_rest(problem, &expr, 1);
    expr = setup_fix_parameters(setup, expr, setup->common->place);
    if (expr_node(setup->graph, expr).uniform)
        return value_in_cell(setup, expr, cells_first(problem->mesh, cells));
    Scope *scope = scope_child(setup->scope);
    QuadratureRule centres[SHAPE_COUNT];
    for (Shape shape = 0; shape < SHAPE_COUNT; shape++)
        centres[shape] = nodes_as_rule(scope, shape, 0);
    double largest = NAN;
    Sampler *sampler =
        sampler_new(scope, dofmap_new(scope, problem), VIEW(ExprList, &expr, 1), false);
    sampler_sweep(sampler, cells, centres, (State){.instant = {.load = 1}}, note_largest, &largest);
    scope_free(scope);
    return largest;
}
