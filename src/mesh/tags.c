/* Sets from a number that each element or node carries. */
#include <limits.h>
#include <math.h>
#include <stdlib.h>

#include "mesh/draft.h"
#include "mesh/key_table.h"

/* With more distinct values than this, the data is not a label but a numbering, as of facets. */
enum { MAX_TAGS = 2000 };

typedef struct {
    int dimension, tag;
    IntList members;
} Group;
typedef LIST(Group) GroupList;

/* Higher dimensions first, so that a surface and not a curve is named by a tag that both have. */
static int compare_groups(const void *a, const void *b)
{
    const Group *x = a, *y = b;
    int by_dimension = y->dimension - x->dimension;
    return by_dimension ? by_dimension : (x->tag > y->tag) - (x->tag < y->tag);
}

/* Of the members from `first` to before `end`, which are nodes if there are no elements. */
static GroupList find_groups(const Draft *draft, const DraftElement *elements, int first, int end,
                             const double *tags)
{
    for (int i = 0; i < end - first; i++)
        if (!isnan(tags[i]) && (fabs(tags[i]) > INT_MAX || tags[i] != round(tags[i])))
            return (GroupList){0};
    GroupList groups = {0};
    KeyTable *table = key_table_create(draft->scope, 0);
    for (int member = first; member < end; member++) {
        if (isnan(tags[member - first]))
            continue;
        Group own = {elements ? shape_dimension(elements[member].shape) : 0,
                     .tag = (int)tags[member - first]};
        int index = key_table_offer(table, (TableKey){{own.dimension, own.tag}}, groups.count);
        if (index == MAX_TAGS) {
            tell(draft->scope, MC_WARNING,
                 "%s: there are over %d different tags, so they name no regions or boundaries",
                 draft->source, MAX_TAGS);
            return (GroupList){0};
        }
        if (!groups.count || index == groups.count)
            PUSH(draft->scope, groups, own);
        PUSH(draft->scope, groups.items[index].members, member);
    }
    if (groups.count)
        qsort(groups.items, (size_t)groups.count, sizeof *groups.items, compare_groups);
    return groups;
}

void draft_group_elements(Draft *draft, DraftSet model, int first, const double *tags)
{
    GroupList groups =
        find_groups(draft, draft->elements.items, first, draft->elements.count, tags);
    EACH (group, groups) {
        model.id = group->tag;
        draft_add_set(draft, model)->elements = group->members;
    }
}

void draft_group_nodes(Draft *draft, DraftSet model, const double *tags)
{
    GroupList groups = find_groups(draft, NULL, 0, draft->nodes.count, tags);
    EACH (group, groups) {
        model.id = group->tag;
        draft_add_set(draft, model)->nodes = group->members;
    }
}
