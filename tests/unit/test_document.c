#include "support.h"

#include "io/yaml/document.h"

typedef struct {
    Scope *scope;
    const char *text, *path; /* one of the two */
    const char *setting;     /* or NULL */
    YamlNode *root;
} Reading;

static void read_document(void *argument)
{
    Reading *reading = argument;
    reading->root = reading->text
                        ? document_parse(reading->scope, "case.yaml", reading->text)
                        : document_read(reading->scope, reading->path, (Place){"a", 4, 2});
    if (reading->setting)
        document_set(reading->scope, reading->root, reading->setting);
}

static YamlNode *parsed(Scope *scope, const char *text, const char *setting)
{
    Reading reading = {.scope = scope, .text = text, .setting = setting};
    mc_status status = attempt(scope, read_document, &reading);
    assert_string_equal(status == MC_DONE ? "" : failure_message(scope), "");
    return reading.root;
}

/* The tree on one line, in YAML's flow style without quotes. */
static const char *shown(Scope *scope, const YamlNode *node)
{
    if (node->kind == YAML_TEXT)
        return node->text;
    TextList items = {0};
    for (int i = 0; i < yaml_count(node); i++) {
        const YamlNode *child = node->children.items[i];
        const char *value = shown(scope, child);
        PUSH(scope, items, child->key ? text_format(scope, "%s: %s", child->key, value) : value);
    }
    return text_format(scope, node->kind == YAML_MAP ? "{%s}" : "[%s]",
                       text_join(scope, items, ", "));
}

static const char *where(Scope *scope, Place place)
{
    return text_format(scope, "%s:%d:%d", place.file, place.line, place.column);
}

static const char *saved(Scope *scope, const char *bytes, size_t size)
{
    const char *path = scratch_path(scope, "case.yaml");
    FILE *file = fopen(path, "wb");
    assert_non_null(file);
    assert_int_equal(fwrite(bytes, 1, size, file), size);
    assert_int_equal(fclose(file), 0);
    return path;
}

static void places_point_at_the_first_character(void **state)
{
    const YamlNode *root = parsed(*state,
                                  "# µ\n"
                                  "a:\n"
                                  "  plain: 1 + t\n"
                                  "  quoted: 'x'\n"
                                  "  named: &n  \"y\"\n"
                                  "  block: >\n"
                                  "     z\n"
                                  "  list: [µ, w]\n"
                                  "  alias: *n\n",
                                  NULL);
    const char *places[][2] = {{"a.plain", "case.yaml:3:10"},  {"a.quoted", "case.yaml:4:12"},
                               {"a.named", "case.yaml:5:15"},  {"a.block", "case.yaml:7:6"},
                               {"a.list.1", "case.yaml:8:13"}, {"a.alias", "case.yaml:5:15"}};
    for (int i = 0; i < COUNT(places); i++)
        assert_string_equal(where(*state, yaml_find(root, places[i][0])->place), places[i][1]);
    assert_string_equal(where(*state, yaml_find(root, "a.alias")->key_place), "case.yaml:9:3");
}

static void yaml_is_read_as_yaml(void **state)
{
    const char *cases[][2] = {
        {"---\na:\nb: ~\nc: null\nd: 'null'\n...\n", "{a: , b: , c: , d: null}"},
        {"a: if(x, 1, 2)\nb: ['max(x, y)', f(x)]", "{a: if(x, 1, 2), b: [max(x, y), f(x)]}"},
        {"a: &v [1, {x: 2}]\nb: *v", "{a: [1, {x: 2}], b: [1, {x: 2}]}"},
        {"a: &v 1\nb: &v 2\nc: *v", "{a: 1, b: 2, c: 2}"},
        {"a: &m {x: 1, y: 2}\nb: {<<: *m, x: 3}", "{a: {x: 1, y: 2}, b: {y: 2, x: 3}}"},
        {"a: {<<: [{x: 1}, {x: 2, y: 3}]}", "{a: {x: 1, y: 3}}"},
    };
    for (int i = 0; i < COUNT(cases); i++)
        assert_string_equal(shown(*state, parsed(*state, cases[i][0], NULL)), cases[i][1]);
}

