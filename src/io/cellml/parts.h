/* What the parts of the CellML reader share. */
#ifndef IO_CELLML_PARTS_H
#define IO_CELLML_PARTS_H

#include "io/cellml/cellml.h"
#include "io/xml.h"

/* The base units. OTHER_BASE stands for those that a model defines itself, and for scales with an
 * offset. */
typedef enum { METRE, KILOGRAM, SECOND, AMPERE, KELVIN, MOLE, CANDELA, OTHER_BASE, BASES } Base;

/* A unit is factor * 10^decade times the product of the SI base units to these powers. */
typedef struct {
    double factor, decade;
    double powers[BASES];
} Units;

typedef struct {
    const char *path;
    const Element *model;
} CellmlFile;

typedef struct Variable Variable;

/* One use of a <component>, which may be imported more than once. */
typedef struct {
    const char *name;
    const CellmlFile *file;
    const Element *element;
    LIST(Variable *) variables;
} Component;

/* Connected variables are one quantity. They form a disjoint set, whose representative is called
 * their source. */
struct Variable {
    const char *name;
    const Element *element;
    const Component *component;
    Units units;
    Variable *joined; /* the next on the way to the source; NULL for the source itself */

    /* Only a source has the rest. */
    const Element *equation; /* the side of its equation that gives its value or its rate */
    const Variable *time;    /* what a state's equation differentiates by; NULL if it is no state */
    const Variable *initialised;  /* the connected variable that has the initial value */
    const char *label;            /* its name in formulas */
    bool needed, needed_at_start; /* by a formula, and by an initial value */
};

typedef LIST(Variable *) Variables;

typedef struct {
    Scope *scope;
    LIST(CellmlFile *) files; /* the main one first */
    LIST(Component *) components;
    Variables variables;
    Variables needed;          /* the sources that the formulas so far have used */
    Variables needed_at_start; /* the same, for their values at time 0 */
    bool
        at_start; /* the formula in hand is an initial value, so every variable in it has its own */
    Variable *time; /* a source */
    int effort;     /* references followed so far, which imports can multiply without end */
} Cellml;

/* components.c */

/* Reads the components of a file and of its imports, and joins their connected variables. */
Cellml *cellml_load(Scope *scope, const char *path, Place wanted_at);
/* The file from which a component or a unit is imported, or NULL. `name` becomes its name there. */
const CellmlFile *cellml_imported(Cellml *cellml, const CellmlFile *file, const char *kind,
                                  const char **name);
/* Rejects a chain of references that is too deep, or too much work in all. */
void cellml_follow(Cellml *cellml, int depth, Place place);
Variable *cellml_variable(const Cellml *cellml, const Component *component, const char *name,
                          Place place);
Variable *cellml_source(Variable *variable);

/* units.c */

extern const Units UNITS_NONE, UNITS_MILLISECOND, UNITS_MILLIVOLT, UNITS_MILLIMOLAR;
Units cellml_units(Cellml *cellml, const Component *component, const Element *variable);
bool units_alike(Units a, Units b);
/* What a number is multiplied by to go from some units to others. */
double units_ratio(Units from, Units to);

/* roles.c */

/* The sources that connect the model to a case. The last two may be NULL. */
typedef struct {
    Variable *voltage, *stimulus, *calcium;
} Roles;

const char *cellml_full_name(Scope *scope, const Variable *variable);
Roles cellml_find_roles(const Cellml *cellml, const CellmlChoices *choices);
/* Once the formulas are written: rejects a stimulus that has no effect, or one that was missed. */
void cellml_require_known_stimulus(const Cellml *cellml, const CellmlChoices *choices, Roles roles);
/* Which variables were taken, in a sentence. */
const char *cellml_roles_text(const Cellml *cellml, Roles roles);

/* mathml.c */

/* Gives each equation to the variable that it defines, which becomes the source. */
void cellml_assign_equations(Cellml *cellml);
/* MathML as a formula, in the component's own units. Notes the sources that it needs. */
const char *cellml_formula(Cellml *cellml, const Component *component, const Element *math);
/* A variable as a formula, in the given units. */
const char *cellml_value(Cellml *cellml, Variable *variable, Units units);
/* The name of the definition of a state's rate per ms. */
const char *cellml_rate_label(const Cellml *cellml, const Variable *state);
/* The name of the definition of a source's value at time 0. */
const char *cellml_start_label(const Cellml *cellml, const Variable *source);
bool cellml_depends_on_states(const Cellml *cellml, Variable *source);
/* "factor * formula" */
const char *cellml_scaled(Scope *scope, double factor, const char *formula);
/* NaN unless the text is a finite decimal number. */
double cellml_number(Scope *scope, const char *text);

#endif
