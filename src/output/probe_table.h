/* The columns of probes.csv: the time, the fields at each probe, and the totals. */
#ifndef OUTPUT_PROBE_TABLE_H
#define OUTPUT_PROBE_TABLE_H

#include "case/setup.h"
#include "fem/evaluate/sampler.h"
#include "fem/operator/system.h"
#include "solve/time/stepper.h"

typedef struct ProbeTable ProbeTable;

/* Reads the case's probes and totals. They may add to the problem, so this comes before its
 * layout, and probe_table_attach after. */
ProbeTable *probe_table_read(const Setup *setup);
void probe_table_attach(ProbeTable *table, System *system);

TextList probe_table_columns(const ProbeTable *table);
/* A field that does not exist at a probe is NaN. */
void probe_table_evaluate(ProbeTable *table, double time, State state, double *row);

/* For the totals that depend on the past. The time lies in the latest step, and never falls. */
void probe_table_follow(ProbeTable *table, Stepper *stepper, double time);
bool probe_table_ends_the_run(const ProbeTable *table);
void probe_table_save(ProbeTable *table, const char *folder);
void probe_table_serialise(ProbeTable *table, Archive *archive);

/* Each probe in every cell that has it. A sample's tag is the number of its probe. */
typedef LIST(LocationList) ProbeList;
ProbeList probes_read(const Setup *setup);
Sampler *probes_sampler(Scope *scope, const DofMap *dofmap, ProbeList probes, ExprList formulas);

#endif