static void broken_documents_are_explained(void **state)
{
    const char *cases[][2] = {
        {"a: 1\nb: 2\na: 3", "case.yaml:3:1: the key 'a' is repeated; keep either this one or the "
                             "one at line 1, column 1"},
        {"", "case.yaml:1:1: the file is empty"},
        {"# nothing\n---\n", "the file is empty"},
        {"- a", "holds a list"},
        {"words", "text without keys"},
        {"a: 1\n---\nb: 2", "case.yaml:2:1: a second YAML document"},
        {"a:\n\tb: 1", "case.yaml:2:1: a tab"},
        {"a:\r\n  b: 1\r\n\tc: 1", "case.yaml:3:1: a tab"},
        {"a: {rate: if(x<1, 2, 3)}", "case.yaml:1:11: 'if(x<1' leaves a '(' open"},
        {"a: [atan2(y, x), 0]", "in quotes"},
        {"a: [1, 2\nb: 3", "close each ["},
        {"a: 'x\nb: 3", "starts on line 1; close the quotes"},
        {"a:\n  b: 1\n c: 2", "case.yaml:3:2: broken YAML"},
        {"a: *b", "case.yaml:1:4: the alias '*b' has no anchor"},
        {"a: &b [*b]", "has no anchor"},
        {"a: {<<: 1}", "case.yaml:1:5: '<<' merges only maps"},
        {"a: !include b", "tag"},
        {"[a]: 1", "not a name"},
        {"a: \"x\\0y\"", "null character"},
        {"\ufeffa: µ\r\nb: 1 \xb5m", "case.yaml:2:6: this character is not UTF-8; save the file"},
        {"a: 1\nb: \x81", "case.yaml:2:4: this character is not UTF-8 or Windows-1252"},
        {"a: µ\a", "case.yaml:1:5: control characters are not allowed"},
        {"{\\rtf1 a: 1}", "this file is rich text"},
    };
    for (int i = 0; i < COUNT(cases); i++) {
        Reading reading = {.scope = *state, .text = cases[i][0]};
        assert_fails(*state, read_document, &reading, MC_BAD_INPUT, cases[i][1]);
    }
}

/* Line i is the format with i and then i - 1, as often as it needs them. */
static const char *numbered_lines(Scope *scope, const char *first, const char *format, int count)
{
    TextList lines = {0};
    PUSH(scope, lines, first);
    for (int i = 1; i < count; i++)
        PUSH(scope, lines, text_format(scope, format, i, i, i - 1, i - 1));
    return text_join(scope, lines, "\n");
}

static void excess_is_refused(void **state)
{
    const char *cases[][2] = {
        {numbered_lines(*state, "k0: &a0 x", "k%d: &a%d [*a%d, *a%d]", 40), "too many values"},
        {numbered_lines(*state, "k0: &a0 x", "k%d: &a%d [*a%d]", 100), "nested too deeply"},
        {numbered_lines(*state, "k: ", " [", 100000), "nested too deeply"},
        {numbered_lines(*state, "k0: x", "k%d: x", 6000), "too many keys"},
        {numbered_lines(*state, "k:", "- &a%d x", 6000), "too many anchors"},
        {text_format(*state, "k: %5000000d", 1), "too large"},
    };
    for (int i = 0; i < COUNT(cases); i++) {
        Reading reading = {.scope = *state, .text = cases[i][0]};
        assert_fails(*state, read_document, &reading, MC_BAD_INPUT, cases[i][1]);
    }
}

static void every_encoding_gives_the_same_tree(void **state)
{
    const char utf8[] = "\xef\xbb\xbfk: |-\r\n  µ\r\n";
    const char little[] = "\xff\xfek\0:\0 \0|\0-\0\r\0\n\0 \0 \0\xb5\0";
    const char big[] = "\xfe\xff\0k\0:\0 \0|\0-\0\n\0 \0 \0\xb5";
    const char wide[] = "k\0\0\0:\0\0\0\n\0\0\0 \0\0\0\xa0\0\0\0\xb5\0\0\0";
    const char windows[] = "k:\r\r\n  \xb5\r\x1a";
    const char *paths[] = {
        saved(*state, utf8, sizeof utf8 - 1),         saved(*state, little, sizeof little - 1),
        saved(*state, little + 2, sizeof little - 3), saved(*state, big, sizeof big - 1),
        saved(*state, big + 2, sizeof big - 3),       saved(*state, wide, sizeof wide - 1),
        saved(*state, windows, sizeof windows - 1)};
    for (int i = 0; i < COUNT(paths); i++) {
        const YamlNode *root = document_read(*state, paths[i], (Place){0});
        assert_string_equal(shown(*state, root), "{k: µ}");
        assert_contains(where(*state, yaml_child(root, "k")->place), "case.yaml:2:3");
    }
}

