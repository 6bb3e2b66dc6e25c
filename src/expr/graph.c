/* The nodes, each stored once, and walks over them. */
#include <stdint.h>
#include <string.h>

#include "expr/store.h"

enum { FIRST_INDEX_SIZE = 256 };

static uint64_t bits_of(double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static uint64_t mix(uint64_t hash, uint64_t word)
{
    hash = (hash ^ word) * 0x9e3779b97f4a7c15U;
    return hash ^ (hash >> 32);
}

static bool same_node(const ExprNode *a, const ExprNode *b)
{
    return a->op == b->op && bits_of(a->value) == bits_of(b->value) &&
           memcmp(a->operands, b->operands, sizeof a->operands) == 0;
}

/* The entry of the index that holds the node, or the empty one where it belongs. */
static Expr *entry_of(const Graph *graph, const ExprNode *node)
{
    uint64_t hash = mix(node->op, bits_of(node->value));
    for (int k = 0; k < 3; k++)
        hash = mix(hash, (uint64_t)node->operands[k]);
    for (;; hash++) {
        Expr *entry = &graph->index[hash & (graph->index_size - 1)];
        if (*entry == NO_EXPR || same_node(&graph->nodes.items[*entry], node))
            return entry;
    }
}

static Expr *filled(Scope *scope, size_t count, Expr fill)
{
    Expr *table = NEW(scope, Expr, count);
    for (size_t i = 0; i < count; i++)
        table[i] = fill;
    return table;
}

static void rebuild_index(Graph *graph, size_t size)
{
    Scope *scope = scope_child(graph->scope);
    graph->index = filled(scope, size, NO_EXPR);
    graph->index_size = size;
    scope_free(graph->index_scope);
    graph->index_scope = scope;
    for (Expr expr = 0; expr < graph->nodes.count; expr++)
        if (graph->nodes.items[expr].op != OP_SYMBOL)
            *entry_of(graph, &graph->nodes.items[expr]) = expr;
}

static Expr intern(Graph *graph, ExprNode node)
{
    if (2 * (size_t)graph->nodes.count >= graph->index_size)
        rebuild_index(graph, 2 * graph->index_size);
    Expr *entry = entry_of(graph, &node);
    if (*entry == NO_EXPR) {
        PUSH(graph->scope, graph->nodes, node);
        *entry = graph->nodes.count - 1;
    }
    return *entry;
}

Graph *graph_new(Scope *scope)
{
    Graph *graph = NEW(scope, Graph, 1);
    graph->scope = scope;
    rebuild_index(graph, FIRST_INDEX_SIZE);
    expr_constant(graph, 0);
    expr_constant(graph, 1);
    return graph;
}

Scope *graph_scope(const Graph *graph)
{
    return graph->scope;
}

int graph_size(const Graph *graph)
{
    return graph->nodes.count;
}

Expr *graph_table(const Graph *graph, Scope *scope, Expr fill)
{
    return filled(scope, (size_t)graph->nodes.count, fill);
}

Expr graph_find(const Graph *graph, Op op, Expr a, Expr b, Expr c)
{
    return *entry_of(graph, &(ExprNode){.op = op, .operands = {a, b, c}});
}

Expr graph_intern(Graph *graph, Op op, Expr a, Expr b, Expr c)
{
    const ExprNode *nodes = graph->nodes.items;
    bool uniform = nodes[a].uniform && nodes[b].uniform && nodes[c].uniform;
    return intern(graph, (ExprNode){.op = op, .operands = {a, b, c}, .uniform = uniform});
}

ExprNode expr_node(const Graph *graph, Expr expr)
{
    return graph->nodes.items[expr];
}

bool expr_is_constant(const Graph *graph, Expr expr, double *value)
{
    const ExprNode *node = &graph->nodes.items[expr];
    if (node->op == OP_CONSTANT && value)
        *value = node->value;
    return node->op == OP_CONSTANT;
}

Expr expr_constant(Graph *graph, double value)
{
    /* There is one zero, whatever its sign. */
    return intern(graph, (ExprNode){.op = OP_CONSTANT, .value = value + 0.0, .uniform = true});
}

Expr expr_symbol(Graph *graph, bool uniform)
{
    PUSH(graph->scope, graph->nodes, (ExprNode){.op = OP_SYMBOL, .uniform = uniform});
    return graph->nodes.count - 1;
}

/* Marks what the roots depend on, down to the node `lowest`. */
static bool *mark_reachable(const Graph *graph, Scope *scope, const Expr *roots, int count,
                            Expr lowest)
{
    bool *reached = NEW(scope, bool, graph->nodes.count);
    for (int i = 0; i < count; i++)
        reached[roots[i]] = true;
    for (Expr expr = graph->nodes.count - 1; expr > lowest; expr--) {
        if (!reached[expr])
            continue;
        const ExprNode *node = &graph->nodes.items[expr];
        for (int k = op_arity(node->op); k--;)
            reached[node->operands[k]] = true;
    }
    return reached;
}

ExprList expr_reachable(const Graph *graph, Scope *scope, const Expr *roots, int count)
{
    Scope *work = scope_child(scope);
    const bool *reached = mark_reachable(graph, work, roots, count, 0);
    ExprList list = {0};
    for (Expr expr = 0; expr < graph->nodes.count; expr++)
        if (reached[expr])
            PUSH(scope, list, expr);
    scope_free(work);
    return list;
}

bool expr_depends(const Graph *graph, Expr expr, Expr on)
{
    if (expr <= on)
        return expr == on;
    Scope *work = scope_child(graph->scope);
    bool depends = mark_reachable(graph, work, &expr, 1, on)[on];
    scope_free(work);
    return depends;
}

Expr graph_rebuilt(Graph *graph, Expr expr, const Expr *image)
{
    ExprNode node = expr_node(graph, expr);
    Expr a = image[node.operands[0]], b = image[node.operands[1]], c = image[node.operands[2]];
    switch (op_arity(node.op)) {
    case 1:
        return expr_unary(graph, node.op, a);
    case 2:
        return expr_binary(graph, node.op, a, b);
    case 3:
        return expr_select(graph, a, b, c);
    default:
        return expr;
    }
}

void expr_substitute(Graph *graph, Expr *exprs, int count, ExprMap map)
{
    Scope *work = scope_child(graph->scope);
    ExprList order = expr_reachable(graph, work, exprs, count);
    Expr *image = graph_table(graph, work, NO_EXPR);
    EACH (pair, map)
        image[pair->from] = pair->to;
    EACH (expr, order)
        if (image[*expr] == NO_EXPR)
            image[*expr] = graph_rebuilt(graph, *expr, image);
    for (int i = 0; i < count; i++)
        exprs[i] = image[exprs[i]];
    scope_free(work);
}
