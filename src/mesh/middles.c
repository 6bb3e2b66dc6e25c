/* Programs disagree on the order of the nodes between an element's vertices, even within one file
 * format. The nodes' positions tell which order a file has. */
#include <string.h>

#include "mesh/draft.h"
#include "mesh/vectors.h"

enum { MAX_SAMPLES = 100 };

/* [a][b]: how far the file's node b is from where the vertices would put our node a. */
typedef struct {
    double of[MAX_NODES][MAX_NODES];
} Misfits;

static void add_misfits(const Draft *draft, const DraftElement *element, Misfits *misfits)
{
    const int *nodes = draft->connectivity.items + element->first;
    int vertices = shape_node_count(element->shape, 1);
    for (int a = vertices; a < element->node_count; a++) {
        double values[MAX_NODES];
        shape_basis(element->shape, 1, shape_node(element->shape, 2, a), values, NULL);
        Point expected = {{0}};
        for (int v = 0; v < vertices; v++)
            expected = vector_plus(expected, values[v], draft->nodes.items[nodes[v]]);
        for (int b = vertices; b < element->node_count; b++)
            misfits->of[a][b] += point_distance(expected, draft->nodes.items[nodes[b]]);
    }
}

/* Our node a is the file's order[a]. False unless that order is at least twice as good as ours. */
static bool find_order(const Misfits *misfits, const DraftElement *element, int *order)
{
    int vertices = shape_node_count(element->shape, 1);
    bool taken[MAX_NODES] = {0};
    double own = 0, best = 0;
    for (int a = 0; a < element->node_count; a++) {
        order[a] = a;
        for (int b = vertices; b < element->node_count; b++)
            order[a] = misfits->of[a][b] < misfits->of[a][order[a]] ? b : order[a];
        if (taken[order[a]])
            return false;
        taken[order[a]] = true;
        own += misfits->of[a][a];
        best += misfits->of[a][order[a]];
    }
    return 2 * best < own;
}

void draft_recognise_middles(const Draft *draft, int first)
{
    const DraftElement *elements = draft->elements.items;
    int end = draft->elements.count, order[MAX_NODES];
    if (first == end || elements[first].node_count == shape_node_count(elements[first].shape, 1))
        return;
    Misfits misfits = {0};
    for (int e = first; e < end; e += 1 + (end - first) / MAX_SAMPLES)
        add_misfits(draft, &elements[e], &misfits);
    if (!find_order(&misfits, &elements[first], order))
        return;
    for (int e = first; e < end; e++) {
        int *nodes = draft->connectivity.items + elements[e].first, given[MAX_NODES];
        memcpy(given, nodes, (size_t)elements[first].node_count * sizeof *nodes);
        for (int a = 0; a < elements[first].node_count; a++)
            nodes[a] = given[order[a]];
    }
}
