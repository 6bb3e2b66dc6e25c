/* The cases of verify/, which the library carries with their meshes, models and tables. */
#ifndef COMMANDS_EXAMPLES_H
#define COMMANDS_EXAMPLES_H

#include "base/scope.h"

void examples_list(Scope *scope);
/* Writes NAME.yaml and the files that it names, or nothing if that would change a file. */
void example_copy(Scope *scope, const char *name, const char *folder);

#endif
