#include "commands/verify/expect_case.h"

#include <string.h>

#include "base/text.h"
#include "case/reader.h"
#include "commands/case_file.h"

const char *const take_words[] = {"max", "min", "integral", "mean", "count", NULL};

/* Lists go together item by item, and a single value goes with each item. */
static int count_items(Scope *scope, const YamlNode *check)
{
    static const char *const keys[] = {"value", "at", "reference", "at_least", "at_most"};
    const YamlNode *earlier = NULL;
    for (int i = 0; i < COUNT(keys); i++) {
        const YamlNode *list = read_key(check, keys[i]);
        if (!list || list->kind != YAML_LIST)
            continue;
        if (!yaml_count(list))
            reject(scope, list->place, "'%s' is an empty list; give a value", list->key);
        if (earlier && yaml_count(earlier) != yaml_count(list))
            reject(scope, list->place, "'%s' has %d items and '%s' has %d; give as many of each",
                   list->key, yaml_count(list), earlier->key, yaml_count(earlier));
        earlier = list;
    }
    return earlier ? yaml_count(earlier) : 1;
}

static const Input *item_of(const Input *input, int index)
{
    return input && input->kind == YAML_LIST ? input->children.items[index] : input;
}

static void read_within(Scope *scope, const Input *within, CheckCase *check)
{
    size_t length = strlen(within->text);
    Input *number = scope_copy(scope, within, 1, sizeof *within);
    check->relative = length && within->text[length - 1] == '%';
    if (check->relative)
        number->text = text_format(scope, "%.*s", (int)length - 1, within->text);
    check->within = number;
}

static void read_moment(Scope *scope, const YamlNode *map, CheckCase *check)
{
    const Input *way = read_one_of(scope, map, (const char *[]){"at", "when", "take", NULL}, false);
    check->take = (Take)read_choice(read_key(map, "take"), take_words, TAKE_ONE);
    check->at = read_key(map, "at");
    check->when = read_key(map, "when");
    check->from = read_key(map, "from");
    check->until = read_key(map, "until");
    const Input *limit = check->from ? check->from : check->until;
    if (limit && (!way || check->at))
        reject(scope, limit->key_place, "'%s' limits a search; give 'take' or 'when' with it",
               limit->key);
}

/* Its lists are still whole. */
static CheckCase read_check(Scope *scope, const YamlNode *entry, const YamlNode *map)
{
    CheckCase check = {.value = read_required(scope, map, "value"),
                       .at_least = read_key(map, "at_least"),
                       .at_most = read_key(map, "at_most"),
                       .kept = -1};
    if (read_key(map, "reference") || read_key(map, "within")) {
        check.reference = read_required(scope, map, "reference");
        read_within(scope, read_required(scope, map, "within"), &check);
    }
    if (check_gives_verdict(&check)) {
        const Input *source = read_key(map, "source");
        check.source = (source ? source : read_required(scope, entry, "source"))->text;
    } else if (!read_key(map, "keep")) {
        reject(scope, map->place,
               "this checks nothing; give 'reference' and 'within', 'at_least' or 'at_most'");
    }
    read_moment(scope, map, &check);
    return check;
}

static int add_kept(Scope *scope, ExpectCase *expect, const Input *keep, int items)
{
    if (items > 1)
        reject(scope, keep->key_place, "a list has several values; keep them one by one");
    bool is_new = name_is_free(keep->text);
    EACH (other, expect->kept)
        is_new &= !text_equal((*other)->text, keep->text);
    if (!is_new)
        reject(scope, keep->place, "'%s' cannot name this value; use a new word", keep->text);
    PUSH(scope, expect->kept, keep);
    return expect->kept.count - 1;
}

static void read_checks(Scope *scope, const YamlNode *map, ExpectCase *expect, ExpectEntry *entry)
{
    const YamlNode *list = read_required(scope, map, "checks");
    if (!yaml_count(list))
        reject(scope, list->place, "there are no checks; give at least one");
    EACH (written, list->children) {
        CheckCase whole = read_check(scope, map, *written);
        int items = count_items(scope, *written);
        const Input *keep = read_key(*written, "keep");
        if (keep)
            whole.kept = add_kept(scope, expect, keep, items);
        for (int i = 0; i < items; i++) {
            CheckCase check = whole;
            check.value = item_of(whole.value, i);
            check.at = item_of(whole.at, i);
            check.reference = item_of(whole.reference, i);
            check.at_least = item_of(whole.at_least, i);
            check.at_most = item_of(whole.at_most, i);
            PUSH(scope, entry->checks, check);
            entry->verdicts += check_gives_verdict(&check);
        }
    }
}

static ExpectEntry read_entry(Scope *scope, const YamlNode *map, ExpectCase *expect)
{
    const Input *name = read_key(map, "name"), *study = read_key(map, "converge");
    ExpectEntry entry = {.name = name ? name->text : NULL, .set = read_key(map, "set")};
    entry.changes = read_items(scope, entry.set);
    read_checks(scope, map, expect, &entry);
    if (study) {
        entry.levels = read_one_of(scope, study, (const char *[]){"space", "time", NULL}, true);
        entry.in_time = read_key(study, "time") != NULL;
    }
    return entry;
}

ExpectCase expect_read(Scope *scope, const YamlNode *root)
{
    ExpectCase expect = {0};
    InputList entries = read_items(scope, read_key(root, "expect"));
    int verdicts = 0;
    EACH (map, entries) {
        ExpectEntry entry = read_entry(scope, *map, &expect);
        verdicts += entry.verdicts;
        PUSH(scope, expect.entries, entry);
    }
    if (!verdicts)
        reject(scope, root->place, "this case expects nothing; give it 'expect' with a check");
    return expect;
}

/* A document takes over the YAML nodes that are put into it, and alters them. */
static YamlNode *deep_copy(Scope *scope, const YamlNode *original)
{
    YamlNode *copy = scope_copy(scope, original, 1, sizeof *original);
    memset(&copy->children, 0, sizeof copy->children);
    EACH (child, original->children)
        PUSH(scope, copy->children, deep_copy(scope, *child));
    return copy;
}

const Case *expect_entry_case(Scope *scope, YamlNode *document, const ExpectEntry *entry)
{
    const Key *keys = case_keys(scope);
    EACH (written, entry->changes) {
        YamlNode *change = deep_copy(scope, *written);
        change->key = schema_spell_path(scope, keys, change->key);
        if (strncmp(change->key, "expect", strlen("expect")) == 0)
            reject(scope, change->key_place, "an entry cannot change 'expect'; add another entry");
        document_set_entry(scope, document, change);
        schema_spell_keys(scope, keys, document);
    }
    schema_check(scope, keys, document);
    return case_read(scope, document);
}
