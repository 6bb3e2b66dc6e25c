/* From libyaml's events to a tree. */
#include "io/yaml/parse.h"

#include <string.h>
#include <yaml.h>

#include "base/text.h"
#include "io/text_file.h"

static const TextKind YAML = {"a YAML file", DOCUMENT_MAX_MEBIBYTES};

typedef struct {
    const char *name;
    YamlNode *node;
} Anchor;

typedef struct {
    Scope *scope, *scratch;
    const char *name;
    bool has_places;
    const char *text;
    TextList lines; /* see outline() */
    yaml_parser_t parser;
    yaml_event_t event;
    LIST(Anchor) anchors;
    int node_count;
    int flow_depth; /* of the [ ] and { } around the event */
} Reader;

/* The source's lines with one byte for each character, so that libyaml's marks index them. */
static TextList outline(Scope *scope, const char *text, size_t size)
{
    char *end = NEW(scope, char, size + 1);
    TextList lines = {0};
    PUSH(scope, lines, end);
    for (size_t i = 0; i < size; i++)
        if (text[i] == '\n')
            PUSH(scope, lines, ++end);
        else if ((unsigned char)text[i] >> 6 != 2)
            *end++ = text[i];
    return lines;
}

static const char *line_at(const Reader *reader, yaml_mark_t mark)
{
    return mark.line < (size_t)reader->lines.count ? reader->lines.items[mark.line] : "";
}

static const char *text_at(const Reader *reader, yaml_mark_t mark)
{
    const char *line = line_at(reader, mark);
    return line + strnlen(line, mark.column);
}

static Place place_at(const Reader *reader, yaml_mark_t mark)
{
    if (!reader->has_places)
        return (Place){reader->name, 0, 0};
    return (Place){reader->name, (int)mark.line + 1, (int)mark.column + 1};
}

static _Noreturn void reject_encoding(Reader *reader)
{
    TextList before = outline(reader->scratch, reader->text, reader->parser.problem_offset);
    yaml_mark_t mark = {.line = (size_t)before.count - 1,
                        .column = strlen(before.items[before.count - 1])};
    reject(reader->scope, place_at(reader, mark), "%s; remove this one", reader->parser.problem);
}

static _Noreturn void reject_syntax(Reader *reader)
{
    const yaml_parser_t *parser = &reader->parser;
    const char *problem = parser->problem;
    Place place = place_at(reader, parser->problem_mark);
    if (*text_at(reader, parser->problem_mark) == '\t')
        reject(reader->scope, place, "a tab cannot indent YAML; use spaces");
    const char *advice = "line up the keys of a map, put a space after each ':', and quote a "
                         "formula that starts with a symbol or holds ': '";
    if (parser->context && strstr(parser->context, "quoted scalar"))
        advice = "close the quotes, and use single ones round a backslash";
    else if (reader->flow_depth)
        advice = "close each [ and {, put commas between items, and quote a formula that holds "
                 "any of , [ ] { }";
    if (parser->context && reader->has_places)
        problem = text_format(reader->scratch, "%s %s that starts on line %zu", problem,
                              parser->context, parser->context_mark.line + 1);
    reject(reader->scope, place, "broken YAML: %s; %s", problem, advice);
}

static yaml_event_type_t advance(Reader *reader)
{
    yaml_event_delete(&reader->event);
    if (yaml_parser_parse(&reader->parser, &reader->event))
        return reader->event.type;
    if (reader->parser.error == YAML_MEMORY_ERROR)
        fail(reader->scope, MC_FAILED, "%s: out of memory", reader->name);
    if (reader->parser.error == YAML_READER_ERROR)
        reject_encoding(reader);
    reject_syntax(reader);
}

