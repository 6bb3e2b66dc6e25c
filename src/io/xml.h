/* An XML file as a tree that belongs to a scope. Nothing but that one file is ever opened. */
#ifndef IO_XML_H
#define IO_XML_H

#include "base/scope.h"

typedef struct {
    const char *name, *value;
} Attribute;

/* Names are without their prefixes. */
typedef struct Element Element;
struct Element {
    const char *name, *space; /* the latter is the namespace's address, or empty */
    Place place;
    LIST(Attribute) attributes;
    LIST(Element *) children;
    const char *text, *tail; /* before its first child, and after its end; without outer spaces */
};

/* Rejects broken XML, and a DOCTYPE, which could declare entities. */
const Element *xml_read(Scope *scope, const char *path, Place wanted_at);

/* The same for a file's content, of up to 1 GiB, in which text may have any length. */
const Element *xml_parse_large(Scope *scope, const char *path, const char *bytes, size_t size);

/* NULL if there is none. */
const char *xml_attribute(const Element *element, const char *name);
const char *xml_require(Scope *scope, const Element *element, const char *attribute);
/* Whether a child has this name, and its parent's namespace. */
bool xml_is(const Element *parent, const Element *child, const char *name);
/* The first such child, whose attribute `name` has the given value unless that is NULL. */
const Element *xml_child(const Element *parent, const char *name, const char *called);

#endif
