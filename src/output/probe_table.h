/* The columns of probes.csv: the time, the fields at each probe, and the totals. */
#ifndef OUTPUT_PROBE_TABLE_H
#define OUTPUT_PROBE_TABLE_H

#include "case/setup.h"
#include "fem/evaluate/sampler.h"
#include "fem/operator/system.h"
#include "solve/time/stepper.h"

typedef struct Columns Columns;

/* Reads the case's probes and totals. They may add to the problem, so this comes before its
 * layout, and columns_attach after. */
Columns *columns_read(const Setup *setup);
void columns_attach(Columns *columns, System *system);

TextList columns_names(const Columns *columns);
/* A field that does not exist at a probe is NaN. */
void columns_evaluate(Columns *columns, double time, State state, double *row);

/* For the totals that depend on the past. The time lies in the latest step, and never falls. */
void columns_follow(Columns *columns, Stepper *stepper, double time);
bool columns_end_the_run(const Columns *columns);
void columns_save(Columns *columns, const char *folder);
void columns_remember(Columns *columns, Memory *memory);

/* Each probe in every cell that has it. A sample's tag is the number of its probe. */
typedef LIST(LocationList) ProbeList;
ProbeList probes_read(const Setup *setup);
Sampler *probes_sampler(Scope *scope, const Layout *layout, ProbeList probes, ExprList formulas);

#endif
