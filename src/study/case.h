/* Case files. */
#ifndef STUDY_CASE_H
#define STUDY_CASE_H

#include "io/document.h"

/* With the settings applied, which end with NULL or are NULL, and checked against the keys. */
Node *case_read(Scope *scope, const char *path, const char *const *settings);

#endif
