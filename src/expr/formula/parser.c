/* Recursive descent, with one function for each level of precedence, tightest first. */
#include <math.h>
#include <string.h>

#include "base/spelling.h"
#include "base/text.h"
#include "expr/evaluate.h"
#include "expr/formula/reader.h"
#include "expr/special.h"
#include "expr/tensor.h"

enum { MAX_DEPTH = 200, MAX_CHARACTERS = 100000, MAX_OPERATIONS = 250000 };

typedef Value Rule(Reader *reader);
static Rule read_signed, read_formula;

static Token take(Reader *reader)
{
    Token taken = reader->token;
    reader->token = token_scan(reader, taken.end);
    return taken;
}

static bool next_is(const Reader *reader, const char *text)
{
    return text_equal(reader->token.text, text);
}

static bool accept(Reader *reader, const char *text)
{
    bool found = next_is(reader, text);
    if (found)
        take(reader);
    return found;
}

/* Every recursion passes through here, so the stack cannot overflow. */
static Value nested(Reader *reader, Rule *rule)
{
    if (++reader->depth > MAX_DEPTH)
        reader_reject(reader, reader->token.start,
                      "brackets and definitions nest more than %d deep; write it more flatly",
                      MAX_DEPTH);
    Value value = rule(reader);
    reader->depth--;
    return value;
}

/* Reads something that a constant test may have ruled out. */
static Value branch(Reader *reader, bool untaken, Rule *rule)
{
    bool before = reader->untaken;
    reader->untaken = before || untaken;
    Value value = rule(reader);
    reader->untaken = before;
    return value;
}

static bool is_always_true(const Reader *reader, Expr test)
{
    return test != EXPR_ZERO && expr_is_constant(reader->graph, test, NULL);
}

static Value checked(const Reader *reader, Token cause, Value value)
{
    if (graph_size(reader->graph) - reader->made_before > MAX_OPERATIONS)
        reader_reject(reader, cause.start,
                      "the formula grows to over %d operations here; take fewer derivatives",
                      MAX_OPERATIONS);
    if (reader->untaken)
        return value;
    for (int i = 0; i < value_size(value.type); i++) {
        double number;
        if (!expr_is_constant(reader->graph, value.at[i], &number) || isfinite(number))
            continue;
        const char *complaint = text_format(
            reader->scope, "'%s' gives %s here; keep its operands where it has a finite value",
            cause.text, isnan(number) ? "no real number" : "infinity");
        if (isnan(number))
            reader_reject(reader, cause.start, "%s", complaint);
        reader_note_infinite(reader, cause.start, complaint);
    }
    return value;
}

static Expr number_for(const Reader *reader, Token mark, Value operand)
{
    if (operand.type != SCALAR)
        reader_reject(reader, mark.start, "'%s' cannot take %s; give it a number", mark.text,
                      value_type_name(operand.type));
    return operand.at[0];
}

/* A complete formula is followed by something that cannot follow it. */
static _Noreturn void reject_next(const Reader *reader)
{
    Token next = reader->token;
    if (next_is(reader, "="))
        reader_reject(reader, next.start, "a single '=' is out of place; write == to compare");
    if (next_is(reader, ")") || next_is(reader, "]"))
        reader_reject(reader, next.start, "this '%s' closes nothing; remove it, or open it earlier",
                      next.text);
    if (next_is(reader, ","))
        reader_reject(reader, next.start,
                      "a comma is out of place; write decimals as 1.5 and vectors as [a, b]");
    reader_reject(reader, next.start, "an operator is missing before '%s'; write * to multiply",
                  next.text);
}

static void close_bracket(Reader *reader, Token opening)
{
    const char *closing = text_equal(opening.text, "(") ? ")" : "]";
    if (accept(reader, closing))
        return;
    if (reader->token.kind == TOKEN_END)
        reader_reject(reader, opening.start, "this '%s' is never closed; add '%s'", opening.text,
                      closing);
    if (next_is(reader, ")") || next_is(reader, "]"))
        reader_reject(reader, reader->token.start, "'%s' cannot close '%s'; write '%s'",
                      reader->token.text, opening.text, closing);
    reject_next(reader);
}

