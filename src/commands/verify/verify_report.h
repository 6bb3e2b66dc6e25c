/* The report of `verify`. It is the only file of its folder, and replaces an earlier one. */
#ifndef COMMANDS_VERIFY_VERIFY_REPORT_H
#define COMMANDS_VERIFY_VERIFY_REPORT_H

#include "commands/verify/checks.h"
#include "io/table/table.h"
#include "simulation/simulation.h"

typedef struct VerifyReport VerifyReport;

/* Makes the folder, and rejects one with other results. */
VerifyReport *verify_report_new(Scope *scope, const char *folder);

/* These add to the case in hand, and do nothing if the report is NULL. */
void verify_report_text(VerifyReport *report, const char *kind, const char *text);
/* The verdicts from the first on, and plots of the columns that the entry's checks name. */
void verify_report_run(VerifyReport *report, const Findings *findings, int first,
                       const ExpectEntry *entry, const Simulation *simulation);
void verify_report_study(VerifyReport *report, const Findings *findings, int first,
                         const ExpectEntry *entry, Numbers table);
/* The root is NULL if the case could not be read. */
void verify_report_end_case(VerifyReport *report, const char *path, const YamlNode *root,
                            const Findings *findings);

void verify_report_write(VerifyReport *report, bool interrupted);

#endif
