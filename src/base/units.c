#include "base/units.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/spelling.h"
#include "base/text.h"

/* Voltage is a dimension of its own, because the base units give mV uA ms = pJ but mN mm = uJ.
 * The joule and the watt are the mechanical ones. Mass is then in mg, and amount in nmol. */
enum { LENGTH, TIME, MASS, VOLTAGE, CURRENT, AMOUNT, DIMENSIONS };
enum { MAX_UNIT_LENGTH = 100, MAX_POWER = 20, MAX_DECADE = 300 };

/* Its size is factor * 10^decade. Decades are kept apart so that "1.1 s" is exactly 1100. */
typedef struct {
    double factor;
    int decade;
    int powers[DIMENSIONS];
} Unit;

static const Unit unity = {1, 0, {0}};

static const struct {
    const char *symbol;
    bool takes_prefix;
    Unit unit;
} symbols[] = {
    {"m", true, {1, 3, {[LENGTH] = 1}}},
    {"L", true, {1, 6, {[LENGTH] = 3}}},
    {"l", true, {1, 6, {[LENGTH] = 3}}},
    {"s", true, {1, 3, {[TIME] = 1}}},
    {"min", false, {6, 4, {[TIME] = 1}}},
    {"Hz", true, {1, -3, {[TIME] = -1}}},
    {"g", true, {1, 3, {[MASS] = 1}}},
    {"N", true, {1, 3, {[MASS] = 1, [LENGTH] = 1, [TIME] = -2}}},
    {"Pa", true, {1, -3, {[MASS] = 1, [LENGTH] = -1, [TIME] = -2}}},
    {"mmHg", false, {133.322387415, -3, {[MASS] = 1, [LENGTH] = -1, [TIME] = -2}}},
    {"J", true, {1, 6, {[MASS] = 1, [LENGTH] = 2, [TIME] = -2}}},
    {"W", true, {1, 3, {[MASS] = 1, [LENGTH] = 2, [TIME] = -3}}},
    {"V", true, {1, 3, {[VOLTAGE] = 1}}},
    {"A", true, {1, 6, {[CURRENT] = 1}}},
    {"C", true, {1, 9, {[CURRENT] = 1, [TIME] = 1}}},
    {"S", true, {1, 3, {[CURRENT] = 1, [VOLTAGE] = -1}}},
    {"Ohm", true, {1, -3, {[VOLTAGE] = 1, [CURRENT] = -1}}},
    {"ohm", true, {1, -3, {[VOLTAGE] = 1, [CURRENT] = -1}}},
    {"F", true, {1, 6, {[CURRENT] = 1, [TIME] = 1, [VOLTAGE] = -1}}},
    {"mol", true, {1, 9, {[AMOUNT] = 1}}},
    {"M", true, {1, 3, {[AMOUNT] = 1, [LENGTH] = -3}}},
    {"rad", true, {1, 0, {0}}},
    {"deg", false, {M_PI / 180, 0, {0}}},
    {"%", false, {1, -2, {0}}},
};

static const struct {
    char letter;
    int decade;
} prefixes[] = {{'f', -15}, {'p', -12}, {'n', -9}, {'u', -6}, {'m', -3}, {'c', -2},
                {'d', -1},  {'h', 2},   {'k', 3},  {'M', 6},  {'G', 9}};

static const char digits[] = "0123456789";

static const char *skip_spaces(const char *text)
{
    return text + strspn(text, " ");
}

/* The text as it would be typed in ASCII, without spaces at its ends. */
static const char *trimmed_spelling(Scope *scope, const char *text)
{
    char *plain = plain_spelling(scope, text, SPELT_AS_UNIT), *end = strchr(plain, '\0');
    while (end > plain && end[-1] == ' ')
        *--end = '\0';
    return skip_spaces(plain);
}

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static size_t symbol_length(const char *text)
{
    size_t length = 0;
    for (unsigned char c; (c = (unsigned char)text[length]); length++)
        if (!(c >= 'a' && c <= 'z') && !(c >= 'A' && c <= 'Z') && c != '%' && c != '_' && c < 0x80)
            break;
    return length;
}

static bool find_symbol(const char *symbol, Unit *unit)
{
    for (int i = 0; i < COUNT(symbols); i++) {
        *unit = symbols[i].unit;
        if (text_equal(symbol, symbols[i].symbol))
            return true;
        if (!symbols[i].takes_prefix || !text_equal(symbol + 1, symbols[i].symbol))
            continue;
        for (int j = 0; j < COUNT(prefixes); j++)
            if (*symbol == prefixes[j].letter) {
                unit->decade += prefixes[j].decade;
                return true;
            }
    }
    return false;
}

