/* A wall of cells, made by stacking copies of one mesh of a disc, for use within this folder. */
#ifndef MESH_GENERATE_WALL_H
#define MESH_GENERATE_WALL_H

#include "mesh/draft.h"
#include "mesh/generate/ventricles.h"

/* Coordinates of a wall that vary linearly within each cell, so that they hold between nodes. */
typedef struct {
    double a, b;      /* their direction is the angle around the pole */
    double ring;      /* 0 at the pole */
    double roundness; /* 0 where edges are straight in (a, b), and 1 where they follow the rings */
    double depth;
} WallPoint;

typedef Point Placement(const void *shape, WallPoint point);

struct Chart {
    Placement *place;
    const void *shape;
    LIST(WallPoint) corners; /* of each cell in turn */
};

typedef struct {
    WallPoint point;
    bool on_base;
} DiscNode;

/* Triangles or quadrilaterals, which run clockwise seen from greater depth. */
typedef struct {
    Shape shape;
    LIST(DiscNode) nodes;
    IntList connectivity;
} Disc;

/* Consecutive nodes of a disc, evenly spaced. A closed ring has as many nodes as edges, and an open
 * one has one more. A pole is an open ring with no edge. */
typedef struct {
    int first, edges;
    bool closed;
} Ring;

/* Fills the band between two rings with triangles. */
void disc_join_rings(Scope *scope, Disc *disc, Ring inner, Ring outer);

/* A copy of the disc at one depth. */
typedef struct {
    double depth;
    int *nodes; /* of the draft, for each of the disc's */
} Sheet;

typedef struct {
    Scope *scope; /* of the chart */
    Draft draft;
    Disc disc;
    Chart *chart;
    FaceList base;
} Wall;

/* The shape must last as long as the scope. */
Wall wall_start(Scope *scope, const char *source, Placement *place, const void *shape);
/* From that ring outwards it shares the nodes of the sheet `joined`, unless that is NULL. */
Sheet wall_sheet(Wall *wall, double depth, const Sheet *joined, double ring);
/* Adds layers of cells up to one more in depth, and returns their last sheet. */
Sheet wall_stack(Wall *wall, Sheet sheet, int layers);
/* Gives a boundary the faces of a sheet that lie within a ring. */
void wall_name(Wall *wall, const char *name, Sheet sheet, double ring);
/* Adds the boundary `base`. */
ChartedMesh wall_finish(Wall *wall);

#endif
