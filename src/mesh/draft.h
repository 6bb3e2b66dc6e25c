/* The unchecked nodes, elements and sets from a reader or a generator, and the one way to make a
 * Mesh of them. */
#ifndef MESH_DRAFT_H
#define MESH_DRAFT_H

#include "mesh/mesh.h"

enum { MAX_LISTED = 1 << 27 }; /* nodes, or elements, in a file */

/* The end of a message about any other element. */
#define SUPPORTED_ELEMENTS                                                                         \
    "use lines, triangles, quadrilaterals, tetrahedra, wedges or hexahedra, of degree 1 or 2"

/* How the user's file knows an element. The line is 0 where there is none. */
typedef struct {
    long number;
    int line;
} ElementLabel;

/* An element of any dimension and either orientation. It has the first few nodes of its shape: the
 * vertices, those and the middles of the edges, or all. */
typedef struct {
    Shape shape;
    int node_count;
    int first; /* of its nodes in the connectivity */
    ElementLabel label;
} DraftElement;

/* Its elements of the highest dimension make a region, and all else in it a boundary. */
typedef struct {
    const char *kind; /* one word, such as "nodeset" */
    const char *name; /* NULL or empty if it has none */
    long id;
    IntList elements;
    FaceList sides; /* of elements */
    IntList nodes;
    const char *source; /* the file that lists its elements, if that is not the draft's */
} DraftSet;

/* Every index must be in range. */
typedef struct {
    Scope *scope; /* of its lists, which may go once the mesh is built */
    const char *source;
    LIST(Point) nodes;
    LIST(DraftElement) elements;
    IntList connectivity;
    LIST(DraftSet) sets; /* where two have the same id and no name, the earlier is named by it */
    LIST(MeshData) data; /* of the first `given` nodes or elements */
    const char *advice;  /* about any bad cell, in place of the usual; may be NULL */
} Draft;

/* Returns the element's index. */
int draft_add_element(Draft *draft, Shape shape, const int *nodes, int node_count,
                      ElementLabel label);
/* Rejects more sets than a mesh may have. */
void check_set_count(const Draft *draft, int count);
/* The pointer holds until the next set is added. */
DraftSet *draft_add_set(Draft *draft, DraftSet set);
/* Makes a set like the model for each tag and dimension among the elements from the first on, or
 * for each tag among the nodes. NaN is no tag. Makes none unless the tags are whole numbers, and
 * warns instead if there are too many. */
void draft_group_elements(Draft *draft, DraftSet model, int first, const double *tags);
void draft_group_nodes(Draft *draft, DraftSet model, const double *tags);
/* With every value missing, for the nodes or elements that there are so far. Two components will
 * become a vector, and any number but 1, 3 and 9 numbered scalars. The pointer holds until more is
 * added. */
MeshData *draft_add_data(Draft *draft, const char *name, DataSites sites, int components);
/* The same, with these values. */
void draft_put_data(Draft *draft, const char *name, DataSites sites, int components,
                    const double *values);
/* For the elements from the first on, which are all alike: if the positions of their nodes between
 * the vertices clearly show another order than ours, puts them into ours. */
void draft_recognise_middles(const Draft *draft, int first);
/* The highest dimension among its elements. */
int draft_dimension(const Draft *draft);

/* Completes the cells to one degree, turns those that are numbered the other way round, finds
 * neighbours and faces, and rejects what is no valid mesh. Nodes and cells keep their order. */
Mesh *mesh_build(Scope *scope, const Draft *draft);

#endif
