/* The leaves of a case's typed structures.
 *
 * Any number in a case may be a formula in its parameters, and has no value before there are names
 * to evaluate it among (case/evaluate.h). So a reader keeps each value as it was written, with its
 * unit, and with its place for messages. A key that the case leaves out is NULL. */
#ifndef CASE_INPUT_H
#define CASE_INPUT_H

#include "io/yaml/node.h"

/* A quantity, a formula, a name, or a list of them. An Input that stands for a whole section or
 * entry serves only for its key and its places. */
typedef YamlNode Input;
typedef LIST(const Input *) InputList;

typedef enum { ANY_SIGN, AT_LEAST_ZERO, ABOVE_ZERO } Sign;

/* Among entries to which the user has given names: the one of that name, or NULL. */
const Input *input_named(InputList entries, const char *name);

/* A copy that holds a plain number, for a case that is made in memory. */
const Input *input_with_number(Scope *scope, const Input *input, double number);

/* "'KEY'", or "this" for an item of a list. */
const char *input_title(Scope *scope, const Input *input);

/* Rejects a section or an entry that proves to need a key which it lacks. */
_Noreturn void input_reject_missing(Scope *scope, const Input *section, const char *key);

#endif
