/* docs/reference/keys.md is made from the tables of keys. `make keys` has this program print it. */
#include "support.h"

#include "commands/case_file.h"

static const char INTRODUCTION[] =
    "# Keys\n\n"
    "These are all the keys of a [case](case-files.md). `#` stands for an item of a list, and `*`\n"
    "for a name of your own. A bare number is in the unit shown. In a key's name, `greatest`\n"
    "means maximum and `least` means minimum. `make keys` generates this page from the files\n"
    "`*keys.c` under `src/`.\n";

static const char *escaped(Scope *scope, const char *text)
{
    char *copy = NEW(scope, char, 2 * strlen(text) + 1), *end = copy;
    for (; *text; text++) {
        if (strchr("|*<", *text))
            *end++ = '\\';
        *end++ = *text;
    }
    return copy;
}

static const char *row_of(Scope *scope, const Key *key)
{
    const char *choices = key->holds == HOLDS_FLAG ? "true false" : key->choices;
    return text_format(
        scope, "| `%s` | %s | %s%s |\n", key->path, escaped(scope, key->unit ? key->unit : ""),
        choices ? text_format(scope, "one of `%s`: ", choices) : "", escaped(scope, key->help));
}

static const char *reference(Scope *scope)
{
    const Key *keys = case_keys(scope);
    TextList parts = {0};
    PUSH(scope, parts, INTRODUCTION);
    for (const Key *section = keys; section->path; section++) {
        if (strchr(section->path, '.'))
            continue;
        size_t length = strlen(section->path);
        PUSH(scope, parts,
             text_format(scope, "\n## %s\n\n| Key | Unit | Meaning |\n| --- | --- | --- |\n",
                         section->path));
        for (const Key *key = keys; key->path; key++)
            if (strcspn(key->path, ".") == length && strncmp(key->path, section->path, length) == 0)
                PUSH(scope, parts, row_of(scope, key));
    }
    return text_join(scope, parts, "");
}

static void the_page_of_keys_is_up_to_date(void **state)
{
    const char *expected = reference(*state);
    char *found = NEW(*state, char, strlen(expected) + 2);
    FILE *file = fopen("docs/reference/keys.md", "r");
    assert_non_null(file);
    size_t size = fread(found, 1, strlen(expected) + 1, file);
    fclose(file);
    assert_string_equal(size && text_equal(found, expected) ? "current" : "stale; run: make keys",
                        "current");
}

int main(int count, char **words)
{
    if (count == 2 && text_equal(words[1], "--print")) {
        Scope *scope = scope_root(NULL);
        fputs(reference(scope), stdout);
        scope_free(scope);
        return 0;
    }
    const struct CMUnitTest tests[] = {SCOPED_TEST(the_page_of_keys_is_up_to_date)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