/* Notes the first problem and does not reject it, since the text may turn out to be a formula. */
typedef struct {
    Scope *scope;
    const char *next;
    const char *problem;
} Reader;

static Unit give_up(Reader *reader, const char *problem)
{
    if (!reader->problem)
        reader->problem = problem;
    reader->next = "";
    return unity;
}

static Unit give_up_on_syntax(Reader *reader)
{
    return give_up(reader, "has a unit that cannot be read; write one as in 'mS/cm^2', or in a "
                           "formula put '*' between factors and leave units to 'parameters'");
}

static bool take(Reader *reader, char wanted)
{
    bool found = *reader->next == wanted;
    reader->next += found;
    return found;
}

/* a b^power */
static Unit multiply(Reader *reader, Unit a, Unit b, int power)
{
    a.factor *= pow(b.factor, power);
    a.decade += power * b.decade;
    bool sensible = abs(a.decade) <= MAX_DECADE && isnormal(a.factor);
    for (int i = 0; i < DIMENSIONS; i++) {
        a.powers[i] += power * b.powers[i];
        sensible = sensible && abs(a.powers[i]) <= MAX_POWER;
    }
    return sensible ? a : give_up(reader, "has a unit of too high a power; check its exponents");
}

static Unit read_symbol(Reader *reader)
{
    size_t length = symbol_length(reader->next);
    if (!length)
        return give_up_on_syntax(reader);
    const char *symbol = text_format(reader->scope, "%.*s", (int)length, reader->next);
    reader->next += length;
    Unit unit;
    if (find_symbol(symbol, &unit))
        return unit;
    const char *usual[] = {"m",  "cm", "mm", "um", "s",   "ms",  "min", "Hz",  "mV",  "V",    "uA",
                           "mA", "mS", "S",  "uF", "Ohm", "kPa", "Pa",  "mN",  "N",   "mmHg", "uL",
                           "mL", "g",  "kg", "J",  "W",   "C",   "mM",  "mol", "deg", "rad",  "%"};
    const char *advice = text_advice(reader->scope, symbol, VIEW(TextList, usual, COUNT(usual)));
    return give_up(reader,
                   text_format(reader->scope, "has the unknown unit '%s'; %s", symbol, advice));
}

/* "^2", "^-1", "^(-1)", a bare "2", or nothing. */
static int read_power(Reader *reader)
{
    if (!take(reader, '^'))
        return is_digit(*reader->next) ? *reader->next++ - '0' : 1;
    bool enclosed = take(reader, '(');
    int sign = take(reader, '-') ? -1 : 1;
    int power = is_digit(*reader->next) ? *reader->next++ - '0' : 0;
    if (!power || (enclosed && !take(reader, ')')))
        give_up_on_syntax(reader);
    return sign * power;
}

static Unit read_product(Reader *reader);

static Unit read_factor(Reader *reader)
{
    Unit base;
    if (take(reader, '(')) {
        base = read_product(reader);
        if (!take(reader, ')'))
            return give_up_on_syntax(reader);
    } else {
        base = read_symbol(reader);
    }
    return multiply(reader, unity, base, read_power(reader));
}

static Unit read_product(Reader *reader)
{
    if (strncmp(reader->next, "1/", 2) == 0)
        reader->next++;
    Unit product = *reader->next == '/' ? unity : read_factor(reader);
    bool divided = false;
    while (*reader->next && *reader->next != ')') {
        int power = 1;
        if (take(reader, '/')) {
            power = -1;
            divided = true;
        } else if (take(reader, ' ')) {
            reader->next = skip_spaces(reader->next);
            if (*reader->next == '/' || *reader->next == '*')
                return give_up(reader, "mixes a unit with a formula; write a unit with no spaces "
                                       "round '*' and '/', or name the value under 'parameters'");
            if (divided && symbol_length(reader->next))
                return give_up(reader, "has an ambiguous unit; put what follows '/' in "
                                       "parentheses, as in 'mL/(mmHg s)'");
        } else if (!take(reader, '*')) {
            return give_up_on_syntax(reader);
        }
        product = multiply(reader, product, read_factor(reader), power);
    }
    return product;
}

