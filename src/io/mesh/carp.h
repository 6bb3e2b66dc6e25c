/* The text formats of openCARP. Nodes count from 0, and lengths are in micrometres. */
#ifndef IO_MESH_CARP_H
#define IO_MESH_CARP_H

#include "io/mesh/mesh_input.h"

/* From the content of the draft's source, a .pts file, and the .elem file beside it. */
void carp_read(Draft *draft, const unsigned char *bytes, size_t size);
/* Adds the faces of a .surf file or the nodes of a .vtx file, as a set with this name. */
void carp_read_boundary(Draft *draft, const char *name, NamedFile file);

#endif
