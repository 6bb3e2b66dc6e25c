/* A case file as a document: loaded, changed by the user's settings, and checked against its keys.
 */
#ifndef COMMANDS_CASE_FILE_H
#define COMMANDS_CASE_FILE_H

#include "simulation/case.h"

extern const Key threshold_keys[];

/* Every key that a case file may have. */
const Key *case_keys(Scope *scope);

/* The settings end with NULL, or are NULL. */
YamlNode *case_load(Scope *scope, const char *path, const char *const *settings);

/* A setting makes a new parameter if its name is misspelt, and a sweep would then vary nothing. */
void case_warn_of_idle_settings(Scope *scope, const YamlNode *root);

#endif
