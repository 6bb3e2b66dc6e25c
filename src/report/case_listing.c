#include "report/case_listing.h"

#include <ctype.h>
#include <string.h>

#include "io/output.h"
#include "io/plot/markup.h"

enum { LONGEST_FLOW = 64 };

static bool needs_quotes(const char *text)
{
    for (const char *at = text; *at; at++)
        if (!isalnum((unsigned char)*at) && !strchr(" _.+-*/^()<>=%", *at))
            return true;
    const char *start = text + (*text == '-');
    return !(isalnum((unsigned char)*start) || *start == '(' || *start == '.') ||
           text[strlen(text) - 1] == ' ' || text_alike(text, "null");
}

static const char *scalar(Scope *scope, const char *text)
{
    return escape_xml(scope, needs_quotes(text) ? json_quote(scope, text) : text);
}

static const char *key_of(Scope *scope, const YamlNode *node)
{
    return node->key ? text_format(scope, "<b>%s</b>: ", scalar(scope, node->key)) : "";
}

/* About that of the node on one line, until it is known to be too long. */
static size_t flow_length(const YamlNode *node)
{
    size_t length = node->kind == YAML_TEXT ? strlen(node->text) : 2;
    for (int i = 0; i < node->children.count && length <= LONGEST_FLOW; i++) {
        const YamlNode *child = node->children.items[i];
        length += flow_length(child) + (child->key ? strlen(child->key) + 4 : 2);
    }
    return length;
}

static const char *flow(Scope *scope, const YamlNode *node)
{
    if (node->kind == YAML_TEXT)
        return scalar(scope, node->text);
    TextList parts = {0};
    EACH (child, node->children)
        PUSH(scope, parts, text_format(scope, "%s%s", key_of(scope, *child), flow(scope, *child)));
    return text_format(scope, node->kind == YAML_LIST ? "[%s]" : "{%s}",
                       text_join(scope, parts, ", "));
}

/* The first child's line begins with the opening, so that a map can follow its item's dash. */
static void emit_block(Html *html, const YamlNode *node, const char *opening)
{
    Scope *scope = html->scope;
    int indent = (int)strlen(opening);
    EACH (each, node->children) {
        const YamlNode *child = *each;
        const char *start =
            text_format(scope, "%*s%s", indent, each == node->children.items ? opening : "",
                        child->key ? key_of(scope, child) : "- ");
        if (!child->children.count || (indent && flow_length(child) <= LONGEST_FLOW)) {
            EMIT(html, "%s%s", start, flow(scope, child));
        } else if (child->key) {
            EMIT(html, "%.*s", (int)strlen(start) - 1, start);
            emit_block(html, child, text_format(scope, "%*s", indent + 2, ""));
        } else {
            emit_block(html, child, start);
        }
    }
}

void case_listing_emit(Html *html, const YamlNode *root)
{
    Html listing = {.scope = html->scope};
    emit_block(&listing, root, "");
    EMIT(html, "<pre class='case'>%s</pre>", html_text(&listing));
}
