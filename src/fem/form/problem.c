#include "fem/form/problem.h"

#include "base/text.h"
#include "expr/derive.h"
#include "mesh/nesting.h"

/* A symbol that is constant in time, and in space too if it is uniform. */
static Expr constant_symbol(Graph *graph, bool uniform)
{
    Expr symbol = expr_symbol(graph, uniform);
    expr_declare(graph, symbol, AXIS_TIME, EXPR_ZERO);
    for (int axis = 0; uniform && axis < 3; axis++)
        expr_declare(graph, symbol, (Axis)axis, EXPR_ZERO);
    return symbol;
}

Problem *problem_new(Scope *scope, const Mesh *mesh)
{
    Problem *problem = NEW(scope, Problem, 1);
    Graph *graph = graph_new(scope);
    *problem = (Problem){.scope = scope, .graph = graph, .mesh = mesh};
    problem->time = expr_symbol(graph, true);
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        expr_declare(graph, problem->time, (Axis)axis, axis == AXIS_TIME ? EXPR_ONE : EXPR_ZERO);
    problem->shift = constant_symbol(graph, true);
    problem->load = constant_symbol(graph, true);
    problem->slack = constant_symbol(graph, true);
    problem->not_a_number = constant_symbol(graph, true);

    GeometrySymbols *geometry = &problem->geometry;
    geometry->weight = constant_symbol(graph, false);
    geometry->diameter = constant_symbol(graph, false);
    for (int i = 0; i < mesh->dimension; i++) {
        geometry->position[i] = constant_symbol(graph, false);
        geometry->normal[i] = constant_symbol(graph, false);
        for (int j = 0; j < 3; j++)
            expr_declare(graph, geometry->position[i], (Axis)j, i == j ? EXPR_ONE : EXPR_ZERO);
        for (int j = 0; j < mesh->dimension; j++)
            geometry->inverse[i][j] = constant_symbol(graph, false);
    }
    return problem;
}

bool problem_has(const Problem *problem, const Field *field)
{
    EACH (own, problem->fields)
        if (*own == field)
            return true;
    return false;
}

const Block *problem_block(Problem *problem, const char *name)
{
    EACH (block, problem->blocks)
        if (text_equal((*block)->name, name))
            return *block;
    Block *block = NEW(problem->scope, Block, 1);
    *block = (Block){.name = name, .number = problem->blocks.count};
    PUSH(problem->scope, problem->blocks, block);
    return block;
}

SplitStage *problem_stage(Problem *problem, SplitStage stage)
{
    SplitStage *declared = scope_copy(problem->scope, &stage, 1, sizeof stage);
    PUSH(problem->scope, problem->stages, declared);
    return declared;
}

Expr problem_parameter(Problem *problem, const char *name, const double *value)
{
    Expr symbol = constant_symbol(problem->graph, true);
    PUSH(problem->scope, problem->parameters, (Parameter){name, symbol, value});
    return symbol;
}

Field *problem_field(Problem *problem, Field description)
{
    if (!description.block)
        description.block = problem_block(problem, "general");
    Field *field = scope_copy(problem->scope, &description, 1, sizeof description);
    field->resting.type = field->type;
    field->initial = field->resting;
    field_make_symbols(field, problem->graph, problem->mesh->dimension);
    PUSH(problem->scope, problem->fields, field);
    return field;
}

Field *problem_find_field(const Problem *problem, const char *name)
{
    EACH (field, problem->fields)
        if (text_equal((*field)->name, name))
            return *field;
    return NULL;
}

void problem_term(Problem *problem, Term term)
{
    PUSH(problem->scope, problem->terms, term);
}

/* A Lagrange multiplier m is a uniform source in the equation of the field u. Its own equation is
 * that the integral of u is zero. */
Expr problem_constrain_mean(Problem *problem, Field *field, CellSet cells, Balance balance)
{
    Field *multiplier = problem_field(
        problem, (Field){.name = text_format(problem->scope, "mean of %s", field->name),
                         .kind = FIELD_SCALAR,
                         .fine = field->fine,
                         .block = field->block,
                         .stage = field->stage,
                         .typical = 1,
                         .uncontrolled = true,
                         .exact = NEW(problem->scope, Value, 1)});
    problem_term(problem, (Term){field, over_cells(cells), .source = multiplier->value});
    problem_term(problem, (Term){multiplier, over_cells(cells), .source = field->value});
    PUSH(problem->scope, problem->mean_constraints,
         (MeanConstraint){field, cells, multiplier, balance});
    return multiplier->value.at[0];
}

