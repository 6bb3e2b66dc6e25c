/* The checks of an `expect` entry, judged against a table of results. */
#ifndef COMMANDS_VERIFY_CHECKS_H
#define COMMANDS_VERIFY_CHECKS_H

#include "commands/verify/expect_case.h"
#include "io/table/table.h"

typedef struct {
    bool holds;
    const char *quantity;
    double value; /* NaN if there is none */
    const char *expected, *source;
} Verdict;

/* What the entries of one case have found so far. */
typedef struct {
    Scope *scope;
    InputList kept_names;
    double *kept_values; /* NaN until they are measured */
    LIST(Verdict) verdicts;
    int passed, failed;
} Findings;

void findings_expect(Findings *findings, const ExpectCase *expect);

typedef struct Checks Checks;

/* Makes the formulas into expressions, and rejects those that are wrong. The first column, which is
 * the time or the level, rises from row to row. */
Checks *checks_new(Scope *scope, Findings *findings, const CommonCase *common,
                   const ExpectEntry *entry, TextList columns);

/* Adds each verdict to the findings, and tells it to their scope. An empty cell is NaN. */
void checks_judge(Checks *checks, RealList rows);

/* Whether a formula of the entry's checks has the name. */
bool checks_use(Scope *scope, const ExpectEntry *entry, const char *name);

#endif
