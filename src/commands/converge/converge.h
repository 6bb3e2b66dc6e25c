/* Convergence studies: one case on finer and finer meshes, or with shorter and shorter steps. */
#ifndef COMMANDS_CONVERGE_CONVERGE_H
#define COMMANDS_CONVERGE_CONVERGE_H

#include "results/folder.h"

/* The content of convergence.csv. An empty cell is NaN. */
typedef struct {
    TextList columns;
    RealList rows; /* [level][column] */
} Convergence;

/* With a folder it also writes its files, tells its tables, and looks into rates that fall short.
 */
Convergence converge(Scope *scope, const YamlNode *root, bool in_time, int levels, Folder *folder);

#endif
