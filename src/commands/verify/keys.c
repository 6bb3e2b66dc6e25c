/* The keys of the `expect` section. */
#include "commands/verify/expect_case.h"

#define CHECK "expect.#.checks.#"

const Key expect_keys[] = {
    {"expect", HOLDS_LIST, NULL, "what verify checks", NULL},
    {"expect.#", HOLDS_MAP, NULL, "one run or study, and its checks", NULL},
    {"expect.#.name", HOLDS_TEXT, NULL, "a heading for its verdicts", NULL},
    {"expect.#.set", HOLDS_MAP, NULL, "changes to the case, as by --set", NULL},
    {"expect.#.set.*", HOLDS_ANYTHING, NULL, "the value at that path; null removes it", NULL},
    {"expect.#.converge", HOLDS_MAP, NULL, "check convergence.csv, and not probes.csv", NULL},
    {"expect.#.converge.space", HOLDS_TEXT, "", "the number of meshes", NULL},
    {"expect.#.converge.time", HOLDS_TEXT, "", "the number of steps' lengths", NULL},
    {"expect.#.source", HOLDS_TEXT, NULL, "where the expected values come from", NULL},
    {"expect.#.checks", HOLDS_LIST, NULL, "values, and what they must be", NULL},
    {CHECK, HOLDS_MAP, NULL, "a value, and what it must be", NULL},
    {CHECK ".value", HOLDS_FORMULAS, NULL, "a formula in the columns, or a list of them", NULL},
    {CHECK ".at", HOLDS_FORMULAS, "ms", "a time or level, or a list; default the last", NULL},
    {CHECK ".when", HOLDS_TEXT, NULL, "at the first time that this test turns true", NULL},
    {CHECK ".take", HOLDS_TEXT, NULL, "over the rows", "max min integral mean count"},
    {CHECK ".from", HOLDS_TEXT, "ms", "for when and take; default the first row", NULL},
    {CHECK ".until", HOLDS_TEXT, "ms", "for when and take; default the last row", NULL},
    {CHECK ".reference", HOLDS_FORMULAS, NULL, "the expected value, or a list", NULL},
    {CHECK ".within", HOLDS_TEXT, NULL, "of the reference: absolute, or such as 2%", NULL},
    {CHECK ".at_least", HOLDS_FORMULAS, NULL, "a lower bound, or a list", NULL},
    {CHECK ".at_most", HOLDS_FORMULAS, NULL, "an upper bound, or a list", NULL},
    {CHECK ".keep", HOLDS_TEXT, NULL, "a name for the value in later checks", NULL},
    {CHECK ".source", HOLDS_TEXT, NULL, "default the entry's", NULL},
    {0}};
