#include "mesh/search/box_tree.h"

#include "mesh/geometry.h"

enum { LEAF_SIZE = 8 };

typedef struct {
    Box box;
    int number;
} Entry;

/* Branch n has the children 2 n + 1 and 2 n + 2, each with half of its entries. */
struct BoxTree {
    Scope *scope;
    Entry *entries;
    int count;
    Box *branches;
    IntList found;
};

Box box_around(const Point *points, const int *nodes, int count, double margin)
{
    Box box = {points[nodes[0]], points[nodes[0]]};
    for (int i = 1; i < count; i++)
        widen_bounds(&box.low, &box.high, points[nodes[i]]);
    for (int axis = 0; axis < 3; axis++) {
        box.low.at[axis] -= margin;
        box.high.at[axis] += margin;
    }
    return box;
}

static double middle_of(const Entry *entry, int axis)
{
    return entry->box.low.at[axis] + entry->box.high.at[axis];
}

/* Hoare's selection: no entry before the median lies beyond it along the axis, and none after it
 * before it. */
static void split_at_median(Entry *entries, int count, int axis)
{
    for (int left = 0, right = count - 1, median = count / 2; left < right;) {
        double pivot = middle_of(&entries[median], axis);
        int i = left, j = right;
        while (i <= j) {
            while (middle_of(&entries[i], axis) < pivot)
                i++;
            while (middle_of(&entries[j], axis) > pivot)
                j--;
            if (i > j)
                break;
            Entry held = entries[i];
            entries[i++] = entries[j];
            entries[j--] = held;
        }
        left = j < median ? i : left;
        right = i > median ? j : right;
    }
}

static void build(BoxTree *tree, int branch, Entry *entries, int count)
{
    Box box = entries[0].box;
    for (int i = 1; i < count; i++) {
        widen_bounds(&box.low, &box.high, entries[i].box.low);
        widen_bounds(&box.low, &box.high, entries[i].box.high);
    }
    tree->branches[branch] = box;
    if (count <= LEAF_SIZE)
        return;
    int longest = 0;
    for (int axis = 1; axis < 3; axis++)
        if (box.high.at[axis] - box.low.at[axis] > box.high.at[longest] - box.low.at[longest])
            longest = axis;
    split_at_median(entries, count, longest);
    build(tree, 2 * branch + 1, entries, count / 2);
    build(tree, 2 * branch + 2, entries + count / 2, count - count / 2);
}

BoxTree *box_tree_new(Scope *scope, const Box *boxes, int count)
{
    int leaves = 1;
    while (leaves * LEAF_SIZE < count)
        leaves *= 2;
    BoxTree *tree = NEW(scope, BoxTree, 1);
    *tree =
        (BoxTree){scope, NEW(scope, Entry, count), count, .branches = NEW(scope, Box, 2 * leaves)};
    for (int i = 0; i < count; i++)
        tree->entries[i] = (Entry){boxes[i], i};
    if (count)
        build(tree, 0, tree->entries, count);
    return tree;
}

static bool holds(const Box *box, Point point)
{
    for (int axis = 0; axis < 3; axis++)
        if (!(point.at[axis] >= box->low.at[axis] && point.at[axis] <= box->high.at[axis]))
            return false;
    return true;
}

static void search(BoxTree *tree, int branch, const Entry *entries, int count, Point point)
{
    if (!holds(&tree->branches[branch], point))
        return;
    if (count > LEAF_SIZE) {
        search(tree, 2 * branch + 1, entries, count / 2, point);
        search(tree, 2 * branch + 2, entries + count / 2, count - count / 2, point);
        return;
    }
    for (int i = 0; i < count; i++)
        if (holds(&entries[i].box, point))
            PUSH(tree->scope, tree->found, entries[i].number);
}

IntList box_tree_find(BoxTree *tree, Point point)
{
    tree->found.count = 0;
    search(tree, 0, tree->entries, tree->count, point);
    return tree->found;
}
