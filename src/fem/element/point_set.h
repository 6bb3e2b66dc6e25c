/* Where a formula is evaluated, and how it sees each field from there. */
#ifndef FEM_ELEMENT_POINT_SET_H
#define FEM_ELEMENT_POINT_SET_H

#include "fem/space/dofmap.h"

typedef enum {
    AT_GAUSS_POINTS,
    AT_CELL_NODES, /* cell by cell, with the weights of a lumped mass */
    AT_EACH_NODE   /* once each: where the nodal fields live */
} Points;

typedef struct {
    Measure measure;
    Points points;
    bool coarse; /* on the coarser of two meshes */
} Ground;

Ground ground_of_term(const Problem *problem, const Term *term);
/* The first ground in the cells from which a formula can see all that it uses. */
Ground ground_of_formula(Scope *scope, const Problem *problem, Expr formula);
/* Local fields are eliminated rank by rank, so their equations may use those of lower ranks. */
enum { GROUND_RANKS = 3 };
int ground_rank(Ground ground);
/* The number by which cell sets know a cell of the ground's mesh: that of its first descendant. */
int ground_cell(const Problem *problem, Ground ground, int cell);

/* In the order of an element's unknowns. */
typedef enum {
    ROLE_SHARED,
    ROLE_GUEST, /* of another ground, and interpolated: it has columns here, but no rows */
    ROLE_HELD,  /* of the whole problem, but given to this part */
    ROLE_PROJECTED,
    ROLE_STATE,
    ROLE_COUNT
} Role;

/* One component of a field, in the element's cell (side 0) or in the cell across (side 1). */
typedef struct {
    const Space *space;
    int side, component;
    Role role;
} Channel;
typedef LIST(Channel) ChannelList;

static inline const Expr *channel_slots(Channel channel, int order)
{
    return channel.space->field->jets[channel.side][channel.component][order];
}

static inline FieldKind channel_kind(Channel channel)
{
    return channel.space->field->kind;
}

/* Whether a guest is nodal, and has an unknown beside each of a shared channel's. */
static inline bool channel_follows(Channel guest, Channel shared)
{
    return guest.role == ROLE_GUEST && guest.space->field->host == shared.space->field;
}

typedef LIST(const Term *) TermList;

/* The channels of the fields that the formulas use, or that are wanted. */
ChannelList channels_of(Scope *scope, const Layout *layout, Ground ground, ExprList formulas,
                        TermList wanted);

/* The fields that a formula uses. */
FieldList fields_used(Scope *scope, const Problem *problem, Expr formula);
/* One of them that has no single value at the nodes of a host, or NULL. A gradient has none. */
const Field *field_lacking_at_nodes(Scope *scope, const Problem *problem, const Field *host,
                                    Expr formula);

#endif
