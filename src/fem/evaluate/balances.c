#include "fem/evaluate/balances.h"

#include <math.h>

#include "base/text.h"
#include "expr/tensor.h"

/* The net over the gross amount that gets a warning, and the multiplier that is mere rounding. */
static const double NOTICEABLE = 1e-3, ROUNDING = 1e-13;

typedef struct {
    const MeanConstraint *mean;
    Sampler *net;          /* of the multiplier's size, and of 1 */
    LIST(Sampler *) gross; /* each of one formula */
    bool warned;
} Monitored;

struct BalanceMonitor {
    Scope *scope;
    LIST(Monitored) all;
};

static void add_gross(Scope *scope, const DofMap *dofmap, Monitored *monitored, Expr size,
                      Domain domain)
{
    bool is_empty = domain.measure == OVER_FACES && !domain.faces.count;
    if (size != EXPR_ZERO && !is_empty)
        PUSH(scope, monitored->gross,
             sampler_over(scope, dofmap,
                          VIEW(ExprList, scope_copy(scope, &size, 1, sizeof size), 1), domain));
}

static Domain part_within(Scope *scope, const Mesh *mesh, Domain whole, CellSet cells)
{
    Domain part = {whole.measure, .cells = cells_in_both(scope, mesh, whole.cells, cells)};
    EACH (face, whole.faces)
        if (cells_have(cells, face->cell))
            PUSH(scope, part.faces, *face);
    return part;
}

static Monitored monitored_new(Scope *scope, const DofMap *dofmap, const MeanConstraint *mean)
{
    const Problem *problem = dofmap->problem;
    Value multiplier = mean->multiplier->value;
    ExprList formulas = {0};
    PUSH(scope, formulas, value_norm(problem->graph, multiplier).at[0]);
    PUSH(scope, formulas, EXPR_ONE);
    Monitored monitored = {mean,
                           .net = sampler_over(scope, dofmap, formulas, over_cells(mean->cells))};
    add_gross(scope, dofmap, &monitored, mean->balance.in_cells, over_cells(mean->cells));
    add_gross(scope, dofmap, &monitored, mean->balance.on_surface,
              (Domain){OVER_FACES, mean->cells,
                       .faces = cells_surface(scope, problem->mesh, mean->cells)});
    EACH (term, problem->terms)
        if (mean->balance.of_sources && term->field == mean->field &&
            term->source.at[0] != multiplier.at[0] &&
            (term->domain.measure == OVER_CELLS || term->domain.measure == OVER_FACES))
            add_gross(scope, dofmap, &monitored, value_norm(problem->graph, term->source).at[0],
                      part_within(scope, problem->mesh, term->domain, mean->cells));
    return monitored;
}

BalanceMonitor *balance_monitor_new(Scope *scope, const DofMap *dofmap)
{
    BalanceMonitor monitor = {.scope = scope};
    EACH (mean, dofmap->problem->mean_constraints)
        if (mean->balance.complaint && !dofmap->problem->manufactured)
            PUSH(scope, monitor.all, monitored_new(scope, dofmap, mean));
    return monitor.all.count ? scope_copy(scope, &monitor, 1, sizeof monitor) : NULL;
}

static double net_over_gross(const Monitored *monitored, State state)
{
    double net[2], gross = 0;
    sampler_integrate(monitored->net, state, net);
    if (net[0] <= ROUNDING * net[1])
        return 0;
    EACH (sampler, monitored->gross) {
        double part;
        sampler_integrate(*sampler, state, &part);
        gross += part;
    }
    return fmin(net[0] / gross, 1);
}

void balance_monitor_check(BalanceMonitor *monitor, State state)
{
    Scope *scope = monitor->scope;
    EACH (monitored, monitor->all) {
        const Balance *balance = &monitored->mean->balance;
        double fraction = net_over_gross(monitored, state);
        bool fatal = balance->max > 0 && fraction > balance->max;
        if (!fatal && (monitored->warned || fraction <= NOTICEABLE))
            continue;
        const char *message =
            text_format(scope, "%s: %s, by %.3g%% of the gross flux at t = %.10g ms; %s",
                        place_text(scope, balance->place), balance->complaint, 100 * fraction,
                        state.instant.time, balance->advice);
        if (fatal)
            fail(scope, MC_FAILED, "%s", message);
        tell(scope, MC_WARNING, "%s", message);
        monitored->warned = true;
    }
}
