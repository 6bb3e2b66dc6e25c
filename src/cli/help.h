#ifndef CLI_HELP_H
#define CLI_HELP_H

#include "cli/commands.h"

/* Prints the help of a command, or of the whole program if it is NULL. */
void help_print(const Command *command);

#endif