static YamlNode *new_node(Reader *reader, YamlKind kind, Place place, int depth)
{
    Place here = place_at(reader, reader->event.start_mark);
    if (depth > DOCUMENT_MAX_DEPTH)
        reject(reader->scope, here, "lists and maps are nested too deeply; the limit is %d levels",
               DOCUMENT_MAX_DEPTH);
    if (++reader->node_count > DOCUMENT_MAX_NODES)
        reject(reader->scope, here, "too many values; the limit is %d, with aliases expanded",
               DOCUMENT_MAX_NODES);
    YamlNode *node = NEW(reader->scope, YamlNode, 1);
    *node = (YamlNode){.kind = kind, .place = place, .key_place = place, .text = ""};
    return node;
}

/* A scalar's event starts at its anchor, its quote, or the | or > above it. */
static yaml_mark_t first_character(const Reader *reader)
{
    const yaml_event_t *event = &reader->event;
    yaml_mark_t mark = event->start_mark;
    if (event->data.scalar.anchor) {
        mark.column += 1 + strlen((const char *)event->data.scalar.anchor);
        mark.column += strspn(text_at(reader, mark), " \t");
    }
    switch (event->data.scalar.style) {
    case YAML_SINGLE_QUOTED_SCALAR_STYLE:
    case YAML_DOUBLE_QUOTED_SCALAR_STYLE:
        mark.column++;
        break;
    case YAML_LITERAL_SCALAR_STYLE:
    case YAML_FOLDED_SCALAR_STYLE:
        mark.line++;
        mark.column = strspn(line_at(reader, mark), " ");
        break;
    default:
        break;
    }
    return mark;
}

static bool is_null(const yaml_event_t *event)
{
    if (event->type != YAML_SCALAR_EVENT || event->data.scalar.style != YAML_PLAIN_SCALAR_STYLE)
        return false;
    const char *text = (const char *)event->data.scalar.value;
    return text_equal(text, "~") || text_equal(text, "null") || text_equal(text, "Null") ||
           text_equal(text, "NULL");
}

static bool leaves_parenthesis_open(const char *text)
{
    int open = 0;
    for (; *text; text++)
        open += (*text == '(') - (*text == ')');
    return open > 0;
}

static YamlNode *read_scalar(Reader *reader, int depth)
{
    const yaml_event_t *event = &reader->event;
    const char *text = (const char *)event->data.scalar.value;
    YamlNode *node = new_node(reader, YAML_TEXT, place_at(reader, first_character(reader)), depth);
    if (strlen(text) != event->data.scalar.length)
        reject(reader->scope, node->place, "the text holds a null character; remove it");
    if (reader->flow_depth && event->data.scalar.style == YAML_PLAIN_SCALAR_STYLE &&
        leaves_parenthesis_open(text))
        reject(reader->scope, node->place,
               "'%.200s' leaves a '(' open; inside [ ] and { } a comma ends the value, so put a "
               "formula that has commas in quotes",
               text);
    if (!is_null(event))
        node->text = text_format(reader->scope, "%s", text);
    return node;
}

/* Each use gets nodes of its own, because settings and the schema change them. */
static YamlNode *copy_node(Reader *reader, YamlNode *original, int depth)
{
    YamlNode *copy = new_node(reader, original->kind, original->place, depth);
    copy->text = original->text;
    EACH (child, original->children) {
        YamlNode *item = copy_node(reader, *child, depth + 1);
        item->key = (*child)->key;
        item->key_place = (*child)->key_place;
        PUSH(reader->scope, copy->children, item);
    }
    return copy;
}

static YamlNode *read_alias(Reader *reader, int depth)
{
    const char *name = (const char *)reader->event.data.alias.anchor;
    for (int i = reader->anchors.count - 1; i >= 0; i--)
        if (text_equal(reader->anchors.items[i].name, name))
            return copy_node(reader, reader->anchors.items[i].node, depth);
    reject(reader->scope, place_at(reader, reader->event.start_mark),
           "the alias '*%s' has no anchor; put '&%s' on a value that ends before it", name, name);
}

