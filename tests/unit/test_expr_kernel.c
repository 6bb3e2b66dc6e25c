#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/sha256.h"
#include "expr/kernel/cache.h"
#include "expr/kernel/kernel.h"
#include "expr_fixture.h"

enum { GROUPS = POINTS / LANES };

/* Gives the test an empty cache, and an empty place for temporary files. */
static const char *isolate(Fixture *f)
{
    unsetenv("TMPDIR");
    const char *folder = private_folder(f->scope, NULL);
    assert_non_null(folder);
    setenv("MONOCOR_CACHE", folder, 1);
    setenv("TMPDIR", private_folder(f->scope, NULL), 1);
    unsetenv("MONOCOR_CC");
    return folder;
}

static TextList files_in(Fixture *f, const char *folder)
{
    TextList files = {0};
    glob_t found = {0};
    glob(text_format(f->scope, "%s/*", folder), 0, NULL, &found);
    for (size_t i = 0; i < found.gl_pathc; i++)
        PUSH(f->scope, files, text_format(f->scope, "%s", found.gl_pathv[i]));
    globfree(&found);
    return files;
}

/* x is in the first bank, and y in the last behind a symbol that is not used. */
static Kernel *kernel_of(Fixture *f, ExprList uniforms, ExprList outputs)
{
    Expr last[] = {expr_symbol(f->graph, false), f->y};
    KernelPlan plan = {uniforms, {{&f->x, 1, 1}, [BANK_COUNT - 1] = {last, 2, 2}}, outputs};
    return kernel_new(f->scope, f->graph, &plan);
}

static Kernel *kernel_from(Fixture *f, const char *text)
{
    return kernel_of(f, (ExprList){0}, VIEW(ExprList, &(Expr){read_number(f, text)}, 1));
}

static const char *compile(Scope *scope, Kernel *kernel)
{
    return kernels_compile(scope, VIEW(KernelList, &kernel, 1));
}

static void check_outputs(Fixture *f, const Kernel *kernel, const Points *points,
                          const Sample *expected, int count)
{
    Lanes *xs = NEW(f->scope, Lanes, GROUPS), *ys = NEW(f->scope, Lanes, 2 * GROUPS);
    Lanes *outputs = NEW(f->scope, Lanes, GROUPS * count);
    for (int i = 0; i < POINTS; i++) {
        xs[i / LANES][i % LANES] = points->x[i];
        ys[i / LANES * 2 + 1][i % LANES] = points->y[i];
    }
    kernel_run(kernel, GROUPS, (const Lanes *[BANK_COUNT]){xs, [BANK_COUNT - 1] = ys}, outputs,
               NEW(f->scope, Lanes, kernel_scratch_size(kernel)));
    for (int k = 0; k < count; k++)
        for (int i = 0; i < POINTS; i++)
            assert_near(outputs[i / LANES * count + k][i % LANES], expected[k].values[i], 1e-11,
                        expected[k].text);
}

static void check_both(Fixture *f, Kernel *kernel, const Points *points, const Sample *expected,
                       int count)
{
    isolate(f);
    check_outputs(f, kernel, points, expected, count);
    assert_null(compile(f->scope, kernel));
    check_outputs(f, kernel, points, expected, count);
}

/* That the kernel computes a x + b y. */
static void check_linear(Fixture *f, const Kernel *kernel, double a, double b)
{
    Points points = random_points(f);
    Sample expected = {.text = "a x + b y"};
    for (int i = 0; i < POINTS; i++)
        expected.values[i] = a * points.x[i] + b * points.y[i];
    check_outputs(f, kernel, &points, &expected, 1);
}

static void both_back_ends_match_plain_c(void **state)
{
    Fixture *f = *state;
    Points points = random_points(f);
    LIST(Sample) samples = {0};
    ExprList outputs = {0};
    for (int i = 0; i < 400; i++) {
        PUSH(f->scope, samples, random_formula(f, &points, i % 5));
        PUSH(f->scope, outputs, read_number(f, samples.items[i].text));
    }
    PUSH(f->scope, samples, samples.items[4]);
    PUSH(f->scope, outputs, outputs.items[4]);
    Kernel *kernel = kernel_of(f, (ExprList){0}, outputs);
    assert_true(kernel_operations(kernel) > 1000); /* several parts of native code */
    check_both(f, kernel, &points, samples.items, samples.count);
}

