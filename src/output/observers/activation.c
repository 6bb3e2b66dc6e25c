/* When each node of the tissue activates and repolarises, found between the steps. */
#include <math.h>
#include <string.h>

#include "base/text.h"
#include "base/times.h"
#include "case/evaluate.h"
#include "io/mesh/field_file.h"
#include "output/observer.h"
#include "physics/electrics/electrics.h"

typedef enum { ACTIVATION, REPOLARISATION, DURATION, SPEED, MAP_COUNT } Map;
static const char *const map_names[MAP_COUNT] = {"activation", "repolarisation", "duration",
                                                 "speed"};
static const char *const map_units[MAP_COUNT] = {"ms", "ms", "ms", "mm/ms"};
enum { BISECTIONS = 50 };
static const double NEVER = -1; /* stands in maps.e for a crossing that has not happened */

typedef struct {
    Observer observer;
    const Field *phi;
    double levels[2]; /* that phi rises and falls through */
    double after;     /* earlier crossings do not count */
    Probes probes;
    Map per_probe;     /* how many maps have a column: one cell alone has no speed */
    ExprList formulas; /* phi and the size of its gradient */
    const DofMap *dofmap;
    const Space *space;
    Sampler *at_probes;

    /* The past, with one value for each dof of phi. NaN means not yet. */
    double reached;   /* the time up to which the solution has been followed */
    double *latest;   /* phi at that time */
    double *times[2]; /* of activation and of repolarisation */

    /* Work space. */
    double *rates; /* of phi, at the time reached */
    double *y;     /* a state that holds a map in place of phi, so that it can be interpolated */
    int *counts;   /* [probe] */
} Maps;

static void attach(Observer *observer, System *system)
{
    Maps *maps = (Maps *)observer;
    Scope *scope = system->scope;
    maps->dofmap = system->dofmap;
    maps->space = dofmap_space(system->dofmap, maps->phi);
    int count = maps->space->count;
    maps->latest = NEW(scope, double, count);
    maps->times[ACTIVATION] = NEW(scope, double, count);
    maps->times[REPOLARISATION] = NEW(scope, double, count);
    maps->rates = NEW(scope, double, count);
    maps->y = NEW(scope, double, system->dofmap->condensed);
    maps->counts = NEW(scope, int, maps->probes.all.count);
    maps->at_probes = probes_sampler(scope, system->dofmap, &maps->probes, maps->formulas);
}

static void reset(Observer *observer)
{
    Maps *maps = (Maps *)observer;
    maps->reached = NAN;
    for (int i = 0; i < maps->space->count; i++)
        maps->latest[i] = maps->times[ACTIVATION][i] = maps->times[REPOLARISATION][i] = NAN;
}

static void serialise(Observer *observer, Archive *archive)
{
    Maps *maps = (Maps *)observer;
    archive_numbers(archive, "maps.time", &maps->reached, 1);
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
        if ((value < 0) == (first < 0))
            low = s;
        else
            high = s;
    }
    return high;
}

/* A node that starts above the level activates at time 0. */
static void note_initial_values(Maps *maps, const double *phi)
{
    for (int i = 0; i < maps->space->count; i++)
        if (maps->after <= 0 && phi[i] >= maps->levels[ACTIVATION])
            maps->times[ACTIVATION][i] = 0;
}

/* Between the time reached and this one, phi is taken to be Hermite's cubic. */
static void note_crossings(Maps *maps, double time, const double *phi, const double *rates)
{
    double span = time - maps->reached;
    for (int i = 0; i < maps->space->count; i++) {
        Map awaited = isnan(maps->times[ACTIVATION][i]) ? ACTIVATION : REPOLARISATION;
        if (!isnan(maps->times[awaited][i]))
            continue;
        double from = maps->latest[i] - maps->levels[awaited], to = phi[i] - maps->levels[awaited];
        bool crosses = awaited == ACTIVATION ? from < 0 && to >= 0 : from >= 0 && to < 0;
        if (!crosses)
            continue;
        double when =
            maps->reached + span * crossing(from, span * maps->rates[i], to, span * rates[i]);
        if (!time_before(when, maps->after))
            maps->times[awaited][i] = when;
    }
}

