#include "output/column.h"

#include <string.h>

#include "base/text.h"
#include "base/units.h"

typedef struct {
    const char *name;
    ColumnKind kind;
    const char *unit;
} Convention;

static const Convention conventions[] = {
    {"phi", COLUMN_POTENTIAL, NULL},    {"phi_e", COLUMN_POTENTIAL, NULL},
    {"tension", COLUMN_TENSION, "kPa"}, {"displacement", COLUMN_DISPLACEMENT, NULL},
    {"stress", COLUMN_OTHER, "kPa"},    {"pressure", COLUMN_PRESSURE, "kPa"},
    {"volume", COLUMN_VOLUME, "µL"},
};

static const char *after_last_dot(const char *name)
{
    const char *dot = strrchr(name, '.');
    return dot ? dot + 1 : name;
}

static Convention convention_for(const char *name)
{

    for (int i = 0; i < COUNT(conventions); i++)
        if (text_equal(after_last_dot(name), conventions[i].name))
            return conventions[i];
    return (Convention){.kind = COLUMN_OTHER};
}

Column column_named(const char *name)
{
    return (Column){.name = name, .kind = convention_for(name).kind};
}

/* Results are in the base units, so any other unit that a model declares would mislead. */
Column column_with_unit(Scope *scope, const char *name, const char *declared)
{
    Column column = column_named(name);
    if (!declared || column.kind == COLUMN_VOLUME)
        column.unit = convention_for(name).unit;
    else if (!unit_needs_converting(scope, declared))
        column.unit = declared;
    return column;
}

const char *column_quantity(const Column *column)
{
    return after_last_dot(column->name);
}

const char *column_owner(Scope *scope, const Column *column)
{
    int length = (int)(column_quantity(column) - column->name) - 1;
    return length > 0 ? text_format(scope, "%.*s", length, column->name) : "";
}

Column column_copy(Scope *scope, Column column)
{
    column.name = text_format(scope, "%s", column.name);
    if (column.unit)
        column.unit = text_format(scope, "%s", column.unit);
    return column;
}

TextList column_names(Scope *scope, ColumnList columns)
{
    TextList names = {0};
    EACH (column, columns)
        PUSH(scope, names, column->name);
    return names;
}
