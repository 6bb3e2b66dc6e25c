/* Line plots as SVG. */
#ifndef IO_PLOT_PLOT_H
#define IO_PLOT_PLOT_H

#include "base/scope.h"

/* A point that is not finite, or is not positive on a logarithmic axis, leaves a gap. */
typedef struct {
    const char *label;
    RealList x, y;
    int family;  /* curves of one family share a colour and a marker */
    bool dashed; /* and with hollow markers */
    bool marked;
} Curve;

typedef struct {
    const char *label;
    bool logarithmic;
    bool counts; /* so it starts at 0, and its ticks are whole numbers */
} PlotAxis;

typedef struct {
    const char *title; /* for screen readers and tooltips: a figure's caption stands outside it */
    PlotAxis x, y;
    LIST(Curve) curves;
    RealList slopes; /* positive; drawn as triangles under the curves of a log-log plot */
    bool compact;    /* for a grid of many: lower, with the legend below and no label on y */
} Plot;

/* An <svg> element, which serves as a file or within a page. Its `data-scales` has, for each axis,
 * the pixels and the coordinates of the frame's ends, and whether those are logarithms. */
const char *plot_svg(Scope *scope, const Plot *plot);
/* One such element with several plots, each above the next. */
const char *plot_stack_svg(Scope *scope, const char *title, const Plot *plots, int count);

#endif
