/* What is known about a column of probes.csv, or a variable of fields.e, beside its values. */
#ifndef OUTPUT_COLUMN_H
#define OUTPUT_COLUMN_H

#include "base/scope.h"

/* A report shows the columns of the named kinds before the others. */
typedef enum {
    COLUMN_OTHER,
    COLUMN_POTENTIAL,
    COLUMN_TENSION,
    COLUMN_DISPLACEMENT,
    COLUMN_PRESSURE,
    COLUMN_VOLUME
} ColumnKind;

typedef struct {
    const char *name; /* QUANTITY, or OWNER.QUANTITY for a probe, a chamber or the like */
    const char *unit; /* as it is shown; NULL if it is not known */
    ColumnKind kind;
    bool at_probe;
} Column;
typedef LIST(Column) ColumnList;

/* A column for something that a case or a model has named, such as `aorta.pressure`. The usual
 * names of quantities tell its kind. It has no unit. */
Column column_named(const char *name);

/* The same with a unit: the declared one, which may be NULL, or else the usual one for its name. */
Column column_with_unit(Scope *scope, const char *name, const char *declared);

static inline bool column_is_leading(const Column *column)
{
    return column->kind != COLUMN_OTHER;
}

/* The part of its name after the last dot, and the part before, which may be empty. */
const char *column_quantity(const Column *column);
const char *column_owner(Scope *scope, const Column *column);

/* A copy whose texts belong to the scope. */
Column column_copy(Scope *scope, Column column);

TextList column_names(Scope *scope, ColumnList columns);

#endif
