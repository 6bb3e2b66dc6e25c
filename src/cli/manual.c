#include "cli/manual.h"

#include <ctype.h>
#include <stdio.h>

#include "cli/help.h"

static const char *const ENVIRONMENT[][2] = {
    {"OMP_NUM_THREADS", "the most threads to use"},
    {"MONOCOR_CC", "the C compiler for native kernels (default: cc); without one, formulas are "
                   "interpreted"},
    {"MONOCOR_CACHE", "the folder that keeps those kernels (default: ~/.cache/monocor)"},
};

/* Roff would set these signs in other shapes, which a shell does not take. */
static void print_line(const char *before, const char *text)
{
    fputs(before, stdout);
    for (; *text; text++)
        if (*text == '-')
            fputs("\\-", stdout);
        else if (*text == '\'')
            fputs("\\(aq", stdout);
        else if (*text == '~')
            fputs("\\(ti", stdout);
        else
            putchar(*text);
    putchar('\n');
}

static void print_entry(const char *name, const char *help)
{
    print_line(".TP\n.B ", name);
    putchar(toupper(*help));
    print_line("", help + 1);
}

void manual_print(void)
{
    puts(".TH MONOCOR 1 \"\" \"monocor " MC_VERSION "\"\n"
         ".nh\n.ad l\n"
         ".SH NAME\nmonocor \\- monolithic, fully implicit cardiac electromechanics\n"
         ".SH SYNOPSIS\n.B monocor\n.I COMMAND\n.RI [ ARGUMENTS ]\n.RI [ OPTIONS ]\n"
         ".SH DESCRIPTION\n" HELP_SUMMARY "\nA problem is described by a YAML file, its case.\n"
         ".B monocor init\nlists samples to start from.\n"
         ".SH COMMANDS");
    for (const Command *command = commands; command->name; command++) {
        print_entry(help_usage(command).text, command->help);
        print_line(".br\nExample: monocor ", command->example);
    }
    puts(".SH OPTIONS");
    for (int id = 0; id < OPTION_COUNT; id++)
        print_entry(help_option(id).text, options[id].help);
    puts(".SH ENVIRONMENT");
    for (size_t i = 0; i < sizeof ENVIRONMENT / sizeof *ENVIRONMENT; i++)
        print_entry(ENVIRONMENT[i][0], ENVIRONMENT[i][1]);
    puts(".SH EXIT STATUS\n" HELP_STATUSES "\n"
         ".SH SEE ALSO\nThe manual, with its tutorials and every key of a case, starts at\n"
         ".I share/doc/monocor/README.md\nunder the prefix of this installation.");
}
