/* The sections of a case that every physics may see. */
#ifndef CASE_COMMON_H
#define CASE_COMMON_H

#include "case/input.h"
#include "io/yaml/schema.h"

/* A number, a quantity or a formula; or else a table in time. */
typedef struct {
    const Input *entry; /* its key is the parameter's name */
    const Input *table, *column, *unit, *time_unit, *repeat;
} ParameterCase;

/* One of `initial`, `exact` and `reference`: a formula under the name of each of some fields. */
typedef struct {
    const Input *section; /* NULL if the case has none */
    InputList entries;
} FieldValues;

typedef struct {
    Place place; /* paths in the case are relative to its file */
    LIST(ParameterCase) parameters;
    FieldValues initial, exact, reference;
    const Input *end; /* of the time; NULL if the problem is steady */
} CommonCase;

extern const Key common_keys[];

CommonCase common_read(Scope *scope, const YamlNode *root);

/* The path of a file that the case names. */
const char *case_path(Scope *scope, const CommonCase *common, const Input *name);

/* A Dirichlet value: the whole of it, or some components of a vector. Each may be `exact`. */
typedef struct {
    const Input *entry; /* NULL if there is none; the whole value, unless it is by components */
    bool by_components;
    InputList components; /* with the keys x, y and z */
} DirichletCase;

DirichletCase dirichlet_read(Scope *scope, const YamlNode *node);

#endif
