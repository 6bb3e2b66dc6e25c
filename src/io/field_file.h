/* Fields over time, as nodal variables of an Exodus II file. */
#ifndef IO_FIELD_FILE_H
#define IO_FIELD_FILE_H

#include "mesh/mesh.h"

typedef struct FieldFile FieldFile;

/* Writes the mesh with its sets. The file closes with the scope. */
FieldFile *field_file_create(Scope *scope, const char *path, const Mesh *mesh, TextList names);
/* Adds one time, with the values as [name][node], and flushes it. */
void field_file_append(FieldFile *file, double time, const double *values);

#endif
