/* The nodes, each stored once, and walks over them. */
#include <stdint.h>
#include <stdlib.h>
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
    graph->tables = NEW(scope, NodeTable, TABLE_COUNT);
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

int *graph_table(const Graph *graph, TableUse use, ExprList nodes, int fill)
{
    NodeTable *table = &graph->tables[use];
    if (table->size < graph->nodes.count) {
        Scope *scope = scope_child(graph->scope);
        NodeTable larger = {scope, NEW(scope, int, graph->nodes.capacity), graph->nodes.capacity};
        scope_free(table->scope);
        *table = larger;
    }
    EACH (node, nodes)
        table->entries[*node] = fill;
    return table->entries;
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

static int compare_exprs(const void *a, const void *b)
{
    return *(const Expr *)a - *(const Expr *)b;
}

void expr_sort_unique(ExprList *list)
{
    if (!list->count)
        return;
    qsort(list->items, (size_t)list->count, sizeof(Expr), compare_exprs);
    int kept = 1;
    EACH (expr, *list)
        if (*expr != list->items[kept - 1])
            list->items[kept++] = *expr;
    list->count = kept;
}

/* A node's mark is its position in the list, so a mark that an earlier walk left is harmless. */
static bool is_listed(ExprList list, const int *marks, Expr expr)
{
    return marks[expr] < list.count && list.items[marks[expr]] == expr;
}

static void add_once(Scope *scope, ExprList *list, int *marks, Expr expr)
{
    if (is_listed(*list, marks, expr))
        return;
    marks[expr] = list->count;
    PUSH(scope, *list, expr);
}

/* The roots and what they depend on, down to the node `lowest`, in any order. */
static ExprList walk(const Graph *graph, Scope *scope, const Expr *roots, int count, Expr lowest)
{
    int *marks = graph_table(graph, TABLE_MARKS, (ExprList){0}, 0);
    ExprList list = {0};
    for (int i = 0; i < count; i++)
        add_once(scope, &list, marks, roots[i]);
    for (int next = 0; next < list.count; next++) {
        const ExprNode *node = &graph->nodes.items[list.items[next]];
        for (int k = op_arity(node->op); k--;)
            if (node->operands[k] >= lowest)
                add_once(scope, &list, marks, node->operands[k]);
    }
    return list;
}

/* A pass over all the nodes is quicker than sorting, unless the list has few of them. */
ExprList expr_reachable(const Graph *graph, Scope *scope, const Expr *roots, int count)
{
    Scope *work = scope_child(scope);
    ExprList found = walk(graph, work, roots, count, 0);
    ExprList list = VIEW(
        ExprList, scope_copy(scope, found.items, (size_t)found.count, sizeof(Expr)), found.count);
    if (found.count < graph->nodes.count / 64) {
        expr_sort_unique(&list);
    } else {
        list.count = 0;
        for (Expr expr = 0; list.count < found.count; expr++)
            if (is_listed(found, graph->tables[TABLE_MARKS].entries, expr))
                list.items[list.count++] = expr;
    }
    scope_free(work);
    return list;
}

bool expr_depends(const Graph *graph, Expr expr, Expr on)
{
    if (expr <= on)
        return expr == on;
    Scope *work = scope_child(graph->scope);
    ExprList found = walk(graph, work, &expr, 1, on);
    bool depends = is_listed(found, graph->tables[TABLE_MARKS].entries, on);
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
    Expr *image = graph_table(graph, TABLE_IMAGES, order, NO_EXPR);
    EACH (pair, map)
        image[pair->from] = pair->to;
    EACH (expr, order)
        if (image[*expr] == NO_EXPR)
            image[*expr] = graph_rebuilt(graph, *expr, image);
    for (int i = 0; i < count; i++)
        exprs[i] = image[exprs[i]];
    scope_free(work);
}
