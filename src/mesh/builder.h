/* The steps of finishing a mesh, for use within this folder. */
#ifndef MESH_BUILDER_H
#define MESH_BUILDER_H

#include "mesh/draft.h"
#include "mesh/key_table.h"

enum { MISSING_NODE = -1 };

typedef struct {
    Scope *scope, *scratch;
    Mesh *mesh;
    int given_node_count; /* any further nodes were added by complete_cells */
    ElementLabel *labels; /* by cell; NULL if the cells come from no file */
    bool *mirrored;       /* by cell, from orient_cells */
    KeyTable *faces;      /* from connect_cells */
    const char *advice;   /* about any bad cell, in place of the usual; may be NULL */
} Builder;

/* builder.c */

/* Starts a mesh with a copy of the nodes and room for the cells. */
Builder builder_start(Scope *scope, const char *source, int degree, const Point *nodes,
                      int node_count, long cell_count);
/* Takes the first `count` nodes of the cell; the others are missing. */
void builder_add_cell(Builder *builder, Shape shape, const int *nodes, int count);
Mesh *builder_finish(Builder *builder);
long builder_cell_number(const Builder *builder, int cell);
/* "FILE: cell NUMBER near (X, Y, Z) PROBLEM; ADVICE" */
_Noreturn void reject_cell(const Builder *builder, int cell, const char *problem,
                           const char *advice);
void check_cell_count(Scope *scope, const char *source, double count);

/* complete.c */

/* Adds the missing nodes, one for each edge, face and interior that lacks it. */
void complete_cells(Builder *builder);
/* Gives each boundary the nodes of its faces, and the added nodes that lie between its own. */
void complete_boundaries(Builder *builder);
/* Gives nodal data its values at the added nodes, interpolated like their positions. */
void complete_data(Scope *scope, const Mesh *mesh, const MeshData *data);

/* data.c: the data of a mesh whose cells are complete, from what the mesh was made of. */

void gather_data(const Builder *builder, const Draft *draft, const int *cell_of);
void raise_data(const Builder *builder, const Mesh *parent);
void refine_data(const Builder *builder, const Mesh *parent);

/* orient.c */

/* Mirrors the cells that are negative throughout, and rejects flat and tangled ones. */
void orient_cells(Builder *builder);
/* The number of a side after its cell was mirrored. */
int mirrored_side(Shape shape, int side);

/* connect.c */

/* Finds the neighbours, and rejects cells that overlap or do not conform. */
void connect_cells(Builder *builder);
/* The face with these vertices; of two, the one in whose sense they run. Cell -1 if none. */
Face find_face(const Builder *builder, const int *vertices, int count);

/* sets.c */

/* Makes regions and boundaries. `cell_of` maps elements to cells, or to -1. */
void gather_sets(Builder *builder, const Draft *draft, const int *cell_of);

#endif
