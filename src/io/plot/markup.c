#include "io/plot/markup.h"

#include <string.h>

#include "base/text.h"
#include "io/output.h"

/* Gives what stands for a character, or NULL to keep it. */
typedef const char *Replacer(Scope *scope, unsigned code);

static const char *escape(Scope *scope, const char *text, Replacer *replace)
{
    Scope *work = scope_child(scope);
    TextList pieces = {0};
    while (*text) {
        unsigned code = 0;
        int length = utf8_decode(text, &code);
        const char *piece = !length || code == 0xfffe || code == 0xffff ? "?"
                            : code < ' ' || code == 0x7f                ? " "
                                                                        : replace(work, code);
        PUSH(work, pieces, piece ? piece : text_format(work, "%.*s", length, text));
        text += length ? length : 1;
    }
    const char *escaped = text_join(scope, pieces, "");
    scope_free(work);
    return escaped;
}

static bool is_among(unsigned code, const char *characters)
{
    return code < 0x80 && strchr(characters, (int)code);
}

static const char *in_xml(Scope *scope, unsigned code)
{
    return is_among(code, "<>&\"'") ? text_format(scope, "&#%u;", code) : NULL;
}

static const char *in_markdown(Scope *scope, unsigned code)
{
    return is_among(code, "\\`*_[]<>|&~$#") ? text_format(scope, "\\%c", (char)code) : NULL;
}

static const char *in_latex(Scope *scope, unsigned code)
{
    static const char *const named[0x80] = {
        ['\\'] = "\\textbackslash{}", ['^'] = "\\textasciicircum{}", ['~'] = "\\textasciitilde{}",
        ['<'] = "\\textless{}",       ['>'] = "\\textgreater{}",     ['|'] = "\\textbar{}"};
    if (code >= 0x80)
        return text_format(scope, "{[}U+%04X{]}", code);
    if (is_among(code, "#$%&_{}"))
        return text_format(scope, "\\%c", (char)code);
    /* At the start of a row these would be read as arguments of the \\ before it. */
    return is_among(code, "[]*") ? text_format(scope, "{%c}", (char)code) : named[code];
}

const char *escape_xml(Scope *scope, const char *text)
{
    return escape(scope, text, in_xml);
}

const char *escape_markdown(Scope *scope, const char *text)
{
    return escape(scope, text, in_markdown);
}

const char *escape_latex(Scope *scope, const char *text)
{
    return escape(scope, text, in_latex);
}
