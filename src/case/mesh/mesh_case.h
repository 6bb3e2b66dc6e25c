/* The sections `mesh`, `regions` and `boundaries` of a case. */
#ifndef CASE_MESH_MESH_CASE_H
#define CASE_MESH_MESH_CASE_H

#include "case/input.h"
#include "io/yaml/schema.h"
#include "mesh/shape.h"

typedef enum { MESH_FROM_FILE, MESH_BOX, MESH_ELLIPSOID, MESH_BIVENTRICLE } MeshKind;

typedef struct {
    Shape shape;
    InputList lengths, counts; /* one of each for each of the shape's dimensions */
    const Input *cells;        /* the list of the counts */
} BoxCase;

/* Each is NULL or a list of three radii. */
typedef struct {
    const Input *endo, *epi;
} ChamberCase;

typedef struct {
    ChamberCase radii;
    int axis;
    Shape shape;
    const Input *base;            /* as it was given */
    const Input *base_heights[2]; /* on the endocardium and the epicardium */
    const Input *through, *along, *around;
} EllipsoidCase;

typedef struct {
    ChamberCase left, right;
    const Input *spacing;
} BiventricleCase;

typedef struct {
    const Input *entry; /* its key is the name; it is a formula unless there is a file */
    const Input *file;
} BoundaryCase;

/* What the fibres ask of the mesh. */
typedef struct {
    const Input *section; /* the mesh's vectors that its formulas use are directions */
    const Input *file;    /* of directions to add to the mesh's data */
    /* Whether the mesh's own vectors of those names, if it has them, give the directions. */
    bool takes_fibre, takes_sheet;
} DirectionsCase;

typedef struct MeshCase {
    const Input *section;
    MeshKind kind;
    const Input *entry;              /* the file's name, or the section of the generator */
    const Input *unit, *merge_nodes; /* of a file */
    bool merges;
    BoxCase box;
    EllipsoidCase ellipsoid;
    BiventricleCase biventricle;
    const Input *degree; /* of an ellipsoid or a biventricle */
    const Input *refine;

    InputList regions; /* formulas, whose keys are the names */
    LIST(BoundaryCase) boundaries;

    /* The mesh's data are prepared before any formula can be evaluated, so which of them are used
     * is seen from the formulas' tokens. */
    DirectionsCase directions;
    TextList direction_formulas; /* of the fibres, and of the parameters that those use */
    TextList all_formulas;       /* every text in the case */
} MeshCase;

extern const Key mesh_keys[];

/* Rejects a case that has no mesh. */
const MeshCase *mesh_case_read(Scope *scope, const YamlNode *root, DirectionsCase directions);

#endif
