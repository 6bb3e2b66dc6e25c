/* The frame of report.html, which is the same for every command: the figures at its head, the
 * listing of the case, and what it was made with. */
#ifndef REPORT_REPORT_H
#define REPORT_REPORT_H

#include "report/html/page.h"
#include "results/summary.h"

#define REPORT_NAME "report.html"

typedef struct {
    const Folder *folder;
    const Summary *summary;
    bool interrupted;
    void (*fill)(Page *page, void *context); /* adds the command's own sections */
    void *context;
} Report;

/* Writes the report and the last summary of work that ended with that status and message. A failure
 * to write counts unless there was an earlier one. Returns the message of either, or NULL. */
const char *report_conclude(Scope *scope, Report report, mc_status *status, const char *failure);

/* The last rows of a CSV file among the results, if it exists. */
void report_table(Html *html, const Folder *folder, const char *name);
const char *duration_text(Scope *scope, double seconds);
const char *report_versions(Scope *scope);

#endif
