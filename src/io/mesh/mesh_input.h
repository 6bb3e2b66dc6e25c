/* What the readers of meshes share. */
#ifndef IO_MESH_MESH_INPUT_H
#define IO_MESH_MESH_INPUT_H

#include "io/mesh/scanner.h"
#include "mesh/draft.h"

/* A file, and where the user named it, if anywhere. */
typedef struct {
    const char *path;
    Place wanted_at;
} NamedFile;

typedef struct {
    const unsigned char *bytes;
    size_t size;
} Content;

/* Returns NULL, or why the file cannot be read. The content lasts as long as the scope. */
const char *content_try(Scope *scope, const char *path, Content *content);
/* Rejects a file that cannot be read, and makes UTF-8 of UTF-16. `role` is such as "the mesh". */
Content content_of(Scope *scope, NamedFile file, const char *role, const char *advice);
Scanner scanner_of(Scope *scope, NamedFile file, const char *role, const char *advice);

/* Whether the path has one of the endings, which end with NULL, in any letter case. */
bool path_ends_in(const char *path, const char *const *endings);
/* The path with another ending, in capitals if its own is. */
const char *path_beside(Scope *scope, const char *path, const char *ending);
bool path_exists(const char *path);
bool path_is_file(const char *path);

/* Reads the number of a node, where the first has the number `base`, and returns its index. */
int scan_node(Scanner *in, const Draft *draft, int base);

#endif
