/* What `threshold` looks for, as numbers, and what it has found so far. */
#ifndef COMMANDS_THRESHOLD_SEARCH_H
#define COMMANDS_THRESHOLD_SEARCH_H

#include "commands/threshold/threshold_case.h"
#include "commands/threshold/trials.h"
#include "report/report.h"

typedef struct {
    RunSet *runs;
    Folder *folder;
    Trials trials;
    int scanned;                /* these come first among the varied parameters */
    RealList axes[MAX_SCANNED]; /* their values */
    const Input *between;       /* NULL if nothing is bisected */
    double failing, succeeding, precision;
    RealList results; /* a threshold, or 1 or 0, for each point so far; the first axis is slowest */
} Search;

/* Fills in all but the runs, the folder and the results. */
void search_plan(Search *search, const ThresholdCase *source);

/* The points of the scan's grid; 1 if nothing is scanned. */
int search_point_count(const Search *search);
void search_point(const Search *search, int point, double *values);

/* scan.svg, from the results so far. */
void search_write_plot(const Search *search);
/* The sections of report.html. The context is the search. */
void search_fill_report(Page *page, void *context);

#endif