/* Formulas between brackets, with commas between them. */
static ArgumentList read_list(Reader *reader)
{
    Token opening = take(reader);
    ArgumentList list = {0};
    if (!next_is(reader, ")") && !next_is(reader, "]"))
        do {
            const char *start = reader->token.start;
            PUSH(reader->scope, list, (Argument){read_formula(reader), start});
        } while (accept(reader, ","));
    close_bracket(reader, opening);
    return list;
}

static Value read_array(Reader *reader)
{
    const char *start = reader->token.start;
    ArgumentList entries = read_list(reader);
    if (entries.count < 1 || entries.count > 3)
        reader_reject(reader, start, "these brackets hold %d entries; give 1, 2 or 3",
                      entries.count);
    ValueType type = entries.items[0].value.type;
    Value array = {.type = type == SCALAR ? VECTOR : TENSOR};
    Expr *next = array.at;
    EACH (entry, entries) {
        if (entry->value.type != type || type == TENSOR)
            reader_reject(reader, entry->start,
                          "this entry is %s; give only numbers, or only vectors as rows",
                          value_type_name(entry->value.type));
        for (int i = 0; i < value_size(type); i++)
            *next++ = entry->value.at[i];
    }
    return array;
}

static void require_in_if(const Reader *reader, Token word, bool in_form)
{
    if (!in_form)
        reader_reject(reader, word.start, "if needs 3 arguments; write if(test, a, b)");
}

static Value read_if(Reader *reader)
{
    Token word = take(reader);
    require_in_if(reader, word, next_is(reader, "("));
    Token opening = take(reader);
    Expr test = number_for(reader, word, read_formula(reader));
    Value branches[2];
    bool untaken[2] = {test == EXPR_ZERO, is_always_true(reader, test)};
    for (int i = 0; i < 2; i++) {
        require_in_if(reader, word, !next_is(reader, ")"));
        if (!accept(reader, ","))
            close_bracket(reader, opening); /* which says what stands there instead */
        branches[i] = branch(reader, untaken[i], read_formula);
    }
    require_in_if(reader, word, !next_is(reader, ","));
    close_bracket(reader, opening);
    if (branches[0].type != branches[1].type)
        reader_reject(reader, word.start, "if chooses between %s and %s; give it two of a kind",
                      value_type_name(branches[0].type), value_type_name(branches[1].type));
    return value_select(reader->graph, test, branches[0], branches[1]);
}

static Value read_word(Reader *reader)
{
    Token word = take(reader);
    if (!next_is(reader, "("))
        return name_value(reader, word);
    function_require(reader, word);
    return checked(reader, word, function_call(reader, word, read_list(reader)));
}

static Value read_atom(Reader *reader)
{
    Token next = reader->token;
    if (next.kind == TOKEN_NUMBER)
        return value_scalar(expr_constant(reader->graph, take(reader).number));
    if (next_is(reader, "if"))
        return read_if(reader);
    if (next.kind == TOKEN_WORD && !word_is_keyword(next.text))
        return read_word(reader);
    if (next_is(reader, "["))
        return read_array(reader);
    if (next.kind == TOKEN_END)
        reader_reject(reader, next.start, "the formula ends too soon; add a number or a name");
    if (!accept(reader, "("))
        reader_reject(reader, next.start,
                      "a value is missing before '%s'; give a number, a name or a bracket",
                      next.text);
    Value value = read_formula(reader);
    close_bracket(reader, next);
    return value;
}

/* A component of a vector, or a row of a tensor. */
static Value entry_of(const Reader *reader, Value array, const Argument *index)
{
    double i;
    if (array.type == SCALAR)
        reader_reject(reader, index->start,
                      "this index is one too many; a vector takes one and a tensor two");
    if (index->value.type != SCALAR || !expr_is_constant(reader->graph, index->value.at[0], &i) ||
        (i != 0 && i != 1 && i != 2))
        reader_reject(reader, index->start, "this is not an index; use 0, 1 or 2");
    Value entry = {.type = (ValueType)(array.type - 1)};
    int size = value_size(entry.type);
    for (int k = 0; k < size; k++)
        entry.at[k] = array.at[size * (int)i + k];
    return entry;
}

