/* The command line, sorted into a command, its operands and its options. */
#ifndef CLI_ARGUMENTS_H
#define CLI_ARGUMENTS_H

#include "cli/commands.h"

/* False after printing what is wrong. With --help or --version there may be no command. */
bool arguments_read(Arguments *arguments, int count, char *const *words);
void arguments_free(Arguments *arguments);

#endif
