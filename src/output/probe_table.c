#include "output/probe_table.h"

#include <math.h>
#include <string.h>

#include "base/text.h"
#include "case/reading.h"
#include "case/regions.h"
#include "output/observers.h"
#include "output/quantities.h"
#include "physics/circulation/circulation.h"

struct Columns {
    Scope *scope;
    TextList names;
    Quantities quantities;
    ProbeList probes;
    LIST(Total *) totals;
    int probed; /* the columns before the totals */
    Sampler *at_probes;
    int *counts; /* [column]: the cells that gave it a value */
    double *row;
};

static LocationList locate_probe(const Setup *setup, const Node *node)
{
    const Mesh *mesh = setup->problem->mesh;
    Point point = read_point(setup, node), low, high;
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
    const Node *map = node_find(setup->root, "output.probes");
    ProbeList probes = {0};
    for (int i = 0; i < node_count(map); i++)
        PUSH(setup->scope, probes, locate_probe(setup, map->children.items[i]));
    return probes;
}

Sampler *probes_sampler(Scope *scope, const Layout *layout, ProbeList probes, ExprList formulas)
{
    Sampler *sampler = sampler_new(scope, layout, formulas, false);
    for (int probe = 0; probe < probes.count; probe++)
        EACH (location, probes.items[probe]) {
            Rule rules[SHAPE_COUNT] = {0};
            rules[layout->problem->mesh->cells.items[location->cell].shape] =
                (Rule){1, &location->reference, NEW(scope, double, 1)};
            sampler_add(sampler, probe, (IntList){&location->cell, 1, 1}, rules);
        }
    return sampler;
}

static void add_name(const Setup *setup, Columns *columns, const char *name, Place place)
{
    EACH (other, columns->names)
        if (text_equal(*other, name))
            reject(setup->scope, place, "there is already a column '%s'; choose another name",
                   name);
    PUSH(setup->scope, columns->names, name);
}

static void add_total(const Setup *setup, Columns *columns, Total *total)
{
    PUSH(setup->scope, columns->totals, total);
    EACH (name, total->names)
        add_name(setup, columns, *name, total->place);
}

static void read_totals(const Setup *setup, Columns *columns)
{
    static const struct {
        const char *path;
        Total *(*read)(const Setup *setup, const Node *node);
    } kinds[] = {{"output.integrals", integral_total}, {"output.maxima", maximum_total},
                 {"output.minima", minimum_total},     {"output.means", mean_total},
                 {"output.ecg", lead_total},           {"output.cavities", cavity_total},
                 {"output.reactions", reaction_total}, {"output.walls", wall_strain_total}};
    add_total(setup, columns, scalars_total(setup));
    const Circulation *circulation = setup->circulation;
    if (circulation)
        add_total(setup, columns, definitions_total(setup));
    if (circulation && circulation->period > 0)
        add_total(setup, columns, beats_total(setup));
    if (circulation && circulation->period > 0 && circulation->chambers.count)
        add_total(setup, columns, beat_plots_total(setup));
    for (int k = 0; k < COUNT(kinds); k++) {
        const Node *map = node_find(setup->root, kinds[k].path);
        for (int i = 0; i < node_count(map); i++)
            add_total(setup, columns, kinds[k].read(setup, map->children.items[i]));
    }
    const Node *activation = node_find(setup->root, "output.activation");
    if (activation)
        add_total(setup, columns, activation_total(setup, activation));
}

Columns *columns_read(const Setup *setup)
{
    Scope *scope = setup->scope;
    const Node *probes = node_find(setup->root, "output.probes");
    Columns *columns = NEW(scope, Columns, 1);
    *columns = (Columns){.scope = scope, .quantities = quantities_of(scope, setup->problem)};
    PUSH(scope, columns->names, "time");
    columns->probes = probes_read(setup);
    for (int i = 0; i < node_count(probes); i++) {
        const Node *node = probes->children.items[i];
        EACH (name, columns->quantities.names)
            add_name(setup, columns, text_format(scope, "%s.%s", node->key, *name),
                     node->key_place);
    }
    if (!setup->problem->mesh->dimension) { /* the one point needs no name */
        PUSH(scope, columns->probes, (LocationList){NEW(scope, Location, 1), 1, 1});
        EACH (name, columns->quantities.names)
            add_name(setup, columns, *name, setup->root->place);
    }
    columns->probed = columns->names.count;
    read_totals(setup, columns);
    columns->counts = NEW(scope, int, columns->names.count);
    return columns;
}

void columns_attach(Columns *columns, System *system)
{
    columns->at_probes = probes_sampler(columns->scope, system->layout, columns->probes,
                                        columns->quantities.formulas);
    EACH (total, columns->totals)
        (*total)->attach(*total, system);
}

TextList columns_names(const Columns *columns)
{
    return columns->names;
}

static void add_to_probe(void *context, const Sample *sample)
{
    Columns *columns = context;
    int count = columns->quantities.names.count, first = 1 + sample->tag * count;
    for (int i = 0; i < count; i++)
        if (cells_have(columns->quantities.cells.items[i], sample->cell)) {
            columns->row[first + i] += sample->values[i];
            columns->counts[first + i]++;
        }
}

void columns_evaluate(Columns *columns, double time, State state, double *row)
{
    int count = columns->names.count, probed = columns->probed;
    columns->row = memset(row, 0, sizeof(double) * (size_t)count);
    memset(columns->counts, 0, sizeof(int) * (size_t)count);
    row[0] = time;
    sampler_visit(columns->at_probes, state, add_to_probe, columns);
    double *next = row + probed;
    EACH (total, columns->totals) {
        if ((*total)->evaluate)
            (*total)->evaluate(*total, state, next);
        for (int i = 0; i < (*total)->names.count; i++, next++)
            columns->counts[next - row] = !(*total)->may_be_empty;
    }
    for (int column = 1; column < count; column++) {
        bool exists = columns->counts[column] > 0;
        if (exists && !isfinite(row[column]))
            fail(columns->scope, MC_FAILED,
                 "%s is not a finite number at t = %.10g ms; check the formulas that it uses",
                 columns->names.items[column], time);
        if (column < probed)
            row[column] = exists ? row[column] / columns->counts[column] : NAN;
    }
}

void columns_follow(Columns *columns, Stepper *stepper, double time)
{
    EACH (total, columns->totals)
        if ((*total)->follow)
            (*total)->follow(*total, stepper, time);
}

bool columns_end_the_run(const Columns *columns)
{
    EACH (total, columns->totals)
        if ((*total)->ends_the_run && (*total)->ends_the_run(*total))
            return true;
    return false;
}

void columns_save(Columns *columns, const char *folder)
{
    Scope *scope = scope_child(columns->scope);
    EACH (total, columns->totals)
        if ((*total)->save)
            (*total)->save(*total, scope, folder);
    scope_free(scope);
}

void columns_remember(Columns *columns, Memory *memory)
{
    EACH (total, columns->totals)
        if ((*total)->remember)
            (*total)->remember(*total, memory);
}
