#include "io/xml.h"

#include <errno.h>
#include <libxml/parser.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "base/text.h"

enum { MAX_BYTES = 16 << 20, MAX_LARGE_BYTES = 1 << 30, MAX_DEPTH = 256 };
static const char SPACES[] = " \t\r\n";

static char *read_bytes(Scope *scope, const char *path, Place wanted_at, int *size)
{
    struct stat status;
    if (stat(path, &status) != 0)
        reject(scope, wanted_at, "cannot read '%s': %s; check the path", path, strerror(errno));
    if (!S_ISREG(status.st_mode) || status.st_size == 0 || status.st_size > MAX_BYTES)
        reject(scope, wanted_at, "'%s' is not a file of 1 byte to %d MB; name an XML file", path,
               MAX_BYTES >> 20);
    char *bytes = NEW(scope, char, status.st_size);
    FILE *file = fopen(path, "rbe");
    if (!file)
        reject(scope, wanted_at, "cannot read '%s': %s; check the permissions", path,
               strerror(errno));
    *size = (int)fread(bytes, 1, (size_t)status.st_size, file);
    fclose(file);
    return bytes;
}

/* The first thing that is wrong: the parser goes on, and its later complaints follow from it. */
typedef struct {
    int line, column;
    char message[200];
} Fault;

static void note_fault(xmlParserCtxt *parser, int line, int column, const char *message)
{
    Fault *fault = parser->_private;
    if (*fault->message)
        return;
    *fault = (Fault){.line = line, .column = column};
    snprintf(fault->message, sizeof fault->message, "%.*s", (int)strcspn(message, "\n"), message);
}

static void note_error(void *parser, xmlError *error)
{
    if (error->level == XML_ERR_FATAL && error->message)
        note_fault(parser, error->line, error->int2, error->message);
}

static void refuse_doctype(void *context, const xmlChar *name, const xmlChar *public_id,
                           const xmlChar *system_id)
{
    (void)name, (void)public_id, (void)system_id;
    xmlParserCtxt *parser = context;
    note_fault(parser, parser->input->line, 1, "a DOCTYPE, with its entities, is not read");
    xmlStopParser(parser);
}

static void free_parser(void *parser)
{
    xmlFreeParserCtxt(parser);
}

static void free_document(void *document)
{
    xmlFreeDoc(document);
}

/* The text from an XML node up to the next element. */
static const char *text_from(Scope *scope, const xmlNode *first)
{
    size_t length = 0;
    const xmlNode *end = first;
    for (; end && end->type != XML_ELEMENT_NODE; end = end->next)
        length += xmlNodeIsText(end) && !xmlIsBlankNode(end) ? (size_t)xmlStrlen(end->content) : 0;
    if (!length)
        return "";
    char *text = NEW(scope, char, length + 1), *last = text;
    for (const xmlNode *node = first; node && node != end; node = node->next)
        if (xmlNodeIsText(node) && !xmlIsBlankNode(node))
            last = stpcpy(last, (const char *)node->content);
    while (last > text && strchr(SPACES, last[-1]))
        *--last = 0;
    return text + strspn(text, SPACES);
}

static Element *copied(Scope *scope, const char *path, const xmlNode *node, int depth)
{
    Element *element = NEW(scope, Element, 1);
    *element = (Element){
        .name = text_format(scope, "%s", node->name),
        .space = node->ns && node->ns->href ? text_format(scope, "%s", node->ns->href) : "",
        .place = {path, (int)xmlGetLineNo(node), 1},
        .text = text_from(scope, node->children),
        .tail = text_from(scope, node->next)};
    if (depth > MAX_DEPTH)
        reject(scope, element->place, "the elements are nested too deeply; use at most %d levels",
               MAX_DEPTH);
    for (const xmlAttr *attribute = node->properties; attribute; attribute = attribute->next)
        PUSH(scope, element->attributes,
             (Attribute){text_format(scope, "%s", attribute->name),
                         text_from(scope, attribute->children)});
    for (const xmlNode *child = node->children; child; child = child->next)
        if (child->type == XML_ELEMENT_NODE)
            PUSH(scope, element->children, copied(scope, path, child, depth + 1));
    return element;
}

static const Element *parse(Scope *scope, const char *path, const char *bytes, int size,
                            int options)
{
    Scope *scratch = scope_child(scope);
    Fault fault = {0};
    xmlInitParser();
    xmlParserCtxt *parser = scope_own(scratch, xmlNewParserCtxt(), free_parser);
    parser->_private = &fault;
    parser->sax->serror = note_error;
    parser->sax->internalSubset = refuse_doctype;
    xmlDoc *document = xmlCtxtReadMemory(parser, bytes, size, NULL, NULL,
                                         XML_PARSE_NONET | XML_PARSE_NOERROR | XML_PARSE_NOWARNING |
                                             XML_PARSE_NOCDATA | XML_PARSE_BIG_LINES | options);
    if (document)
        scope_own(scratch, document, free_document);
    if (*fault.message || !xmlDocGetRootElement(document))
        reject(scope, (Place){path, fault.line, fault.column}, "%s; give plain, well-formed XML",
               *fault.message ? fault.message : "this is not XML");
    const Element *root = copied(scope, path, xmlDocGetRootElement(document), 1);
    scope_free(scratch);
    return root;
}

const Element *xml_read(Scope *scope, const char *path, Place wanted_at)
{
    Scope *scratch = scope_child(scope);
    int size;
    const char *bytes = read_bytes(scratch, path, wanted_at, &size);
    const Element *root = parse(scope, path, bytes, size, 0);
    scope_free(scratch);
    return root;
}

const Element *xml_parse_large(Scope *scope, const char *path, const char *bytes, size_t size)
{
    if (size > MAX_LARGE_BYTES)
        reject(scope, (Place){.file = path},
               "the XML is over %d GiB; save its data as appended, or compress it",
               MAX_LARGE_BYTES >> 30);
    return parse(scope, path, bytes, (int)size, XML_PARSE_HUGE);
}

const char *xml_attribute(const Element *element, const char *name)
{
    EACH (attribute, element->attributes)
        if (text_equal(attribute->name, name))
            return attribute->value;
    return NULL;
}

const char *xml_require(Scope *scope, const Element *element, const char *attribute)
{
    const char *value = xml_attribute(element, attribute);
    if (!value)
        reject(scope, element->place, "<%s> lacks the attribute '%s'; add it", element->name,
               attribute);
    return value;
}

bool xml_is(const Element *parent, const Element *child, const char *name)
{
    return text_equal(child->name, name) && text_equal(child->space, parent->space);
}

const Element *xml_child(const Element *parent, const char *name, const char *called)
{
    EACH (child, parent->children) {
        const char *own = xml_attribute(*child, "name");
        if (xml_is(parent, *child, name) && (!called || (own && text_equal(own, called))))
            return *child;
    }
    return NULL;
}
