/* The `threshold` section of a case. */
#ifndef COMMANDS_THRESHOLD_THRESHOLD_CASE_H
#define COMMANDS_THRESHOLD_THRESHOLD_CASE_H

#include "case/input.h"

enum { MAX_SCANNED = 2 };

/* The values of one scanned parameter: a list, or a range. */
typedef struct {
    const Input *entry; /* its key is the parameter's name */
    InputList values;
    const Input *from, *to, *count;
} ScanCase;

typedef struct {
    const Input *success;
    LIST(ScanCase) scans;
    const Input *parameter; /* NULL if nothing is bisected, as are the rest */
    const Input *between, *precision;
    InputList bracket; /* the items of `between` */
} ThresholdCase;

/* Rejects a case that has no such section. */
ThresholdCase threshold_read(Scope *scope, const YamlNode *root);

#endif
