#include "cli/completion.h"

#include <stdio.h>

#include "cli/commands.h"

static void print_command(const Command *command)
{
    printf("    '%s '*) options='--help", command->name);
    for (int id = 0; id < OPTION_COUNT; id++)
        if (command->takes[id])
            printf(" %s", options[id].name);
    printf("' column=%d ;;\n", command->listed_column);
}

/* Where the function offers nothing, Bash offers the names of files. */
void completion_print(void)
{
    puts("# Bash completion for monocor, from: monocor generate completion\n"
         "_monocor() {\n"
         "    local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[*]:1:COMP_CWORD-1}\n"
         "    local options='--help --version' column=0 choices='' name");
    fputs("    for name in", stdout);
    for (const Command *command = commands; command->name; command++)
        printf(" '%s'", command->name);
    puts("; do\n"
         "        [[ $name == \"${before:+$before }\"* ]] || continue\n"
         "        name=${name#\"${before:+$before }\"}\n"
         "        choices+=\" ${name%% *}\"\n"
         "    done\n"
         "    case \"$before \" in");
    for (const Command *command = commands; command->name; command++)
        print_command(command);
    puts("    esac\n"
         "    if [[ $word == -* ]]; then\n"
         "        choices=$options\n"
         "    elif [[ $column != 0 && $COMP_CWORD == 2 ]]; then\n"
         "        choices=$(\"${1/#\\~/$HOME}\" \"$before\" 2>/dev/null | awk \"{print "
         "\\$$column}\")\n"
         "    fi\n"
         "    mapfile -t COMPREPLY < <(compgen -W \"$choices\" -- \"$word\" | sort -u)\n"
         "}\n"
         "complete -o default -F _monocor monocor");
}