/* Returns NULL, or the end of a sentence that says what is wrong. The empty text is unity. */
static const char *read_unit(Scope *scope, const char *plain, Unit *unit)
{
    Reader reader = {scope, plain, NULL};
    if (strlen(plain) > MAX_UNIT_LENGTH)
        give_up_on_syntax(&reader);
    *unit = *reader.next ? read_product(&reader) : unity;
    if (*reader.next)
        give_up_on_syntax(&reader);
    return reader.problem;
}

static void require_dimension(Scope *scope, const char *text, Unit unit, const char *expected,
                              Place place)
{
    if (!expected)
        return;
    Unit wanted;
    const char *problem = read_unit(scope, trimmed_spelling(scope, expected), &wanted);
    if (problem)
        reject(scope, place, "the expected unit '%s' %s", expected, problem);
    if (memcmp(unit.powers, wanted.powers, sizeof unit.powers) == 0)
        return;
    if (!*expected)
        reject(scope, place, "'%s' has the wrong dimension; a pure number is expected", text);
    reject(scope, place, "'%s' has the wrong dimension; use %s, or a unit that converts to it",
           text, expected);
}

/* digits * 10^decade. Without a decimal point, strtod reads it alike in every locale. */
typedef struct {
    const char *digits;
    long long decade;
} Decimal;

/* Returns what follows the number, or NULL if the text does not start with one. */
static const char *read_decimal(Scope *scope, const char *text, Decimal *number)
{
    int sign = *text == '-' || *text == '+';
    int whole = (int)strspn(text + sign, digits);
    const char *fraction = text + sign + whole + (text[sign + whole] == '.');
    int places = (int)strspn(fraction, digits);
    if (!whole && !places)
        return NULL;
    *number =
        (Decimal){text_format(scope, "%.*s%.*s", sign + whole, text, places, fraction), -places};
    const char *rest = fraction + places;
    if ((*rest != 'e' && *rest != 'E') || !is_digit(rest[1 + (rest[1] == '-' || rest[1] == '+')]))
        return rest;
    char *end;
    number->decade += (long long)fmax(-1e9, fmin(1e9, (double)strtoll(rest + 1, &end, 10)));
    return end;
}

static double in_base_units(Scope *scope, Decimal number, Unit unit)
{
    const char *scaled = text_format(scope, "%se%lld", number.digits, number.decade + unit.decade);
    return strtod(scaled, NULL) * unit.factor;
}

/* A word after a number is a unit, unless it shows a formula: a sound one, or one such as "2 pi"
 * and "2 sin(x)", whose missing operator is best explained by the reader of formulas. */
static bool must_be_unit(const char *rest)
{
    static const char *const formula_words[] = {"and", "or", "pi", "x", "y", "z", "t"};
    size_t length = symbol_length(rest);
    for (int i = 0; i < COUNT(formula_words); i++)
        if (length == strlen(formula_words[i]) && strncmp(rest, formula_words[i], length) == 0)
            return false;
    return length && rest[length] != '(';
}

/* "2 /s", "2 1/s" and "2 (mm/s)" have a unit if all of it reads as one; "2/s" has none. */
static bool may_be_unit(const char *rest)
{
    return *rest == ' ' && strchr("/1(", *skip_spaces(rest));
}

bool quantity_read(Scope *scope, const char *text, const char *expected, Place place, double *value)
{
    Decimal number;
    const char *rest = read_decimal(scope, trimmed_spelling(scope, text), &number);
    if (!rest)
        return false;
    bool certain = must_be_unit(skip_spaces(rest));
    if (!certain && !may_be_unit(rest))
        return false;
    Unit unit;
    const char *problem = read_unit(scope, skip_spaces(rest), &unit);
    if (problem && !certain)
        return false;
    if (problem)
        reject(scope, place, "'%.200s' %s", text, problem);
    require_dimension(scope, text, unit, expected, place);
    *value = in_base_units(scope, number, unit);
    if (!isfinite(*value))
        reject(scope, place, "'%.200s' is too large a number; check its exponent", text);
    return true;
}

double unit_size(Scope *scope, const char *unit, const char *expected, Place place)
{
    Unit parsed;
    const char *problem = read_unit(scope, trimmed_spelling(scope, unit), &parsed);
    if (problem)
        reject(scope, place, "'%.200s' %s", unit, problem);
    require_dimension(scope, unit, parsed, expected, place);
    return in_base_units(scope, (Decimal){"1", 0}, parsed);
}

bool unit_needs_converting(Scope *scope, const char *text)
{
    Unit unit;
    return !read_unit(scope, trimmed_spelling(scope, text), &unit) &&
           in_base_units(scope, (Decimal){"1", 0}, unit) != 1;
}
