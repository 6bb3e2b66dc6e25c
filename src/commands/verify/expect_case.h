/* The `expect` section of a case. */
#ifndef COMMANDS_VERIFY_EXPECT_CASE_H
#define COMMANDS_VERIFY_EXPECT_CASE_H

#include "simulation/case.h"

/* How a check makes one number from the rows. TAKE_ONE takes the value at one moment. */
typedef enum { TAKE_MAX, TAKE_MIN, TAKE_INTEGRAL, TAKE_MEAN, TAKE_COUNT, TAKE_ONE } Take;
extern const char *const take_words[];

/* One value, and what it must be. A check that is written with lists becomes several of these. */
typedef struct {
    const Input *value;
    Take take;
    const Input *at, *when, *from, *until;
    const Input *reference, *within, *at_least, *at_most;
    bool relative;      /* `within` is a percentage of the reference, and has lost its % sign */
    const char *source; /* of the expected value; NULL if the check only keeps its value */
    int kept;           /* its number among the kept values, or -1 */
} CheckCase;

/* One run or convergence study, and its checks. */
typedef struct {
    const char *name;    /* may be NULL */
    const Input *set;    /* may be NULL */
    InputList changes;   /* its entries; each key is a path in the case */
    const Input *levels; /* NULL unless it is a study */
    bool in_time;        /* the study refines the step, and not the mesh */
    LIST(CheckCase) checks;
    int verdicts; /* the number that the checks give */
} ExpectEntry;

typedef struct {
    LIST(ExpectEntry) entries;
    InputList kept; /* the names under which checks keep their values for later ones */
} ExpectCase;

extern const Key expect_keys[];

static inline bool check_gives_verdict(const CheckCase *check)
{
    return check->reference || check->at_least || check->at_most;
}

/* Rejects what is wrong whatever the columns of the results, and a case that expects nothing. */
ExpectCase expect_read(Scope *scope, const YamlNode *root);

/* The case that an entry solves: the document, which it alters, with the entry's changes. */
const Case *expect_entry_case(Scope *scope, YamlNode *document, const ExpectEntry *entry);

#endif
