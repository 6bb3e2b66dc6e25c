/* Runs cases and checks their `expect` sections. */
#ifndef COMMANDS_VERIFY_VERIFY_H
#define COMMANDS_VERIFY_VERIFY_H

#include "base/scope.h"

/* The paths are cases, or folders of them. Both lists end with NULL. Tells a verdict for each
 * expectation, and fails with MC_UNMET if one does not hold. The folder, for a report, may be NULL.
 */
void verify(Scope *scope, const char *const *paths, const char *const *settings,
            const char *folder);

#endif
