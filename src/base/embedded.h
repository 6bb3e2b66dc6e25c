/* Files of the repository that the library carries: those of EMBEDDED in the Makefile. */
#ifndef BASE_EMBEDDED_H
#define BASE_EMBEDDED_H

#include <stddef.h>

typedef struct {
    const char *path; /* from the top of the repository */
    const char *text; /* with a null character after it */
    size_t size;
} EmbeddedFile;

/* Sorted by their paths. The last has a NULL path. */
extern const EmbeddedFile embedded_files[];

/* NULL if there is none. */
const EmbeddedFile *embedded_find(const char *path);

#endif
