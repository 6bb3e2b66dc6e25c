/* A whole file as bytes that stay on disk until they are used. */
#ifndef IO_MAPPING_H
#define IO_MAPPING_H

#include "base/scope.h"

typedef struct {
    const unsigned char *bytes;
    size_t size;
    const char *problem; /* NULL, or why there are no bytes, such as "it is empty" */
} Mapping;

/* It lasts as long as the scope. */
Mapping mapping_of(Scope *scope, const char *path);

#endif
