/* A parameter that follows a table in time. */
#ifndef PHYSICS_HISTORY_H
#define PHYSICS_HISTORY_H

#include "physics/setup.h"

/* Binds the parameter to the straight lines through the rows of its table, as a formula in t. */
void history_bind(const Setup *setup, Names *names, const Node *node);

#endif
