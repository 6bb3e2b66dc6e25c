/* Every key that a case may have. */
#ifndef PHYSICS_CASE_KEYS_H
#define PHYSICS_CASE_KEYS_H

#include "io/schema.h"

#define MEASURES "second-piola nominal cauchy isochoric"

extern const Key case_keys[];

/* The keys that the table names in the map at a path. */
TextList case_keys_under(Scope *scope, const char *path);

#endif
