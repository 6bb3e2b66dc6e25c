/* Maximum matchings between equations and the unknowns that they use. */
#ifndef PHYSICS_CIRCULATION_MATCHING_H
#define PHYSICS_CIRCULATION_MATCHING_H

#include "base/scope.h"

typedef enum { EQUATIONS, UNKNOWNS } MatchingSide;

enum { UNMATCHED = -1 };

typedef struct {
    Scope *scope;
    int counts[2];    /* [side] */
    bool *uses;       /* [equation][unknown] */
    int *partners[2]; /* [side][number]: on the other side, or UNMATCHED */
} Matching;

/* With no uses and no pairs. */
Matching matching_new(Scope *scope, int equations, int unknowns);
void matching_add_use(Matching *matching, int equation, int unknown);

/* Makes it a maximum matching. Whatever has a partner keeps one. */
void matching_extend(Matching *matching);

/* Given a maximum matching: those on one side that some maximum matching leaves without a partner.
 * They are the over- or underdetermined part of Dulmage and Mendelsohn 1958. */
IntList matching_left_over(Matching *matching, MatchingSide side);

#endif
