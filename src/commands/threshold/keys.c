/* The keys of the `threshold` section. */
#include "commands/case_file.h"

const Key threshold_keys[] = {
    {"threshold", HOLDS_MAP, NULL, "what `monocor threshold` looks for", NULL},
    {"threshold.success", HOLDS_TEXT, NULL, "a test of the columns at the end time", NULL},
    {"threshold.parameter", HOLDS_TEXT, NULL, "the one to bisect", NULL},
    {"threshold.between", HOLDS_LIST, NULL, "a value that fails, then one that succeeds", NULL},
    {"threshold.between.#", HOLDS_TEXT, NULL, "one of the two", NULL},
    {"threshold.precision", HOLDS_TEXT, "", "relative; default 0.01", NULL},
    {"threshold.scan", HOLDS_MAP, NULL, "one or two parameters to go through", NULL},
    {"threshold.scan.*", HOLDS_LIST | HOLDS_MAP, NULL, "its values, or a range", NULL},
    {"threshold.scan.*.#", HOLDS_TEXT, NULL, "one value", NULL},
    {"threshold.scan.*.from", HOLDS_TEXT, NULL, "the first value", NULL},
    {"threshold.scan.*.to", HOLDS_TEXT, NULL, "the last", NULL},
    {"threshold.scan.*.count", HOLDS_TEXT, "", "of evenly spaced values", NULL},
    {0}};
