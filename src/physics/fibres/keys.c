/* The keys that a case may have under `fibres`. */
#include "physics/fibres/fibres_case.h"

const Key fibres_keys[] = {
    {"fibres", HOLDS_MAP, NULL, "the material frame", NULL},
    {"fibres.file", HOLDS_TEXT, NULL, "a .lon, .ortho or .axi file; default any beside the mesh",
     NULL},
    {"fibres.fibre", HOLDS_FORMULAS, "", "default the mesh's own, or else x", NULL},
    {"fibres.sheet", HOLDS_FORMULAS, "", "default at right angles to the fibre", NULL},
    {"fibres.rule", HOLDS_MAP, NULL, "fibres of a ventricle, from Laplace problems", NULL},
    {"fibres.rule.model", HOLDS_TEXT, NULL, "default bayer if there is an rv", "rossi bayer"},
    {"fibres.rule.helix", HOLDS_FORMULAS, "rad", "the fibre's angles, [endo, epi]", NULL},
    {"fibres.rule.tilt", HOLDS_FORMULAS, "rad", "the sheet's angles, [endo, epi]", NULL},
    {"fibres.rule.apex", HOLDS_FORMULAS, "mm", "default the point farthest below the base", NULL},
    {"fibres.rule.in", HOLDS_FORMULAS, NULL, "the wall; default every cell", NULL},
    {"fibres.rule.endo", HOLDS_FORMULAS, NULL, "the endocardium of one ventricle", NULL},
    {"fibres.rule.lv", HOLDS_FORMULAS, NULL, "the left endocardium of two", NULL},
    {"fibres.rule.rv", HOLDS_FORMULAS, NULL, "the right endocardium", NULL},
    {"fibres.rule.epi", HOLDS_FORMULAS, NULL, "the epicardium", NULL},
    {"fibres.rule.base", HOLDS_FORMULAS, NULL, "the base", NULL},
    {0}};
