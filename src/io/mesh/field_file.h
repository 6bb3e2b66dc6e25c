/* Fields over time, as nodal variables of an Exodus II file. */
#ifndef IO_MESH_FIELD_FILE_H
#define IO_MESH_FIELD_FILE_H

#include "mesh/mesh.h"

typedef struct FieldFile FieldFile;

/* Writes the mesh with its sets. The file closes with the scope. */
FieldFile *field_file_create(Scope *scope, const char *path, const Mesh *mesh, TextList names);
/* Adds one time, with the values as [name][node], and flushes it. */
void field_file_append(FieldFile *file, double time, const double *values);

RealList field_file_times(const FieldFile *file);
/* One field at one of those times. False if the file lacks the field. */
bool field_file_read(const FieldFile *file, int time, int field, double *values);

/* Puts the times on the disk, and notes their number, the last of them and the mesh's bytes. */
enum { FIELD_FILE_MARK = 3 };
void field_file_mark(const FieldFile *file, double mark[FIELD_FILE_MARK]);
/* Rejects a file that does not reach the mark. Fields are matched by name, and the file keeps those
 * that it has. */
FieldFile *field_file_reopen(Scope *scope, const char *path, const Mesh *mesh, TextList names,
                             const double mark[FIELD_FILE_MARK]);
/* Drops what lies beyond the mark, so that times can be appended. */
void field_file_rewind(FieldFile *file);

#endif
