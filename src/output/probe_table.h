/* The columns of probes.csv: the time, the fields at each probe, and those of the observers. */
#ifndef OUTPUT_PROBE_TABLE_H
#define OUTPUT_PROBE_TABLE_H

#include "fem/operator/system.h"
#include "output/column.h"
#include "output/output_case.h"
#include "solve/time/stepper.h"

typedef struct ProbeTable ProbeTable;

/* Observers may add to the problem, so the table is made before the dofs are numbered, and is
 * attached afterwards. Free parameters stay symbols in formulas, and are fixed by points, regions
 * and thresholds. */
ProbeTable *probe_table_new(const Physics *physics, const OutputCase *output);
void probe_table_attach(ProbeTable *table, System *system);
/* Makes every observer forget its past, for another run. It allocates nothing. */
void probe_table_reset(ProbeTable *table);

/* The names of the columns, and all that is known about them. */
TextList probe_table_columns(const ProbeTable *table);
ColumnList probe_table_descriptions(const ProbeTable *table);

/* A field that does not exist at a probe is NaN. */
void probe_table_evaluate(ProbeTable *table, double time, State state, double *row);

/* For the observers that depend on the past. The time lies in the latest step, and never falls. */
void probe_table_follow(ProbeTable *table, Stepper *stepper, double time);
bool probe_table_ends_the_run(const ProbeTable *table);
void probe_table_save(ProbeTable *table, const char *folder);
void probe_table_serialise(ProbeTable *table, Archive *archive);

#endif
