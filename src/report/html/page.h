/* A page of HTML that holds all that it needs. Whatever is called `html` is markup; any other text
 * is escaped on its way in. */
#ifndef REPORT_HTML_PAGE_H
#define REPORT_HTML_PAGE_H

#include "base/text.h"
#include "io/plot/plot.h"
#include "report/html/text_table.h"

typedef struct {
    Scope *scope;
    TextList lines;
} Html;

#define EMIT(html, ...) PUSH((html)->scope, (html)->lines, text_format((html)->scope, __VA_ARGS__))

const char *html_text(const Html *html);
/* `kind` is a class of page.css. */
void html_paragraph(Html *html, const char *kind, const char *text);
void html_table(Html *html, const TextTable *table);
/* The plot's title is its caption. */
void html_plot(Html *html, const Plot *plot);
/* Copies an SVG file into the page, if it exists. */
void html_image(Html *html, const char *path, const char *caption);
const char *base64(Scope *scope, const void *bytes, size_t size);

typedef struct {
    const char *title, *html;
} Section;

typedef struct {
    const char *label, *value;
} Figure;

typedef struct {
    Scope *scope;
    const char *title, *command;
    const char *status; /* done, failed or interrupted */
    const char *message;
    TextList warnings;
    LIST(Figure) figures; /* at its head */
    LIST(Section) sections;
} Page;

/* An empty section is left out. */
void page_add(Page *page, const char *title, const char *html);
void page_write(const Page *page, const char *path);
/* Whether the file is a page that this command wrote. */
bool page_is_of(Scope *scope, const char *path, const char *command);

#endif
