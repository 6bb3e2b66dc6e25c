#include "fem/form/problem.h"

#include "base/text.h"
#include "expr/derive.h"
#include "mesh/nesting.h"

int component_count(ValueType type, int dimension)
{
    return type == SCALAR ? 1 : type == VECTOR ? dimension : dimension * (dimension + 1) / 2;
}

int component_index(ValueType type, int dimension, int component)
{
    static const int off_diagonal[] = {1, 5, 2}; /* xy, yz, xz */
    if (type != TENSOR)
        return component;
    return component < dimension ? 4 * component : off_diagonal[component - dimension];
}

int tensor_entry_count(int dimension)
{
    return 3 + dimension * (dimension - 1) / 2;
}

int tensor_entry(int number)
{
    return component_index(TENSOR, 3, number);
}

const char *component_suffix(ValueType type, int index)
{
    static const char *const vector[] = {"_x", "_y", "_z"};
    static const char *const tensor[] = {"_xx", "_xy", "_xz", "_yx", "_yy",
                                         "_yz", "_zx", "_zy", "_zz"};
    return type == SCALAR ? "" : type == VECTOR ? vector[index] : tensor[index];
}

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

Problem *problem_like(const Problem *model)
{
    Problem *problem = NEW(model->scope, Problem, 1);
    *problem = (Problem){model->scope,
                         model->graph,
                         model->mesh,
                         model->time,
                         model->shift,
                         model->load,
                         model->slack,
                         model->not_a_number,
                         .geometry = model->geometry,
                         .coarse = model->coarse,
                         .levels = model->levels};
    EACH (coefficient, model->coefficients)
        PUSH(model->scope, problem->coefficients, *coefficient);
    EACH (parameter, model->parameters)
        PUSH(model->scope, problem->parameters, *parameter);
    EACH (block, model->blocks)
        PUSH(model->scope, problem->blocks, *block);
    EACH (indicator, model->indicators)
        PUSH(model->scope, problem->indicators, *indicator);
    return problem;
}

bool problem_has(const Problem *problem, const Field *field)
{
    EACH (own, problem->fields)
        if (*own == field)
            return true;
    return false;
}

Problem *problem_subproblem(const Problem *whole, FieldList fields)
{
    Problem *part = problem_like(whole);
    part->whole = whole;
    part->fields = fields;
    part->requirements = whole->requirements;
    part->forcings = whole->forcings;
    EACH (event, whole->state_events)
        if (problem_has(part, event->fields.items[0]))
            PUSH(part->scope, part->state_events, *event);
    part->manufactured = whole->manufactured;
#define KEEP_OWN(list)                                                                             \
    EACH (item, whole->list)                                                                       \
        if (problem_has(part, item->field))                                                        \
    PUSH(part->scope, part->list, *item)
    KEEP_OWN(terms);
    KEEP_OWN(dirichlet);
    KEEP_OWN(equal_dofs);
    KEEP_OWN(normal_constraints);
    KEEP_OWN(mean_constraints);
#undef KEEP_OWN
    return part;
}

/* A local field has no gradient. A scalar has one, and it is zero. */
static void make_jet(Problem *problem, FieldKind kind, Jet jet)
{
    Graph *graph = problem->graph;
    int slots = kind < FIELD_SCALAR ? 1 + problem->mesh->dimension : 1;
    for (int slot = 0; slot < slots; slot++) {
        jet[0][slot] = expr_symbol(graph, false);
        jet[1][slot] = expr_symbol(graph, false);
        expr_declare(graph, jet[0][slot], AXIS_TIME, jet[1][slot]);
    }
    for (int order = 0; order < 2 && kind <= FIELD_SCALAR; order++)
        for (int axis = 0; axis < 3; axis++)
            expr_declare(graph, jet[order][0], (Axis)axis, jet[order][1 + axis]);
}

