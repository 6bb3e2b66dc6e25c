/* The statement of a problem F(t, y, y') = 0: its fields (field.h), their equations (weak_form.h),
 * and what else the solvers and the output must know. Users of fem/form include only this. */
#ifndef FEM_FORM_PROBLEM_H
#define FEM_FORM_PROBLEM_H

#include "fem/form/subproblem.h"
#include "fem/form/substitutions.h"
#include "fem/form/weak_form.h"
#include "mesh/nesting.h"

typedef enum {
    REQUIREMENT_OF_INPUT,  /* it uses no field, and a case that breaks it is bad input */
    REQUIREMENT_ADVISED,   /* the same, but the case only gets a warning */
    REQUIREMENT_SOMEWHERE, /* it uses no field, and one that holds nowhere gets a warning */
    REQUIREMENT_FATAL,     /* no state that breaks it is accepted */
    REQUIREMENT_MONITORED  /* the first state that breaks it gets a warning */
} RequirementKind;

/* Something that should hold at the quadrature points. */
typedef struct {
    RequirementKind kind;
    CellSet cells;
    Expr holds;
    const char *complaint, *advice;
    Place place;
} Requirement;

/* A symbol that is 1 in some cells and 0 in the rest. */
typedef struct {
    CellSet cells;
    Expr symbol;
} Indicator;

/* Numbers that are known at every point but are no formula, such as fibres from a file. The
 * function is called from many threads while the problem is set up, and must not fail. Its values
 * are stored, so they cannot follow a parameter. Of two meshes it sees the coarse one. */
typedef struct {
    int count;
    void (*evaluate)(const void *context, int cell, Point reference, double *values);
    const void *context;
    Expr symbols[9];
} Coefficient;

/* What a run reports: a field, or a formula in fields. */
typedef struct {
    const char *name;
    Value value;
    CellSet cells;
    const Field *field;     /* NULL if it is derived */
    int order;              /* of its error in L2 as the mesh is refined; 0 if it is not measured */
    const Value *reference; /* a known solution that plays no part in the equations; may be NULL */
    Expr offset;            /* that the value has beside a field of one component */
} Output;

/* A formula that varies in time, and the place in the case that it comes from. */
typedef struct {
    Expr value;
    Place place;
} Forcing;
typedef LIST(Forcing) ForcingList;

/* Gives some scalars new values, all at once, as soon as a test in the scalars holds. They must
 * make the test false. */
typedef struct {
    Expr due;
    LIST(Field *) fields;
    ExprList values;
    bool follows; /* it only keeps a formula on its right branch, and may be undone */
    Place place;
} StateEvent;

/* Gives some scalars new values each time that a test in the scalars turns true. switches.h turns
 * it into state events. */
typedef struct {
    Expr when;
    FieldList fields;
    ExprList values;
    const Block *block; /* of its switch */
    Domain domain;      /* of that switch's equation */
    Place place;
} Jump;

/* A formula through which one physics drives another, and which a segregated step may freeze. */
typedef struct {
    Field field; /* the pointwise one that would carry it, with the stage that would evaluate it */
    Expr value;
    Place place;
    Expr marked; /* filled in by problem_coupling */
} Coupling;

/* A number that stays a uniform symbol, so that it can change without a new build. Kernels read it
 * each time that they are given an Instant. What is decided from the form of an expression holds
 * for every value: a rate that a parameter multiplies counts as present even while that is 0. */
typedef struct {
    const char *name;
    Expr symbol;
    const double *value;
} Parameter;

/* The values of the other uniform symbols. */
typedef struct {
    double time;
    double shift; /* c in the Jacobian dF/dy + c dF/dy' */
    double load;  /* the fraction of the loads that is on */
    double slack; /* times that differ by less than this are equal */
} Instant;

typedef struct {
    Expr position[3];
    Expr inverse[3][3];       /* of the Jacobian of the map from the reference cell */
    Expr weight;              /* of the quadrature point, times the determinant */
    Expr normal[3], diameter; /* of a face */
} GeometrySymbols;

