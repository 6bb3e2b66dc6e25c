/* Totals that are the greatest, the least or the mean value of a formula. */
#include <math.h>

#include "base/comm.h"
#include "case/evaluate.h"
#include "case/regions.h"
#include "fem/element/point_set.h"
#include "output/observers.h"

typedef enum { MAX, MIN, MEAN } Kind;
enum { AT_POINTS, AT_NODES };

typedef struct {
    Observer observer;
    Kind kind;
    CellSet cells;
    ExprList formulas;
    bool at_nodes; /* too, where a linear field has its extremes */
    Sampler *sampler;
    double value, volume;
} Statistic;

static void attach(Observer *observer, System *system)
{
    Statistic *statistic = (Statistic *)observer;
    const Mesh *mesh = system->problem->mesh;
    IntList cells = cells_listed(system->scope, mesh, statistic->cells);
    statistic->sampler =
        sampler_unshared(sampler_new(system->scope, system->dofmap, statistic->formulas, false));
    sampler_add(statistic->sampler, AT_POINTS, cells, system->dofmap->rules);
    QuadratureRule nodes[SHAPE_COUNT];
    for (Shape shape = 0; shape < SHAPE_COUNT; shape++)
        nodes[shape] = nodes_as_rule(system->scope, shape, mesh->degree);
    if (statistic->at_nodes)
        sampler_add(statistic->sampler, AT_NODES, cells, nodes);
}

/* A formula may be undefined at a corner of a sound cell, but not at an integration point. */
static void add_sample(void *context, const Sample *sample)
{
    Statistic *statistic = context;
    double value = sample->values[0];
    if (statistic->kind == MEAN) {
        statistic->value += sample->weight * value;
        statistic->volume += sample->weight;
    } else if (sample->tag == AT_POINTS || isfinite(value)) {
        bool beyond = statistic->kind == MAX ? value > statistic->value : value < statistic->value;
        statistic->value = beyond || isnan(value) ? value : statistic->value;
    }
}

static void evaluate(Observer *observer, State state, double *value)
{
    static const double starts[] = {[MAX] = -INFINITY, [MIN] = INFINITY, [MEAN] = 0};
    Statistic *statistic = (Statistic *)observer;
    statistic->value = starts[statistic->kind];
    statistic->volume = 0;
    sampler_visit(statistic->sampler, state, add_sample, statistic);
    double sums[] = {statistic->value, statistic->volume}, sign = statistic->kind == MIN ? -1 : 1;
    if (statistic->kind == MEAN)
        comm_sum_array(sums, COUNT(sums));
    *value = statistic->kind == MEAN ? sums[0] / sums[1] : sign * comm_max(sign * sums[0]);
}

static Observer *statistic_observer(const Setup *setup, const YamlNode *node, Kind kind)
{
    Scope *scope = setup->scope;
    const Mesh *mesh = setup->problem->mesh;
    Expr expr = evaluate_scalar(setup, setup->coupled,
                                node->kind == YAML_MAP ? yaml_require(scope, node, "of") : node);
    Statistic *statistic = NEW(scope, Statistic, 1);
    *statistic = (Statistic){{.place = node->key_place, .attach = attach, .evaluate = evaluate},
                             kind,
                             select_cells(setup, yaml_child(node, "in")),
                             .at_nodes = kind != MEAN};
    PUSH(scope, statistic->observer.names, node->key);
    PUSH(scope, statistic->formulas, expr);
    FieldList used = fields_used(scope, setup->problem, expr);
    EACH (field, used) {
        statistic->cells = cells_in_both(scope, mesh, statistic->cells, (*field)->cells);
        statistic->at_nodes &= (*field)->kind <= FIELD_SCALAR || (*field)->host;
    }
    if (cells_first(mesh, statistic->cells) < 0)
        reject(scope, node->place,
               "no cell here has all the fields of this formula; change the formula or its 'in'");
    return &statistic->observer;
}

Observer *maximum_observer(const Setup *setup, const YamlNode *node)
{
    return statistic_observer(setup, node, MAX);
}

Observer *minimum_observer(const Setup *setup, const YamlNode *node)
{
    return statistic_observer(setup, node, MIN);
}

Observer *mean_observer(const Setup *setup, const YamlNode *node)
{
    return statistic_observer(setup, node, MEAN);
}
