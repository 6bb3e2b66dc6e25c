/* A case as YAML again, with its settings applied and its aliases expanded. */
#ifndef REPORT_CASE_LISTING_H
#define REPORT_CASE_LISTING_H

#include "io/yaml/node.h"
#include "report/html/page.h"

/* The text of the element reads back as the same tree. */
void case_listing_emit(Html *html, const YamlNode *root);

#endif
