#include "output/probe_table.h"

#include <math.h>
#include <string.h>

#include "base/text.h"
#include "case/evaluate.h"
#include "case/regions.h"
#include "output/observers.h"
#include "output/quantities.h"
#include "physics/circulation/circulation.h"

struct ProbeTable {
    Scope *scope;
    TextList names;
    Quantities quantities;
    ProbeList probes;
    LIST(Observer *) observers;
    int probed; /* the columns before the totals */
    Sampler *at_probes;
    int *counts; /* [column]: the cells that gave it a value */
    double *row;
};

static LocationList locate_probe(const Setup *setup, const YamlNode *node)
{
    const Mesh *mesh = setup->problem->mesh;
    Point point = evaluate_point(setup, node), low, high;
    mesh_bounds(mesh, &low, &high);
    LocationList cells = mesh_locate(setup->scope, mesh, point);
    if (!cells.count)
        reject(setup->scope, node->place,
               "probe '%s' lies outside the mesh; give a point in the cells, which lie within %s "
               "to %s",
               node->key, point_text(setup->scope, low, mesh->dimension),
               point_text(setup->scope, high, mesh->dimension));
    return cells;
}

ProbeList probes_read(const Setup *setup)
{
    const YamlNode *map = yaml_find(setup->root, "output.probes");
    ProbeList probes = {0};
    for (int i = 0; i < yaml_count(map); i++)
        PUSH(setup->scope, probes, locate_probe(setup, map->children.items[i]));
    return probes;
}

Sampler *probes_sampler(Scope *scope, const DofMap *dofmap, ProbeList probes, ExprList formulas)
{
    Sampler *sampler = sampler_new(scope, dofmap, formulas, false);
    for (int probe = 0; probe < probes.count; probe++)
        EACH (location, probes.items[probe]) {
            QuadratureRule rules[SHAPE_COUNT] = {0};
            rules[dofmap->problem->mesh->cells.items[location->cell].shape] =
                (QuadratureRule){1, &location->reference, NEW(scope, double, 1)};
            sampler_add(sampler, probe, (IntList){&location->cell, 1, 1}, rules);
        }
    return sampler;
}

static void add_name(const Setup *setup, ProbeTable *table, const char *name, Place place)
{
    EACH (other, table->names)
        if (text_equal(*other, name))
            reject(setup->scope, place, "there is already a column '%s'; choose another name",
                   name);
    PUSH(setup->scope, table->names, name);
}

static void add_observer(const Setup *setup, ProbeTable *table, Observer *observer)
{
    PUSH(setup->scope, table->observers, observer);
    EACH (name, observer->names)
        add_name(setup, table, *name, observer->place);
}

static void read_observers(const Setup *setup, ProbeTable *table)
{
    static const struct {
        const char *path;
        Observer *(*read)(const Setup *setup, const YamlNode *node);
    } kinds[] = {{"output.integrals", integral_observer}, {"output.maxima", maximum_observer},
                 {"output.minima", minimum_observer},     {"output.means", mean_observer},
                 {"output.ecg", lead_observer},           {"output.cavities", cavity_observer},
                 {"output.reactions", reaction_observer}, {"output.walls", wall_strain_observer}};
    add_observer(setup, table, scalars_observer(setup));
    const Circulation *circulation = setup->circulation;
    if (circulation)
        add_observer(setup, table, definitions_observer(setup));
    if (circulation && circulation->period > 0)
        add_observer(setup, table, beats_observer(setup));
    if (circulation && circulation->period > 0 && circulation->chambers.count)
        add_observer(setup, table, beat_plots_observer(setup));
    for (int k = 0; k < COUNT(kinds); k++) {
        const YamlNode *map = yaml_find(setup->root, kinds[k].path);
        for (int i = 0; i < yaml_count(map); i++)
            add_observer(setup, table, kinds[k].read(setup, map->children.items[i]));
    }
    const YamlNode *activation = yaml_find(setup->root, "output.activation");
    if (activation)
        add_observer(setup, table, activation_observer(setup, activation));
}

