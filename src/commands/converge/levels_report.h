/* The tables and the plot of a convergence study. */
#ifndef COMMANDS_CONVERGE_LEVELS_REPORT_H
#define COMMANDS_CONVERGE_LEVELS_REPORT_H

#include "commands/converge/level_series.h"
#include "report/html/page.h"

/* convergence.csv, .md, .tex and .svg, and richardson.csv. */
void series_write(Scope *scope, const LevelSeries *series, const char *folder);
/* The plot and the tables. */
const char *series_html(Scope *scope, const LevelSeries *series);
/* The tables as text, and the remarks as warnings. */
void series_tell(Scope *scope, const LevelSeries *series);

#endif