static void an_unreadable_file_is_blamed_on_where_it_was_named(void **state)
{
    Reading missing = {.scope = *state, .path = scratch_path(*state, "absent.yaml")};
    assert_fails(*state, read_document, &missing, MC_BAD_INPUT, "a:4:2: cannot read '");
    Reading folder = {.scope = *state, .path = "."};
    assert_fails(*state, read_document, &folder, MC_BAD_INPUT, "a:4:2: '.' is a folder");
}

static void settings_act_as_if_they_stood_in_the_file(void **state)
{
    const char *cases[][3] = {
        {"a: {b: 1, c: 2}", "a.b=3", "{a: {b: 3, c: 2}}"},
        {"a: 1", "b.c.d = [1, {e: 2}]", "{a: 1, b: {c: {d: [1, {e: 2}]}}}"},
        {"a:", "a.b=x >= 1", "{a: {b: x >= 1}}"},
        {"a: [{r: 1}]", "a.0.r=2", "{a: [{r: 2}]}"},
        {"a: [{r: 1}]", "a.1.r=2", "{a: [{r: 1}, {r: 2}]}"},
        {"a: 1", "b.0.r=2", "{a: 1, b: [{r: 2}]}"},
        {"a: {b: 1, b.c: 2}", "a.b.c=3", "{a: {b: 1, b.c: 3}}"},
        {"a: &m {x: 1}\nb: *m", "b.x=2", "{a: {x: 1}, b: {x: 2}}"},
        {"a: {b: 1, c: 2}", "a.b=null", "{a: {c: 2}}"},
        {"a: [1, 2, 3]", "a.1=~", "{a: [1, 3]}"},
        {"a: 1", "b.c=null", "{a: 1}"},
        {"a: 1", "a='null'", "{a: null}"},
        {"a: 1", "a=", "{a: }"},
    };
    for (int i = 0; i < COUNT(cases); i++)
        assert_string_equal(shown(*state, parsed(*state, cases[i][0], cases[i][1])), cases[i][2]);
    const YamlNode *item = yaml_find(parsed(*state, "a: 1", "time.steps=[1]"), "time.steps.0");
    assert_string_equal(where(*state, item->place), "--set time.steps:0:0");
}

static void broken_settings_are_explained(void **state)
{
    const char *cases[][2] = {
        {"a", "--set a: this is not a setting; write PATH=VALUE"},
        {"=1", "not a setting"},
        {"a..b=1", "not a setting"},
        {"a.=1", "not a setting"},
        {"a.b=1", "--set a.b: the single value '1' has no part 'b'"},
        {"list.3=1", "no item '3'; items count from 0, and 2 adds one"},
        {"list.99999999999999999999=1", "no item"},
        {"list.x=1", "no item 'x'"},
        {"a=[1,", "--set a: broken YAML"},
        {"a={b: 1, b: 2}", "--set a: the key 'b' is repeated"},
    };
    for (int i = 0; i < COUNT(cases); i++) {
        Reading reading = {.scope = *state, .text = "a: 1\nlist: [1, 2]", .setting = cases[i][0]};
        assert_fails(*state, read_document, &reading, MC_BAD_INPUT, cases[i][1]);
    }
}

static void require_the_end(void *scope)
{
    yaml_require(scope, yaml_child(parsed(scope, "a: 1\ntime: {step: 1}", NULL), "time"), "end");
}

static void absent_nodes_are_null_or_rejected(void **state)
{
    const YamlNode *root = parsed(*state, "a: {b: 1}\nlist: [1]", NULL);
    assert_null(yaml_find(root, "a.b.c"));
    assert_null(yaml_find(root, "list.1"));
    assert_null(yaml_find(NULL, "a"));
    assert_null(yaml_child(root, "a.b"));
    assert_null(yaml_child(yaml_child(root, "list"), "0"));
    assert_int_equal(yaml_count(NULL), 0);
    assert_fails(*state, require_the_end, *state, MC_BAD_INPUT, ":2:1: 'time' lacks the key 'end'");
}