static Value read_indexed(Reader *reader)
{
    Value value = read_atom(reader);
    while (next_is(reader, "[")) {
        const char *start = reader->token.start;
        ArgumentList indices = read_list(reader);
        if (!indices.count)
            reader_reject(reader, start, "the index is missing; use 0, 1 or 2");
        EACH (index, indices)
            value = entry_of(reader, value, index);
    }
    return value;
}

static Value read_power(Reader *reader)
{
    Value value = read_indexed(reader);
    if (!next_is(reader, "^") && !next_is(reader, "**"))
        return value;
    Token mark = take(reader);
    Expr base = number_for(reader, mark, value);
    Expr exponent = number_for(reader, mark, nested(reader, read_signed));
    return checked(reader, mark,
                   value_scalar(expr_binary(reader->graph, OP_POWER, base, exponent)));
}

static Value read_signed(Reader *reader)
{
    bool negative = false;
    for (; next_is(reader, "-") || next_is(reader, "+"); take(reader))
        negative ^= next_is(reader, "-");
    Value value = read_power(reader);
    return negative ? value_negate(reader->graph, value) : value;
}

static Value multiply(const Reader *reader, Token mark, Value a, Value b)
{
    if (a.type == VECTOR && b.type == VECTOR)
        reader_reject(reader, mark.start,
                      "'*' between two vectors is ambiguous; write dot(a, b) or outer(a, b)");
    return value_product(reader->graph, a, b);
}

static Value divide(const Reader *reader, Token mark, Value a, Value b)
{
    if (b.type != SCALAR)
        reader_reject(reader, mark.start, "cannot divide by %s; %s", value_type_name(b.type),
                      b.type == TENSOR ? "multiply by inv(...)" : "divide by a number");
    if (b.at[0] == EXPR_ZERO && !reader->untaken) {
        const char *complaint = "this divides by zero; divide by another number";
        if (a.at[0] == EXPR_ZERO)
            reader_reject(reader, mark.start, "%s", complaint);
        reader_note_infinite(reader, mark.start, complaint);
    }
    return value_binary(reader->graph, OP_DIVIDE, a, b);
}

static Value read_product(Reader *reader)
{
    Value value = read_signed(reader);
    while (next_is(reader, "*") || next_is(reader, "/")) {
        Token mark = take(reader);
        Value right = read_signed(reader);
        value = checked(reader, mark,
                        *mark.text == '*' ? multiply(reader, mark, value, right)
                                          : divide(reader, mark, value, right));
    }
    return value;
}

static Value combine(const Reader *reader, Token mark, Value a, Value b)
{
    if (a.type != b.type)
        reader_reject(reader, mark.start, "'%s' stands between %s and %s; give it two of a kind",
                      mark.text, value_type_name(a.type), value_type_name(b.type));
    Op op = *mark.text == '+' ? OP_ADD : OP_SUBTRACT;
    return checked(reader, mark, value_binary(reader->graph, op, a, b));
}

static Value read_sum(Reader *reader)
{
    Value value = read_product(reader);
    while (next_is(reader, "+") || next_is(reader, "-")) {
        Token mark = take(reader);
        value = combine(reader, mark, value, read_product(reader));
    }
    return value;
}

static bool next_compares(const Reader *reader)
{
    return reader->token.kind == TOKEN_MARK && strchr("<>=!", *reader->token.text) &&
           !next_is(reader, "=");
}

static Expr compare(const Reader *reader, Token mark, Value left, Value right)
{
    Graph *graph = reader->graph;
    Expr a = number_for(reader, mark, left), b = number_for(reader, mark, right);
    Op order = mark.text[1] == '=' ? OP_LESS_EQUAL : OP_LESS;
    switch (*mark.text) {
    case '<':
        return expr_binary(graph, order, a, b);
    case '>':
        return expr_binary(graph, order, b, a);
    case '=':
        return expr_binary(graph, OP_EQUAL, a, b);
    default:
        return expr_not(graph, expr_binary(graph, OP_EQUAL, a, b));
    }
}

