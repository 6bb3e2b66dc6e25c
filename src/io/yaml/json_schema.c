#include "io/yaml/json_schema.h"

#include "base/text.h"
#include "io/output.h"

#define FORMULAS "{\"$ref\": \"#/definitions/formulas\"}"

static const char *json_object(Scope *scope, TextList members, int depth)
{
    if (!members.count)
        return "{}";
    const char *indent = text_format(scope, "\n%*s", 2 * depth + 2, "");
    return text_format(scope, "{%s%s\n%*s}", indent,
                       text_join(scope, members, text_format(scope, ",%s", indent)), 2 * depth, "");
}

static const char *json_words(Scope *scope, TextList words)
{
    TextList quoted = {0};
    EACH (word, words)
        PUSH(scope, quoted, json_quote(scope, *word));
    return text_format(scope, "[%s]", text_join(scope, quoted, ", "));
}

static const char *types_of(Scope *scope, const Key *row)
{
    static const struct {
        const char *name;
        int holds;
    } types[] = {{"string", HOLDS_TEXT | HOLDS_FORMULAS},
                 {"number", HOLDS_TEXT | HOLDS_FORMULAS},
                 {"boolean", HOLDS_FLAG | HOLDS_ONE_OR_ZERO},
                 {"array", HOLDS_LIST | HOLDS_FORMULAS},
                 {"object", HOLDS_MAP},
                 {"null", HOLDS_MAP}};
    TextList names = {0};
    for (int i = 0; i < COUNT(types); i++)
        if (row->holds & types[i].holds)
            PUSH(scope, names, types[i].name);
    return json_words(scope, names);
}

static const char *description_of(Scope *scope, const Key *row)
{
    bool has_unit = row->unit && *row->unit;
    return json_quote(scope,
                      has_unit ? text_format(scope, "%s [%s]", row->help, row->unit) : row->help);
}

static const char *schema_of(Scope *scope, const Key *table, const Key *row, TextList members,
                             int depth);

static void add_entries(Scope *scope, const Key *table, const Key *map, TextList *members,
                        int depth)
{
    TextList properties = {0};
    const char *others = "false";
    for (const Key *row = table; row->path; row++) {
        const char *key = schema_last_part(row);
        if (!schema_is_under(row, map->path) || text_equal(key, "#"))
            continue;
        if (text_equal(key, "*"))
            others = schema_of(scope, table, row, (TextList){0}, depth + 1);
        else
            PUSH(scope, properties,
                 text_format(scope, "\"%s\": %s", key,
                             schema_of(scope, table, row, (TextList){0}, depth + 2)));
    }
    PUSH(scope, *members,
         text_format(scope, "\"properties\": %s", json_object(scope, properties, depth + 1)));
    PUSH(scope, *members, text_format(scope, "\"additionalProperties\": %s", others));
}

static const char *schema_of(Scope *scope, const Key *table, const Key *row, TextList members,
                             int depth)
{
    PUSH(scope, members, text_format(scope, "\"description\": %s", description_of(scope, row)));
    if (row->holds & HOLDS_ANYTHING)
        return json_object(scope, members, depth);
    PUSH(scope, members, text_format(scope, "\"type\": %s", types_of(scope, row)));
    if (row->choices)
        PUSH(scope, members,
             text_format(scope,
                         row->holds == HOLDS_TEXT
                             ? "\"enum\": %s"
                             : "\"if\": {\"type\": \"string\"}, \"then\": {\"enum\": %s}",
                         json_words(scope, schema_choices(scope, row))));
    const Key *item = row->holds & HOLDS_LIST ? schema_row(table, row->path, "#") : NULL;
    if (item || row->holds & HOLDS_FORMULAS)
        PUSH(
            scope, members,
            text_format(scope, "\"items\": %s",
                        item ? schema_of(scope, table, item, (TextList){0}, depth + 1) : FORMULAS));
    if (row->holds & HOLDS_MAP)
        add_entries(scope, table, row, &members, depth);
    return json_object(scope, members, depth);
}

const char *json_schema(Scope *scope, const Key *table, const char *title)
{
    TextList members = {0};
    PUSH(scope, members, "\"$schema\": \"http://json-schema.org/draft-07/schema#\"");
    PUSH(scope, members,
         "\"definitions\": {\"formulas\": {\"type\": [\"string\", \"number\", \"array\"], "
         "\"items\": " FORMULAS "}}");
    return schema_of(scope, table, &(Key){"", HOLDS_MAP, .help = title}, members, 0);
}
