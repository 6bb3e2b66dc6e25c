/* From a case to the statement of its problem. */
#ifndef PHYSICS_PHYSICS_H
#define PHYSICS_PHYSICS_H

#include "case/setup.h"

/* The mesh is refined so many times more than the case says. */
Setup physics_build(Scope *scope, const YamlNode *root, int refinements);

#endif
