/* The keys of the mesh, its regions and its fibres. */
#include "physics/case_keys.h"

const Key geometry_keys[] = {
    {"mesh", HOLDS_MAP, NULL, "the reference shape", NULL},
    {"mesh.file", HOLDS_TEXT, NULL, "an Exodus II or Gmsh file", NULL},
    {"mesh.unit", HOLDS_TEXT, NULL, "the file's unit of length; default mm", NULL},
    {"mesh.box", HOLDS_MAP, NULL, "a box from the origin", NULL},
    {"mesh.box.size", HOLDS_FORMULAS, "mm", "its lengths", NULL},
    {"mesh.box.cells", HOLDS_FORMULAS, "", "cells along each axis", NULL},
    {"mesh.box.element", HOLDS_TEXT, NULL, "default line, quad or hex", "line tri quad tet hex"},
    {"mesh.refine", HOLDS_TEXT, "", "times that every edge is halved", NULL},
    {"regions", HOLDS_MAP, NULL, "named sets of cells", NULL},
    {"regions.*", HOLDS_TEXT, NULL, "a formula that the centres satisfy", NULL},
    {"fibres", HOLDS_MAP, NULL, "the material frame", NULL},
    {"fibres.fibre", HOLDS_FORMULAS, "", "default x", NULL},
    {"fibres.sheet", HOLDS_FORMULAS, "", "default at right angles to the fibre", NULL},
    {0}};
