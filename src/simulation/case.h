/* Case files. */
#ifndef SIMULATION_CASE_H
#define SIMULATION_CASE_H

#include "io/yaml/schema.h"

extern const Key settings_keys[], threshold_keys[], expect_keys[];

/* Every key that a case may have. */
const Key *case_keys(Scope *scope);

/* With the settings applied, which end with NULL or are NULL, and checked against the keys. */
YamlNode *case_read(Scope *scope, const char *path, const char *const *settings);
/* A setting makes a new parameter if its name is misspelt, and a sweep would then vary nothing. */
void case_warn_of_idle_settings(Scope *scope, const YamlNode *root);

#endif
