/* The `checks` of an `expect` entry, judged against a table of results. */
#ifndef COMMANDS_VERIFY_CHECKS_H
#define COMMANDS_VERIFY_CHECKS_H

#include "io/yaml/document.h"

/* A value that one check keeps for later ones. It is NaN until it has been measured. */
typedef struct {
    const char *name;
    double value;
    Place place;
} Kept;

typedef struct {
    bool holds;
    const char *quantity;
    double value; /* NaN if there is none */
    const char *expected, *source;
} Verdict;

/* What the entries of one case share. */
typedef struct {
    Scope *scope;
    LIST(Kept) kept;
    LIST(Verdict) verdicts;
    int passed, failed;
} Ledger;

typedef struct Checks Checks;

/* Rejects what is wrong with the entry's checks, whatever the columns. Enters the names that they
 * keep, and returns the number of verdicts that they will give. */
int checks_declare(Ledger *ledger, const YamlNode *entry);

/* Reads the formulas. The first column, time or level, rises from row to row. */
Checks *checks_read(Scope *scope, Ledger *ledger, const YamlNode *root, const YamlNode *entry,
                    TextList columns);

/* Tells each verdict to the ledger's scope, and counts it. An empty cell is NaN. */
void checks_judge(Checks *checks, RealList rows);

#endif
