#include "cli/help.h"

#include <ctype.h>
#include <stdio.h>

enum { HELP_COLUMN = 23 };

static void print_row(const char *name, const char *operands, const char *help)
{
    int width = printf("  %s %s", name, operands ? operands : "");
    printf("%*s%s\n", width < HELP_COLUMN ? HELP_COLUMN - width : 1, "", help);
}

static void print_option(int id)
{
    print_row(options[id].name, options[id].value, options[id].help);
}

static void print_overview(void)
{
    puts("monocor solves cardiac electromechanics as one fully implicit system.\n\n"
         "usage: monocor COMMAND [ARGUMENTS] [OPTIONS]\n\n"
         "Commands:");
    for (const Command *command = commands; command->name; command++)
        print_row(command->name, command->operands, command->help);
    puts("\nOptions:");
    print_row(options[OPTION_HELP].name, NULL, "prints this help, or a command's with its options");
    print_option(OPTION_VERSION);
    puts("\nThreads follow OMP_NUM_THREADS.\n"
         "Exit status: 0 done, 1 an expectation failed, 2 bad input, 3 the solve or a\n"
         "write failed.");
}

static void print_command(const Command *command)
{
    printf("usage: monocor %s %s", command->name, command->operands);
    const Option *first = &options[command->one_of[0]], *second = &options[command->one_of[1]];
    if (first != second)
        printf(" (%s %s | %s %s)", first->name, first->value, second->name, second->value);
    for (int id = 0; id < OPTION_COUNT; id++) {
        const Option *option = &options[id];
        if (first != second && (option == first || option == second))
            continue;
        if (command->takes[id] && option->value)
            printf(" [%s %s]%s", option->name, option->value, id == OPTION_SET ? "..." : "");
        else if (command->takes[id])
            printf(" [%s]", option->name);
    }
    printf("\n\n%c%s.\n\nOptions:\n", toupper(command->help[0]), command->help + 1);
    for (int id = 0; id < OPTION_COUNT; id++)
        if (command->takes[id] || id == OPTION_HELP)
            print_option(id);
    printf("\nExample:\n  monocor %s\n", command->example);
}

void help_print(const Command *command)
{
    if (command)
        print_command(command);
    else
        print_overview();
}
