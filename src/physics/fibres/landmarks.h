/* The anatomy from which a fibre rule starts: the wall, its surfaces, its apex and its long axis.
 */
#ifndef PHYSICS_FIBRES_LANDMARKS_H
#define PHYSICS_FIBRES_LANDMARKS_H

#include "case/boundary/surface.h"
#include "case/regions.h"
#include "physics/fibres/fibres_case.h"

typedef struct {
    Surface left, right; /* the endocardia; with one ventricle, the right one is empty */
    Surface epi, base;
    int apex;   /* a node of the epicardium */
    Point axis; /* from the apex towards the base */
} Landmarks;

/* Rejects a wall that is not one piece in three dimensions. */
CellSet select_wall(const Setup *setup, const FibreRuleCase *source);
bool has_two_ventricles(const Mesh *mesh, const FibreRuleCase *source);
Landmarks find_landmarks(const Setup *setup, const FibreRuleCase *source, CellSet wall);

#endif
