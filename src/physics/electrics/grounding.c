#include "physics/electrics/grounding.h"

/* Dirichlet conditions may meet, and the later one holds. But a node that shares the dof of an
 * electrode's potential can belong to no other electrode. */
static void reject_short_circuits(const Setup *setup, const Grounding *grounding)
{
    Scope *scope = scope_child(setup->scope);
    const ElectrodeCase **holders =
        NEW(scope, const ElectrodeCase *, setup->problem->mesh->nodes.count);
    EACH (contact, grounding->contacts)
        EACH (node, contact->nodes) {
            const ElectrodeCase *earlier = holders[*node], *later = contact->electrode;
            if (earlier && !(electrode_is_dirichlet(earlier) && electrode_is_dirichlet(later)))
                reject(scope, later->place,
                       "this electrode touches an earlier one, a short circuit; leave a gap of a "
                       "cell, or make them one");
            holders[*node] = later;
        }
    scope_free(scope);
}

static bool touches(const Setup *setup, const Contact *contact, CellSet piece)
{
    const Mesh *mesh = setup->problem->mesh;
    Scope *scope = scope_child(setup->scope);
    const bool *inside = cells_nodes(scope, mesh, piece, mesh->degree);
    bool found = false;
    EACH (node, contact->nodes)
        found |= inside[*node];
    scope_free(scope);
    return found;
}

/* An electrode makes one piece of all those that it touches. */
static CellSetList joined_by(const Setup *setup, const Contact *contact, CellSetList pieces)
{
    CellSetList joined = {0};
    int first_touched = -1;
    EACH (piece, pieces) {
        if (!touches(setup, contact, *piece)) {
            PUSH(setup->scope, joined, *piece);
        } else if (first_touched < 0) {
            first_touched = joined.count;
            PUSH(setup->scope, joined, *piece);
        } else {
            joined.items[first_touched] = cells_in_either(setup->scope, setup->problem->mesh,
                                                          joined.items[first_touched], *piece);
        }
    }
    return joined;
}

/* The first electrode of that kind that touches the piece, or NULL. */
static const ElectrodeCase *electrode_on(const Setup *setup, const Grounding *grounding,
                                         CellSet piece, DriveKind kind)
{
    EACH (contact, grounding->contacts)
        if (contact->electrode->kind == kind && touches(setup, contact, piece))
            return contact->electrode;
    return NULL;
}

/* The connected pieces of the conductor that have no ground. */
static CellSetList floating_pieces(const Setup *setup, CellSet conductor,
                                   const Grounding *grounding)
{
    CellSetList pieces =
        cells_pieces(setup->scope, setup->problem->mesh, conductor, JOINED_BY_NODES);
    EACH (contact, grounding->contacts)
        pieces = joined_by(setup, contact, pieces);
    CellSetList floating = {0};
    EACH (piece, pieces) {
        if (electrode_on(setup, grounding, *piece, DRIVE_POTENTIAL))
            continue;
        const ElectrodeCase *capacitor = electrode_on(setup, grounding, *piece, DRIVE_CAPACITOR);
        if (capacitor)
            reject(setup->scope, capacitor->drive->key_place,
                   "a capacitor discharges to ground, and there is none; add an electrode with "
                   "'potential: 0'");
        PUSH(setup->scope, floating, *piece);
    }
    return floating;
}

void grounding_apply(const Setup *setup, Field *phi_e, const Grounding *grounding)
{
    reject_short_circuits(setup, grounding);
    CellSetList floating = floating_pieces(setup, phi_e->cells, grounding);
    bool manufactured = setup->common->exact.section != NULL; /* its sources take up any excess */
    if (floating.count && grounding->injections.count && !manufactured)
        require_current_balance(setup, grounding->injections, floating);
    EACH (piece, floating)
        problem_constrain_mean(setup->problem, phi_e, *piece, (Balance){0});
}