Expr problem_indicator(Problem *problem, CellSet cells)
{
    if (!cells)
        return EXPR_ONE;
    Expr symbol = constant_symbol(problem->graph, false);
    for (int axis = 0; axis < 3; axis++)
        expr_declare(problem->graph, symbol, (Axis)axis, EXPR_ZERO);
    PUSH(problem->scope, problem->indicators, (Indicator){cells, symbol});
    return symbol;
}

/* A lone symbol or constant is not worth carrying. Otherwise the cells are listed even if they are
 * all, so that the indicator is a new symbol, and the choice cannot be simplified away. */
Expr problem_coupling(Problem *problem, Coupling coupling)
{
    CellSet cells = coupling.field.cells;
    if (op_arity(expr_node(problem->graph, coupling.value).op) == 0)
        return expr_select(problem->graph, problem_indicator(problem, cells), coupling.value,
                           EXPR_ZERO);
    bool *spelt_out = NEW(problem->scope, bool, problem->mesh->cells.count);
    for (int cell = 0; cell < problem->mesh->cells.count; cell++)
        spelt_out[cell] = cells_have(cells, cell);
    coupling.marked = expr_select(problem->graph, problem_indicator(problem, spelt_out),
                                  coupling.value, EXPR_ZERO);
    PUSH(problem->scope, problem->couplings, coupling);
    return coupling.marked;
}

Value problem_coefficient(Problem *problem, Coefficient coefficient)
{
    Value value = {.type = SCALAR};
    if (coefficient.count > 1)
        value.type = coefficient.count <= 3 ? VECTOR : TENSOR;
    for (int i = 0; i < coefficient.count; i++)
        value.at[i] = coefficient.symbols[i] = constant_symbol(problem->graph, false);
    PUSH(problem->scope, problem->coefficients, coefficient);
    return value;
}

ExprList problem_site_symbols(Scope *scope, const Problem *problem)
{
    ExprList symbols = {0};
    for (int axis = 0; axis < problem->mesh->dimension; axis++)
        PUSH(scope, symbols, problem->geometry.position[axis]);
    EACH (coefficient, problem->coefficients)
        for (int i = 0; i < coefficient->count; i++)
            PUSH(scope, symbols, coefficient->symbols[i]);
    return symbols;
}

int problem_site_values(const Problem *problem, Point position, Location location, double *values,
                        int stride)
{
    int count = 0;
    for (int axis = 0; axis < problem->mesh->dimension; axis++)
        values[stride * count++] = position.at[axis];
    EACH (coefficient, problem->coefficients) {
        double own[COUNT(coefficient->symbols)];
        coefficient->evaluate(coefficient->context, location.cell, location.reference, own);
        for (int i = 0; i < coefficient->count; i++)
            values[stride * count++] = own[i];
    }
    return count;
}

int problem_degree_among(const Problem *problem, bool fine)
{
    int degree = 1;
    EACH (field, problem_whole(problem)->fields)
        if ((*field)->fine == fine && (*field)->degree > degree)
            degree = (*field)->degree;
    return degree;
}

int problem_degree(const Problem *problem)
{
    return problem_degree_among(problem, problem->coarse);
}

Ancestor problem_ancestor(const Problem *problem, int cell)
{
    if (!problem->levels)
        return (Ancestor){cell, affine_identity()};
    int descendants = problem_descendants(problem);
    Shape shape = problem->mesh->cells.items[cell].shape;
    return (Ancestor){cell / descendants,
                      descendant_map(shape, problem->levels, cell % descendants)};
}

Location problem_coarse_location(const Problem *problem, Location location)
{
    Ancestor ancestor = problem_ancestor(problem, location.cell);
    return (Location){ancestor.cell, affine_apply(&ancestor.map, location.reference)};
}
