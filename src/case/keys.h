/* The keys that a case may have in the sections of the physics. */
#ifndef CASE_KEYS_H
#define CASE_KEYS_H

#include "io/yaml/schema.h"

/* The keys that the table names in the map at a path. */
TextList case_keys_under(Scope *scope, const Key *table, const char *path);

#endif
