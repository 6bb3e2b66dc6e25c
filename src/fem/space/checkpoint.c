#include "fem/space/checkpoint.h"

#include <string.h>

#include "base/text.h"

Checkpoint *checkpoint_new(Scope *scope)
{
    return scope_copy(scope, &(Checkpoint){.scope = scope}, 1, sizeof(Checkpoint));
}

static CheckpointEntry *entry_named(const Checkpoint *checkpoint, const char *name)
{
    EACH (entry, checkpoint->entries)
        if (strcmp(entry->name, name) == 0)
            return entry;
    return NULL;
}

RealList checkpoint_find(const Checkpoint *checkpoint, const char *name)
{
    const CheckpointEntry *entry = entry_named(checkpoint, name);
    return entry ? entry->values : (RealList){0};
}

double *checkpoint_reserve(Checkpoint *checkpoint, const char *name, int count)
{
    Scope *scope = checkpoint->scope;
    CheckpointEntry *entry = entry_named(checkpoint, name);
    if (!entry) {
        PUSH(scope, checkpoint->entries, (CheckpointEntry){.name = text_format(scope, "%s", name)});
        entry = &checkpoint->entries.items[checkpoint->entries.count - 1];
    }
    if (!entry->values.items || count > entry->values.capacity)
        entry->values = (RealList){.items = NEW(scope, double, count), .capacity = count};
    entry->values.count = count;
    return entry->values.items;
}

const double *archive_find(const Archive *archive, const char *name, int count)
{
    RealList values = checkpoint_find(archive->restored, name);
    if (values.count && values.count != count)
        reject(archive->scope, archive->restored->place,
               "'%s' has %d numbers here and %d in the case; use the case that saved it", name,
               values.count, count);
    return values.count ? values.items : NULL;
}

bool archive_numbers(Archive *archive, const char *name, double *values, int count)
{
    const double *from = archive->saved ? values : archive_find(archive, name, count);
    double *to = archive->saved ? checkpoint_reserve(archive->saved, name, count) : values;
    if (from && count)
        memcpy(to, from, sizeof(double) * (size_t)count);
    return from || !count;
}

bool archive_list(Archive *archive, const char *name, Scope *scope, RealList *list)
{
    if (archive->saved)
        return archive_numbers(archive, name, list->items, list->count);
    RealList values = checkpoint_find(archive->restored, name);
    if (values.count)
        list->count = 0;
    EACH (value, values)
        PUSH(scope, *list, *value);
    return values.count > 0;
}