static Value make_value(Problem *problem, const Field *field, Jet *jets)
{
    Value value = {.type = field->type};
    for (int component = 0; component < field->components; component++) {
        int index = component_index(field->type, problem->mesh->dimension, component);
        make_jet(problem, field->kind, jets[component]);
        value.at[index] = jets[component][0][0];
        if (field->type == TENSOR)
            value.at[index % 3 * 3 + index / 3] = value.at[index];
    }
    return value;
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

void problem_insert_parameters(const Problem *problem, Expr *exprs, int count)
{
    if (!problem->parameters.count)
        return;
    Scope *scope = scope_child(problem->scope);
    ExprMap map = {0};
    EACH (parameter, problem->parameters)
        PUSH(scope, map,
             (ExprPair){parameter->symbol, expr_constant(problem->graph, *parameter->value)});
    expr_substitute(problem->graph, exprs, count, map);
    scope_free(scope);
}

Field *problem_field(Problem *problem, Field description)
{
    if (!description.block)
        description.block = problem_block(problem, "general");
    Field *field = scope_copy(problem->scope, &description, 1, sizeof description);
    field->components = component_count(field->type, problem->mesh->dimension);
    field->resting.type = field->type;
    field->initial = field->resting;
    field->value = make_value(problem, field, field->jets[0]);
    field->across = make_value(problem, field, field->jets[1]);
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

/* A multiplier m joins the field's equation as a uniform source, and its own is the mean. */
Expr problem_constrain_mean(Problem *problem, Field *field, CellSet cells)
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
    PUSH(problem->scope, problem->mean_constraints, (MeanConstraint){field, cells, multiplier});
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
    Value value = {.type = coefficient.count == 1   ? SCALAR
                           : coefficient.count <= 3 ? VECTOR
                                                    : TENSOR};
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

Location problem_coarse_location(const Problem *problem, Location location)
{
    if (!problem->levels)
        return location;
    int descendants = problem_descendants(problem);
    Affine map = descendant_map(problem->mesh->cells.items[location.cell].shape, problem->levels,
                                location.cell % descendants);
    return (Location){location.cell / descendants, affine_apply(&map, location.reference)};
}

static Expr differentiate(const Problem *problem, const Field *field, Expr expr, Axis axis)
{
    Expr derivative;
    if (!expr_total(problem->graph, expr, axis, &derivative))
        fail(problem->scope, MC_BAD_INPUT, "the value given for %s cannot be differentiated",
             field->name);
    return derivative;
}

/* Maps a field's symbols, on both sides of a face, to a value and its derivatives. */
static void map_field(const Problem *problem, Scope *scope, const Field *field, Value value,
                      ExprMap *map)
{
    for (int component = 0; component < field->components; component++)
        for (int slot = 0; slot < JET_SIZE && field->jets[0][component][0][slot]; slot++) {
            Expr to = value.at[component_index(field->type, problem->mesh->dimension, component)];
            if (slot)
                to = differentiate(problem, field, to, (Axis)(slot - 1));
            Expr rate = problem->not_a_number; /* stays if the value is itself a rate */
            expr_total(problem->graph, to, AXIS_TIME, &rate);
            for (int side = 0; side < 2; side++) {
                PUSH(scope, *map, (ExprPair){field->jets[side][component][0][slot], to});
                PUSH(scope, *map, (ExprPair){field->jets[side][component][1][slot], rate});
            }
        }
}

/* An exact value may be given through the fields declared before it, and those after it that are
 * given outright: hence two rounds. */
void problem_make_exact(const Problem *problem, int cell, Expr *exprs, int count)
{
    Scope *scope = scope_child(problem->scope);
    ExprMap map = {0};
    for (int round = 0; round < 2; round++) {
        ExprMap known = map;
        map = (ExprMap){0};
        EACH (field, problem_whole(problem)->fields) {
            Value exact = cells_have((*field)->cells, cell) ? *(*field)->exact : (*field)->resting;
            expr_substitute(problem->graph, exact.at, COUNT(exact.at), known);
            map_field(problem, scope, *field, exact, &map);
        }
    }
    expr_substitute(problem->graph, exprs, count, map);
    problem_restrict(problem, cell, exprs, count);
    scope_free(scope);
}

void problem_restrict(const Problem *problem, int cell, Expr *exprs, int count)
{
    Scope *scope = scope_child(problem->scope);
    ExprMap map = {0};
    EACH (field, problem_whole(problem)->fields)
        if (!cells_have((*field)->cells, cell))
            map_field(problem, scope, *field, (*field)->resting, &map);
    expr_substitute(problem->graph, exprs, count, map);
    map.count = 0;
    EACH (indicator, problem->indicators)
        PUSH(scope, map,
             (ExprPair){indicator->symbol, indicator->cells[cell] ? EXPR_ONE : EXPR_ZERO});
    expr_substitute(problem->graph, exprs, count, map);
    scope_free(scope);
}

void problem_at_rest(const Problem *problem, Expr *exprs, int count)
{
    Scope *scope = scope_child(problem->scope);
    ExprMap map = {0};
    EACH (field, problem_whole(problem)->fields)
        map_field(problem, scope, *field, (*field)->resting, &map);
    expr_substitute(problem->graph, exprs, count, map);
    scope_free(scope);
}

Expr problem_at_centre(const Problem *problem, int cell, Expr expr)
{
    Scope *scope = scope_child(problem->scope);
    const Mesh *mesh = problem->mesh;
    ExprList symbols = problem_site_symbols(scope, problem);
    double *values = NEW(scope, double, symbols.count);
    Location centre = {cell, shape_node(mesh->cells.items[cell].shape, 0, 0)};
    problem_site_values(problem, mesh_centre(mesh, cell), problem_coarse_location(problem, centre),
                        values, 1);
    ExprMap map = {0};
    PUSH(scope, map, (ExprPair){problem->load, EXPR_ONE});
    for (int i = 0; i < symbols.count; i++)
        PUSH(scope, map, (ExprPair){symbols.items[i], expr_constant(problem->graph, values[i])});
    problem_restrict(problem, cell, &expr, 1);
    expr_substitute(problem->graph, &expr, 1, map);
    scope_free(scope);
    return expr;
}

/* a < b must hold by the margin slack |d(b - a)/dt|, and a <= b may fail by it. */
static Expr slackened(const Problem *problem, ExprNode comparison)
{
    Graph *graph = problem->graph;
    Expr gap = expr_subtract(graph, comparison.operands[1], comparison.operands[0]);
    Expr slope = EXPR_ZERO;
    expr_total(graph, gap, AXIS_TIME, &slope);
    Expr margin = expr_multiply(graph, problem->slack, expr_unary(graph, OP_ABS, slope));
    if (comparison.op == OP_LESS)
        return expr_binary(graph, OP_LESS, margin, gap);
    Expr excess = expr_unary(graph, comparison.op == OP_EQUAL ? OP_ABS : OP_NEGATE, gap);
    return expr_binary(graph, OP_LESS_EQUAL, excess, margin);
}

void problem_slacken(const Problem *problem, Expr *exprs, int count)
{
    Scope *scope = scope_child(problem->scope);
    ExprList nodes = expr_reachable(problem->graph, scope, exprs, count);
    ExprMap map = {0};
    EACH (expr, nodes) {
        ExprNode node = expr_node(problem->graph, *expr);
        if (node.uniform && node.op >= OP_LESS && node.op <= OP_EQUAL)
            PUSH(scope, map, (ExprPair){*expr, slackened(problem, node)});
    }
    expr_substitute(problem->graph, exprs, count, map);
    scope_free(scope);
}
