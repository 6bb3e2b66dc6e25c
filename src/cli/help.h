#ifndef CLI_HELP_H
#define CLI_HELP_H

#include "cli/commands.h"

#define HELP_SUMMARY "monocor solves cardiac electromechanics as one fully implicit system."
#define HELP_STATUSES "0 done, 1 an expectation failed, 2 bad input, 3 a solve or write failed."

typedef struct {
    char text[256];
} HelpLine;

/* Such as "check CASE [--jacobian]". */
HelpLine help_usage(const Command *command);
/* Such as "--out DIR". */
HelpLine help_option(int id);

/* Prints the help of a command, or of the whole program if it is NULL. */
void help_print(const Command *command);

#endif
