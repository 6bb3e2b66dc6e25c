#include "support.h"

static const char *advice_on(Scope *scope, const char *word)
{
    const char *choices[] = {"end", "step", "steps", "tolerance"};
    return text_advice(scope, word, VIEW(TextList, choices, COUNT(choices)));
}

static void formatted_text_may_have_any_length(void **state)
{
    assert_string_equal(text_format(*state, "%s=%d", "a", 1), "a=1");
    assert_int_equal(strlen(text_format(*state, "%100000d", 1)), 100000);
}

static void separators_stand_only_between_words(void **state)
{
    const char *words[] = {"a", "", "c"};
    assert_string_equal(text_join(*state, VIEW(TextList, words, 3), ", "), "a, , c");
    assert_string_equal(text_join(*state, VIEW(TextList, words, 1), ", "), "a");
    assert_string_equal(text_join(*state, (TextList){0}, ", "), "");
}

static void advice_names_the_nearest_choice(void **state)
{
    assert_string_equal(advice_on(*state, "setp"), "did you mean 'step'?");
    assert_string_equal(advice_on(*state, "stepss"), "did you mean 'steps'?");
    assert_string_equal(advice_on(*state, "END"), "did you mean 'end'?");
}

static void any_one_slip_is_recognised(void **state)
{
    const char *word = "tolerance";
    for (int i = 0; word[i]; i++) {
        const char *slips[] = {text_format(*state, "%.*s%s", i, word, word + i + 1),
                               text_format(*state, "%.*sq%s", i, word, word + i + 1),
                               text_format(*state, "%.*sq%s", i, word, word + i)};
        for (int j = 0; j < COUNT(slips); j++)
            assert_string_equal(advice_on(*state, slips[j]), "did you mean 'tolerance'?");
    }
}

static void advice_lists_the_choices_when_none_is_near(void **state)
{
    const char *all = "use one of: end, step, steps, tolerance";
    assert_string_equal(advice_on(*state, "method"), all);
    assert_string_equal(advice_on(*state, ""), all);
    assert_string_equal(advice_on(*state, text_format(*state, "%1000d", 1)), all);
    assert_contains(text_advice(*state, "a", (TextList){0}), "none");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCOPED_TEST(formatted_text_may_have_any_length),
        SCOPED_TEST(separators_stand_only_between_words),
        SCOPED_TEST(advice_names_the_nearest_choice),
        SCOPED_TEST(any_one_slip_is_recognised),
        SCOPED_TEST(advice_lists_the_choices_when_none_is_near),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
