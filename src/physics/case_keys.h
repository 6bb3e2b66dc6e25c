/* The keys that a case may have in the sections of the physics. */
#ifndef PHYSICS_CASE_KEYS_H
#define PHYSICS_CASE_KEYS_H

#include "io/schema.h"

#define MEASURES "second-piola nominal cauchy isochoric"

extern const Key geometry_keys[], electrics_keys[], shock_keys[], mechanics_keys[], general_keys[];

/* The keys that the table names in the map at a path. */
TextList case_keys_under(Scope *scope, const Key *table, const char *path);

#endif