static void both_back_ends_agree_on_special_values(void **state)
{
    static const double SPECIAL[] = {0, -0.0, 1, -1.5, 1000, -1000, INFINITY, -INFINITY, NAN};
    Fixture *f = *state;
    Points points;
    for (int i = 0; i < POINTS; i++) {
        points.x[i] = SPECIAL[i % COUNT(SPECIAL)];
        points.y[i] = SPECIAL[i / COUNT(SPECIAL) % COUNT(SPECIAL)];
    }
    LIST(Sample) samples = {0};
    ExprList outputs = {0};
    for (Op op = OP_NEGATE; op < OP_COUNT; op++) {
        Sample sample = {.text = text_format(f->scope, "operation %d", op)};
        for (int i = 0; i < POINTS; i++)
            sample.values[i] = op_apply(op, points.x[i], points.y[i], 1);
        PUSH(f->scope, samples, sample);
        PUSH(f->scope, outputs,
             op_arity(op) == 1   ? expr_unary(f->graph, op, f->x)
             : op_arity(op) == 2 ? expr_binary(f->graph, op, f->x, f->y)
                                 : expr_select(f->graph, f->x, f->y, EXPR_ONE));
    }
    check_both(f, kernel_of(f, (ExprList){0}, outputs), &points, samples.items, samples.count);
}

/* Compiled kernels have their own. The arguments are from 1e-12 to 700, of either sign. */
static void exponentials_match_the_c_library_to_rounding(void **state)
{
    Fixture *f = *state;
    isolate(f);
    const struct {
        Op op;
        double (*expected)(double);
    } functions[] = {{OP_EXP, exp}, {OP_EXPM1, expm1}, {OP_TANH, tanh}};
    for (int k = 0; k < COUNT(functions); k++) {
        Expr output = expr_unary(f->graph, functions[k].op, f->x);
        Kernel *kernel = kernel_of(f, (ExprList){0}, VIEW(ExprList, &output, 1));
        assert_null(compile(f->scope, kernel));
        Lanes *scratch = NEW(f->scope, Lanes, kernel_scratch_size(kernel)), x, unused[2], value;
        for (int trial = 0; trial < 20000; trial++) {
            for (int lane = 0; lane < LANES; lane++)
                x[lane] = (lane % 2 ? 700 : -700) * exp(random_between(f, -34, 0));
            kernel_run(kernel, 1, (const Lanes *[BANK_COUNT]){&x, [BANK_COUNT - 1] = unused},
                       &value, scratch);
            for (int lane = 0; lane < LANES; lane++)
                assert_true(fabs(value[lane] / functions[k].expected(x[lane]) - 1) < 1e-15);
        }
    }
}

static void uniform_work_is_hoisted(void **state)
{
    Fixture *f = *state;
    isolate(f);
    Expr p = new_symbol(f, "p", true), output = read_number(f, "sqrt(p^2 + 9)*x + p*y");
    Kernel *kernel = kernel_of(f, VIEW(ExprList, &p, 1), VIEW(ExprList, &output, 1));
    assert_int_equal(kernel_operations(kernel), 3);
    kernel_set_uniforms(kernel, (double[]){4});
    check_linear(f, kernel, 5, 4);
    assert_null(compile(f->scope, kernel));
    check_linear(f, kernel, 5, 4);
    kernel_set_uniforms(kernel, (double[]){0});
    check_linear(f, kernel, 3, 0);
}

static void a_kernel_may_have_no_outputs(void **state)
{
    Fixture *f = *state;
    Kernel *kernel = kernel_of(f, (ExprList){0}, (ExprList){0});
    assert_int_equal(kernel_operations(kernel), 0);
    check_both(f, kernel, &(Points){0}, NULL, 0);
}

static void registers_are_reused(void **state)
{
    Fixture *f = *state;
    Expr sum = f->x;
    for (int i = 0; i < 100000; i++)
        sum = expr_add(f->graph, sum, expr_scale(f->graph, i % 2 ? i : 1 - i, f->y));
    Kernel *kernel = kernel_of(f, (ExprList){0}, VIEW(ExprList, &sum, 1));
    assert_in_range(kernel_scratch_size(kernel), 1, 32);
}

static void a_sweep_compiles_once(void **state)
{
    Fixture *f = *state;
    const char *cache = isolate(f);
    Kernel *kernels[] = {kernel_from(f, "2*x + 3*y"), kernel_from(f, "7*x + 7*y")};
    assert_null(kernels_compile(f->scope, VIEW(KernelList, kernels, 2)));
    assert_int_equal(files_in(f, cache).count, 1);

    setenv("MONOCOR_CC", "false", 1);
    Kernel *later = kernel_from(f, "-3*x + 0.1*y");
    assert_null(compile(f->scope, later));
    assert_int_equal(f->heard[MC_NOTE], 1);
    check_linear(f, kernels[0], 2, 3);
    check_linear(f, kernels[1], 7, 7);
    check_linear(f, later, -3, 0.1);
}

