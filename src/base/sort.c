#include "base/sort.h"

#include <stdlib.h>

enum { MAX_SORTED_BY_INSERTION = 100 };

static int compare_integers(const void *left, const void *right)
{
    int a = *(const int *)left, b = *(const int *)right;
    return (a > b) - (a < b);
}

void sort_integers(int *items, int count)
{
    if (count > MAX_SORTED_BY_INSERTION) {
        qsort(items, (size_t)count, sizeof *items, compare_integers);
        return;
    }
    for (int i = 1; i < count; i++) {
        int item = items[i], place = i;
        for (; place > 0 && items[place - 1] > item; place--)
            items[place] = items[place - 1];
        items[place] = item;
    }
}
