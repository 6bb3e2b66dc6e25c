/* Convergence studies: one case on finer and finer meshes, or with shorter and shorter steps. */
#ifndef STUDY_CONVERGE_H
#define STUDY_CONVERGE_H

#include "io/document.h"

/* The content of convergence.csv. An empty cell is NaN. */
typedef struct {
    TextList columns;
    RealList rows; /* [level][column] */
} Convergence;

/* Tells its tables and writes its files, unless the folder is NULL. */
Convergence converge(Scope *scope, const Node *root, bool in_time, int levels, const char *folder);

#endif
