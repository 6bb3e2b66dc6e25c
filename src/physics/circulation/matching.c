#include "physics/circulation/matching.h"

static MatchingSide opposite(MatchingSide side)
{
    return side == EQUATIONS ? UNKNOWNS : EQUATIONS;
}

static int *all_unmatched(Scope *scope, int count)
{
    int *partners = NEW(scope, int, count);
    for (int i = 0; i < count; i++)
        partners[i] = UNMATCHED;
    return partners;
}

Matching matching_new(Scope *scope, int equations, int unknowns)
{
    size_t pairs = (size_t)equations * (size_t)unknowns;
    return (Matching){.scope = scope,
                      .counts = {[EQUATIONS] = equations, [UNKNOWNS] = unknowns},
                      .uses = NEW(scope, bool, pairs),
                      .partners = {[EQUATIONS] = all_unmatched(scope, equations),
                                   [UNKNOWNS] = all_unmatched(scope, unknowns)}};
}

static bool *use(const Matching *matching, int equation, int unknown)
{
    return &matching->uses[(size_t)equation * (size_t)matching->counts[UNKNOWNS] + (size_t)unknown];
}

void matching_add_use(Matching *matching, int equation, int unknown)
{
    *use(matching, equation, unknown) = true;
}

static bool are_joined(const Matching *matching, MatchingSide side, int own, int other)
{
    return side == EQUATIONS ? *use(matching, own, other) : *use(matching, other, own);
}

/* A depth-first search for an augmenting path. `seen` marks those tried on the other side. */
static bool find_partner(Matching *matching, MatchingSide side, int own, bool *seen)
{
    MatchingSide far = opposite(side);
    for (int other = 0; other < matching->counts[far]; other++) {
        if (seen[other] || !are_joined(matching, side, own, other))
            continue;
        seen[other] = true;
        int rival = matching->partners[far][other];
        if (rival == UNMATCHED || find_partner(matching, side, rival, seen)) {
            matching->partners[side][own] = other;
            matching->partners[far][other] = own;
            return true;
        }
    }
    return false;
}

void matching_extend(Matching *matching)
{
    for (int equation = 0; equation < matching->counts[EQUATIONS]; equation++)
        if (matching->partners[EQUATIONS][equation] == UNMATCHED)
            find_partner(matching, EQUATIONS, equation,
                         NEW(matching->scope, bool, matching->counts[UNKNOWNS]));
}

/* Every search fails, since the matching is maximum, but marks the pairs that could give way. */
IntList matching_left_over(Matching *matching, MatchingSide side)
{
    bool *seen = NEW(matching->scope, bool, matching->counts[opposite(side)]);
    const int *partners = matching->partners[side];
    for (int own = 0; own < matching->counts[side]; own++)
        if (partners[own] == UNMATCHED)
            find_partner(matching, side, own, seen);
    IntList found = {0};
    for (int own = 0; own < matching->counts[side]; own++)
        if (partners[own] == UNMATCHED || seen[partners[own]])
            PUSH(matching->scope, found, own);
    return found;
}
