/* What the readers of a case's sections are given to look keys up with. */
#include "support.h"

#include <signal.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "case/reader.h"

static const Key keys[] = {{"body", HOLDS_MAP, NULL, "", NULL},
                           {"body.mass", HOLDS_TEXT, NULL, "", NULL},
                           {"body.density", HOLDS_TEXT, NULL, "", NULL},
                           {"body.shape", HOLDS_TEXT, NULL, "", "ball cube"},
                           {"body.hollow", HOLDS_FLAG, NULL, "", NULL},
                           {"body.*", HOLDS_TEXT, NULL, "", NULL},
                           {"loads", HOLDS_MAP | HOLDS_LIST, NULL, "", NULL},
                           {"loads.size", HOLDS_TEXT, NULL, "", NULL},
                           {"loads.#", HOLDS_MAP, NULL, "", NULL},
                           {"loads.#.size", HOLDS_TEXT, NULL, "", NULL},
                           {0}};

static const YamlNode *section_of(Scope *scope, const char *text, const char *key)
{
    YamlNode *root = document_parse(scope, "case", text);
    schema_check(scope, keys, root);
    return read_key(root, key);
}

static void absent_keys_and_maps_are_null(void **state)
{
    const YamlNode *body = section_of(*state, "body: {MASS: 2}", "body");
    assert_string_equal(read_key(body, "mass")->text, "2");
    assert_null(read_key(body, "density"));
    assert_null(read_key(NULL, "mass"));
    assert_int_equal(read_items(*state, NULL).count, 0);
    assert_int_equal(read_one_or_many(*state, NULL).count, 0);
}

static void flags_and_choices_are_typed(void **state)
{
    static const char *const shapes[] = {"ball", "cube", NULL};
    const YamlNode *body = section_of(*state, "body: {shape: Cube, hollow: yes}", "body");
    assert_int_equal(read_choice(read_key(body, "shape"), shapes, 0), 1);
    assert_int_equal(read_choice(NULL, shapes, 7), 7);
    assert_ptr_equal(read_if_true(read_key(body, "hollow")), read_key(body, "hollow"));
    const YamlNode *solid = section_of(*state, "body: {hollow: off}", "body");
    assert_false(read_flag(read_key(solid, "hollow")));
    assert_null(read_if_true(read_key(solid, "hollow")));
    assert_false(read_flag(NULL));
}

static void one_map_stands_for_a_list_of_one(void **state)
{
    InputList one = read_one_or_many(*state, section_of(*state, "loads: {size: 1}", "loads"));
    assert_int_equal(one.count, 1);
    assert_string_equal(read_key(one.items[0], "size")->text, "1");
    InputList two =
        read_one_or_many(*state, section_of(*state, "loads: [{size: 1}, {size: 2}]", "loads"));
    assert_int_equal(two.count, 2);
    assert_string_equal(read_key(two.items[1], "size")->text, "2");
}

static void the_users_own_names_are_told_from_keys(void **state)
{
    const YamlNode *body = section_of(*state, "body: {mass: 1, colour: red}", "body");
    assert_string_equal(text_join(*state, listed_keys(*state, body), " "),
                        "mass density shape hollow");
    assert_string_equal(first_unlisted(*state, body)->key, "colour");
    assert_null(first_unlisted(*state, section_of(*state, "body: {mass: 1}", "body")));
}

static const char *const amounts[] = {"mass", "density", NULL};

static void require_mass(void *scope)
{
    read_required(scope, section_of(scope, "body: {}", "body"), "mass");
}

static void choose_from_none(void *scope)
{
    read_one_of(scope, section_of(scope, "body: {}", "body"), amounts, true);
}

static void choose_from_both(void *scope)
{
    read_one_of(scope, section_of(scope, "body: {mass: 1, density: 2}", "body"), amounts, false);
}

static void missing_and_rival_keys_are_rejected(void **state)
{
    Scope *scope = *state;
    assert_fails(scope, require_mass, scope, MC_BAD_INPUT, "case:1:1: 'body' lacks the key 'mass'");
    assert_fails(scope, choose_from_none, scope, MC_BAD_INPUT, "give one of: mass, density");
    assert_fails(scope, choose_from_both, scope, MC_BAD_INPUT,
                 "case:1:17: 'mass' and 'density' cannot stand together");
    assert_null(read_one_of(scope, section_of(scope, "body: {}", "body"), amounts, false));
    const YamlNode *body = section_of(scope, "body: {density: 2}", "body");
    assert_string_equal(read_one_of(scope, body, amounts, true)->key, "density");
}

static bool lookup_aborts(const YamlNode *map, const char *key)
{
    pid_t child = fork();
    if (child == 0) {
        setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
        close(STDERR_FILENO);
        read_key(map, key);
        _exit(0);
    }
    int status;
    assert_int_equal(waitpid(child, &status, 0), child);
    return WIFSIGNALED(status) && WTERMSIG(status) == SIGABRT;
}

static void a_misspelt_key_fails_an_assertion(void **state)
{
    const YamlNode *body = section_of(*state, "body: {mass: 1}", "body");
    assert_false(lookup_aborts(body, "density"));
    assert_true(lookup_aborts(body, "densty"));
    assert_true(lookup_aborts(body, "size")); /* a key of another section */
    assert_true(lookup_aborts(body, "Mass")); /* it would never be found */
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCOPED_TEST(absent_keys_and_maps_are_null),
        SCOPED_TEST(flags_and_choices_are_typed),
        SCOPED_TEST(one_map_stands_for_a_list_of_one),
        SCOPED_TEST(the_users_own_names_are_told_from_keys),
        SCOPED_TEST(missing_and_rival_keys_are_rejected),
        SCOPED_TEST(a_misspelt_key_fails_an_assertion),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
