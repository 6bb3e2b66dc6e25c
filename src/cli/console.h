/* Prints what the library says, and the progress of a run. */
#ifndef CLI_CONSOLE_H
#define CLI_CONSOLE_H

#include "monocor/monocor.h"

typedef struct {
    bool on_terminal;  /* where one line overwrites itself; a log gets a line every tenth */
    bool line_showing; /* and so must be cleared before a message */
    bool timing;       /* whether a solve has reported yet */
    double first_time, last_time; /* simulated */
    double started_at, drawn_at;  /* wall-clock seconds */
    int tenths_logged;
    int output_error; /* the errno of the first failed write to standard output */
} Console;

mc_listener console_open(Console *console);
/* False, after saying why, if some of the standard output was lost. */
bool console_close(Console *console);

#endif
