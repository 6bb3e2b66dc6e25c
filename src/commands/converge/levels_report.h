/* The tables and the plot of a convergence study. */
#ifndef COMMANDS_CONVERGE_LEVELS_REPORT_H
#define COMMANDS_CONVERGE_LEVELS_REPORT_H

#include "commands/converge/levels.h"
#include "report/html/page.h"

/* convergence.csv, .md, .tex and .svg, and richardson.csv. */
void levels_write(Scope *scope, const Levels *levels, const char *folder);
/* The plot and the tables. */
const char *levels_html(Scope *scope, const Levels *levels);
/* The tables as text, and the remarks as warnings. */
void levels_tell(Scope *scope, const Levels *levels);

#endif
