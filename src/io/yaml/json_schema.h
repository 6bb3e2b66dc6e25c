/* A table of keys as a JSON Schema (draft 7), with which editors complete and check a file. */
#ifndef IO_YAML_JSON_SCHEMA_H
#define IO_YAML_JSON_SCHEMA_H

#include "io/yaml/schema.h"

const char *json_schema(Scope *scope, const Key *table, const char *title);

#endif
