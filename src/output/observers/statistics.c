/* Columns that are the maximum, the minimum or the mean of a formula. */
#include "base/comm.h"
#include "case/evaluate.h"
#include "case/regions.h"
#include "fem/element/point_set.h"
#include "output/observer.h"

typedef enum { MAX, MIN, MEAN } Kind;
enum { AT_POINTS, AT_NODES };

typedef struct {
    Observer observer;
    Kind kind;
    CellSet cells;
    ExprList formulas;
    bool at_nodes;      /* the nodes are sampled too, since a linear field has its extremes there */
    bool only_at_nodes; /* as it is such a field */
    Sampler *sampler;
} Statistic;

static void attach(Observer *observer, System *system)
{
    Statistic *statistic = (Statistic *)observer;
    const Mesh *mesh = system->problem->mesh;
    IntList cells = cells_listed(system->scope, mesh, statistic->cells);
    statistic->sampler =
        sampler_unshared(sampler_new(system->scope, system->dofmap, statistic->formulas, false));
    if (!statistic->only_at_nodes)
        sampler_add(statistic->sampler, AT_POINTS, cells, system->dofmap->rules);
    if (statistic->at_nodes) {
        QuadratureRule nodes[SHAPE_COUNT];
        observer_nodal_rules(system->scope, mesh, nodes);
        sampler_add(statistic->sampler, AT_NODES, cells, nodes);
    }
}

/* A formula may be undefined at a corner of a sound cell, but not at a quadrature point. */
static void evaluate(Observer *observer, State state, double *value)
{
    const Statistic *statistic = (Statistic *)observer;
    if (statistic->kind == MEAN) {
        double integrals[2];
        sampler_integrate(statistic->sampler, state, integrals);
        *value = integrals[0] / integrals[1];
        return;
    }
    double sign = statistic->kind == MAX ? 1 : -1;
    *value = sign * comm_max(sampler_greatest(statistic->sampler, state, sign, AT_NODES));
}

static bool has_nodal_values(const Field *field)
{
    return field_is_assembled(field) || field->kind == FIELD_SCALAR || field->host;
}

static Observer *statistic_new(const Setup *setup, const ObserverCase *source, Kind kind)
{
    Scope *scope = setup->scope;
    const Mesh *mesh = setup->problem->mesh;
    const Input *entry = source->entry;
    Expr expr = evaluate_scalar(setup, setup->coupled, source->formula.formula);
    Statistic *statistic = NEW(scope, Statistic, 1);
    *statistic =
        (Statistic){.observer = {.place = entry->key_place, .attach = attach, .evaluate = evaluate},
                    .kind = kind,
                    .cells = select_cells(setup, source->formula.in),
                    .at_nodes = kind != MEAN};
    PUSH(scope, statistic->observer.columns, column_named(entry->key));
    PUSH(scope, statistic->formulas, expr);
    if (kind == MEAN)
        PUSH(scope, statistic->formulas, EXPR_ONE);
    FieldList used = fields_used(scope, setup->problem, expr);
    EACH (field, used) {
        statistic->cells = cells_in_both(scope, mesh, statistic->cells, (*field)->cells);
        statistic->at_nodes &= has_nodal_values(*field);
        statistic->only_at_nodes |=
            statistic->at_nodes && (*field)->degree == 1 && expr == (*field)->value.at[0];
    }
    if (cells_first(mesh, statistic->cells) < 0)
        reject(scope, entry->place,
               "no cell here has all the fields of this formula; change the formula or its 'in'");
    return &statistic->observer;
}

Observer *maximum_observer(const Physics *physics, const Probes *probes, const ObserverCase *source)
{
    (void)probes;
    return statistic_new(&physics->setup, source, MAX);
}

Observer *minimum_observer(const Physics *physics, const Probes *probes, const ObserverCase *source)
{
    (void)probes;
    return statistic_new(&physics->setup, source, MIN);
}

Observer *mean_observer(const Physics *physics, const Probes *probes, const ObserverCase *source)
{
    (void)probes;
    return statistic_new(&physics->setup, source, MEAN);
}
