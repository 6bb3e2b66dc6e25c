/* When each node of the tissue activates and repolarises, found between the steps. */
#include <math.h>
#include <string.h>

#include "base/text.h"
#include "case/evaluate.h"
#include "io/mesh/field_file.h"
#include "output/observers.h"
#include "output/probe_table.h"

enum { ACTIVATION, REPOLARISATION, DURATION, SPEED, MAP_COUNT };
static const char *const map_names[MAP_COUNT] = {"activation", "repolarisation", "duration",
                                                 "speed"};
enum { BISECTIONS = 50 };
static const double NEVER = -1; /* in the file */

typedef struct {
    Observer observer;
    const Field *phi;
    double levels[2], after;
    ProbeList probes;
    ExprList formulas; /* phi and the size of its gradient */
    const DofMap *dofmap;
    const Space *space;
    Sampler *at_probes;
    double *reached, *latest, *times[2]; /* a time, phi then, and the two maps */
    double *rates;                       /* at that time */
    double *y;                           /* a state that holds a map in place of phi */
    int *counts;
} Maps;

static void attach(Observer *observer, System *system)
{
    Maps *maps = (Maps *)observer;
    Scope *scope = system->scope;
    maps->dofmap = system->dofmap;
    maps->space = dofmap_space(system->dofmap, maps->phi);
    size_t count = (size_t)maps->space->count;
    maps->reached = NEW(scope, double, 1 + 3 * count);
    for (size_t i = 0; i < 1 + 3 * count; i++)
        maps->reached[i] = NAN;
    maps->latest = maps->reached + 1;
    maps->times[ACTIVATION] = maps->latest + count;
    maps->times[REPOLARISATION] = maps->latest + 2 * count;
    maps->rates = NEW(scope, double, count);
    maps->y = NEW(scope, double, system->dofmap->size);
    maps->counts = NEW(scope, int, maps->probes.count);
    maps->at_probes = probes_sampler(scope, system->dofmap, maps->probes, maps->formulas);
}

static void serialise(Observer *observer, Archive *archive)
{
    Maps *maps = (Maps *)observer;
    archive_numbers(archive, "maps.time", maps->reached, 1);
    archive_field(archive, "maps.phi", maps->space, maps->latest);
    archive_field(archive, "maps.activation", maps->space, maps->times[ACTIVATION]);
    archive_field(archive, "maps.repolarisation", maps->space, maps->times[REPOLARISATION]);
}

/* The root in [0, 1] of the cubic with these values and slopes at its ends. */
static double crossing(double first, double first_slope, double last, double last_slope)
{
    double low = 0, high = 1, rise = last - first;
    for (int i = 0; i < BISECTIONS; i++) {
        double s = (low + high) / 2;
        double value = first + s * rise +
                       s * (1 - s) * ((1 - s) * (first_slope - rise) - s * (last_slope - rise));
        *((value < 0) == (first < 0) ? &low : &high) = s;
    }
    return high;
}

static void start(Maps *maps, const double *phi)
{
    for (int i = 0; i < maps->space->count; i++)
        if (maps->after <= 0 && phi[i] >= maps->levels[ACTIVATION])
            maps->times[ACTIVATION][i] = 0;
}

/* Both slopes come from the latest step, since a rate may jump where that began. */
static void follow(Observer *observer, Stepper *stepper, double time)
{
    Maps *maps = (Maps *)observer;
    size_t first = (size_t)maps->space->first, bytes = sizeof(double) * (size_t)maps->space->count;
    double before = *maps->reached, span = time - before;
    if (span <= 0)
        return;
    if (!isnan(before))
        memcpy(maps->rates, stepper->condensed_at(stepper, before).rate + first, bytes);
    State state = stepper->condensed_at(stepper, time);
    const double *phi = state.y + first;
    if (isnan(before))
        start(maps, phi);
    for (int i = 0; i < maps->space->count && !isnan(before); i++) {
        int map = isnan(maps->times[ACTIVATION][i]) ? ACTIVATION : REPOLARISATION;
        double from = maps->latest[i] - maps->levels[map], to = phi[i] - maps->levels[map];
        if (!isnan(maps->times[map][i]) || (from < 0) == (to < 0) ||
            (to < 0) == (map == ACTIVATION))
            continue;
        double when = before + span * crossing(from, span * maps->rates[i], to,
                                               span * state.rate[first + (size_t)i]);
        maps->times[map][i] = when >= maps->after ? when : NAN;
    }
    memcpy(maps->latest, phi, bytes);
    *maps->reached = time;
}

/* Means over the cells that share a site: a probe, or else a node. */
typedef struct {
    const Maps *maps;
    int map;
    bool by_node;
    int *counts;
    double *values;
    size_t stride;
} Gathering;

static void gather_sample(void *context, const Sample *sample)
{
    const Gathering *gathering = context;
    const Maps *maps = gathering->maps;
    double value = sample->values[gathering->map == SPEED];
    if (!cells_have(maps->phi->cells, sample->cell) || isnan(value))
        return;
    int site = gathering->by_node
                   ? mesh_cell_nodes(maps->dofmap->problem->mesh, sample->cell)[sample->point]
                   : sample->tag;
    gathering->values[gathering->stride * (size_t)site] += value;
    gathering->counts[site]++;
}

