/* The tables and the plot of a convergence study. */
#ifndef STUDY_SERIES_REPORT_H
#define STUDY_SERIES_REPORT_H

#include "report/page.h"
#include "study/series.h"

/* convergence.csv, .md, .tex and .svg, and richardson.csv. */
void series_write(Scope *scope, const Series *series, const char *folder);
/* The plot and the tables. */
const char *series_html(Scope *scope, const Series *series);
/* The tables as text, and the remarks as warnings. */
void series_tell(Scope *scope, const Series *series);

#endif
