#include "cli/arguments.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { NAME_SIZE = 64, NEAR = 2 };

__attribute__((format(printf, 1, 2))) static bool refuse(const char *format, ...)
{
    va_list values;
    va_start(values, format);
    fputs("monocor: ", stderr);
    vfprintf(stderr, format, values);
    fputc('\n', stderr);
    va_end(values);
    return false;
}

/* How many letters differ once the common start and end are set aside. A word that was cut short,
 * or has lost its first word, counts as near. */
static size_t distance(const char *typed, const char *name)
{
    size_t a = strlen(typed), b = strlen(name), same = 0;
    bool is_part = a > NEAR && strcasestr(name, typed);
    while (same < a && same < b && strncasecmp(typed + same, name + same, 1) == 0)
        same++;
    while (a > same && b > same && typed[a - 1] == name[b - 1]) {
        a--;
        b--;
    }
    size_t differing = (a > b ? a : b) - same;
    return is_part && differing > 1 ? 1 : differing;
}

typedef struct {
    const char *name; /* NULL while none is near */
    size_t distance;
} Nearest;

static void consider(Nearest *nearest, const char *name, size_t its_distance)
{
    if (its_distance <= NEAR && (!nearest->name || its_distance < nearest->distance))
        *nearest = (Nearest){name, its_distance};
}

static bool refuse_unknown(const char *kind, const char *typed, Nearest nearest)
{
    if (nearest.name)
        return refuse("unknown %s '%s'; did you mean '%s'?", kind, typed, nearest.name);
    return refuse("unknown %s '%s'; see 'monocor --help'", kind, typed);
}

/* -1 after printing that there is none. */
static int find_option(const char *word)
{
    char typed[NAME_SIZE];
    snprintf(typed, sizeof typed, "%.*s", (int)strcspn(word, "="), word);
    if (strcmp(typed, "-h") == 0)
        return OPTION_HELP;
    Nearest nearest = {0};
    for (int id = 0; id < OPTION_COUNT; id++) {
        if (strcmp(typed, options[id].name) == 0)
            return id;
        const char *bare = typed + strspn(typed, "-"), *name = options[id].name + strlen("--");
        bool same_start = *bare && strncmp(bare, name, strnlen(bare, strlen(name))) == 0;
        consider(&nearest, options[id].name, same_start ? 1 : distance(bare, name));
    }
    refuse_unknown("option", typed, nearest);
    return -1;
}

static int count_of(const char *const *list)
{
    int count = 0;
    while (list[count])
        count++;
    return count;
}

static bool is_count(const char *text)
{
    enum { MAX_DIGITS = 9 };
    size_t digits = strspn(text, "0123456789");
    return !text[digits] && digits <= MAX_DIGITS && strspn(text, "0") < digits;
}

/* Reads "--name", "--name=VALUE" or "--name VALUE". Returns the words it took, or 0. */
static int read_option(Arguments *arguments, const char *word, const char *next)
{
    int id = find_option(word);
    if (id < 0)
        return 0;
    const Option *option = &options[id];
    const char *equals = strchr(word, '='), *value = equals ? equals + 1 : "";
    bool takes_next = option->value && !equals && next && strncmp(next, "--", 2) != 0;
    if (takes_next)
        value = next;
    if (!option->value && equals)
        return refuse("%s takes no value; write it alone", option->name);
    if (option->value && !*value)
        return refuse("%s needs a value; write %s %s", option->name, option->name, option->value);
    if (option->counts && !is_count(value))
        return refuse("%s cannot be '%s'; give a small whole number, such as 4", option->name,
                      value);
    if (id == OPTION_SET)
        arguments->settings[count_of(arguments->settings)] = value;
    else if (option->value && arguments->values[id])
        return refuse("%s is given twice; keep one", option->name);
    arguments->values[id] = value;
    return takes_next ? 2 : 1;
}

