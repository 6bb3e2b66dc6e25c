/* The statement of a problem F(t, y, y') = 0: fields, and the terms of their weak equations. */
#ifndef FEM_FORM_PROBLEM_H
#define FEM_FORM_PROBLEM_H

#include "expr/value.h"
#include "fem/form/cells.h"
#include "fem/form/solver_hints.h"

/* In the order of y. The last three are local, and are eliminated before each linear solve. */
typedef enum {
    FIELD_CONTINUOUS,
    FIELD_DISCONTINUOUS,
    FIELD_SCALAR,    /* one number for the whole problem */
    FIELD_PROJECTED, /* a polynomial in each cell, whose equation is (field - formula) = 0 */
    FIELD_POINTWISE, /* a value at each integration point, whose equation holds there */
    FIELD_NODAL      /* likewise at each node of its host, apart for each class of cells */
} FieldKind;

/* A value, then its derivatives along x, y and z. */
enum { JET_SIZE = 4, MAX_COMPONENTS = 6 };

/* The symbols of one component: [0] are its slots and [1] their rates. */
typedef Expr Jet[2][JET_SIZE];

struct Field {
    const char *name;
    const char *unit; /* NULL if it is not known */
    FieldKind kind;
    ValueType type; /* a tensor is symmetric */
    int degree;
    CellSet cells;
    bool fine;         /* it is to live on the finer of two meshes */
    const Field *host; /* of a nodal field: the continuous one, the same for all, that it follows */
    bool auxiliary;    /* it only carries a formula, and no test of an error sees it */
    bool unsaved;      /* each step makes it afresh, so a checkpoint leaves it out */
    const Block *block;      /* NULL stands for the block "general" */
    const SplitStage *stage; /* NULL stands for the last, implicit stage */
    Diagonal diagonal;
    bool rigid_modes; /* translations and rotations are the near null space of its block */
    double typical;   /* a size below which errors count absolutely */

    bool uncontrolled;   /* left out of the error test in time, as is a field of high index */
    int index;           /* its differential index if that is 2 or 3; otherwise 0 */
    bool reported;       /* a scalar that has a column of its own */
    const char *advice;  /* for when its equation cannot be solved; may be NULL */
    Value resting;       /* stands in for it in the cells where it does not live */
    Value initial;       /* the resting value unless it is set */
    const Value *exact;  /* may be NULL, and may be given through other fields */
    int components;      /* this and the rest are filled in by problem_field */
    Value value, across; /* here, and on the other side of an interior face */
    Jet jets[2][MAX_COMPONENTS];
};
typedef LIST(Field *) FieldList;

/* Whether a constraint decides the field only through its derivatives in time. */
static inline bool field_has_high_index(const Field *field)
{
    return field->index > 1;
}

typedef enum { OVER_CELLS, OVER_POINTS, OVER_FACES, OVER_INTERIOR_FACES } Measure;

typedef struct {
    Location location;
    double weight;
} WeightedPoint;
typedef LIST(WeightedPoint) WeightedPoints;

typedef struct {
    Measure measure;
    CellSet cells;
    FaceList faces;        /* of OVER_FACES, each seen from a cell of the set */
    WeightedPoints points; /* of OVER_POINTS, over which an integral is the weighted sum */
} Domain;

static inline Domain over_cells(CellSet cells)
{
    return (Domain){.measure = OVER_CELLS, .cells = cells};
}

/* Adds the integral of source . v + flux : Grad v to the field's equation, v being its test
 * function. Over interior faces it is source . (v - v across), once for each face. */
typedef struct {
    Field *field;
    Domain domain;
    Value source, flux;
    Place place;
    bool lumped; /* integrated over cells by the values at the field's nodes */
} Term;

/* Replaces a component's equation at some nodes of the mesh. The last one on a node holds. */
typedef struct {
    Field *field;
    int component;
    IntList nodes;
    Expr value;
    Domain extent; /* of a fine field: where the nodes that refinement makes are among them */
} Dirichlet;

/* Makes a scalar the unknown of a field of one component at some nodes, which are not set. Their
 * equations add up to the scalar's. */
typedef struct {
    Field *field;
    IntList nodes;
    Field *scalar;
    Domain extent; /* as for a constraint */
} EqualDofs;

typedef enum {
    REQUIREMENT_OF_INPUT,  /* it uses no field, and a case that breaks it is bad input */
    REQUIREMENT_SOMEWHERE, /* it uses no field, and one that holds nowhere gets a warning */
    REQUIREMENT_FATAL,     /* no state that breaks it is accepted */
    REQUIREMENT_MONITORED  /* the first state that breaks it gets a warning */
} RequirementKind;

/* Something that should hold at the integration points. */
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

/* Keeps a node of a vector field in the plane through its place with this unit normal. */
typedef struct {
    Field *field;
    int node;
    Point normal;
} NormalConstraint;

/* Numbers that are known at every point but are no formula, such as fibres from a file. The
 * function is called from many threads while the problem is set up, and must not fail. Of two
 * meshes it sees the coarse one. */