static void follow(Observer *observer, Stepper *stepper, double time)
{
    Maps *maps = (Maps *)observer;
    int first = maps->space->first;
    size_t bytes = sizeof(double) * (size_t)maps->space->count;
    bool started = !isnan(maps->reached);
    /* This test is exact, so that the time reached never lags behind the start of the next step. */
    if (started && time <= maps->reached)
        return;
    /* Both slopes come from the latest step, since a rate may jump where that began. */
    if (started)
        memcpy(maps->rates, stepper->condensed_at(stepper, maps->reached).rate + first, bytes);
    State state = stepper->condensed_at(stepper, time);
    if (started)
        note_crossings(maps, time, state.y + first, state.rate + first);
    else
        note_initial_values(maps, state.y + first);
    memcpy(maps->latest, state.y + first, bytes);
    maps->reached = time;
}

/* The means of a map over the cells that share a site, which is a probe or a node. */
typedef struct {
    const Maps *maps;
    Map map;
    bool by_node;
    int *counts;    /* [site] */
    double *values; /* [site * stride] */
    size_t stride;
} Means;

static void add_sample(void *context, const Sample *sample)
{
    const Means *means = context;
    const Maps *maps = means->maps;
    double value = sample->values[means->map == SPEED ? 1 : 0];
    if (!cells_have(maps->phi->cells, sample->cell) || isnan(value))
        return;
    int site = means->by_node
                   ? mesh_cell_nodes(maps->dofmap->problem->mesh, sample->cell)[sample->point]
                   : sample->tag;
    means->values[means->stride * (size_t)site] += value;
    means->counts[site]++;
}

/* The speed is 1 / |grad(activation)|, so it too needs the times of activation. */
static double value_at_dof(const Maps *maps, Map map, int i)
{
    double up = maps->times[ACTIVATION][i], down = maps->times[REPOLARISATION][i];
    if (map == DURATION)
        return down - up;
    return map == REPOLARISATION ? down : up;
}

static void load_map(const Maps *maps, Map map)
{
    for (int i = 0; i < maps->space->count; i++)
        maps->y[maps->space->first + i] = value_at_dof(maps, map, i);
}

/* Of the map that is loaded. With rules the sampler sweeps the tissue. */
static void take_means(Means means, Sampler *sampler, const QuadratureRule *rules, int sites)
{
    const Maps *maps = means.maps;
    memset(means.counts, 0, sizeof(int) * (size_t)sites);
    for (int site = 0; site < sites; site++)
        means.values[means.stride * (size_t)site] = 0;
    State state = {.y = maps->y, .rate = maps->y};
    if (rules)
        sampler_sweep(sampler, maps->phi->cells, rules, state, add_sample, &means);
    else
        sampler_visit(sampler, state, add_sample, &means);
    for (int site = 0; site < sites; site++) {
        double *value = &means.values[means.stride * (size_t)site];
        *value = means.counts[site] ? *value / means.counts[site] : NAN;
        if (means.map == SPEED)
            *value = *value > 0 ? 1 / *value : NAN;
    }
}

static void evaluate(Observer *observer, State state, double *values)
{
    (void)state;
    Maps *maps = (Maps *)observer;
    if (!maps->probes.all.count)
        return;
    for (Map map = 0; map < maps->per_probe; map++) {
        Means means = {maps, map, .counts = maps->counts, .values = values + map,
                       .stride = maps->per_probe};
        load_map(maps, map);
        take_means(means, maps->at_probes, NULL, maps->probes.all.count);
    }
}

