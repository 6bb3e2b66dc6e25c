/* Mathematics as it is typeset or pasted, and as it would be typed in ASCII. */
#ifndef BASE_SPELLING_H
#define BASE_SPELLING_H

#include "base/scope.h"

/* A micro sign is the prefix u only in a unit: in a formula it must not become the name u. */
typedef enum { SPELT_AS_FORMULA, SPELT_AS_UNIT } Spelt;

/* With ASCII for typeset signs, spaces and superscripts. Other characters stay. */
char *plain_spelling(Scope *scope, const char *text, Spelt as);
/* How many characters of a formula come before the one that gave this byte of its plain spelling.
 */
int typeset_column(const char *text, size_t offset);

#endif
