#include "physics/electrics/grounding.h"

#include <math.h>

#include "base/text.h"
#include "case/evaluate.h"
#include "fem/evaluate/breakpoints.h"
#include "fem/evaluate/sampler.h"

/* Of the net current over the gross one. Between the two it is put down to quadrature. */
static const double BALANCED = 1e-9, UNBALANCED = 1e-3;

typedef struct {
    CellSet cells;
    double net, gross;
} Sum;

static void add_sample(void *context, const Sample *sample)
{
    Sum *sum = context;
    if (!cells_have(sum->cells, sample->cell))
        return;
    sum->net += sample->weight * sample->values[0];
    sum->gross += sample->weight * fabs(sample->values[0]);
}

static Sampler *sampler_of(Scope *scope, const DofMap *dofmap, Domain domain, Expr integrand)
{
    ExprList formulas = {0};
    PUSH(scope, formulas, integrand);
    return sampler_over(scope, dofmap, formulas, domain);
}

double domain_measure(const Setup *setup, Domain domain)
{
    Scope *scope = scope_child(setup->scope);
    Sum sum = {0};
    sampler_visit(sampler_of(scope, dofmap_new(scope, setup->problem), domain, EXPR_ONE),
                  (State){0}, add_sample, &sum);
    scope_free(scope);
    return sum.net;
}

/* Time 0, and some times in each stretch between two edges or peaks of the currents. */
static RealList times_to_try(Scope *scope, const Setup *setup, const Grounding *grounding)
{
    static const double fractions[] = {0.113, 0.5, 0.871};
    RealList times = {0};
    PUSH(scope, times, 0);
    const YamlNode *end = yaml_find(setup->root, "time.end");
    if (!end)
        return times;
    Problem *currents = problem_like(setup->problem);
    EACH (injection, grounding->injections)
        PUSH(scope, currents->forcings, (Forcing){injection->density, injection->place});
    BreakpointList events = breakpoints_find(scope, currents, evaluate_positive(setup, end, 0));
    double last = 0;
    EACH (event, events) {
        for (int i = 0; i < COUNT(fractions); i++)
            PUSH(scope, times, last + fractions[i] * (event->time - last));
        last = event->time;
    }
    return times;
}

static void require_balance(const Setup *setup, const Grounding *grounding, CellSetList pieces)
{
    Scope *scope = scope_child(setup->scope);
    const DofMap *dofmap = dofmap_new(scope, setup->problem);
    LIST(Sampler *) samplers = {0};
    EACH (injection, grounding->injections)
        PUSH(scope, samplers, sampler_of(scope, dofmap, injection->domain, injection->density));
    RealList times = times_to_try(scope, setup, grounding);
    bool warned = false;
    for (int k = 0; k < times.count * pieces.count; k++) {
        State state = {.instant = {.time = times.items[k / pieces.count], .load = 1}};
        Sum sum = {.cells = pieces.items[k % pieces.count]};
        Place place = {0};
        for (int i = 0; i < samplers.count; i++) {
            double before = sum.gross;
            sampler_visit(samplers.items[i], state, add_sample, &sum);
            place = sum.gross > before ? grounding->injections.items[i].place : place;
        }
        if (fabs(sum.net) > UNBALANCED * sum.gross)
            reject(scope, place,
                   "the currents into the body add up to %.6g uA at t = %.6g ms, and there is no "
                   "ground to take that; balance them, or add an electrode with 'potential: 0'",
                   sum.net, state.instant.time);
        if (fabs(sum.net) > BALANCED * sum.gross && !warned)
            tell(scope, MC_WARNING,
                 "%s: the currents balance only to %.2g of their size at t = %.6g ms; the rest is "
                 "drawn evenly from the whole conductor",
                 place_text(scope, place), fabs(sum.net) / sum.gross, state.instant.time);
        warned |= fabs(sum.net) > BALANCED * sum.gross;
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
    int common = -1;
    EACH (piece, pieces) {
        bool touched = touches(setup, contact, *piece);
        if (touched && common >= 0) {
            joined.items[common] =
                cells_in_either(setup->scope, setup->problem->mesh, joined.items[common], *piece);
            continue;
        }
        common = touched ? joined.count : common;
        PUSH(setup->scope, joined, *piece);
    }
    return joined;
}

static bool is_grounded(const Setup *setup, const Grounding *grounding, CellSet piece)
{
    EACH (contact, grounding->contacts)
        if (contact->grounds && touches(setup, contact, piece))
            return true;
    EACH (contact, grounding->contacts)
        if (contact->capacitor && touches(setup, contact, piece))
            reject(setup->scope, contact->capacitor->key_place,
                   "a capacitor discharges to ground, and there is none; add an electrode with "
                   "'potential: 0'");
    return false;
}

void grounding_close(const Setup *setup, const Electrics *electrics)
{
    const Grounding *grounding = electrics->grounding;
    CellSetList floating = {0}, pieces = cells_pieces(setup->scope, setup->problem->mesh,
                                                      electrics->phi_e->cells, JOINED_BY_NODES);
    EACH (contact, grounding->contacts)
        pieces = joined_by(setup, contact, pieces);
    EACH (piece, pieces)
        if (!is_grounded(setup, grounding, *piece))
            PUSH(setup->scope, floating, *piece);
    if (floating.count && grounding->injections.count && !yaml_child(setup->root, "exact"))
        require_balance(setup, grounding, floating);
    EACH (piece, floating)
        problem_constrain_mean(setup->problem, electrics->phi_e, *piece);
}
