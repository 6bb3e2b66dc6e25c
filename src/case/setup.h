/* What the sections of a case share while they turn themselves into fields and terms. */
#ifndef CASE_SETUP_H
#define CASE_SETUP_H

#include "case/common.h"
#include "expr/formula/formula.h"
#include "fem/form/problem.h"

/* A value for one of the case's parameters, in place of its own. */
typedef struct {
    const char *name;
    double value;
    /* A free parameter stays a symbol, so that the value can change after the build. But the build
     * may need a number that depends on it, such as a count of cells, and that fixes it. */
    bool free, fixed;
    Place fixed_at;
} ParameterValue;
typedef LIST(ParameterValue) ParameterValues;

/* What a problem is built from, beside the sections of its physics. */
typedef struct {
    const CommonCase *common;
    ParameterValues values; /* the items must outlive the problem */
    int refinements;        /* of the mesh, beyond the case's own */
} BuildInputs;

typedef struct Setup Setup;

/* A check that needs the values of the parameters, and that cannot be a pointwise Requirement. It
 * rejects or warns, and may update a typical size. Under the setup that it is given,
 * evaluate_number yields the present values and fixes no parameter; its scope is temporary. */
typedef struct {
    void (*run)(const Setup *setup, const void *context);
    const void *context;
} ValueCheck;
typedef LIST(ValueCheck) ValueChecks;

/* Something that the build took by itself, such as the source of the fibres. `check` and the report
 * list these, so that nothing is guessed in silence. */
typedef struct {
    const char *topic; /* one short word */
    const char *text;
} Assumption;
typedef LIST(Assumption) Assumptions;

struct Setup {
    Scope *scope;
    const CommonCase *common;
    ParameterValues values;
    Expr *value_exprs; /* [value]: its symbol, or a constant if it is not free */
    Problem *problem;  /* NULL where there is no mesh yet */
    Graph *graph;
    ValueChecks *checks;
    Assumptions *assumptions;
    Names *coordinates; /* x, y, z and t */
    Names *physics;     /* those, the fibres, the fields and the kinematics */
    Names *given;   /* the coordinates and the case's parameters: for what the user prescribes */
    Names *coupled; /* the physics and the case's parameters, which hide names of the physics */
};

Setup setup_new(Scope *scope, const BuildInputs *inputs, Problem *problem);
/* For constants alone: x, y, z and t have no values there. */
Setup setup_without_mesh(Scope *scope, const BuildInputs *inputs);

/* Puts the values of the free parameters into an expression, and marks those that it uses as fixed
 * at the place. Whatever the build decides by the value of an expression must go through this. */
Expr setup_fix_parameters(const Setup *setup, Expr expr, Place place);

/* Adds a check for setup_run_checks. The second also runs it at once, for a build that could not go
 * on with a bad value. The context must outlive the problem. */
void setup_check_later(const Setup *setup, ValueCheck check);
void setup_check_now_and_later(const Setup *setup, ValueCheck check);
void setup_run_checks(const Setup *setup);

void setup_assume(const Setup *setup, const char *topic, const char *text);

/* A child of the names that knows the case's parameters. */
Names *with_parameters(const Setup *setup, Names *names);

/* The physics, and the outward normal N of the reference shape. */
Names *on_surface(const Setup *setup);

/* Names among which every parameter of the case can be read, whatever it is for. */
Names *parameter_names(const Setup *setup);

/* One of our own formulas. */
Value formula(Names *names, const char *text);
/* A child of the names that knows one more. */
Names *with(Names *names, const char *name, Value value);
/* Definitions such as "J = det(F)", up to a NULL. */
void define_all(Names *names, const char *const *definitions);

/* Makes a field, and reports it with the given order of accuracy. Formulas know it by its name,
 * unless the physics has taken that, as it may a model's state. */
Field *setup_field(const Setup *setup, Field description, int order, Place place);
void setup_output(const Setup *setup, const char *name, Value value, CellSet cells, int order);
void setup_requirement(const Setup *setup, Requirement requirement);
/* Notes where a formula comes from, for messages about its pulses. Evaluating an input does so. */
Value setup_origin(const Setup *setup, Value value, Place place);
/* Something prescribed that rises with the load. */
Value setup_load(const Setup *setup, Value value);

#endif
