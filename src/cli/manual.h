#ifndef CLI_MANUAL_H
#define CLI_MANUAL_H

/* Prints the page monocor(1) in roff, from the tables of commands and options. */
void manual_print(void);

#endif