static void add_entry(Reader *reader, YamlNode *map, YamlNode *entry)
{
    if (map->children.count == DOCUMENT_MAX_KEYS)
        reject(reader->scope, entry->key_place, "too many keys in one map; the limit is %d",
               DOCUMENT_MAX_KEYS);
    PUSH(reader->scope, map->children, entry);
}

static void merge_map(Reader *reader, YamlNode *map, YamlNode *source, const YamlNode *written)
{
    if (source->kind != YAML_MAP)
        reject(reader->scope, yaml_child(written, "<<")->key_place,
               "'<<' merges only maps; give it the alias of a map, or a list of them");
    EACH (entry, source->children)
        if (!yaml_child(written, (*entry)->key) && !yaml_child(map, (*entry)->key))
            add_entry(reader, map, *entry);
}

/* Replaces "<<" by the entries that it brings. The map's own keys win, then earlier sources. */
static void expand_merge(Reader *reader, YamlNode *map)
{
    if (!yaml_child(map, "<<"))
        return;
    YamlNode written = *map;
    *map = (YamlNode){.kind = YAML_MAP, .place = map->place, .key_place = map->place, .text = ""};
    EACH (entry, written.children) {
        if (!text_equal((*entry)->key, "<<"))
            add_entry(reader, map, *entry);
        else if ((*entry)->kind != YAML_LIST)
            merge_map(reader, map, *entry, &written);
        else
            EACH (source, (*entry)->children)
                merge_map(reader, map, *source, &written);
    }
}

static YamlNode *read_node(Reader *reader, int depth);

static void read_entry(Reader *reader, YamlNode *map, int depth)
{
    const YamlNode *key = read_node(reader, depth);
    if (key->kind != YAML_TEXT || !*key->text)
        reject(reader->scope, key->place, "this key is not a name; write 'name: value'");
    const YamlNode *earlier = yaml_child(map, key->text);
    if (earlier && reader->has_places)
        reject(reader->scope, key->place,
               "the key '%s' is repeated; keep either this one or the one at line %d, column %d",
               key->text, earlier->key_place.line, earlier->key_place.column);
    if (earlier)
        reject(reader->scope, key->place, "the key '%s' is repeated; keep one", key->text);
    advance(reader);
    YamlNode *entry = read_node(reader, depth);
    entry->key = key->text;
    entry->key_place = key->place;
    add_entry(reader, map, entry);
}

static YamlNode *read_collection(Reader *reader, YamlKind kind, bool flow, int depth)
{
    YamlNode *node = new_node(reader, kind, place_at(reader, reader->event.start_mark), depth);
    reader->flow_depth += flow;
    while (advance(reader) != (kind == YAML_MAP ? YAML_MAPPING_END_EVENT : YAML_SEQUENCE_END_EVENT))
        if (kind == YAML_MAP)
            read_entry(reader, node, depth + 1);
        else
            PUSH(reader->scope, node->children, read_node(reader, depth + 1));
    reader->flow_depth -= flow;
    expand_merge(reader, node);
    return node;
}

/* Refuses a tag, and returns a copy of the anchor's name, or NULL. */
static const char *read_properties(Reader *reader, const yaml_char_t *anchor,
                                   const yaml_char_t *tag)
{
    Place place = place_at(reader, reader->event.start_mark);
    if (tag)
        reject(reader->scope, place,
               "'!' starts a YAML tag, which has no meaning here; remove it, or write 'not' in a "
               "formula");
    if (anchor && reader->anchors.count >= DOCUMENT_MAX_KEYS)
        reject(reader->scope, place, "too many anchors; the limit is %d", DOCUMENT_MAX_KEYS);
    return anchor ? text_format(reader->scratch, "%s", (const char *)anchor) : NULL;
}

