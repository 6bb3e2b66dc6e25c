/* Runs cases and checks their `expect` sections. */
#ifndef STUDY_VERIFY_H
#define STUDY_VERIFY_H

#include "base/scope.h"

/* The paths are cases, or folders of them. Both lists end with NULL. Tells a verdict for each
 * expectation, and fails with MC_UNMET if one does not hold. */
void verify(Scope *scope, const char *const *paths, const char *const *settings);

#endif
