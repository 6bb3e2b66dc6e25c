/* Fields on a mesh over time, as data of bounded size that viewer.js draws. */
#ifndef REPORT_PICTURES_PICTURES_H
#define REPORT_PICTURES_PICTURES_H

#include "fem/form/cells.h"
#include "io/mesh/field_file.h"
#include "report/html/page.h"

typedef struct {
    const char *name, *unit; /* the unit is NULL if it is not known */
    CellSet cells;
    bool leading;         /* it has the first claim on the room in the page */
    int displaces;        /* the axis along which it moves the mesh, or -1 */
    const double *latest; /* its values at the nodes, if it has only those of the last time */
    int variable;         /* or else its number among the variables of the file */
} PicturedField;

typedef struct {
    const Mesh *mesh;
    const FieldFile *file; /* may be NULL, and then there is one time */
    RealList times;
    LIST(PicturedField) fields;
} Pictures;

void pictures_emit(Html *html, const Pictures *pictures);

#endif
