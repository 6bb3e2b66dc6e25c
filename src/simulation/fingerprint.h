/* What a case says, as lines that can be stored and compared with those of another case. */
#ifndef SIMULATION_FINGERPRINT_H
#define SIMULATION_FINGERPRINT_H

#include "io/yaml/node.h"

typedef struct {
    /* Sorted lines "PATH\tVALUE". A quantity is in base units, and a file is its SHA-256. */
    const char *all;
    const char *model; /* without what may change when a run is resumed */
    TextList files;    /* the paths of those that the case names */
} Fingerprint;

Fingerprint case_fingerprint(Scope *scope, const YamlNode *root);
/* "'PATH' was A, and is now B" for the first that differs, or NULL. */
const char *fingerprint_difference(Scope *scope, const char *before, const char *now);

typedef struct {
    const char *path, *value;
} FingerprintLine;
typedef LIST(FingerprintLine) FingerprintLines;

FingerprintLines fingerprint_lines(Scope *scope, const char *text);
/* Whether its value is the digest of a file. */
bool fingerprint_line_is_file(FingerprintLine line);

#endif