static void gather(Gathering gathering, Sampler *sampler, int sites)
{
    const Maps *maps = gathering.maps;
    for (int i = 0; i < maps->space->count; i++) {
        double up = maps->times[ACTIVATION][i], down = maps->times[REPOLARISATION][i];
        maps->y[maps->space->first + i] = gathering.map == REPOLARISATION ? down
                                          : gathering.map == DURATION     ? down - up
                                                                          : up;
    }
    memset(gathering.counts, 0, sizeof(int) * (size_t)sites);
    for (int site = 0; site < sites; site++)
        gathering.values[gathering.stride * (size_t)site] = 0;
    sampler_visit(sampler, (State){.y = maps->y, .rate = maps->y}, gather_sample, &gathering);
    for (int site = 0; site < sites; site++) {
        double *value = &gathering.values[gathering.stride * (size_t)site];
        *value = gathering.counts[site] ? *value / gathering.counts[site] : NAN;
        if (gathering.map == SPEED)
            *value = *value > 0 ? 1 / *value : NAN;
    }
}

static void evaluate(Observer *observer, State state, double *values)
{
    (void)state;
    Maps *maps = (Maps *)observer;
    for (int map = 0; map < MAP_COUNT && maps->probes.count; map++)
        gather((Gathering){maps, map, false, maps->counts, values + map, MAP_COUNT},
               maps->at_probes, maps->probes.count);
}

/* A node that has an unknown needs no mean, which a neighbour with no time would spoil. */
static void take_own_values(Scope *scope, const Maps *maps, double *nodal)
{
    RealList pairs = {0};
    for (int node = 0; node < maps->dofmap->problem->mesh->nodes.count; node++) {
        int unknown = dofmap_node_dof(maps->dofmap, maps->phi, node);
        if (unknown >= 0) {
            PUSH(scope, pairs, node);
            PUSH(scope, pairs, maps->y[unknown]);
        }
    }
    pairs = dofmap_gather(scope, maps->dofmap, pairs);
    for (int i = 0; i < pairs.count; i += 2)
        nodal[(int)pairs.items[i]] = pairs.items[i + 1];
}

static void save(Observer *observer, Scope *scope, const char *folder)
{
    const Maps *maps = (Maps *)observer;
    const Mesh *mesh = maps->dofmap->problem->mesh;
    QuadratureRule rules[SHAPE_COUNT];
    for (Shape shape = 0; shape < SHAPE_COUNT; shape++)
        rules[shape] = nodes_as_rule(scope, shape, mesh->degree);
    Sampler *sampler = sampler_new(scope, maps->dofmap, maps->formulas, false);
    sampler_add(sampler, 0, cells_listed(scope, mesh, maps->phi->cells), rules);
    size_t count = (size_t)mesh->nodes.count;
    double *values = NEW(scope, double, MAP_COUNT *count);
    int *counts = NEW(scope, int, count);
    TextList names = {0};
    for (int map = 0; map < MAP_COUNT; map++) {
        double *nodal = values + (size_t)map * count;
        PUSH(scope, names, map_names[map]);
        gather((Gathering){maps, map, true, counts, nodal, 1}, sampler, mesh->nodes.count);
        if (map != SPEED)
            take_own_values(scope, maps, nodal);
        for (int node = 0; node < mesh->nodes.count; node++)
            nodal[node] = isnan(nodal[node]) ? NEVER : nodal[node];
    }
    field_file_append(
        field_file_create(scope, text_format(scope, "%s/maps.e", folder), mesh, names),
        *maps->reached, values);
}

Observer *activation_observer(const Setup *setup, const YamlNode *node)
{
    Scope *scope = setup->scope;
    if (!yaml_child(setup->root, "electrics") || !yaml_child(setup->root, "time"))
        reject(scope, node->key_place, "nothing can activate; add 'electrics' and 'time'");
    Maps *maps = NEW(scope, Maps, 1);
    *maps = (Maps){{.place = node->key_place,
                    .attach = attach,
                    .evaluate = evaluate,
                    .serialise = serialise,
                    .follow = follow,
                    .save = save,
                    .may_be_empty = true},
                   problem_find_field(setup->problem, "phi"),
                   .after = evaluate_number(setup, yaml_child(node, "after"), 0),
                   .probes = probes_read(setup)};
    const YamlNode *down = yaml_child(node, "repolarised");
    maps->levels[ACTIVATION] = evaluate_number(setup, yaml_require(scope, node, "activated"), 0);
    maps->levels[REPOLARISATION] = evaluate_number(setup, down, maps->levels[ACTIVATION]);
    if (down && maps->levels[REPOLARISATION] > maps->levels[ACTIVATION])
        reject(scope, down->place, "this lies above 'activated'; give %g mV or less",
               maps->levels[ACTIVATION]);
    PUSH(scope, maps->formulas, maps->phi->value.at[0]);
    PUSH(scope, maps->formulas, formula(setup->physics, "norm(grad(phi))").at[0]);
    const YamlNode *probes = yaml_find(setup->root, "output.probes");
    for (int i = 0; i < MAP_COUNT * yaml_count(probes); i++)
        PUSH(scope, maps->observer.names,
             text_format(scope, "%s.%s", probes->children.items[i / MAP_COUNT]->key,
                         map_names[i % MAP_COUNT]));
    return &maps->observer;
}