static Value read_comparison(Reader *reader)
{
    Value left = read_sum(reader);
    if (!next_compares(reader))
        return left;
    Expr all = EXPR_ONE;
    while (next_compares(reader)) {
        Token mark = take(reader);
        Value right = read_sum(reader);
        all = expr_and(reader->graph, all, compare(reader, mark, left, right));
        left = right;
    }
    return value_scalar(all);
}

static Value read_not(Reader *reader)
{
    if (!next_is(reader, "not"))
        return read_comparison(reader);
    Token word = take(reader);
    return value_scalar(
        expr_not(reader->graph, number_for(reader, word, nested(reader, read_not))));
}

static Value read_and(Reader *reader)
{
    Value value = read_not(reader);
    while (next_is(reader, "and")) {
        Token word = take(reader);
        Expr left = number_for(reader, word, value);
        Expr right = number_for(reader, word, branch(reader, left == EXPR_ZERO, read_not));
        value = value_scalar(expr_and(reader->graph, left, right));
    }
    return value;
}

static Value read_or(Reader *reader)
{
    Value value = read_and(reader);
    while (next_is(reader, "or")) {
        Token word = take(reader);
        Expr left = number_for(reader, word, value);
        Expr right =
            number_for(reader, word, branch(reader, is_always_true(reader, left), read_and));
        value = value_scalar(expr_or(reader->graph, left, right));
    }
    return value;
}

static Value read_formula(Reader *reader)
{
    return nested(reader, read_or);
}

static Value read_equation(Reader *reader)
{
    Value left = read_sum(reader);
    if (reader->token.kind == TOKEN_END || next_compares(reader))
        reader_reject(reader, reader->token.start, "this is not an equation; write left = right");
    if (!next_is(reader, "="))
        reject_next(reader);
    Token mark = take(reader);
    return combine(reader, mark, left, read_formula(reader));
}

static Value read_whole(Reader reader, Rule *rule)
{
    reader.graph = names_graph(reader.names);
    reader.made_before = reader.outer ? reader.outer->made_before : graph_size(reader.graph);
    reader.scope = scope_child(graph_scope(reader.graph));
    reader.text = plain_spelling(reader.scope, reader.written, SPELT_AS_FORMULA);
    if (utf8_count(reader.written) > MAX_CHARACTERS)
        reader_reject(&reader, reader.text,
                      "this formula has over %d characters; give names to its parts",
                      MAX_CHARACTERS);
    reader.token = token_scan(&reader, reader.text);
    Value value = rule(&reader);
    if (reader.token.kind != TOKEN_END)
        reject_next(&reader);
    scope_free(reader.scope);
    return value;
}

static Value read_finite(Names *names, const char *text, Place place, Rule *rule)
{
    InfinitePart infinite = {0};
    Value value = read_whole(
        (Reader){.names = names, .written = text, .place = place, .infinite = &infinite}, rule);
    Graph *graph = names_graph(names);
    for (int i = 0; infinite.complaint && i < value_size(value.type); i++)
        if (expr_is_infinite(graph, value.at[i]))
            reject(graph_scope(graph), infinite.place, "%s", infinite.complaint);
    return value;
}

Value formula_read(Names *names, const char *text, Place place)
{
    return read_finite(names, text, place, read_formula);
}

Value equation_read(Names *names, const char *text, Place place)
{
    return read_finite(names, text, place, read_equation);
}

Value definition_read(const Reader *outer, const char *use, const Binding *binding, Names *names,
                      const char *text, Place place, InfinitePart *infinite)
{
    Reader reader = {.names = names,
                     .written = text,
                     .place = place,
                     .depth = outer->depth,
                     .untaken = outer->untaken,
                     .infinite = infinite,
                     .binding = binding,
                     .outer = outer,
                     .use = use};
    return read_whole(reader, read_formula);
}