ProbeTable *probe_table_read(const Setup *setup)
{
    Scope *scope = setup->scope;
    const YamlNode *probes = yaml_find(setup->root, "output.probes");
    ProbeTable *table = NEW(scope, ProbeTable, 1);
    *table = (ProbeTable){.scope = scope, .quantities = quantities_of(scope, setup->problem)};
    PUSH(scope, table->names, "time");
    table->probes = probes_read(setup);
    for (int i = 0; i < yaml_count(probes); i++) {
        const YamlNode *node = probes->children.items[i];
        EACH (name, table->quantities.names)
            add_name(setup, table, text_format(scope, "%s.%s", node->key, *name), node->key_place);
    }
    if (!setup->problem->mesh->dimension) { /* the one point needs no name */
        PUSH(scope, table->probes, (LocationList){NEW(scope, Location, 1), 1, 1});
        EACH (name, table->quantities.names)
            add_name(setup, table, *name, setup->root->place);
    }
    table->probed = table->names.count;
    read_observers(setup, table);
    table->counts = NEW(scope, int, table->names.count);
    return table;
}

void probe_table_attach(ProbeTable *table, System *system)
{
    table->at_probes =
        probes_sampler(table->scope, system->dofmap, table->probes, table->quantities.formulas);
    EACH (observer, table->observers)
        (*observer)->attach(*observer, system);
}

TextList probe_table_columns(const ProbeTable *table)
{
    return table->names;
}

static void add_to_probe(void *context, const Sample *sample)
{
    ProbeTable *table = context;
    int count = table->quantities.names.count, first = 1 + sample->tag * count;
    for (int i = 0; i < count; i++)
        if (cells_have(table->quantities.cells.items[i], sample->cell)) {
            table->row[first + i] += sample->values[i];
            table->counts[first + i]++;
        }
}

void probe_table_evaluate(ProbeTable *table, double time, State state, double *row)
{
    int count = table->names.count, probed = table->probed;
    table->row = memset(row, 0, sizeof(double) * (size_t)count);
    memset(table->counts, 0, sizeof(int) * (size_t)count);
    row[0] = time;
    sampler_visit(table->at_probes, state, add_to_probe, table);
    double *next = row + probed;
    EACH (observer, table->observers) {
        if ((*observer)->evaluate)
            (*observer)->evaluate(*observer, state, next);
        for (int i = 0; i < (*observer)->names.count; i++, next++)
            table->counts[next - row] = !(*observer)->may_be_empty;
    }
    for (int column = 1; column < count; column++) {
        bool exists = table->counts[column] > 0;
        if (exists && !isfinite(row[column]))
            fail(table->scope, MC_FAILED,
                 "%s is not a finite number at t = %.10g ms; check the formulas that it uses",
                 table->names.items[column], time);
        if (column < probed)
            row[column] = exists ? row[column] / table->counts[column] : NAN;
    }
}

void probe_table_follow(ProbeTable *table, Stepper *stepper, double time)
{
    EACH (observer, table->observers)
        if ((*observer)->follow)
            (*observer)->follow(*observer, stepper, time);
}

bool probe_table_ends_the_run(const ProbeTable *table)
{
    EACH (observer, table->observers)
        if ((*observer)->ends_the_run && (*observer)->ends_the_run(*observer))
            return true;
    return false;
}

void probe_table_save(ProbeTable *table, const char *folder)
{
    Scope *scope = scope_child(table->scope);
    EACH (observer, table->observers)
        if ((*observer)->save)
            (*observer)->save(*observer, scope, folder);
    scope_free(scope);
}

void probe_table_serialise(ProbeTable *table, Archive *archive)
{
    EACH (observer, table->observers)
        if ((*observer)->serialise)
            (*observer)->serialise(*observer, archive);
}
