/* Union-find. The root of a set is its lowest member. */
#ifndef BASE_DISJOINT_SETS_H
#define BASE_DISJOINT_SETS_H

#include "base/scope.h"

/* The parents of so many items, each in a set of its own. */
static inline int *sets_new(Scope *scope, int count)
{
    int *parents = NEW(scope, int, count);
    for (int item = 0; item < count; item++)
        parents[item] = item;
    return parents;
}

static inline int sets_root(int *parents, int item)
{
    while (parents[item] != item)
        item = parents[item] = parents[parents[item]];
    return item;
}

static inline void sets_join(int *parents, int a, int b)
{
    int first = sets_root(parents, a), second = sets_root(parents, b);
    if (first > second)
        parents[first] = second;
    else
        parents[second] = first;
}

#endif
