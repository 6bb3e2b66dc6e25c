#include "cli/help.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { NAME_WIDTH = 21 };

__attribute__((format(printf, 2, 3))) static void append(HelpLine *line, const char *format, ...)
{
    size_t used = strlen(line->text);
    va_list values;
    va_start(values, format);
    vsnprintf(line->text + used, sizeof line->text - used, format, values);
    va_end(values);
}

static HelpLine joined(const char *name, const char *rest)
{
    HelpLine line = {""};
    append(&line, "%s%s%s", name, rest && *rest ? " " : "", rest ? rest : "");
    return line;
}

HelpLine help_option(int id)
{
    return joined(options[id].name, options[id].value);
}

HelpLine help_usage(const Command *command)
{
    HelpLine line = joined(command->name, command->operands);
    int first = (int)command->one_of[0], second = (int)command->one_of[1];
    if (first != second)
        append(&line, " (%s | %s)", help_option(first).text, help_option(second).text);
    for (int id = 0; id < OPTION_COUNT; id++)
        if (command->takes[id] && (first == second || (id != first && id != second)))
            append(&line, " [%s]%s", help_option(id).text, id == OPTION_SET ? "..." : "");
    return line;
}

static void print_row(HelpLine name, const char *help)
{
    printf("  %-*s %s\n", NAME_WIDTH, name.text, help);
}

static void print_overview(void)
{
    puts(HELP_SUMMARY "\n\nusage: monocor COMMAND [ARGUMENTS] [OPTIONS]\n\nCommands:");
    for (const Command *command = commands; command->name; command++)
        print_row(joined(command->name, command->operands), command->help);
    puts("\nOptions:");
    print_row(help_option(OPTION_HELP), "prints this help, or a command's with its options");
    print_row(help_option(OPTION_VERSION), options[OPTION_VERSION].help);
    puts("\nTo begin, copy a sample: 'monocor init' lists them. Threads follow OMP_NUM_THREADS.\n"
         "Exit status: " HELP_STATUSES);
}

static void print_command(const Command *command)
{
    printf("usage: monocor %s", help_usage(command).text);
    printf("\n\n%c%s.\n\nOptions:\n", toupper(command->help[0]), command->help + 1);
    for (int id = 0; id < OPTION_COUNT; id++)
        if (command->takes[id] || id == OPTION_HELP)
            print_row(help_option(id), options[id].help);
    printf("\nExample:\n  monocor %s\n", command->example);
}

void help_print(const Command *command)
{
    if (command)
        print_command(command);
    else
        print_overview();
}
