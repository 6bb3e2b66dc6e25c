/* Where a formula is evaluated, and how it sees each field from there. */
#ifndef FEM_ELEMENT_POINT_SET_H
#define FEM_ELEMENT_POINT_SET_H

#include "fem/space/dofmap.h"

typedef enum {
    AT_GAUSS_POINTS,
    AT_CELL_NODES, /* cell by cell, with the weights of a lumped mass */
    AT_EACH_NODE   /* once each: where the nodal fields live */
} PointKind;

typedef struct {
    Measure measure;
    PointKind points;
    bool coarse; /* on the coarser of two meshes */
} PointSet;

PointSet point_set_of_term(const Problem *problem, const Term *term);
/* The first ground in the cells from which a formula can see all that it uses. */
PointSet point_set_of_formula(Scope *scope, const Problem *problem, Expr formula);
/* Local fields are eliminated rank by rank, so their equations may use those of lower ranks. */
enum { CONDENSATION_TIERS = 3 };
int point_set_tier(PointSet point_set);
/* The number by which cell sets know a cell of the ground's mesh: that of its first descendant. */
int point_set_cell(const Problem *problem, PointSet point_set, int cell);

/* In the order of an element's unknowns. */
typedef enum {
    ROLE_GLOBAL,
    ROLE_INTERPOLATED, /* of another ground, and interpolated: it has columns here, but no rows */
    ROLE_FROZEN,       /* of the whole problem, but given to this part */
    ROLE_PROJECTED,
    ROLE_STATE,
    ROLE_COUNT
} Role;

/* One component of a field, in the element's cell (side 0) or in the cell across (side 1). */
typedef struct {
    const Space *space;
    int side, component;
    Role role;
} Variable;
typedef LIST(Variable) VariableList;

static inline const Expr *variable_jet(Variable variable, int order)
{
    return variable.space->field->jets[variable.side][variable.component][order];
}

static inline FieldKind variable_kind(Variable variable)
{
    return variable.space->field->kind;
}

/* Whether a guest is nodal, and has an unknown beside each of a shared channel's. */
static inline bool variable_follows(Variable interpolated, Variable global)
{
    return interpolated.role == ROLE_INTERPOLATED &&
           interpolated.space->field->host == global.space->field;
}

typedef LIST(const Term *) TermList;

/* The channels of the fields that the formulas use, or that are wanted. */
VariableList variables_of(Scope *scope, const DofMap *dofmap, PointSet point_set, ExprList formulas,
                          TermList wanted);

/* The fields that a formula uses. */
FieldList fields_used(Scope *scope, const Problem *problem, Expr formula);
/* One of them that has no single value at the nodes of a host, or NULL. A gradient has none. */
const Field *field_lacking_at_nodes(Scope *scope, const Problem *problem, const Field *host,
                                    Expr formula);

#endif
