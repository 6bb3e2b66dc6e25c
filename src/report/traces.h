/* Plots of the columns of a table against its first, whose size does not grow with the rows. */
#ifndef REPORT_TRACES_H
#define REPORT_TRACES_H

#include "io/table/table.h"
#include "output/column.h"
#include "report/html/page.h"

/* The minimum and the maximum in each of some 400 equal spans of the first column, in their
 * order, so that no spike is lost. Empty cells leave gaps. */
Curve thinned_column(Scope *scope, const Numbers *table, int column);

/* The rows of a column's last two cycles, if it has too many for a plot to show; or else none. */
Numbers last_cycles(const Numbers *table, int column);

typedef struct {
    Column column;
    Curve curve;
} Trace;
typedef LIST(Trace) TraceList;

/* The traces of one solve have no label. Those of one quantity share a plot, but a solid's
 * pressure at a probe stays apart from a cavity's. Those of several solves have labels, and share a
 * plot if they have one name. Traces of a single point make a table. */
void traces_emit(Html *html, TraceList traces);
/* The pressure against the volume, for each owner that has both among the columns of the table. */
void loops_emit(Html *html, const Numbers *table, ColumnList columns);

#endif
