#include <stdio.h>

#include "cli/arguments.h"
#include "cli/console.h"
#include "cli/help.h"
#include "cli/interrupt.h"

static mc_status obey(const Arguments *arguments, const mc_listener *listener)
{
    if (arguments->values[OPTION_HELP]) {
        help_print(arguments->command);
        return MC_DONE;
    }
    if (arguments->values[OPTION_VERSION]) {
        puts("monocor " MC_VERSION);
        return MC_DONE;
    }
    if (!arguments->command->solves)
        return command_perform(arguments, listener);
    mc_status status = mc_join_ranks(listener);
    interrupt_watch();
    if (status == MC_DONE)
        status = command_perform(arguments, listener);
    interrupt_ignore();
    return status;
}

int main(int count, char **words)
{
    Console console;
    mc_listener listener = console_open(&console);
    Arguments arguments;
    bool understood = arguments_read(&arguments, count - 1, words + 1);
    mc_status status = understood ? obey(&arguments, &listener) : MC_BAD_INPUT;
    arguments_free(&arguments);
    return (int)(console_close(&console) ? status : MC_FAILED);
}
