/* Tables, and the other text files of results. */
#include "support.h"

#include <float.h>
#include <glob.h>
#include <math.h>
#include <signal.h>
#include <sys/resource.h>

#include "io/output.h"
#include "io/table/table.h"

static const char *content(Scope *scope, const char *path)
{
    enum { MAX = 1000 };
    char *text = NEW(scope, char, MAX + 1);
    FILE *file = fopen(path, "rb");
    assert_non_null(file);
    assert_in_range(fread(text, 1, MAX, file), 0, MAX - 1);
    fclose(file);
    return text;
}

static void rows_are_readable_as_soon_as_they_are_appended(void **state)
{
    const char *path = scratch_path(*state, "probes.csv"), *columns[] = {"time", "tip.phi", "c"};
    output_write(*state, path, "the longer table of an earlier run\n");
    Table *table = table_create(*state, path, VIEW(TextList, columns, 3));
    assert_string_equal(content(*state, path), "time,tip.phi,c\n");
    table_append(table, (double[]){-0.0, NAN, 1.0 / 3});
    table_append(table, (double[]){-DBL_MIN, -DBL_MAX, DBL_MIN / 2});
    assert_string_equal(content(*state, path), "time,tip.phi,c\n0,,0.333333333333\n"
                                               "-2.22507385851e-308,-1.79769313486e+308,0\n");
}

static void headers_are_quoted_and_never_formulas(void **state)
{
    const char *path = scratch_path(*state, "probes.csv");
    const char *columns[] = {"a,b", "\"c\"", "d\ne", "=1+1", "-x", "@f,g", " =h", "i-j"};
    table_create(*state, path, VIEW(TextList, columns, COUNT(columns)));
    assert_string_equal(content(*state, path),
                        "\"a,b\",\"\"\"c\"\"\",\"d\ne\",'=1+1,'-x,\"'@f,g\",\"' =h\",i-j\n");
}

typedef struct {
    Scope *scope;
    const char *path;
} Target;

static void write_rows(void *argument)
{
    const Target *target = argument;
    Table *table =
        table_create(target->scope, target->path, VIEW(TextList, (const char *[]){"a"}, 1));
    for (int i = 0; i < 100; i++)
        table_append(table, &(double){12345});
}

static void write_text(void *argument)
{
    const Target *target = argument;
    output_write(target->scope, target->path, "more than there is room for");
}

static void make_folder(void *argument)
{
    const Target *target = argument;
    output_make_folder(target->scope, target->path);
}

/* A limit on the size of files stands in for a full disk. */
static mc_status attempt_in_ten_bytes(void (*body)(void *), Target *target)
{
    struct rlimit usual;
    getrlimit(RLIMIT_FSIZE, &usual);
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){10, usual.rlim_max});
    mc_status status = attempt(target->scope, body, target);
    setrlimit(RLIMIT_FSIZE, &usual);
    return status;
}

static void a_full_disk_leaves_whole_rows(void **state)
{
    Target target = {*state, scratch_path(*state, "probes.csv")};
    assert_int_equal(attempt_in_ten_bytes(write_rows, &target), MC_FAILED);
    assert_contains(failure_message(*state), "probes.csv': File too large; make room");
    assert_string_equal(content(*state, target.path), "a\n12345\n");
}

static void a_full_disk_leaves_the_old_file_and_no_draft(void **state)
{
    Target target = {*state, scratch_path(*state, "summary.json")};
    output_write(*state, target.path, "old");
    assert_int_equal(attempt_in_ten_bytes(write_text, &target), MC_FAILED);
    assert_string_equal(content(*state, target.path), "old");
    glob_t found;
    assert_int_equal(glob(text_format(*state, "%s*", target.path), 0, NULL, &found), 0);
    assert_int_equal(found.gl_pathc, 1);
    globfree(&found);
}

static void folders_are_made_with_their_parents(void **state)
{
    const char *folder = scratch_path(*state, "a//b/c/");
    Target file = {*state, text_format(*state, "%sfile", folder)};
    assert_fails(*state, write_rows, &file, MC_FAILED, "c/file': No such file");
    assert_fails(*state, write_text, &file, MC_FAILED, "c/file': No such file");
    output_make_folder(*state, folder);
    output_make_folder(*state, folder);
    output_write(*state, file.path, "text");
    assert_string_equal(content(*state, file.path), "text");
    assert_fails(*state, make_folder, &file, MC_FAILED, "c/file': Not a directory");
    assert_fails(*state, make_folder, (&(Target){*state, ""}), MC_FAILED, "cannot write ''");
}

static void any_bytes_make_a_json_string(void **state)
{
    const char *cases[][2] = {
        {"", "\"\""},
        {"a\"b\\c", "\"a\\\"b\\\\c\""},
        {"\n\x01", "\"\\u000a\\u0001\""},
        {"µ€\U0001d711", "\"µ€\U0001d711\""},
        {"\xb5m", "\"\\ufffdm\""},
        {"\xe2\x82", "\"\\ufffd\\ufffd\""},                       /* cut short */
        {"\xc0\xa2", "\"\\ufffd\\ufffd\""},                       /* a quote in too many bytes */
        {"\xed\xa0\x80", "\"\\ufffd\\ufffd\\ufffd\""},            /* a surrogate */
        {"\xf4\x90\x80\x80", "\"\\ufffd\\ufffd\\ufffd\\ufffd\""}, /* beyond Unicode */
    };
    for (int i = 0; i < COUNT(cases); i++)
        assert_string_equal(json_quote(*state, cases[i][0]), cases[i][1]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCOPED_TEST(rows_are_readable_as_soon_as_they_are_appended),
        SCOPED_TEST(headers_are_quoted_and_never_formulas),
        SCOPED_TEST(a_full_disk_leaves_whole_rows),
        SCOPED_TEST(a_full_disk_leaves_the_old_file_and_no_draft),
        SCOPED_TEST(folders_are_made_with_their_parents),
        SCOPED_TEST(any_bytes_make_a_json_string),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
