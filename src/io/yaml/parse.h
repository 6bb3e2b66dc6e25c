/* The limits and the parser, for use within this folder. */
#ifndef IO_YAML_PARSE_H
#define IO_YAML_PARSE_H

#include "io/yaml/document.h"

/* Far above real use, and low enough for a quick refusal. */
enum {
    DOCUMENT_MAX_MEBIBYTES = 4,
    DOCUMENT_MAX_NODES = 100000, /* with aliases expanded */
    DOCUMENT_MAX_KEYS = 5000,    /* in one map; also the most anchors */
    DOCUMENT_MAX_DEPTH = 64
};

/* Reads a value of any kind, whose nodes all have the place {name, 0, 0}. NULL for YAML's null. */
YamlNode *document_parse_value(Scope *scope, const char *name, const char *text);

#endif
