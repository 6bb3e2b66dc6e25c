/* A conforming mesh, with named sets of cells and of faces. */
#ifndef MESH_MESH_H
#define MESH_MESH_H

#include "base/scope.h"
#include "mesh/shape.h"

enum { MAX_CELLS = 1 << 25 }; /* so that an int can index the connectivity */

typedef struct {
    Shape shape;
    int first; /* of its nodes in the connectivity */
} Cell;

typedef struct {
    int cell, side;
} Face;
typedef LIST(Face) FaceList;

/* Regions may overlap. A set that its file does not name has its id, as text, for a name. */
typedef struct {
    const char *name;
    long id;
    IntList cells;
} Region;

/* A side set, a node set or a physical group of lower dimension. The faces of a node set are the
 * outer ones that have all their vertices in it. The nodes include all those of the faces. */
typedef struct {
    const char *name;
    long id;
    FaceList faces;
    IntList nodes;
} Boundary;

typedef enum { DATA_AT_NODES, DATA_IN_CELLS } DataSites;

/* A named number, vector or tensor at each node or in each cell. */
typedef struct {
    const char *name;
    DataSites sites;
    int components;    /* a mesh's own have 1, 3 or 9 */
    bool is_direction; /* a vector whose sign means nothing */
    int given;         /* any further nodes have values that were interpolated */
    double *values;    /* [site][component]; NaN where there is none */
} MeshData;

typedef struct {
    const char *source; /* the file, for messages */
    int dimension;      /* of every cell; coordinates beyond it play no part in the geometry */
    int degree;         /* of every cell: 1 or 2 */
    LIST(Point) nodes;  /* some may belong to no cell */
    LIST(Cell) cells;   /* all positively oriented */
    IntList connectivity;
    LIST(Region) regions;
    LIST(Boundary) boundaries;
    LIST(MeshData) data;
    Face (*neighbours)[MAX_SIDES]; /* across each side of each cell; cell -1 on the outside */
} Mesh;

/* The least that a mesh of so many cells takes. */
static inline double mesh_bytes(double cells)
{
    return cells * (sizeof(Cell) + MAX_SIDES * sizeof(Face) + 8 * sizeof(int));
}

static inline const int *mesh_cell_nodes(const Mesh *mesh, int cell)
{
    return mesh->connectivity.items + mesh->cells.items[cell].first;
}

/* Lists a face's nodes of degree 1 or of the mesh's degree, and returns how many they are. */
int mesh_face_nodes(const Mesh *mesh, Face face, int degree, int nodes[MAX_SIDE_NODES]);
/* The nodes of the cells, in an order that keeps those of one cell close together. */
IntList mesh_node_order(Scope *scope, const Mesh *mesh);
/* The faces that have a cell on one side only. */
FaceList mesh_outer_faces(Scope *scope, const Mesh *mesh);
/* Adds the nodes of the faces, and leaves both lists sorted and without repeats. */
void close_boundary(Scope *scope, const Mesh *mesh, Boundary *boundary);
/* The nodes of a boundary that lie on none of its faces. */
IntList mesh_loose_nodes(Scope *scope, const Mesh *mesh, const Boundary *boundary);

/* The map from the reference cell at one point. Beyond the mesh's dimension it is the identity. */
typedef struct {
    Point position;
    double inverse[3][3]; /* d reference[i] / d position[j] */
    double determinant;
} CellMap;

CellMap mesh_map(const Mesh *mesh, int cell, Point reference);
double mesh_volume(const Mesh *mesh);
/* The largest distance between two vertices of a cell. */
double mesh_cell_diameter(const Mesh *mesh, int cell);
/* The corners of the box around the cells. */
void mesh_bounds(const Mesh *mesh, Point *low, Point *high);
/* Multiplies the coordinates by a positive factor. */
void mesh_scale(Mesh *mesh, double factor);

/* The box from the origin to `size`, with the boundaries xmin to zmax. Triangles and wedges are cut
 * from lower left to upper right, and each cube into six tetrahedra around its main diagonal. */
Mesh *mesh_box(Scope *scope, Shape shape, const double size[3], const int cells[3]);

/* One cell of dimension 0, at the origin, whose measure is 1: for equations in time alone. */
Mesh *mesh_point(Scope *scope);

/* The same cells at degree 2. The vertices keep their numbers. */
Mesh *mesh_quadratic(Scope *scope, const Mesh *mesh);

/* Halves every edge, following curved cells, without degrading the cells' shapes from level to
 * level. With n = 2^dimension, the children of cell c are n c to n c + n - 1. */
Mesh *mesh_refine(Scope *scope, const Mesh *mesh);
/* Where a reference point of a cell's child lies in the reference cell of its parent. */
Point mesh_point_in_parent(Shape shape, int child, Point reference);
/* Appends the faces of a cell's children that make up one of its own faces. */
void mesh_add_child_faces(Scope *scope, Shape shape, Face face, FaceList *faces);

typedef struct {
    int cell;
    Point reference;
} Location;
typedef LIST(Location) LocationList;

/* Every cell that holds the point, to within a small fraction of the cell's size. */
LocationList mesh_locate(Scope *scope, const Mesh *mesh, Point position);
/* About how far a point is from a cell, as a fraction of the cell's diameter. */
double mesh_gap_to_cell(const Mesh *mesh, int cell, Point position);

#endif
