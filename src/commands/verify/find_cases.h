/* The case files among some paths. */
#ifndef COMMANDS_VERIFY_FIND_CASES_H
#define COMMANDS_VERIFY_FIND_CASES_H

#include "base/scope.h"

/* The paths end with NULL. A folder is searched to any depth, and rejected if it holds no case. */
TextList find_cases(Scope *scope, const char *const *paths);

#endif
