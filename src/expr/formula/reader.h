/* What the parts of the formula reader share: tokens.c, parser.c, functions.c and names.c. */
#ifndef EXPR_FORMULA_READER_H
#define EXPR_FORMULA_READER_H

#include "expr/formula/formula.h"

typedef enum { TOKEN_END, TOKEN_NUMBER, TOKEN_WORD, TOKEN_MARK } TokenKind;

typedef struct {
    TokenKind kind;
    const char *start, *end; /* in the formula */
    const char *text;        /* the token alone */
    double number;
} Token;

typedef struct Binding Binding;

/* A part of a formula that is infinite. That is no error if the whole is finite, as 1 / (1 + K / 0)
 * is, so the complaint waits until the whole is known. */
typedef struct {
    const char *complaint; /* NULL if there is no such part */
    Place place;
} InfinitePart;

typedef struct Reader {
    Scope *scope; /* ends with the reading */
    Graph *graph;
    Names *names;
    const char *written, *text; /* the latter in its plain spelling */
    Place place;
    Token token;     /* the next one */
    int depth;       /* of nesting, that of the outer readers included */
    int made_before; /* the size of the graph when the outermost reading began */
    bool untaken;    /* in a branch that is never taken, where constants need not be finite */
    InfinitePart *infinite; /* the first in the formula, or in the definitions that it uses */

    /* While a definition is read: which one, and the formula that uses it, and where. */
    const Binding *binding;
    const struct Reader *outer;
    const char *use;
} Reader;

typedef struct {
    Value value;
    const char *start;
} Argument;
typedef LIST(Argument) ArgumentList;

/* Rejects the formula, pointing at one of its characters. */
_Noreturn void reader_reject(const Reader *reader, const char *at, const char *format, ...)
    PRINTF_LIKE(3);

/* Keeps the complaint, unless an earlier part was infinite too. */
void reader_note_infinite(const Reader *reader, const char *at, const char *complaint);

/* The length of the word that the text starts with, or 0. */
size_t word_length(const char *text);
bool word_is_keyword(const char *word);
/* The first token at or after `from`. */
Token token_scan(const Reader *reader, const char *from);

/* Reads a definition's text for the formula that uses it at `use`. */
Value definition_read(const Reader *outer, const char *use, const Binding *binding, Names *names,
                      const char *text, Place place, InfinitePart *infinite);

Value name_value(const Reader *reader, Token name);

bool function_exists(const char *name);
/* Rejects the name unless it is a function's. */
void function_require(const Reader *reader, Token name);
Value function_call(const Reader *reader, Token name, ArgumentList arguments);

#endif
