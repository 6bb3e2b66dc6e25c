#include "base/spelling.h"

#include <string.h>

#include "base/text.h"

enum { MAX_EXPONENT_LENGTH = 8 };

typedef struct {
    unsigned point;
    const char *plain;
} Sign;

/* Look-alikes, and so given by their code points. */
static const Sign signs[] = {{0x2212, "-"},  {0x2010, "-"},  {0x2011, "-"},  {0x2012, "-"},
                             {0x2013, "-"},  {0x00b7, "*"},  {0x00d7, "*"},  {0x2217, "*"},
                             {0x22c5, "*"},  {0x00f7, "/"},  {0x2215, "/"},  {0x2044, "/"},
                             {0x2264, "<="}, {0x2265, ">="}, {0x2260, "!="}, {0x03c0, " pi "}};
static const Sign letters[] = {{0x00b5, "u"},   {0x03bc, "u"},   {0x03a9, "Ohm"}, {0x2126, "Ohm"},
                               {0x00b0, "deg"}, {0x00ba, "deg"}, {'\t', " "},     {'\n', " "}};
static const Sign superscripts[] = {{0x2070, "0"}, {0x00b9, "1"}, {0x00b2, "2"}, {0x00b3, "3"},
                                    {0x2074, "4"}, {0x2075, "5"}, {0x2076, "6"}, {0x2077, "7"},
                                    {0x2078, "8"}, {0x2079, "9"}, {0x207b, "-"}};

static const char *look_up(const Sign *table, int count, unsigned point)
{
    for (int i = 0; i < count; i++)
        if (table[i].point == point)
            return table[i].plain;
    return NULL;
}

/* Some bytes of the text, and what stands for them. */
typedef struct {
    int length;
    char plain[sizeof "^()" + MAX_EXPONENT_LENGTH];
} Piece;

/* The parentheses keep the exponent from joining what follows it. */
static Piece read_exponent(const char *text)
{
    Piece piece = {0, "^("};
    char *end = strchr(piece.plain, '\0');
    for (int i = 0; i < MAX_EXPONENT_LENGTH; i++) {
        unsigned point;
        int length = utf8_decode(text + piece.length, &point);
        const char *digit = length ? look_up(superscripts, COUNT(superscripts), point) : NULL;
        if (!digit)
            break;
        *end++ = *digit;
        piece.length += length;
    }
    *end = ')';
    return piece;
}

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

/* Between digits a raised dot may be a decimal point, unless a power of ten follows. */
static bool may_be_decimal_point(char before, const char *after)
{
    bool power_of_ten =
        strncmp(after, "10", 2) == 0 && (after[2] == '^' || read_exponent(after + 2).length);
    return is_digit(before) && is_digit(*after) && !power_of_ten;
}

static Piece read_piece(const char *text, const char *at, Spelt as)
{
    Piece piece = read_exponent(at);
    if (piece.length)
        return piece;
    unsigned point;
    piece = (Piece){.length = utf8_decode(at, &point)};
    if (!piece.length)
        return (Piece){1, {*at}};
    const char *plain = is_typeset_space(point) ? " " : look_up(signs, COUNT(signs), point);
    if (!plain && as == SPELT_AS_UNIT)
        plain = look_up(letters, COUNT(letters), point);
    if (point == 0x00b7 && at > text && may_be_decimal_point(at[-1], at + piece.length))
        plain = NULL;
    memcpy(piece.plain, plain ? plain : at, plain ? strlen(plain) : (size_t)piece.length);
    return piece;
}

/* No piece is more than twice as long as what it replaces. */
char *plain_spelling(Scope *scope, const char *text, Spelt as)
{
    char *plain = NEW(scope, char, 2 * strlen(text) + 1), *end = plain;
    for (const char *at = text; *at;) {
        Piece piece = read_piece(text, at, as);
        end = stpcpy(end, piece.plain);
        at += piece.length;
    }
    return plain;
}

int typeset_column(const char *text, size_t offset)
{
    const char *at = text;
    while (*at) {
        Piece piece = read_piece(text, at, SPELT_AS_FORMULA);
        if (offset < strlen(piece.plain))
            break;
        offset -= strlen(piece.plain);
        at += piece.length;
    }
    return utf8_count(text) - utf8_count(at);
}
