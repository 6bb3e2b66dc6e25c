/* Turns a graph into instructions: hoists what is uniform, orders the rest so that values are
 * short-lived, and gives each a register that is reused after its last use. */
#include "expr/kernel/program.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    bool placed;     /* it has an address */
    Address address; /* until allocation, a register is the number of the instruction that fills it;
                        a table entry is the number of a uniform value */
    bool is_tested;  /* a comparison or a floor depends on it */
    int height;      /* the longest chain of instructions that ends here */
    int slow_steps;  /* the most slow operations on such a chain */
} Placement;

typedef struct {
    Scope *scope, *work;
    const Graph *graph;
    Program program;
    Placement *nodes;
} Builder;

static void place(Builder *builder, Expr expr, int store, int index)
{
    builder->nodes[expr].placed = true;
    builder->nodes[expr].address = (Address){store, index};
}

static void place_uniform(Builder *builder, Expr expr, double value)
{
    place(builder, expr, IN_TABLE, builder->program.uniforms.count);
    PUSH(builder->scope, builder->program.uniforms, value);
}

static void place_inputs(Builder *builder, const KernelPlan *plan)
{
    builder->program.symbol_count = plan->uniforms.count;
    EACH (symbol, plan->uniforms)
        place_uniform(builder, *symbol, NAN);
    for (int bank = 0; bank < BANK_COUNT; bank++) {
        ExprList symbols = plan->banks[bank];
        builder->program.widths[bank] = symbols.count;
        for (int i = 0; i < symbols.count; i++)
            if (expr_node(builder->graph, symbols.items[i]).op == OP_SYMBOL)
                place(builder, symbols.items[i], bank, i);
    }
}

static bool is_slow(Op op)
{
    return op == OP_EXP || op == OP_EXPM1 || op == OP_TANH || op == OP_LOG;
}

/* Hoists the node if it is uniform, and otherwise measures its height. */
static void survey(Builder *builder, Expr expr)
{
    Placement *self = &builder->nodes[expr];
    ExprNode node = expr_node(builder->graph, expr);
    if (self->placed)
        return;
    if (node.op == OP_SYMBOL)
        fail(builder->scope, MC_FAILED, "internal error: symbol %d is no input of its kernel",
             expr);

    UniformStep step = {.op = node.op, .result = builder->program.uniforms.count};
    for (int k = 0; k < op_arity(node.op); k++) {
        const Placement *operand = &builder->nodes[node.operands[k]];
        step.operands[k] = operand->address.index;
        bool uniform = operand->placed && operand->address.store == IN_TABLE;
        if (!uniform && operand->height >= self->height)
            self->height = operand->height + 1;
        if (operand->slow_steps > self->slow_steps)
            self->slow_steps = operand->slow_steps;
    }
    if (self->height) {
        self->slow_steps += is_slow(node.op);
        return;
    }
    place_uniform(builder, expr, node.value);
    if (node.op != OP_CONSTANT)
        PUSH(builder->scope, builder->program.uniform_steps, step);
}

/* The address from which the next instruction reads a value. */
static Address read_from(Builder *builder, Address address)
{
    Program *program = &builder->program;
    if (address.store == IN_REGISTERS)
        program->instructions.items[address.index].last_use = program->instructions.count;
    if (address.store != IN_TABLE)
        return address;
    PUSH(builder->scope, program->table_sources, address.index);
    return (Address){IN_TABLE, program->table_sources.count - 1};
}

static Address use(Builder *builder, Expr expr)
{
    return read_from(builder, builder->nodes[expr].address);
}

static Address reciprocal_of(Builder *builder, Address uniform)
{
    Program *program = &builder->program;
    int one = program->uniforms.count;
    PUSH(builder->scope, program->uniforms, 1);
    PUSH(builder->scope, program->uniforms, 0);
    PUSH(builder->scope, program->uniform_steps,
         (UniformStep){OP_DIVIDE, one + 1, {one, uniform.index}});
    return (Address){IN_TABLE, one + 1};
}

/* A division by a uniform value becomes a product, which takes a tenth of the time. That rounds
 * differently, so it is not done where it could change the outcome of a test. */
static void append(Builder *builder, Expr expr)
{
    ExprNode node = expr_node(builder->graph, expr);
    place(builder, expr, IN_REGISTERS, builder->program.instructions.count);
    Instruction instruction = {.op = node.op, .result = builder->nodes[expr].address};
    for (int k = 0; k < op_arity(node.op); k++) {
        Address address = builder->nodes[node.operands[k]].address;
        if (node.op == OP_DIVIDE && k == 1 && address.store == IN_TABLE &&
            !builder->nodes[expr].is_tested) {
            instruction.op = OP_MULTIPLY;
            address = reciprocal_of(builder, address);
        }
        instruction.operands[k] = read_from(builder, address);
    }
    PUSH(builder->scope, builder->program.instructions, instruction);
}

