/* Plots of the columns of a table against its first, whose size does not grow with the rows. */
#ifndef REPORT_TRACES_H
#define REPORT_TRACES_H

#include "io/table/table.h"
#include "report/html/page.h"

/* The least and the greatest value in each of some 400 equal spans of the first column, in their
 * order, so that no spike is lost. Empty cells leave gaps. */
Curve thinned_column(Scope *scope, const Numbers *table, int column);

/* The rows of a column's last two cycles, if it has too many for a plot to show; or else none. */
Numbers last_cycles(const Numbers *table, int column);

typedef struct {
    const char *name, *unit; /* the unit is empty if it is not known */
    bool leading;            /* it is shown before the others */
    bool probed;             /* so a solid's pressure stays apart from a cavity's */
    Curve curve;
} Trace;
typedef LIST(Trace) TraceList;

/* The traces of one solve have no label. Those whose names end alike, after a dot, share a plot.
 * Those of several solves have labels, and share a plot if they have one name. Traces of a single
 * point make a table. */
void traces_emit(Html *html, TraceList traces);
/* NAME.pressure against NAME.volume, wherever the table has both. */
void loops_emit(Html *html, const Numbers *table);

#endif
