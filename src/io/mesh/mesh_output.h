/* What the writers of meshes share. */
#ifndef IO_MESH_MESH_OUTPUT_H
#define IO_MESH_MESH_OUTPUT_H

#include "mesh/mesh.h"

/* A file that is written under another name, and takes its place only when it is whole. Otherwise
 * it is removed with its scope. */
typedef struct {
    Scope *scope;
    const char *path;      /* as the user gave it */
    const char *target;    /* where that leads */
    const char *temporary; /* absolute and without "//", so that netCDF cannot take it for a URL */
    int descriptor;        /* open for writing until the scope ends */
    bool committed;
} PendingFile;

PendingFile *pending_file_create(Scope *scope, const char *path);
void pending_file_commit(PendingFile *file);
/* With the cause that an errno value stands for. */
_Noreturn void pending_file_fail(const PendingFile *file, int error);

/* The ids used so far by sets that must differ in a file. */
typedef struct {
    const PendingFile *file;
    const Mesh *mesh;
    int min; /* that the format allows */
    IntList taken;
    int last_fresh;
} IdPool;

/* An id that no set of the mesh has. */
int id_pool_fresh(IdPool *pool);
/* The set's own id, or with a note a fresh one if that is taken or out of range. */
int id_pool_claim(IdPool *pool, long id, const char *name);

#endif
