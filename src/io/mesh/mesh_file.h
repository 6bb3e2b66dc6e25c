/* Meshes on disk, in any format that we know. */
#ifndef IO_MESH_MESH_FILE_H
#define IO_MESH_MESH_FILE_H

#include "io/mesh/mesh_input.h"

typedef struct {
    Mesh *mesh;
    int node_count;   /* in the file, before cells were completed */
    const char *unit; /* of the coordinates, if the format fixes one other than mm */
} MeshFile;

typedef struct {
    const char *name;
    NamedFile file;
} BoundaryFile;

/* What becomes of nodes that coincide. */
typedef enum { COINCIDENT_WARNED_OF, COINCIDENT_MERGED, COINCIDENT_KEPT } CoincidentNodes;

/* A mesh's file, and those that the user adds to it. */
typedef struct {
    NamedFile mesh;
    NamedFile fibres; /* with no path, any that lie beside the mesh */
    LIST(BoundaryFile) boundaries;
    CoincidentNodes coincident;
} MeshSources;

/* Whether the file's content or name says that it is a mesh, and not a case. */
bool mesh_file_recognised(Scope *scope, const char *path);
/* Rejects a missing, broken or unsupported file; `wanted_at` is where the user named it. */
MeshFile mesh_file_read(Scope *scope, const char *path, Place wanted_at);
MeshFile mesh_file_gather(Scope *scope, const MeshSources *sources);
/* The format follows the ending of the name. */
void mesh_file_write(Scope *scope, const Mesh *mesh, const char *path);

#endif
