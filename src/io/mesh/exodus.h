/* The Exodus II format. */
#ifndef IO_MESH_EXODUS_H
#define IO_MESH_EXODUS_H

#include "io/mesh/mesh_output.h"
#include "io/mesh/netcdf_input.h"
#include "mesh/draft.h"

/* Starts the name of a block that stands for no region, but holds cells that need a block. */
#define EXODUS_FILLER_PREFIX "unassigned_"

enum { EXODUS_MAX_NAME_LENGTH = 255 };

/* Reads the file that the draft names as its source, and whose content is given. */
void exodus_read(Draft *draft, const unsigned char *bytes, size_t size);
/* The nodal and element variables at the file's last time, once the draft has all its elements. */
void exodus_read_data(Draft *draft, const Netcdf *file, IntList block_sizes);

typedef struct {
    int id;
    IntList cells;
} ExodusBlock;

typedef struct {
    PendingFile *file;
    int id; /* for the library; negative once closed */
    LIST(ExodusBlock) blocks;
} ExodusOutput;

/* Writes the mesh and leaves the file open and pending, until the scope ends at the latest. */
ExodusOutput *exodus_create(Scope *scope, const char *path, const Mesh *mesh);
void exodus_close(ExodusOutput *output);
/* Fails unless the status of a call to the library means success. */
void exodus_check(const ExodusOutput *output, int status);
/* A copy for the library, which would print a warning if it had to shorten the name itself. */
char *exodus_name(const ExodusOutput *output, const char *name);

/* As variables at time 0. */
void exodus_write_data(const ExodusOutput *output, const Mesh *mesh);
void exodus_write(Scope *scope, const Mesh *mesh, const char *path);

#endif