static void mark_tested(Builder *builder, ExprList nodes)
{
    for (int i = nodes.count - 1; i >= 0; i--) {
        ExprNode node = expr_node(builder->graph, nodes.items[i]);
        bool tests = node.op == OP_FLOOR || node.op == OP_LESS || node.op == OP_LESS_EQUAL ||
                     node.op == OP_EQUAL;
        for (int k = 0; k < op_arity(node.op); k++)
            builder->nodes[node.operands[k]].is_tested |=
                tests || builder->nodes[nodes.items[i]].is_tested;
    }
}

/* The tallest operand that is still to compute, or the node itself if there is none. */
static Expr next_needed(const Builder *builder, Expr expr)
{
    ExprNode node = expr_node(builder->graph, expr);
    Expr next = expr;
    int height = 0;
    for (int k = 0; k < op_arity(node.op); k++) {
        const Placement *operand = &builder->nodes[node.operands[k]];
        if (!operand->placed && operand->height > height) {
            next = node.operands[k];
            height = operand->height;
        }
    }
    return next;
}

/* Depth first, so that each value is computed just before its first use. */
static void compute(Builder *builder, Expr root, Expr *stack)
{
    int depth = 0;
    if (!builder->nodes[root].placed)
        stack[depth++] = root;
    while (depth) {
        Expr next = next_needed(builder, stack[depth - 1]);
        if (next == stack[depth - 1])
            append(builder, stack[--depth]);
        else
            stack[depth++] = next;
    }
}

/* The processor overlaps slow operations that are independent and adjacent. So they go first, in
 * rounds, each after the operands of the whole round. */
static void compute_slow_ones(Builder *builder, ExprList nodes, Expr *stack)
{
    for (int steps = 1;; steps++) {
        ExprList round = {0};
        EACH (expr, nodes)
            if (builder->nodes[*expr].slow_steps == steps &&
                is_slow(expr_node(builder->graph, *expr).op))
                PUSH(builder->work, round, *expr);
        if (!round.count)
            return;
        EACH (expr, round) {
            ExprNode node = expr_node(builder->graph, *expr);
            for (int k = 0; k < op_arity(node.op); k++)
                compute(builder, node.operands[k], stack);
        }
        EACH (expr, round)
            compute(builder, *expr, stack);
    }
}

typedef struct {
    Expr age; /* 0 for a uniform output, whose number in the graph depends on its value */
    int index;
} Output;

static int by_age(const void *left, const void *right)
{
    const Output *a = left, *b = right;
    return a->age != b->age ? a->age - b->age : a->index - b->index;
}

/* Outputs that were built together, such as the derivatives along one direction, have most of their
 * work in common. So they are computed in the order in which they were built. */
static void schedule(Builder *builder, ExprList nodes, ExprList outputs)
{
    Output *order = NEW(builder->work, Output, outputs.count);
    for (int i = 0; i < outputs.count; i++)
        order[i] = (Output){builder->nodes[outputs.items[i]].placed ? 0 : outputs.items[i], i};
    qsort(order, (size_t)outputs.count, sizeof *order, by_age);

    Expr *stack = NEW(builder->work, Expr, graph_size(builder->graph));
    compute_slow_ones(builder, nodes, stack);
    for (int i = 0; i < outputs.count; i++) {
        Expr expr = outputs.items[order[i].index];
        compute(builder, expr, stack);
        Instruction copy = {.op = OP_COPY, .result = {IN_OUTPUTS, order[i].index}};
        copy.operands[0] = use(builder, expr);
        PUSH(builder->scope, builder->program.instructions, copy);
    }
}

static void allocate_registers(Program *program, Scope *work)
{
    Instruction *code = program->instructions.items;
    bool *released = NEW(work, bool, program->instructions.count);
    IntList vacant = {0};
    for (int i = 0; i < program->instructions.count; i++) {
        for (int k = 0; k < instruction_arity(&code[i]); k++) {
            Address *operand = &code[i].operands[k];
            if (operand->store != IN_REGISTERS)
                continue;
            int source = operand->index;
            *operand = code[source].result;
            if (code[source].last_use == i && !released[source]) {
                released[source] = true;
                PUSH(work, vacant, operand->index);
            }
        }
        for (int k = instruction_arity(&code[i]); k < 3; k++)
            code[i].operands[k] = code[i].operands[0];
        if (code[i].result.store == IN_REGISTERS)
            code[i].result.index =
                vacant.count ? vacant.items[--vacant.count] : program->register_count++;
    }
}

Program program_new(Scope *scope, const Graph *graph, const KernelPlan *plan)
{
    Scope *work = scope_child(scope);
    Builder builder = {.scope = scope, .work = work, .graph = graph};
    builder.nodes = NEW(work, Placement, graph_size(graph));
    builder.program.widths[IN_OUTPUTS] = plan->outputs.count;
    place_inputs(&builder, plan);
    ExprList nodes = expr_reachable(graph, work, plan->outputs.items, plan->outputs.count);
    EACH (expr, nodes)
        survey(&builder, *expr);
    mark_tested(&builder, nodes);
    schedule(&builder, nodes, plan->outputs);
    allocate_registers(&builder.program, work);
    scope_free(work);
    return builder.program;
}
