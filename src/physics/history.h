/* A parameter that follows a table in time. */
#ifndef PHYSICS_HISTORY_H
#define PHYSICS_HISTORY_H

#include "physics/setup.h"

/* The straight lines through the rows of the table that the map names, as a formula in t. */
Value history_read(const Setup *setup, const Node *node);

#endif
