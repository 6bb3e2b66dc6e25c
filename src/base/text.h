/* Strings that belong to a scope. */
#ifndef BASE_TEXT_H
#define BASE_TEXT_H

#include "base/scope.h"

bool text_equal(const char *a, const char *b);
/* Equal but for letter case. */
bool text_alike(const char *a, const char *b);
/* The position of the name that equals the word, or else of the one that is alike; -1 if there is
 * none. Rejects a word that fits several equally well. */
int text_pick(Scope *scope, const char *word, TextList names, Place place);
/* The number that is the whole text, read alike in every locale, or NaN. */
double text_number(Scope *scope, const char *text);
/* A text from which text_number gives back exactly this number. */
char *text_of_number(Scope *scope, double number);
bool text_among(const char *word, const char *const *words, int count);
char *text_format(Scope *scope, const char *format, ...) PRINTF_LIKE(2);
/* "FILE:LINE:COLUMN", as far as they are known. */
char *place_text(Scope *scope, Place place);
/* "a, b, c" */
char *text_join(Scope *scope, TextList words, const char *separator);
/* The end of a message about an unknown word: "did you mean 'x'?" if one of the choices is near
 * it, and otherwise "use one of: x, y, z". */
char *text_advice(Scope *scope, const char *word, TextList choices);

/* Returns the bytes in the first character, or 0 if they are not UTF-8. */
int utf8_decode(const char *bytes, unsigned *point);
/* The number of characters. */
int utf8_count(const char *text);
/* Whether it is a no-break space, a thin space or the like. */
bool is_typeset_space(unsigned point);

#endif
