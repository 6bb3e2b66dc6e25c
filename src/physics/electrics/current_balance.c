#include "physics/electrics/current_balance.h"

#include <math.h>

#include "base/text.h"
#include "case/evaluate.h"
#include "fem/evaluate/breakpoints.h"
#include "fem/evaluate/sampler.h"

/* Limits on the net current over the gross one. An imbalance between the two is put down to
 * quadrature, and gets a warning. */
static const double BALANCED = 1e-9, UNBALANCED = 1e-3;

typedef struct {
    const Problem *problem; /* on the mesh of the injections */
    Injections injections;
    CellSetList pieces;
} Currents;

typedef struct {
    CellSet cells;
    double net, gross;
    Place place; /* of the last injection that has added to it */
} CurrentSum;

static void add_sample(void *context, const Sample *sample)
{
    CurrentSum *sum = context;
    if (!cells_have(sum->cells, sample->cell))
        return;
    sum->net += sample->weight * sample->values[0];
    sum->gross += sample->weight * fabs(sample->values[0]);
}

/* There is a sampler for each injection. */
static CurrentSum sum_currents(Injections injections, Sampler **samplers, CellSet piece,
                               double time)
{
    State state = {.instant = {.time = time, .load = 1}};
    CurrentSum sum = {.cells = piece};
    for (int i = 0; i < injections.count; i++) {
        double before = sum.gross;
        sampler_visit(samplers[i], state, add_sample, &sum);
        if (sum.gross > before)
            sum.place = injections.items[i].place;
    }
    return sum;
}

/* Time 0, and three times between each two breakpoints of the currents. */
static RealList times_to_check(const Setup *setup, const Currents *balance)
{
    static const double fractions[] = {0.113, 0.5, 0.871}; /* uneven, to miss a sine's zeros */
    RealList times = {0};
    PUSH(setup->scope, times, 0);
    if (!setup->common->end)
        return times;
    double end = evaluate_positive(setup, setup->common->end, 0), last = 0;
    ExprList densities = {0};
    EACH (injection, balance->injections)
        PUSH(setup->scope, densities, injection->density);
    ForcingList forcings = forcings_in(setup->scope, balance->problem, densities);
    BreakpointList breakpoints = breakpoints_of(setup->scope, balance->problem, forcings, end);
    EACH (breakpoint, breakpoints) {
        for (int i = 0; i < COUNT(fractions); i++)
            PUSH(setup->scope, times, last + fractions[i] * (breakpoint->time - last));
        last = breakpoint->time;
    }
    return times;
}

static void check_balance(const Setup *setup, const void *context)
{
    const Currents *balance = context;
    Scope *scope = setup->scope;
    Injections injections = balance->injections;
    const DofMap *dofmap = dofmap_new(scope, balance->problem);
    Sampler **samplers = NEW(scope, Sampler *, injections.count);
    for (int i = 0; i < injections.count; i++)
        samplers[i] = sampler_over(scope, dofmap, VIEW(ExprList, &injections.items[i].density, 1),
                                   injections.items[i].domain);
    RealList times = times_to_check(setup, balance);
    bool warned = false;
    EACH (time, times)
        EACH (piece, balance->pieces) {
            CurrentSum sum = sum_currents(injections, samplers, *piece, *time);
            if (fabs(sum.net) > UNBALANCED * sum.gross)
                reject(scope, sum.place,
                       "the currents into the body add up to %.6g uA at t = %.6g ms, and there is "
                       "no ground to take that; balance them, or add an electrode with "
                       "'potential: 0'",
                       sum.net, *time);
            if (fabs(sum.net) > BALANCED * sum.gross && !warned) {
                tell(scope, MC_WARNING,
                     "%s: the currents balance only to %.2g of their size at t = %.6g ms; the rest "
                     "is drawn evenly from the whole conductor",
                     place_text(scope, sum.place), fabs(sum.net) / sum.gross, *time);
                warned = true;
            }
        }
}

/* The case's problem may yet move to a finer mesh, so the check has a problem of its own. Its one
 * field only selects the same quadrature rule. */
void require_current_balance(const Setup *setup, Injections injections, CellSetList pieces)
{
    Problem *problem = problem_subproblem(setup->problem, (FieldList){0}, OTHERS_AT_REST);
    problem_field(problem, (Field){.name = "phi_e", .degree = problem_degree(setup->problem)});
    Currents *balance = NEW(setup->scope, Currents, 1);
    *balance = (Currents){problem, injections, pieces};
    setup_check_later(setup, (ValueCheck){check_balance, balance});
}
