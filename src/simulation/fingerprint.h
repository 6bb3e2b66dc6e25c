/* What a case says, as lines that can be stored and compared with those of another case. */
#ifndef SIMULATION_FINGERPRINT_H
#define SIMULATION_FINGERPRINT_H

#include "io/yaml/document.h"

typedef struct {
    /* Sorted lines "PATH\tVALUE". A quantity is in base units, and a file is its SHA-256. */
    const char *all;
    const char *model; /* without what may change when a run is resumed */
    TextList files;    /* the paths of those that the case names */
} Fingerprint;

Fingerprint case_fingerprint(Scope *scope, const YamlNode *root);
/* "'PATH' was A, and is now B" for the first that differs, or NULL. */
const char *fingerprint_difference(Scope *scope, const char *before, const char *now);

/* Whether any text in or below the node has one of the words. */
bool yaml_mentions(const YamlNode *node, TextList words);

#endif
