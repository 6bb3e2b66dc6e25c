#include "mesh/key_table.h"

#include <stdint.h>
#include <string.h>

typedef struct {
    TableKey key;
    int successor; /* the index plus 1, so that zeroed memory is empty */
} Slot;

/* Open addressing with linear probing, at most three quarters full. */
struct KeyTable {
    Scope *scope, *storage;
    Slot *slots;
    size_t count, capacity; /* the capacity is a power of 2 */
};

TableKey key_of_vertices(const int *vertices, int count)
{
    TableKey key = {{-1, -1, -1, -1}};
    for (int i = 0; i < count; i++) {
        int position = i;
        for (; position > 0 && key.parts[position - 1] > vertices[i]; position--)
            key.parts[position] = key.parts[position - 1];
        key.parts[position] = vertices[i];
    }
    return key;
}

/* The slot that holds the key, or the empty one where it belongs. */
static Slot *slot_for(const KeyTable *table, TableKey key)
{
    uint64_t hash = 0;
    for (int i = 0; i < KEY_LENGTH; i++) {
        hash = (hash + (uint32_t)key.parts[i]) * 0x9e3779b97f4a7c15U; /* 2^64 / golden ratio */
        hash ^= hash >> 32;
    }
    for (;; hash++) {
        Slot *slot = &table->slots[hash & (table->capacity - 1)];
        if (!slot->successor || memcmp(&slot->key, &key, sizeof key) == 0)
            return slot;
    }
}

static void resize(KeyTable *table, size_t capacity)
{
    KeyTable old = *table;
    table->storage = scope_child(table->scope);
    table->slots = NEW(table->storage, Slot, capacity);
    table->capacity = capacity;
    for (size_t i = 0; i < old.capacity; i++)
        if (old.slots[i].successor)
            *slot_for(table, old.slots[i].key) = old.slots[i];
    scope_free(old.storage);
}

KeyTable *key_table_create(Scope *scope, size_t expected)
{
    KeyTable *table = NEW(scope, KeyTable, 1);
    table->scope = scope;
    size_t capacity = 16;
    while (3 * capacity < 4 * expected)
        capacity *= 2;
    resize(table, capacity);
    return table;
}

int key_table_find(const KeyTable *table, TableKey key)
{
    return slot_for(table, key)->successor - 1;
}

int key_table_offer(KeyTable *table, TableKey key, int index)
{
    if (3 * table->capacity < 4 * (table->count + 1))
        resize(table, 2 * table->capacity);
    Slot *slot = slot_for(table, key);
    if (!slot->successor) {
        *slot = (Slot){key, index + 1};
        table->count++;
    }
    return slot->successor - 1;
}