typedef struct {
    int count;
    void (*evaluate)(const void *context, int cell, Point reference, double *values);
    const void *context;
    Expr symbols[9];
} Coefficient;

/* A field that its equations leave free up to a constant, in some connected cells. */
typedef struct {
    Field *field;
    CellSet cells;
    Field *multiplier;
} MeanConstraint;

/* What a run reports: a field, or a formula in fields. */
typedef struct {
    const char *name;
    Value value;
    CellSet cells;
    const Field *field;     /* NULL if it is derived */
    int order;              /* of its error in L2 as the mesh is refined; 0 if it is not measured */
    const Value *reference; /* a known solution that plays no part in the equations; may be NULL */
} Output;

/* Something that the user prescribes, and that no step in time may pass over. */
typedef struct {
    Expr value;
    Place place;
} Forcing;

/* Gives some scalars new values, all at once, as soon as a test in the scalars holds. They must
 * make the test false. */
typedef struct {
    Expr due;
    LIST(Field *) fields;
    ExprList values;
    bool follows; /* it only keeps a formula on its right branch, and may be undone */
    Place place;
} StateEvent;

/* A formula through which one physics drives another, and which a segregated step may hold. */
typedef struct {
    Field field; /* the pointwise one that would carry it, with the stage that would evaluate it */
    Expr value;
    Place place;
    Expr marked; /* filled in by problem_coupling */
} Coupling;

/* A number that stays a uniform symbol, so that it can change without a new build. Kernels read it
 * each time that they are given an Instant. */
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
    Expr position[3], inverse[3][3], weight, normal[3], diameter;
} GeometrySymbols;

typedef struct Problem Problem;
struct Problem {
    Scope *scope;
    Graph *graph;
    const Mesh *mesh; /* of no lower degree than any of its fields */
    Expr time, shift, load, slack, not_a_number;
    GeometrySymbols geometry;
    const Mesh *coarse; /* NULL if there is one mesh; see refinement.h */
    int levels;
    const Problem *whole; /* NULL unless this is a part */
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
    LIST(Forcing) forcings;
    LIST(Coupling) couplings;
    LIST(StateEvent) state_events;
    bool manufactured; /* every field has an exact value, and F(exact) is taken from F */
};

Problem *problem_new(Scope *scope, const Mesh *mesh);
/* An empty problem that shares the mesh, the graph and the symbols of another. */
Problem *problem_like(const Problem *model);
/* Some of the fields, with their equations. Its formulas may use the others, which are held. */
Problem *problem_subproblem(const Problem *whole, FieldList fields);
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

/* Replaces the parameters by their present values. */
void problem_insert_parameters(const Problem *problem, Expr *exprs, int count);

Field *problem_field(Problem *problem, Field description);
Field *problem_find_field(const Problem *problem, const char *name);
void problem_term(Problem *problem, Term term);
/* Holds the mean of a field that is free up to a constant: at zero, or at the exact mean.
 * Returns the uniform source that takes up any imbalance in its equation. */
Expr problem_constrain_mean(Problem *problem, Field *field, CellSet cells);
/* 1 in the cells and 0 elsewhere. Kernels see a constant, so a choice by region costs nothing. */
Expr problem_indicator(Problem *problem, CellSet cells);
/* Returns the formula in the field's cells and 0 elsewhere, as a node that no simplification
 * dissolves, so that it can be found again in the terms. */
Expr problem_coupling(Problem *problem, Coupling coupling);
/* Fills in the symbols of a datum, and returns them as a number, a vector or a tensor. */
Value problem_coefficient(Problem *problem, Coefficient coefficient);
/* What a given formula may use at a site: the position, and then the data. */
ExprList problem_site_symbols(Scope *scope, const Problem *problem);
/* Writes their values `stride` apart, and returns how many they are. Of two meshes, the location is
 * in the coarse one. */
int problem_site_values(const Problem *problem, Point position, Location location, double *values,
                        int stride);
/* The highest degree of the fields on problem->mesh, which decides its integration rule. Fine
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

Location problem_coarse_location(const Problem *problem, Location location);

/* Where a component stands in a Value, and what it adds to a name, such as "_xy". */
int component_count(ValueType type, int dimension);
int component_index(ValueType type, int dimension, int component);
/* The same for all that a stress has: below three dimensions, its normal entries across the mesh
 * too. */
int tensor_entry_count(int dimension);
int tensor_entry(int number);
const char *component_suffix(ValueType type, int index);

/* Replaces the fields, with their gradients and rates, by the exact solution in a cell. */
void problem_make_exact(const Problem *problem, int cell, Expr *exprs, int count);
/* Replaces the fields that do not live in a cell by their resting values, and the indicators by
 * their values there. */
void problem_restrict(const Problem *problem, int cell, Expr *exprs, int count);
/* Replaces every field by its resting value. */
void problem_at_rest(const Problem *problem, Expr *exprs, int count);
/* A formula at the centre of a cell, under the whole load. */
Expr problem_at_centre(const Problem *problem, int cell, Expr expr);
/* Makes comparisons of the time alone hold or fail by the slack, and not by rounding. */
void problem_slacken(const Problem *problem, Expr *exprs, int count);

#endif
