#include "report/html/page.h"

#include <string.h>

#include "base/embedded.h"
#include "io/mapping.h"
#include "io/output.h"
#include "io/plot/markup.h"

enum { PAGE_FORMAT = 1, HEAD_BYTES = 1024 };

/* The browser itself then refuses to fetch anything. */
static const char POLICY[] =
    "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

const char *html_text(const Html *html)
{
    return text_join(html->scope, html->lines, "\n");
}

void html_paragraph(Html *html, const char *kind, const char *text)
{
    EMIT(html, "<p class='%s'>%s</p>", kind, escape_xml(html->scope, text));
}

void html_table(Html *html, const TextTable *table)
{
    EMIT(html, "<div class='table'>%s</div>",
         text_join(html->scope, text_table_lines(table, STYLE_HTML), "\n"));
}

void html_plot(Html *html, const Plot *plot)
{
    EMIT(html, "<figure><figcaption>%s</figcaption>\n%s</figure>",
         escape_xml(html->scope, plot->title), plot_svg(html->scope, plot));
}

void html_image(Html *html, const char *path, const char *caption)
{
    Mapping file = mapping_of(html->scope, path);
    caption = escape_xml(html->scope, caption);
    if (!file.problem)
        EMIT(html,
             "<figure class='image'><figcaption>%s</figcaption>"
             "<img alt='%s' src='data:image/svg+xml;base64,%s'></figure>",
             caption, caption, base64(html->scope, file.bytes, file.size));
}

const char *base64(Scope *scope, const void *bytes, size_t size)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    const unsigned char *in = bytes;
    char *text = scope_allocate(scope, size / 3 + 2, 4), *out = text;
    for (size_t at = 0; at < size; at += 3) {
        unsigned word = 0;
        for (size_t i = 0; i < 3; i++)
            word = word << 8 | (at + i < size ? in[at + i] : 0);
        for (size_t i = 0; i < 4; i++)
            *out++ = (char)(at + i <= size ? digits[word >> (18 - 6 * i) & 63] : '=');
    }
    return text;
}

void page_add(Page *page, const char *title, const char *html)
{
    if (html && *html)
        PUSH(page->scope, page->sections, (Section){title, html});
}

static const char *signature(Scope *scope, const char *command)
{
    return text_format(scope, "<meta name='generator' content='monocor %s'",
                       escape_xml(scope, command));
}

bool page_is_of(Scope *scope, const char *path, const char *command)
{
    Mapping file = mapping_of(scope, path);
    const char *mark = signature(scope, command);
    return !file.problem &&
           memmem(file.bytes, file.size < HEAD_BYTES ? file.size : HEAD_BYTES, mark, strlen(mark));
}

static void emit_head(Html *html, const Page *page)
{
    Scope *scope = html->scope;
    EMIT(html, "<!DOCTYPE html>\n<html lang='en'>\n<head>\n<meta charset='utf-8'>");
    EMIT(html, "%s data-format='%d'>", signature(scope, page->command), PAGE_FORMAT);
    EMIT(html, "<meta http-equiv='Content-Security-Policy' content=\"%s\">", POLICY);
    EMIT(html, "<meta name='viewport' content='width=device-width, initial-scale=1'>");
    EMIT(html, "<link rel='icon' href='data:,'>");
    EMIT(html, "<title>%s: %s</title>", escape_xml(scope, page->title), page->status);
    EMIT(html, "<style>\n%s</style>\n</head>", embedded_find("src/report/html/page.css")->text);
}

static void emit_header(Html *html, const Page *page)
{
    Scope *scope = html->scope;
    EMIT(html, "<header><p class='command'>monocor %s</p>", escape_xml(scope, page->command));
    EMIT(html, "<h1>%s <span class='status %s'>%s</span></h1><dl>", escape_xml(scope, page->title),
         page->status, page->status);
    EACH (figure, page->figures)
        EMIT(html, "<div><dt>%s</dt><dd>%s</dd></div>", escape_xml(scope, figure->label),
             escape_xml(scope, figure->value));
    EMIT(html, "</dl></header>\n<nav>");
    for (int i = 0; i < page->sections.count; i++)
        EMIT(html, "<a href='#section-%d'>%s</a>", i,
             escape_xml(scope, page->sections.items[i].title));
    EMIT(html, "</nav>");
}

void page_write(const Page *page, const char *path)
{
    static const char *const scripts[] = {"src/report/html/plots.js",
                                          "src/report/pictures/raster.js",
                                          "src/report/pictures/viewer.js"};
    Html html = {.scope = scope_child(page->scope)};
    emit_head(&html, page);
    EMIT(&html, "<body>");
    emit_header(&html, page);
    EMIT(&html, "<main>");
    if (page->message)
        html_paragraph(&html, text_format(html.scope, "alert %s", page->status), page->message);
    EACH (warning, page->warnings)
        html_paragraph(&html, "alert", *warning);
    for (int i = 0; i < page->sections.count; i++) {
        const Section *section = &page->sections.items[i];
        EMIT(&html, "<section id='section-%d'><h2>%s</h2>", i,
             escape_xml(html.scope, section->title));
        PUSH(html.scope, html.lines, section->html);
        EMIT(&html, "</section>");
    }
    EMIT(&html, "</main>\n<script>");
    for (int i = 0; i < COUNT(scripts); i++)
        PUSH(html.scope, html.lines, embedded_find(scripts[i])->text);
    EMIT(&html, "</script>\n</body>\n</html>\n");
    output_write(html.scope, path, html_text(&html));
    scope_free(html.scope);
}
