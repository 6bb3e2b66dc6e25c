/* Meshes on disk, in any format that we know. */
#ifndef IO_MESH_FILE_H
#define IO_MESH_FILE_H

#include "mesh/mesh.h"

typedef struct {
    Mesh *mesh;
    int node_count; /* in the file, before cells were completed */
} MeshFile;

/* Whether the file's content or name says that it is a mesh, and not a case. */
bool mesh_file_recognised(const char *path);
/* Rejects a missing, broken or unsupported file; `wanted_at` is where the user named it. */
MeshFile mesh_file_read(Scope *scope, const char *path, Place wanted_at);
/* The format follows the ending of the name. */
void mesh_file_write(Scope *scope, const Mesh *mesh, const char *path);

#endif