/* Reads the node that starts at the current event, and stops at its last event. */
static YamlNode *read_node(Reader *reader, int depth)
{
    const yaml_event_t event = reader->event;
    const char *anchor;
    YamlNode *node;
    switch (event.type) {
    case YAML_ALIAS_EVENT:
        return read_alias(reader, depth);
    case YAML_SEQUENCE_START_EVENT:
        anchor = read_properties(reader, event.data.sequence_start.anchor,
                                 event.data.sequence_start.tag);
        node = read_collection(reader, YAML_LIST,
                               event.data.sequence_start.style == YAML_FLOW_SEQUENCE_STYLE, depth);
        break;
    case YAML_MAPPING_START_EVENT:
        anchor =
            read_properties(reader, event.data.mapping_start.anchor, event.data.mapping_start.tag);
        node = read_collection(reader, YAML_MAP,
                               event.data.mapping_start.style == YAML_FLOW_MAPPING_STYLE, depth);
        break;
    default:
        anchor = read_properties(reader, event.data.scalar.anchor, event.data.scalar.tag);
        node = read_scalar(reader, depth);
    }
    if (anchor)
        PUSH(reader->scratch, reader->anchors, (Anchor){anchor, node});
    return node;
}

/* NULL if the one document is null; empty text if there is none. */
static YamlNode *read_stream(Reader *reader)
{
    advance(reader);
    if (advance(reader) == YAML_STREAM_END_EVENT)
        return new_node(reader, YAML_TEXT, place_at(reader, (yaml_mark_t){0}), 0);
    advance(reader);
    YamlNode *root = is_null(&reader->event) ? NULL : read_node(reader, 0);
    advance(reader);
    if (advance(reader) != YAML_STREAM_END_EVENT)
        reject(reader->scope, place_at(reader, reader->event.start_mark),
               "a second YAML document starts here; remove the '---', or give it its own file");
    return root;
}

static void release_reader(void *object)
{
    Reader *reader = object;
    yaml_event_delete(&reader->event);
    yaml_parser_delete(&reader->parser);
}

static YamlNode *parse(Scope *scope, const char *name, const char *text, bool has_places)
{
    Scope *scratch = scope_child(scope);
    Reader *reader = NEW(scratch, Reader, 1);
    *reader = (Reader){.scope = scope,
                       .scratch = scratch,
                       .name = text_format(scope, "%s", name),
                       .has_places = has_places,
                       .text = text};
    reader->lines = outline(scratch, text, strlen(text));
    scope_own(scratch, yaml_parser_initialize(&reader->parser) ? reader : NULL, release_reader);
    yaml_parser_set_input_string(&reader->parser, (const unsigned char *)text, strlen(text));
    YamlNode *root = read_stream(reader);
    scope_free(scratch);
    return root;
}

static YamlNode *parse_map(Scope *scope, const char *name, Decoded decoded)
{
    if (decoded.code_page.file)
        tell(scope, MC_WARNING, "%s: this is not UTF-8, so the file is read as Windows-1252",
             place_text(scope, decoded.code_page));
    YamlNode *root = parse(scope, name, decoded.text, true);
    if (!root || (root->kind == YAML_TEXT && !*root->text))
        reject(scope, (Place){name, 1, 1}, "the file is empty; write lines such as 'key: value'");
    if (root->kind != YAML_MAP)
        reject(scope, root->place, "the file holds %s; write lines such as 'key: value'",
               root->kind == YAML_LIST ? "a list" : "text without keys");
    return root;
}

YamlNode *document_parse(Scope *scope, const char *name, const char *text)
{
    return parse_map(scope, name, text_decode(scope, name, text, strlen(text), YAML));
}

YamlNode *document_parse_value(Scope *scope, const char *name, const char *text)
{
    return parse(scope, name, text_decode(scope, name, text, strlen(text), YAML).text, false);
}

YamlNode *document_read(Scope *scope, const char *path, Place wanted_at)
{
    return parse_map(scope, path, text_file_read(scope, path, wanted_at, YAML));
}