static void paths_are_relative_to_the_case_file(void **state)
{
    YamlNode *root = document_parse(*state, "cases/a.yaml", "near: m.e\nfar: /m.e");
    document_set(*state, root, "set=../m.e");
    assert_string_equal(yaml_path(*state, root->place.file, yaml_child(root, "near")), "cases/m.e");
    assert_string_equal(yaml_path(*state, root->place.file, yaml_child(root, "far")), "/m.e");
    assert_string_equal(yaml_path(*state, root->place.file, yaml_child(root, "set")),
                        "cases/../m.e");
    root = parsed(*state, "near: m.e", NULL);
    assert_string_equal(yaml_path(*state, root->place.file, yaml_child(root, "near")), "m.e");
}

static const char *random_value(Scope *scope, uint64_t *seed, int depth)
{
    YamlKind kind = depth ? (YamlKind)random_below(seed, 3) : YAML_TEXT;
    if (kind == YAML_TEXT)
        return text_format(scope, "f(%d) mV", random_below(seed, 100));
    TextList items = {0};
    for (int i = random_below(seed, 4); i > 0; i--) {
        const char *value = random_value(scope, seed, depth - 1);
        PUSH(scope, items, kind == YAML_MAP ? text_format(scope, "k%d: %s", i, value) : value);
    }
    return text_format(scope, kind == YAML_MAP ? "{%s}" : "[%s]", text_join(scope, items, ", "));
}

static void a_value_is_the_same_in_a_file_an_alias_and_a_setting(void **state)
{
    uint64_t seed = 1;
    for (int i = 0; i < 300; i++) {
        const char *value = random_value(*state, &seed, 4);
        const YamlNode *root = parsed(*state, text_format(*state, "a: &v %s\nb: *v", value),
                                      text_format(*state, "c=%s", value));
        assert_string_equal(shown(*state, root),
                            text_format(*state, "{a: %s, b: %s, c: %s}", value, value, value));
    }
}

static void any_text_is_read_or_rejected_with_its_place(void **state)
{
    const char *pieces[] = {"a",  "b: ", "\n", "\r", "  ", "\t", "- ", "[",    "]",   "{",
                            "}",  ", ",  "'",  "\"", "|",  "#",  "(",  "&x ",  "*x ", "<<: ",
                            "? ", "---", "~",  "µ",  "!",  ".",  "=",  "\xff", "0",   "\u2028"};
    uint64_t seed = 2;
    for (int i = 0; i < 20000; i++) {
        Scope *scope = scope_child(*state);
        const char *text = random_text(scope, &seed, pieces, COUNT(pieces), 12);
        Reading reading = {.scope = scope,
                           .text = i % 2 ? text : "a: [1, {a: 2}]",
                           .setting = i % 2 ? NULL : text_format(scope, "a%s=1", text)};
        if (attempt(scope, read_document, &reading) == MC_DONE)
            assert_int_equal(reading.root->kind, YAML_MAP);
        else
            assert_contains(failure_message(scope), i % 2 ? "case.yaml:" : "--set a");
        scope_free(scope);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCOPED_TEST(places_point_at_the_first_character),
        SCOPED_TEST(yaml_is_read_as_yaml),
        SCOPED_TEST(broken_documents_are_explained),
        SCOPED_TEST(excess_is_refused),
        SCOPED_TEST(every_encoding_gives_the_same_tree),
        SCOPED_TEST(an_unreadable_file_is_blamed_on_where_it_was_named),
        SCOPED_TEST(settings_act_as_if_they_stood_in_the_file),
        SCOPED_TEST(broken_settings_are_explained),
        SCOPED_TEST(absent_nodes_are_null_or_rejected),
        SCOPED_TEST(paths_are_relative_to_the_case_file),
        SCOPED_TEST(a_value_is_the_same_in_a_file_an_alias_and_a_setting),
        SCOPED_TEST(any_text_is_read_or_rejected_with_its_place),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
