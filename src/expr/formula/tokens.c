/* Splits a formula into tokens, and points at them. Nothing here depends on the locale. */
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/spelling.h"
#include "base/text.h"
#include "expr/formula/reader.h"

enum { MESSAGE_SIZE = 2048 };

static Place place_of(const Reader *reader, const char *at)
{
    /* A built-in definition has no place of its own: blame the formula that uses it. */
    for (; !reader->place.file && reader->outer; reader = reader->outer)
        at = reader->use;
    Place place = reader->place;
    if (place.column)
        place.column += typeset_column(reader->written, (size_t)(at - reader->text));
    return place;
}

void reader_reject(const Reader *reader, const char *at, const char *format, ...)
{
    char message[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    reject(reader->scope, place_of(reader, at), "%s", message);
}

void reader_note_infinite(const Reader *reader, const char *at, const char *complaint)
{
    if (!reader->infinite->complaint)
        *reader->infinite = (InfinitePart){text_format(graph_scope(reader->graph), "%s", complaint),
                                           place_of(reader, at)};
}

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static bool is_letter(char c)
{
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
}

static bool is_in_word(char c)
{
    return is_letter(c) || is_digit(c);
}

size_t word_length(const char *text)
{
    if (!is_letter(*text))
        return 0;
    size_t length = 1;
    while (is_in_word(text[length]) || (text[length] == '.' && is_in_word(text[length + 1])))
        length++;
    return length;
}

bool word_is_keyword(const char *word)
{
    return text_equal(word, "and") || text_equal(word, "or") || text_equal(word, "not") ||
           text_equal(word, "if");
}

static size_t number_length(const char *text)
{
    static const char DIGITS[] = "0123456789";
    if (!is_digit(text[*text == '.']))
        return 0;
    size_t length = strspn(text, DIGITS);
    if (text[length] == '.')
        length += 1 + strspn(text + length + 1, DIGITS);
    if (text[length] != 'e' && text[length] != 'E')
        return length;
    size_t exponent = length + 1 + (text[length + 1] == '+' || text[length + 1] == '-');
    return is_digit(text[exponent]) ? exponent + strspn(text + exponent, DIGITS) : length;
}

static double number_value(const Reader *reader, Token token)
{
    double number = text_number(reader->scope, token.text);
    if (isinf(number))
        reader_reject(reader, token.start, "%s is too large; stay below 1e308", token.text);
    return number;
}

static size_t mark_length(const Reader *reader, const char *text)
{
    static const char *const PAIRS[] = {"**", "<=", ">=", "==", "!="};
    static const struct {
        char mark;
        const char *advice;
    } FOREIGN[] = {{'&', "write 'and'"},
                   {'|', "write 'or', or abs(x)"},
                   {'!', "write 'not'"},
                   {'%', "write mod(a, b)"},
                   {'?', "write if(test, a, b)"}};

    for (int i = 0; i < COUNT(PAIRS); i++)
        if (strncmp(text, PAIRS[i], 2) == 0)
            return 2;
    if (strchr("+-*/^<>=()[],", *text))
        return 1;
    const char *advice = "use names, numbers, brackets and + - * / ^";
    for (int i = 0; i < COUNT(FOREIGN); i++)
        if (*text == FOREIGN[i].mark)
            advice = FOREIGN[i].advice;
    if (*text > ' ' && *text <= '~')
        reader_reject(reader, text, "'%c' has no meaning in a formula; %s", *text, advice);
    unsigned point;
    if (utf8_decode(text, &point) && point >= 0x2018 && point <= 0x201f)
        reader_reject(reader, text, "a curly quote does not quote; type a straight one");
    reader_reject(reader, text, "this character is not plain ASCII; %s", advice);
}

static Token token_of(const Reader *reader, TokenKind kind, const char *start, size_t length)
{
    char *text = NEW(reader->scope, char, length + 1);
    memcpy(text, start, length);
    return (Token){.kind = kind, .start = start, .end = start + length, .text = text};
}

Token token_scan(const Reader *reader, const char *from)
{
    const char *start = from + strspn(from, " \t\r\n");
    if (!*start)
        return token_of(reader, TOKEN_END, from, 0);
    if (word_length(start))
        return token_of(reader, TOKEN_WORD, start, word_length(start));
    if (!number_length(start))
        return token_of(reader, TOKEN_MARK, start, mark_length(reader, start));
    Token token = token_of(reader, TOKEN_NUMBER, start, number_length(start));
    token.number = number_value(reader, token);
    return token;
}

bool formula_uses(Scope *scope, const char *text, const char *name)
{
    Scope *work = scope_child(scope);
    const char *at = plain_spelling(work, text, SPELT_AS_FORMULA);
    bool found = false;
    while (*at && !found) {
        size_t word = word_length(at);
        found = word && word == strlen(name) && strncmp(at, name, word) == 0;
        size_t token = word ? word : number_length(at);
        at += token ? token : 1;
    }
    scope_free(work);
    return found;
}
