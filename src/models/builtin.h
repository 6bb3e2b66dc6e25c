/* The files src/models/KIND/NAME.yaml, which the library carries. */
#ifndef MODELS_BUILTIN_H
#define MODELS_BUILTIN_H

#include "base/scope.h"

typedef struct {
    const char *kind, *name, *text;
} BuiltinModel;

/* Sorted by kind and then by name. The last has a NULL name. */
const BuiltinModel *builtin_models(Scope *scope);

#endif
