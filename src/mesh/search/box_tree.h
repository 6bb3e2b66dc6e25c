/* A bounding-volume hierarchy, which finds the boxes that hold a point. */
#ifndef MESH_SEARCH_BOX_TREE_H
#define MESH_SEARCH_BOX_TREE_H

#include "mesh/mesh.h"

typedef struct {
    Point low, high;
} Box;

typedef struct BoxTree BoxTree;

/* The box around some nodes, with a margin on every side. */
Box box_around(const Point *points, const int *nodes, int count, double margin);

BoxTree *box_tree_new(Scope *scope, const Box *boxes, int count);
/* The numbers of the boxes that hold the point. The list lasts until the next search. */
IntList box_tree_find(BoxTree *tree, Point point);

#endif
