/* The cases of verify/ that the library carries, each with the files that it needs. */
#ifndef COMMANDS_EXAMPLE_CATALOGUE_H
#define COMMANDS_EXAMPLE_CATALOGUE_H

#include "base/embedded.h"
#include "base/scope.h"

typedef struct {
    const char *name;    /* such as "shock/slab" */
    const char *summary; /* the first sentence of its opening comment */
    /* The case comes first. The paths are relative to the user's folder, and stay within it. */
    LIST(EmbeddedFile) files;
} Example;
typedef LIST(Example) Examples;

Examples examples_all(Scope *scope);
/* The folder and the ending of the name may be left out. Rejects an unknown name. */
Example example_find(Scope *scope, const char *name);

#endif
