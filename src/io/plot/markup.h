/* Text made safe to stand, as text, in other languages. Control characters become spaces. */
#ifndef IO_PLOT_MARKUP_H
#define IO_PLOT_MARKUP_H

#include "base/scope.h"

/* For content and for quoted attributes. Bytes that are not UTF-8 become '?'. */
const char *escape_xml(Scope *scope, const char *text);
const char *escape_markdown(Scope *scope, const char *text);
/* Needs no package. A character beyond ASCII, which pdflatex may refuse, becomes [U+03C6]. */
const char *escape_latex(Scope *scope, const char *text);

#endif
