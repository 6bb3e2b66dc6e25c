/* The parts of a report that show one solve. */
#ifndef REPORT_SIMULATION_REPORT_H
#define REPORT_SIMULATION_REPORT_H

#include "output/snapshots.h"
#include "report/traces.h"
#include "results/folder.h"
#include "simulation/simulation.h"

/* Its columns, thinned, and with nothing left that belongs to the simulation. The curves take the
 * label and the style of the model. */
TraceList report_traces(Scope *scope, const Simulation *simulation, Curve model);
/* The pictures of its last state, as HTML; empty if it has no mesh. */
const char *report_last_state(Scope *scope, Simulation *simulation);
/* Every section of a run, from what it wrote. The snapshots may be NULL. The description is
 * the lines that `monocor check` would print. */
void report_run(Page *page, const Folder *folder, const Simulation *simulation,
                const Snapshots *snapshots, TextList description);

#endif
