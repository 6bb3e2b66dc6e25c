/* A hash table from a few integers, such as the vertices of a face, to an index. */
#ifndef MESH_KEY_TABLE_H
#define MESH_KEY_TABLE_H

#include "base/scope.h"

enum { KEY_LENGTH = 4 };

typedef struct {
    int parts[KEY_LENGTH];
} TableKey;

typedef struct KeyTable KeyTable;

/* The same for every order of up to KEY_LENGTH vertices. */
TableKey key_of_vertices(const int *vertices, int count);

/* It grows beyond the expected number of keys when it must. */
KeyTable *key_table_create(Scope *scope, size_t expected);
/* The index under the key, or -1. */
int key_table_find(const KeyTable *table, TableKey key);
/* Stores the index unless the key has one already. Returns the one that it has now. */
int key_table_offer(KeyTable *table, TableKey key, int index);

#endif