typedef struct Problem Problem;
struct Problem {
    Scope *scope;
    Graph *graph;
    const Mesh *mesh;              /* of no lower degree than any of its fields */
    Expr time, shift, load, slack; /* the symbols of an Instant */
    Expr not_a_number;
    GeometrySymbols geometry;
    const Mesh *coarse;   /* NULL if there is one mesh; see refinement.h */
    int levels;           /* of refinement between the two */
    const Problem *whole; /* NULL unless this is a subproblem */
    LIST(Parameter) parameters;
    LIST(Block *) blocks;
    LIST(SplitStage *) stages;
    FieldList fields;
    LIST(Term) terms;
    LIST(Dirichlet) dirichlet;
    LIST(EqualDofs) equal_dofs;
    LIST(NormalConstraint) normal_constraints;
    LIST(Coefficient) coefficients;
    LIST(Requirement) requirements;
    LIST(Indicator) indicators;
    LIST(MeanConstraint) mean_constraints;
    LIST(Output) outputs;
    ForcingList origins; /* the inputs that vary in time, by which forcings.h names what it finds */
    ExprList clocks;     /* a step ends at each of their jumps, though no term may have them */
    LIST(Coupling) couplings;
    LIST(Jump) jumps;
    LIST(StateEvent) state_events;
    bool solves_residuals_only; /* no other right-hand side has entries in the states' rows */
    bool manufactured;          /* every field has an exact value, and F(exact) is taken from F */
};

Problem *problem_new(Scope *scope, const Mesh *mesh);
static inline const Problem *problem_whole(const Problem *problem)
{
    return problem->whole ? problem->whole : problem;
}
bool problem_has(const Problem *problem, const Field *field);
/* The block of that name, which is declared by its first use. */
const Block *problem_block(Problem *problem, const char *name);
SplitStage *problem_stage(Problem *problem, SplitStage stage);

/* Returns the symbol. The value must outlive the problem. */
Expr problem_parameter(Problem *problem, const char *name, const double *value);

Field *problem_field(Problem *problem, Field description);
Field *problem_find_field(const Problem *problem, const char *name);
void problem_term(Problem *problem, Term term);
/* Fixes the mean of a field that is free up to a constant: at zero, or at the exact mean.
 * Returns the uniform source that takes up any imbalance in its equation. */
Expr problem_constrain_mean(Problem *problem, Field *field, CellSet cells, Balance balance);
/* 1 in the cells and 0 elsewhere. Kernels see a constant, so a choice by region costs nothing. */
Expr problem_indicator(Problem *problem, CellSet cells);
/* Returns the formula in the field's cells and 0 elsewhere, as an expression node that no
 * simplification dissolves, so that it can be found again in the terms. */
Expr problem_coupling(Problem *problem, Coupling coupling);
/* Fills in the symbols of a coefficient, and returns them as a number, a vector or a tensor. */
Value problem_coefficient(Problem *problem, Coefficient coefficient);
/* The symbols that depend on the point alone: the position, and then the coefficients. */
ExprList problem_site_symbols(Scope *scope, const Problem *problem);
/* Writes their values `stride` apart, and returns how many they are. Of two meshes, the location is
 * in the coarse one. */
int problem_site_values(const Problem *problem, Point position, Location location, double *values,
                        int stride);
/* The highest degree of the fields on problem->mesh, which decides its quadrature rule. Fine
 * fields count only once it is refined. */
int problem_degree(const Problem *problem);
int problem_degree_among(const Problem *problem, bool fine);

static inline bool field_is_coarse(const Problem *problem, const Field *field)
{
    return problem->coarse && !field->fine;
}

/* The cells of problem->mesh in one of the coarse mesh; 1 if there is one mesh. */
static inline int problem_descendants(const Problem *problem)
{
    return 1 << (problem->levels * problem->mesh->dimension);
}

/* The coarse cell in which a cell lies, or the cell itself if there is one mesh. */
typedef struct {
    int cell;
    Affine map; /* to its reference cell */
} Ancestor;
Ancestor problem_ancestor(const Problem *problem, int cell);
/* The same point in the coarse mesh, if there is one. */
Location problem_coarse_location(const Problem *problem, Location location);

#endif
