/* The least value of a parameter that succeeds, and scans over others. */
#ifndef COMMANDS_THRESHOLD_THRESHOLD_H
#define COMMANDS_THRESHOLD_THRESHOLD_H

#include "results/folder.h"

void threshold(Scope *scope, const YamlNode *root, Folder *folder);

#endif
