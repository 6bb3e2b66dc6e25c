#include "output/probe_table.h"

#include <math.h>
#include <string.h>

#include "base/text.h"
#include "output/observer.h"
#include "output/quantities.h"
#include "physics/circulation/circulation.h"

struct ProbeTable {
    Scope *scope;
    ColumnList columns;
    TextList names;
    Quantities quantities;
    Probes probes;
    LIST(Observer *) observers;
    int first_observed; /* the first column of the observers */
    Sampler *at_probes;
    int *counts; /* [column of a probe]: the cells that gave it a value */
    double *row; /* the one being evaluated */
};

static void add_column(ProbeTable *table, Column column, Place place)
{
    if (text_among(column.name, table->names.items, table->names.count))
        reject(table->scope, place, "there is already a column '%s'; choose another name",
               column.name);
    PUSH(table->scope, table->names, column.name);
    PUSH(table->scope, table->columns, column);
}

static void add_probe_columns(ProbeTable *table, const Probe *probe)
{
    EACH (quantity, table->quantities.columns) {
        Column column = *quantity;
        if (probe->name) {
            column.name = text_format(table->scope, "%s.%s", probe->name, quantity->name);
            column.at_probe = true;
        }
        add_column(table, column, probe->place);
    }
}

static void add_observer(ProbeTable *table, Observer *observer)
{
    PUSH(table->scope, table->observers, observer);
    EACH (column, observer->columns)
        add_column(table, *column, observer->place);
}

static void add_circulation_observers(ProbeTable *table, const Physics *physics)
{
    const Circulation *circulation = physics->circulation;
    add_observer(table, definitions_observer(physics));
    if (circulation->period > 0)
        add_observer(table, beats_observer(physics));
    if (circulation->period > 0 && circulation->chambers.count)
        add_observer(table, beat_plots_observer(physics));
}

ProbeTable *probe_table_new(const Physics *physics, const OutputCase *output)
{
    const Setup *setup = &physics->setup;
    Scope *scope = setup->scope;
    ProbeTable *table = NEW(scope, ProbeTable, 1);
    table->scope = scope;
    table->quantities = quantities_of(scope, setup->problem, observer_is_dimensional(physics));
    add_column(table, (Column){.name = "time", .unit = "ms"}, setup->common->place);

    table->probes = probes_locate(setup, output->probes);
    if (!setup->problem->mesh->dimension)
        PUSH(scope, table->probes.all,
             (Probe){.place = setup->common->place,
                     .locations = VIEW(LocationList, NEW(scope, Location, 1), 1)});
    EACH (probe, table->probes.all)
        add_probe_columns(table, probe);
    table->first_observed = table->columns.count;
    table->counts = NEW(scope, int, table->first_observed);

    add_observer(table, scalars_observer(physics));
    if (physics->circulation)
        add_circulation_observers(table, physics);
    EACH (source, output->observers)
        add_observer(table, source->construct(physics, &table->probes, source));
    if (physics->electrics && setup->problem->mesh->dimension && !setup->problem->manufactured)
        add_observer(table, front_observer(physics));
    return table;
}

void probe_table_attach(ProbeTable *table, System *system)
{
    table->at_probes =
        probes_sampler(table->scope, system->dofmap, &table->probes, table->quantities.formulas);
    EACH (observer, table->observers)
        (*observer)->attach(*observer, system);
    probe_table_reset(table);
}

void probe_table_reset(ProbeTable *table)
{
    EACH (observer, table->observers)
        if ((*observer)->reset)
            (*observer)->reset(*observer);
}

TextList probe_table_columns(const ProbeTable *table)
{
    return table->names;
}

ColumnList probe_table_descriptions(const ProbeTable *table)
{
    return table->columns;
}

static void require_finite(const ProbeTable *table, int column)
{
    if (!isfinite(table->row[column]))
        fail(table->scope, MC_FAILED,
             "%s is not a finite number at t = %.10g ms; check the formulas that it uses",
             table->names.items[column], table->row[0]);
}

static void add_to_probe(void *context, const Sample *sample)
{
    ProbeTable *table = context;
    int count = table->quantities.columns.count, first = 1 + sample->tag * count;
    for (int i = 0; i < count; i++)
        if (cells_have(table->quantities.cells.items[i], sample->cell)) {
            table->row[first + i] += sample->values[i];
            table->counts[first + i]++;
        }
}

/* A probe on the border of cells takes the mean of those that have the field. */
static void evaluate_probes(ProbeTable *table, State state)
{
    memset(table->counts, 0, sizeof(int) * (size_t)table->first_observed);
    sampler_visit(table->at_probes, state, add_to_probe, table);
    for (int column = 1; column < table->first_observed; column++) {
        int cells = table->counts[column];
        table->row[column] = cells ? table->row[column] / cells : NAN;
        if (cells)
            require_finite(table, column);
    }
}

static void evaluate_observers(ProbeTable *table, State state)
{
    int first = table->first_observed;
    EACH (each, table->observers) {
        Observer *observer = *each;
        if (observer->evaluate)
            observer->evaluate(observer, state, table->row + first);
        if (!observer->may_be_empty)
            for (int i = 0; i < observer->columns.count; i++)
                require_finite(table, first + i);
        first += observer->columns.count;
    }
}

void probe_table_evaluate(ProbeTable *table, double time, State state, double *row)
{
    table->row = memset(row, 0, sizeof(double) * (size_t)table->columns.count);
    row[0] = time;
    evaluate_probes(table, state);
    evaluate_observers(table, state);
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
