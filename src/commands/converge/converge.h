/* Convergence studies: one case on finer and finer meshes, or with shorter and shorter steps. */
#ifndef COMMANDS_CONVERGE_CONVERGE_H
#define COMMANDS_CONVERGE_CONVERGE_H

#include "io/table/table.h"
#include "results/folder.h"

/* Returns the content of convergence.csv. If the folder is not NULL, it also writes its files
 * there, tells its tables, and looks into rates that fall short. */
Numbers converge(Scope *scope, const Case *source, bool in_time, int level_count, Folder *folder);

#endif