/* A node that has a dof takes its value, since a neighbour with no time would spoil a mean. */
static void take_own_values(Scope *scope, const Maps *maps, double *nodal)
{
    RealList pairs = {0};
    for (int node = 0; node < maps->dofmap->problem->mesh->nodes.count; node++) {
        int dof = dofmap_node_dof(maps->dofmap, maps->phi, node);
        if (dof >= 0) {
            PUSH(scope, pairs, node);
            PUSH(scope, pairs, maps->y[dof]);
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
    if (!mesh->dimension)
        return;
    QuadratureRule rules[SHAPE_COUNT];
    observer_nodal_rules(scope, mesh, rules);
    Sampler *sampler = sampler_new(scope, maps->dofmap, maps->formulas, false);
    size_t count = (size_t)mesh->nodes.count;
    double *values = NEW(scope, double, (size_t)MAP_COUNT *count);
    int *counts = NEW(scope, int, count);
    TextList names = {0};
    for (Map map = 0; map < MAP_COUNT; map++) {
        double *nodal = values + (size_t)map * count;
        PUSH(scope, names, map_names[map]);
        Means means = {maps, map, .by_node = true, .counts = counts, .values = nodal, .stride = 1};
        load_map(maps, map);
        for (int node = 0; node < mesh->nodes.count; node++)
            nodal[node] = NAN;
        if (map == SPEED || maps->phi->degree < mesh->degree)
            take_means(means, sampler, rules, mesh->nodes.count);
        if (map != SPEED)
            take_own_values(scope, maps, nodal);
        for (int node = 0; node < mesh->nodes.count; node++)
            if (isnan(nodal[node]))
                nodal[node] = NEVER;
    }
    FieldFile *file =
        field_file_create(scope, text_format(scope, "%s/maps.e", folder), mesh, names);
    field_file_append(file, maps->reached, values);
}

const char *activation_map_unit(const char *name)
{
    for (Map map = 0; map < MAP_COUNT; map++)
        if (text_equal(name, map_names[map]))
            return map_units[map];
    return NULL;
}

Observer *activation_observer(const Physics *physics, const Probes *probes,
                              const ObserverCase *source)
{
    const Setup *setup = &physics->setup;
    Scope *scope = setup->scope;
    const ActivationCase *given = &source->activation;
    if (!physics->electrics || !setup->common->end)
        reject(scope, source->entry->key_place, "nothing can activate; add 'electrics' and 'time'");
    Maps *maps = NEW(scope, Maps, 1);
    maps->observer = (Observer){.place = source->entry->key_place,
                                .may_be_empty = true,
                                .attach = attach,
                                .evaluate = evaluate,
                                .reset = reset,
                                .follow = follow,
                                .serialise = serialise,
                                .save = save};
    maps->phi = physics->electrics->phi;
    maps->probes = *probes;
    maps->per_probe = setup->problem->mesh->dimension ? MAP_COUNT : SPEED;
    maps->after = evaluate_number(setup, given->after, 0);
    maps->levels[ACTIVATION] = evaluate_number(setup, given->activated, 0);
    maps->levels[REPOLARISATION] =
        evaluate_number(setup, given->repolarised, maps->levels[ACTIVATION]);
    if (given->repolarised && maps->levels[REPOLARISATION] > maps->levels[ACTIVATION])
        reject(scope, given->repolarised->place, "this lies above 'activated'; give %g mV or less",
               maps->levels[ACTIVATION]);
    PUSH(scope, maps->formulas, maps->phi->value.at[0]);
    PUSH(scope, maps->formulas, formula(setup->physics, "norm(grad(phi))").at[0]);
    EACH (probe, probes->all)
        for (Map map = 0; map < maps->per_probe; map++) {
            Column column = {.name = map_names[map], .unit = map_units[map]};
            if (probe->name)
                column = observer_column(scope, probe->name, map_names[map], map_units[map]);
            column.at_probe = probe->name != NULL;
            PUSH(scope, maps->observer.columns, column);
        }
    return &maps->observer;
}