/* Options may stand anywhere before a "--". The command's name is left among the operands. */
static bool sort_words(Arguments *arguments, int count, char *const *words)
{
    const char **operand = arguments->operands;
    bool options_ended = false;
    for (int i = 0, taken; i < count; i += taken) {
        taken = 1;
        if (options_ended || words[i][0] != '-' || !words[i][1])
            *operand++ = words[i];
        else if (strcmp(words[i], "--") == 0)
            options_ended = true;
        else
            taken = read_option(arguments, words[i], i + 1 < count ? words[i + 1] : NULL);
        if (!taken)
            return false;
    }
    return true;
}

static void drop_operands(Arguments *arguments, int count)
{
    const char **rest = arguments->operands + count;
    memmove(arguments->operands, rest, ((size_t)count_of(rest) + 1) * sizeof *rest);
}

/* Whether the word starts commands of two words, as "mesh" does. */
static bool is_group(const char *word)
{
    size_t length = strlen(word);
    for (const Command *command = commands; command->name; command++)
        if (strncmp(command->name, word, length) == 0 && command->name[length] == ' ')
            return true;
    return false;
}

static bool read_command(Arguments *arguments)
{
    const char *first = arguments->operands[0], *second = arguments->operands[1];
    if (is_group(first) && !second)
        return arguments->values[OPTION_HELP] ||
               refuse("'%s' needs a second word; see 'monocor --help'", first);
    char both[NAME_SIZE];
    snprintf(both, sizeof both, "%s %s", first, second ? second : "");
    Nearest nearest = {0};
    for (const Command *command = commands; command->name; command++) {
        bool has_two = strchr(command->name, ' ');
        if (second || !has_two) {
            const char *typed = has_two ? both : first;
            if (strcmp(typed, command->name) == 0) {
                arguments->command = command;
                drop_operands(arguments, has_two ? 2 : 1);
                return true;
            }
            consider(&nearest, command->name, distance(typed, command->name));
        }
        if (!is_group(first))
            consider(&nearest, command->name, distance(first, command->name));
    }
    if (strcasestr(first, ".yaml") || strcasestr(first, ".yml"))
        return refuse("a case needs a command; did you mean 'monocor run %s'?", first);
    return refuse_unknown("command", is_group(first) ? both : first, nearest);
}

static bool suit_command(const Arguments *arguments)
{
    const Command *command = arguments->command;
    for (int id = 0; id < OPTION_COUNT; id++)
        if (arguments->values[id] && !command->takes[id])
            return refuse("'%s' has no option %s; see 'monocor %s --help'", command->name,
                          options[id].name, command->name);
    OptionId first = command->one_of[0], second = command->one_of[1];
    if (first != second && !arguments->values[first] == !arguments->values[second])
        return refuse("'%s' needs either %s %s or %s %s; give one of them", command->name,
                      options[first].name, options[first].value, options[second].name,
                      options[second].value);
    int count = count_of(arguments->operands);
    if (count < command->min_operands)
        return refuse("too few arguments; write 'monocor %s %s'", command->name, command->operands);
    if (count <= command->max_operands)
        return true;
    const char *extra = arguments->operands[command->max_operands];
    if (command->takes[OPTION_SET] && strchr(extra, '='))
        return refuse("unexpected argument '%s'; put --set before each setting", extra);
    return refuse("unexpected argument '%s'; write 'monocor %s%s%s'", extra, command->name,
                  *command->operands ? " " : "", command->operands);
}

bool arguments_read(Arguments *arguments, int count, char *const *words)
{
    *arguments = (Arguments){.operands = calloc((size_t)count + 1, sizeof(char *)),
                             .settings = calloc((size_t)count + 1, sizeof(char *))};
    if (!arguments->operands || !arguments->settings)
        return refuse("out of memory");
    if (!sort_words(arguments, count, words))
        return false;
    if (arguments->operands[0] && strcmp(arguments->operands[0], "help") == 0) {
        arguments->values[OPTION_HELP] = "";
        drop_operands(arguments, 1);
    }
    if (arguments->operands[0] && !read_command(arguments))
        return false;
    if (arguments->values[OPTION_HELP] || arguments->values[OPTION_VERSION])
        return true;
    return arguments->command ? suit_command(arguments)
                              : refuse("a command is needed; see 'monocor --help'");
}

void arguments_free(Arguments *arguments)
{
    free(arguments->operands);
    free(arguments->settings);
}
