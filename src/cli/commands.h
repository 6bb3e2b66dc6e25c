/* The commands and options, as tables from which both the parser and the help are driven. */
#ifndef CLI_COMMANDS_H
#define CLI_COMMANDS_H

#include "monocor/monocor.h"

typedef enum {
    OPTION_SPACE,
    OPTION_TIME,
    OPTION_OUT,
    OPTION_SET,
    OPTION_RESUME,
    OPTION_OVERWRITE,
    OPTION_JACOBIAN,
    OPTION_JSON,
    OPTION_HELP,
    OPTION_VERSION,
    OPTION_COUNT
} OptionId;

typedef struct {
    const char *name;
    const char *value; /* what the help calls it; NULL for a switch */
    const char *help;
    bool counts; /* its value is a whole number from 1 up */
} Option;

typedef struct Command Command;

typedef struct {
    const Command *command;
    const char **operands;            /* ends with NULL */
    const char **settings;            /* the value of each --set; ends with NULL */
    const char *values[OPTION_COUNT]; /* NULL if the option is absent, "" for a switch */
} Arguments;

struct Command {
    const char *name;     /* one word or two */
    const char *operands; /* as the help shows them */
    const char *help;
    const char *example;
    int min_operands, max_operands;
    int listed_column;        /* if not 0: with no operand, it lists the first's choices there */
    OptionId one_of[2];       /* if they differ, exactly one of them is needed */
    bool takes[OPTION_COUNT]; /* apart from --help and --version */
    bool solves;              /* and so can stop between steps when it is interrupted */
    /* Exactly one of these three is set. For on_case, the first operand is opened as a case. */
    mc_status (*on_case)(mc_case *opened, const Arguments *arguments);
    mc_status (*perform)(const Arguments *arguments, const mc_listener *listener);
    void (*print)(void);
};

extern const Option options[OPTION_COUNT];
/* The last has a NULL name. */
extern const Command commands[];

mc_status command_perform(const Arguments *arguments, const mc_listener *listener);

#endif
