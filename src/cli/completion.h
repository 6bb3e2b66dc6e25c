#ifndef CLI_COMPLETION_H
#define CLI_COMPLETION_H

/* Prints a script with which Bash completes the commands and their options. */
void completion_print(void);

#endif
