#include "case/common.h"

#include "case/reader.h"

const Key common_keys[] = {
    {"parameters", HOLDS_MAP, NULL, "named numbers and formulas", NULL},
    {"parameters.*", HOLDS_TEXT | HOLDS_MAP, NULL, "a number, a quantity, a formula or a table",
     NULL},
    {"parameters.*.table", HOLDS_TEXT, NULL, "a CSV file with the time in its first column", NULL},
    {"parameters.*.column", HOLDS_TEXT, NULL, "its name in the header; default the second", NULL},
    {"parameters.*.unit", HOLDS_TEXT, NULL, "of the values; default the base unit", NULL},
    {"parameters.*.time_unit", HOLDS_TEXT, NULL, "default ms", NULL},
    {"parameters.*.repeat", HOLDS_FLAG, NULL, "start again after the last row", NULL},
    {"initial", HOLDS_MAP, NULL, "values at time 0", NULL},
    {"initial.*", HOLDS_FORMULAS, NULL, "a field's formula", NULL},
    {"exact", HOLDS_MAP, NULL, "a solution to manufacture", NULL},
    {"exact.*", HOLDS_FORMULAS, NULL, "a field's formula", NULL},
    {"reference", HOLDS_MAP, NULL, "a known solution to measure errors against", NULL},
    {"reference.*", HOLDS_FORMULAS, NULL, "a field's formula", NULL},
    {0}};

static ParameterCase parameter_read(Scope *scope, const YamlNode *entry)
{
    if (entry->kind != YAML_MAP)
        return (ParameterCase){.entry = entry};
    if (!entry->children.count)
        reject(scope, entry->key_place,
               "the parameter '%s' has no value; give a number, a formula or a table", entry->key);
    return (ParameterCase){.entry = entry,
                           .table = read_required(scope, entry, "table"),
                           .column = read_key(entry, "column"),
                           .unit = read_key(entry, "unit"),
                           .time_unit = read_key(entry, "time_unit"),
                           .repeat = read_if_true(read_key(entry, "repeat"))};
}

static FieldValues field_values_read(Scope *scope, const YamlNode *section)
{
    return (FieldValues){section, read_items(scope, section)};
}

CommonCase common_read(Scope *scope, const YamlNode *root)
{
    read_one_of(scope, root, (const char *[]){"exact", "initial", NULL}, false);
    read_one_of(scope, root, (const char *[]){"exact", "reference", NULL}, false);
    const YamlNode *time = read_key(root, "time");
    CommonCase common = {.place = root->place,
                         .initial = field_values_read(scope, read_key(root, "initial")),
                         .exact = field_values_read(scope, read_key(root, "exact")),
                         .reference = field_values_read(scope, read_key(root, "reference")),
                         .end = time ? read_required(scope, time, "end") : NULL};
    InputList parameters = read_items(scope, read_key(root, "parameters"));
    EACH (entry, parameters)
        PUSH(scope, common.parameters, parameter_read(scope, *entry));
    return common;
}

const char *case_path(Scope *scope, const CommonCase *common, const Input *name)
{
    return yaml_path(scope, common->place.file, name);
}

DirichletCase dirichlet_read(Scope *scope, const YamlNode *node)
{
    if (!node || node->kind != YAML_MAP)
        return (DirichletCase){.entry = node};
    return (DirichletCase){node, .by_components = true, .components = read_items(scope, node)};
}
