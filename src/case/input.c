#include "case/input.h"

#include "base/text.h"

const Input *input_named(InputList entries, const char *name)
{
    EACH (entry, entries)
        if (text_equal((*entry)->key, name))
            return *entry;
    return NULL;
}

const Input *input_with_number(Scope *scope, const Input *input, double number)
{
    Input *copy = scope_copy(scope, input, 1, sizeof *input);
    copy->text = text_of_number(scope, number);
    return copy;
}

const char *input_title(Scope *scope, const Input *input)
{
    return input->key ? text_format(scope, "'%s'", input->key) : "this";
}

void input_reject_missing(Scope *scope, const Input *section, const char *key)
{
    if (section->key)
        reject(scope, section->key_place, "'%s' lacks the key '%s'; add it", section->key, key);
    reject(scope, section->place, "the key '%s' is missing; add it", key);
}
