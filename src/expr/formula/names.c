/* The names that formulas see, and their definitions, which are read on first use. */
#include <math.h>
#include <string.h>

#include "base/text.h"
#include "expr/formula/reader.h"
#include "expr/tensor.h"

/* A definition that was read only for an untaken branch has not had its constants checked. */
typedef enum { UNREAD, UNCHECKED, KNOWN } Progress;

struct Binding {
    const char *name;
    Progress progress;
    Value value;
    Names *owner;
    const char *text;
    Place place;
    InfinitePart infinite;
};

struct Names {
    Graph *graph;
    Names *parent;
    LIST(Binding) bindings;
};

static const char *copy_of(const Names *names, const char *text)
{
    return text ? scope_copy(graph_scope(names->graph), text, strlen(text) + 1, 1) : NULL;
}

static Binding *find_own(const Names *names, const char *name)
{
    EACH (binding, names->bindings)
        if (text_equal(binding->name, name))
            return binding;
    return NULL;
}

static Binding *find(const Names *names, const char *name)
{
    for (; names; names = names->parent) {
        Binding *binding = find_own(names, name);
        if (binding)
            return binding;
    }
    return NULL;
}

static void put(Names *names, const char *name, Binding binding)
{
    Binding *old = find_own(names, name);
    binding.name = old ? old->name : copy_of(names, name);
    binding.owner = names;
    if (old)
        *old = binding;
    else
        PUSH(graph_scope(names->graph), names->bindings, binding);
}

Names *names_root(Graph *graph)
{
    Names *names = NEW(graph_scope(graph), Names, 1);
    names->graph = graph;
    names_bind(names, "pi", value_scalar(expr_constant(graph, M_PI)));
    names_bind(names, "I", value_identity());
    return names;
}

Names *names_child(Names *parent)
{
    Names *names = NEW(graph_scope(parent->graph), Names, 1);
    *names = (Names){.graph = parent->graph, .parent = parent};
    return names;
}

Graph *names_graph(const Names *names)
{
    return names->graph;
}

void names_bind(Names *names, const char *name, Value value)
{
    put(names, name, (Binding){.progress = KNOWN, .value = value});
}

void names_define(Names *names, const char *name, const char *text, Place place)
{
    place.file = copy_of(names, place.file);
    put(names, name, (Binding){.progress = UNREAD, .text = copy_of(names, text), .place = place});
}

bool names_has(const Names *names, const char *name)
{
    return find(names, name) != NULL;
}

bool name_is_free(const char *name)
{
    return *name && !name[word_length(name)] && !word_is_keyword(name) && !text_equal(name, "pi");
}

static _Noreturn void reject_unknown(const Reader *reader, Token name)
{
    if (function_exists(name.text))
        reader_reject(reader, name.start, "'%s' is a function; write %s(...)", name.text,
                      name.text);
    TextList visible = {0};
    for (const Names *names = reader->names; names; names = names->parent)
        EACH (binding, names->bindings)
            if (find(reader->names, binding->name) == binding)
                PUSH(reader->scope, visible, binding->name);
    reader_reject(reader, name.start, "unknown name '%s'; %s", name.text,
                  text_advice(reader->scope, name.text, visible));
}

static void refuse_cycle(const Reader *reader, Token name, const Binding *binding)
{
    const Reader *first = reader;
    while (first && first->binding != binding)
        first = first->outer;
    if (!first)
        return;
    const char *cycle = name.text;
    for (const Reader *step = reader; step != first->outer; step = step->outer)
        cycle = text_format(reader->scope, "%s -> %s", step->binding->name, cycle);
    reader_reject(reader, name.start, "'%s' depends on itself (%s); define it without that loop",
                  name.text, cycle);
}

Value name_value(const Reader *reader, Token name)
{
    Binding *binding = find(reader->names, name.text);
    if (!binding)
        reject_unknown(reader, name);
    Progress needed = reader->untaken ? UNCHECKED : KNOWN;
    if (binding->progress != KNOWN && binding->progress != needed) {
        refuse_cycle(reader, name, binding);
        binding->value = definition_read(reader, name.start, binding, binding->owner, binding->text,
                                         binding->place, &binding->infinite);
        binding->progress = needed;
    }
    if (!reader->untaken && !reader->infinite->complaint)
        *reader->infinite = binding->infinite;
    return binding->value;
}