static void cut_short(const char *entry)
{
    assert_int_equal(truncate(entry, 5000), 0);
}

static void make_empty(const char *entry)
{
    assert_int_equal(truncate(entry, 0), 0);
}

static void overwrite_some(const char *entry)
{
    FILE *file = fopen(entry, "r+b");
    assert_true(file && !fseek(file, 4200, SEEK_SET) && fputs("damage", file) >= 0 &&
                !fclose(file));
}

static void open_to_all(const char *entry)
{
    assert_int_equal(chmod(entry, 0777), 0);
}

static void a_damaged_entry_is_rebuilt(void **state)
{
    void (*const damages[])(const char *) = {cut_short, make_empty, overwrite_some, open_to_all};
    Fixture *f = *state;
    const char *cache = isolate(f);
    for (int round = 0; round <= COUNT(damages); round++) {
        if (round)
            damages[round - 1](files_in(f, cache).items[0]);
        Scope *run = scope_child(f->scope);
        Kernel *kernel = kernel_from(f, "x - y");
        assert_null(compile(run, kernel));
        assert_int_equal(f->heard[MC_NOTE], round + 1);
        assert_int_equal(files_in(f, cache).count, 1);
        check_linear(f, kernel, 1, -1);
        scope_free(run);
    }
}

static void a_shared_folder_is_not_used(void **state)
{
    Fixture *f = *state;
    const char *cache = isolate(f);
    open_to_all(cache);
    Kernel *kernel = kernel_from(f, "x - y");
    assert_null(compile(f->scope, kernel));
    check_linear(f, kernel, 1, -1);
    assert_int_equal(f->heard[MC_WARNING], 1);
    assert_int_equal(files_in(f, cache).count + files_in(f, getenv("TMPDIR")).count, 0);
}

static void runs_may_share_a_cold_cache(void **state)
{
    Fixture *f = *state;
    const char *cache = isolate(f);
    Kernel *kernel = kernel_from(f, "x - y");
    pid_t runs[3];
    for (int i = 0; i < COUNT(runs); i++) {
        runs[i] = fork();
        if (!runs[i])
            _exit(compile(f->scope, kernel) != NULL);
    }
    for (int i = 0; i < COUNT(runs); i++) {
        int status = -1;
        waitpid(runs[i], &status, 0);
        assert_int_equal(status, 0);
    }
    assert_int_equal(files_in(f, cache).count, 1);
}

static void without_a_compiler_the_tape_remains(void **state)
{
    static const char *const COMPILERS[] = {"no-such-compiler", "false", "true"};
    Fixture *f = *state;
    const char *cache = isolate(f);
    Kernel *kernel = kernel_from(f, "x - y");
    for (int i = 0; i < COUNT(COMPILERS); i++) {
        setenv("MONOCOR_CC", COMPILERS[i], 1);
        const char *reason = compile(f->scope, kernel);
        assert_true(reason && strstr(reason, COMPILERS[i]));
        assert_int_equal(files_in(f, cache).count, 0);
        check_linear(f, kernel, 1, -1);
    }
}

/* The examples of FIPS 180. */
static void digests_match_the_standard(void **state)
{
    Fixture *f = *state;
    const char *two_blocks = "abcdbcdecdefdefgefghfghighijhijkijkljklmklmnlmnomnopnopq";
    Digest digests[] = {sha256("abc", 3), sha256(two_blocks, strlen(two_blocks)),
                        sha256(memset(NEW(f->scope, char, 1000000), 'a', 1000000), 1000000)};
    assert_string_equal(digests[0].hex,
                        "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
    assert_string_equal(digests[1].hex,
                        "248d6a61d20638b8e5c026930c3e6039a33ce45964ff2167f6ecedd419db06c1");
    assert_string_equal(digests[2].hex,
                        "cdc76e5c9914fb9281a1c7e284d73e67f1809a48a497200e046d39ccc7112cd0");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(both_back_ends_match_plain_c),
        TEST(both_back_ends_agree_on_special_values),
        TEST(uniform_work_is_hoisted),
        TEST(a_kernel_may_have_no_outputs),
        TEST(registers_are_reused),
        TEST(a_sweep_compiles_once),
        TEST(a_damaged_entry_is_rebuilt),
        TEST(a_shared_folder_is_not_used),
        TEST(runs_may_share_a_cold_cache),
        TEST(without_a_compiler_the_tape_remains),
        TEST(exponentials_match_the_c_library_to_rounding),
        TEST(digests_match_the_standard),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
