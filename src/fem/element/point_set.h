/* The points at which a formula is evaluated, and how it sees each field from there. */
#ifndef FEM_ELEMENT_POINT_SET_H
#define FEM_ELEMENT_POINT_SET_H

#include "fem/space/dofmap.h"

typedef enum {
    AT_QUADRATURE_POINTS,
    AT_CELL_NODES, /* the nodes of each cell, with the weights of a lumped mass matrix */
    AT_EACH_NODE   /* the sites of the nodal fields, each once */
} PointKind;

typedef struct {
    Measure measure;
    PointKind points;
    bool coarse; /* on the coarser of two meshes */
} PointSet;

static inline bool point_set_equal(PointSet a, PointSet b)
{
    return a.measure == b.measure && a.points == b.points && a.coarse == b.coarse;
}

static inline const Mesh *point_set_mesh(const Problem *problem, PointSet point_set)
{
    return point_set.coarse ? problem->coarse : problem->mesh;
}

PointSet point_set_of_term(const Problem *problem, const Term *term);
/* The point set in the cells, of the smallest depth, that sees every field in a formula. */
PointSet point_set_of_formula(Scope *scope, const Problem *problem, Expr formula);

/* The equation of a local field may use the local fields of point sets of smaller depth, so static
 * condensation goes through the depths in turn: the nodes, then the quadrature points of
 * problem->mesh, and then those of the coarse mesh. */
enum { CONDENSATION_DEPTHS = 3 };
int point_set_depth(PointSet point_set);

/* Converts a cell of the point set's mesh to one of problem->mesh, by which cell sets and classes
 * are indexed. A coarse cell becomes its first descendant. */
int point_set_cell(const Problem *problem, PointSet point_set, int cell);

/* What a field is to the integrals over one point set. An element's dofs are sorted by role, in
 * this order. */
typedef enum {
    ROLE_GLOBAL,       /* its dofs stay in the condensed system */
    ROLE_INTERPOLATED, /* it lives on another point set, so it has columns here but no rows */
    ROLE_FROZEN,       /* it is not a field of this subproblem, so it has neither */
    ROLE_PROJECTED,    /* it is eliminated cell by cell */
    ROLE_STATE,        /* it is eliminated point by point */
    ROLE_COUNT
} Role;

/* Whether the integrals over the point set eliminate it. */
static inline bool role_is_local(Role role)
{
    return role == ROLE_PROJECTED || role == ROLE_STATE;
}

/* One component of a field, in the element's cell (side 0) or in the cell across (side 1). */
typedef struct {
    const Space *space;
    int side, component;
    Role role;
} Variable;
typedef LIST(Variable) VariableList;

/* The symbols of its value and gradient (order 0), or of their rates (order 1). */
static inline const Expr *variable_jet(Variable variable, int order)
{
    return variable.space->field->jets[variable.side][variable.component][order];
}

static inline const Field *variable_field(Variable variable)
{
    return variable.space->field;
}

/* Whether the first is an interpolated nodal field and the second its host, so that their dofs in
 * an element correspond one to one. */
static inline bool variable_is_hosted_by(Variable variable, Variable host)
{
    return variable.role == ROLE_INTERPOLATED &&
           variable_field(variable)->host == variable_field(host);
}

/* Where the roles begin and end in a list of variables, or in the dofs of an element. */
typedef struct {
    int global_end;       /* the global ones are [0, global_end) */
    int interpolated_end; /* the interpolated ones follow, and then the frozen ones */
    int local_start;      /* the projected ones are [local_start, states_start) */
    int states_start;     /* and the states are the rest */
} RoleBounds;

RoleBounds variables_bounds(VariableList variables);

typedef LIST(const Term *) TermList;

/* The variables of the fields that the formulas use or that the terms test, sorted by role. */
VariableList variables_of(Scope *scope, const DofMap *dofmap, PointSet point_set, ExprList formulas,
                          TermList terms);

/* The fields that a formula uses. */
FieldList fields_used(Scope *scope, const Problem *problem, Expr formula);
/* One of them that has no single value at the nodes of a host, or NULL. A gradient has none. */
const Field *field_lacking_at_nodes(Scope *scope, const Problem *problem, const Field *host,
                                    Expr formula);

#endif
