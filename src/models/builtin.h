/* The files src/models/KIND/NAME.yaml, embedded at build time by scripts/embed-models. */
#ifndef MODELS_BUILTIN_H
#define MODELS_BUILTIN_H

typedef struct {
    const char *kind, *name, *text;
} BuiltinModel;

/* Sorted by kind and then by name. The last has a NULL name. */
extern const BuiltinModel builtin_models[];

#endif
