/* SIGINT and SIGTERM as a request to stop after the current step. A second signal kills. */
#ifndef CLI_INTERRUPT_H
#define CLI_INTERRUPT_H

#include <stdbool.h>

void interrupt_watch(void);
/* For when the work is over: mpirun signals the other ranks as soon as one has ended badly. */
void interrupt_ignore(void);
bool interrupt_requested(void);

#endif
