/* Gmsh's MSH format. */
#ifndef IO_MESH_GMSH_H
#define IO_MESH_GMSH_H

#include "mesh/draft.h"

typedef struct {
    int number; /* in a file */
    Shape shape;
    int node_count;
} GmshType;

/* NULL for a type that is not supported. */
const GmshType *gmsh_type_numbered(long number);
/* Such as "a pyramid", for a type that is not supported. */
const char *gmsh_type_description(long number);
const GmshType *gmsh_type_of(Shape shape, int degree);
/* Where Gmsh lists one of our nodes. */
int gmsh_node_position(Shape shape, int node);

bool gmsh_recognised(const unsigned char *bytes, size_t size);
/* Versions 2.2 and 4.1, as text or binary, from the content of the draft's source. */
void gmsh_read(Draft *draft, const unsigned char *bytes, size_t size);
/* Version 2.2, as text, which the most programs read. */
void gmsh_write(Scope *scope, const Mesh *mesh, const char *path);

#endif
