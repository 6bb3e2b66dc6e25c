/* Values of fields that the case gives: `initial`, `exact` and `reference`. */
#ifndef PHYSICS_KNOWN_H
#define PHYSICS_KNOWN_H

#include "physics/setup.h"

void known_values_read(const Setup *setup);

#endif
