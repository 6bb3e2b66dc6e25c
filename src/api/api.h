/* What the files of public functions share. */
#ifndef API_API_H
#define API_API_H

#include "base/scope.h"
#include "io/yaml/node.h"

struct mc_case {
    Scope *scope;
    const YamlNode *root;
    bool overwrite;
};

/* Makes an attempt in the C locale, whatever the caller's, and tells the listener of a failure. The
 * scope is NULL if memory ran out. */
mc_status api_attempt(Scope *scope, void (*body)(void *), void *argument);

#endif
