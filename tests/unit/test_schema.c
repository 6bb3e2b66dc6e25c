#include "support.h"

#include "io/yaml/document.h"
#include "io/yaml/schema.h"

static const Key table[] = {
    {.path = "time", .holds = HOLDS_MAP},
    {.path = "time.end", .holds = HOLDS_TEXT, .unit = "ms", .help = "when to stop"},
    {.path = "time.method", .holds = HOLDS_TEXT, .choices = "adaptive backward-euler"},
    {.path = "lumped", .holds = HOLDS_FLAG},
    {.path = "stimuli", .holds = HOLDS_LIST},
    {.path = "stimuli.#", .holds = HOLDS_MAP},
    {.path = "stimuli.#.rate", .holds = HOLDS_TEXT, .unit = "mV/ms"},
    {.path = "initial", .holds = HOLDS_MAP},
    {.path = "initial.*", .holds = HOLDS_FORMULAS},
    {.path = "initial.phi", .holds = HOLDS_TEXT, .unit = "mV"},
    {.path = "shift", .holds = HOLDS_FORMULAS | HOLDS_MAP, .unit = "mm"},
    {.path = "shift.x", .holds = HOLDS_TEXT, .unit = "cm"},
    {.path = "at", .holds = HOLDS_TEXT | HOLDS_LIST | HOLDS_MAP},
    {.path = "at.#", .holds = HOLDS_TEXT},
    {0},
};

static YamlNode *checked(Scope *scope, const char *text)
{
    YamlNode *root = document_parse(scope, "case.yaml", text);
    schema_check(scope, table, root);
    return root;
}

static void each_node_gets_the_unit_of_its_row(void **state)
{
    const YamlNode *root = checked(*state, "time: {end: 1, method: adaptive}\n"
                                           "stimuli: [{rate: 1}, {rate: 2}]\n"
                                           "initial: {phi: 1, ball.volume: 2}\n"
                                           "shift: [1, [2, 3]]\n");
    assert_string_equal(yaml_find(root, "time.end")->unit, "ms");
    assert_string_equal(yaml_find(root, "stimuli.1.rate")->unit, "mV/ms");
    assert_string_equal(yaml_find(root, "initial.phi")->unit, "mV");
    assert_null(yaml_find(root, "initial.ball.volume")->unit);
    assert_string_equal(yaml_find(root, "shift.1.0")->unit, "mm");
    assert_string_equal(yaml_find(checked(*state, "shift: {x: 1}"), "shift.x")->unit, "cm");
}

static void flags_and_empty_maps_are_rewritten(void **state)
{
    assert_string_equal(yaml_child(checked(*state, "lumped: Yes"), "lumped")->text, "true");
    assert_string_equal(yaml_child(checked(*state, "lumped: FALSE"), "lumped")->text, "false");
    assert_string_equal(yaml_child(checked(*state, "at: no"), "at")->text, "no");
    assert_int_equal(yaml_child(checked(*state, "time:"), "time")->kind, YAML_MAP);
}

typedef struct {
    Scope *scope;
    const char *text;
} Check;

static void check(void *argument)
{
    const Check *wanted = argument;
    checked(wanted->scope, wanted->text);
}

static void mistakes_are_explained(void **state)
{
    const char *cases[][2] = {
        {"tmie: {}", "case.yaml:1:1: unknown key 'tmie'; did you mean 'time'?"},
        {"time: {colour: 1}", ":1:8: unknown key 'colour' in 'time'; use one of: end, method"},
        {"stimuli: [{}, {rat: 1}]", "unknown key 'rat' in 'stimuli.1'; did you mean 'rate'?"},
        {"time:\nend: 1", ":2:1: unknown key 'end' (it belongs in 'time')"},
        {"time: {lumped: true}", "(it belongs at the top level)"},
        {"time: {end:1}", "put a space after the ':'"},
        {"time.end: 1", "unknown key 'time.end'"},
        {"at: {'#': 1}", "unknown key '#'"},
        {"time:\n  end:", ":2:3: 'time.end' has no value; give a single value (when to stop)"},
        {"time: {end: [1]}", ":1:13: 'time.end' cannot be a list"},
        {"time: 5", "'time' cannot be '5'; give a map"},
        {"time: {method: adaptve}", "'time.method' cannot be 'adaptve'; did you mean 'adaptive'?"},
        {"time: {method: }", "give one of adaptive, backward-euler"},
        {"lumped: 1", "'lumped' cannot be '1'; give true or false"},
        {"stimuli: {rate: 1}", "'stimuli' cannot be a map; give a list"},
        {"initial: {phi: [1]}", "'initial.phi' cannot be a list"},
        {"shift: [1, {x: 1}]", "'shift.1' cannot be a map"},
        {"shift: [1, ~]", "'shift.1' has no value"},
        {"at: [[a]]", "'at.0' cannot be a list"},
    };
    for (int i = 0; i < COUNT(cases); i++) {
        Check wanted = {*state, cases[i][0]};
        assert_fails(*state, check, &wanted, MC_BAD_INPUT, cases[i][1]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCOPED_TEST(each_node_gets_the_unit_of_its_row),
        SCOPED_TEST(flags_and_empty_maps_are_rewritten),
        SCOPED_TEST(mistakes_are_explained),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
