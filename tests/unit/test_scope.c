#include <signal.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/comm.h"
#include "support.h"

typedef struct {
    TextList *log;
    const char *name;
} Tracked;

static void log_release(void *object)
{
    Tracked *tracked = object;
    tracked->log->items[tracked->log->count++] = tracked->name;
}

static void track(Scope *scope, TextList *log, const char *name)
{
    scope_own(scope, scope_copy(scope, &(Tracked){log, name}, 1, sizeof(Tracked)), log_release);
}

static void memory_is_zeroed_and_aligned(void **state)
{
    for (int size = 1; size < 200; size++) {
        const char *memory = NEW(*state, char, size);
        assert_int_equal((uintptr_t)memory % 64, 0);
        assert_memory_equal(memory, (char[200]){0}, size);
    }
}

static void lists_keep_their_items_as_they_grow(void **state)
{
    IntList rising = {0}, falling = {0};
    for (int i = 0; i < 1000; i++) {
        PUSH(*state, rising, i);
        PUSH(*state, falling, i ? falling.items[i - 1] - 1 : 0);
    }
    int visited = 0;
    EACH (item, rising) {
        assert_int_equal(*item, visited);
        assert_int_equal(falling.items[visited++], -*item);
    }
    assert_int_equal(visited, 1000);
}

static void pushing_to_a_view_copies_it(void **state)
{
    int borrowed[20] = {[0] = 5, [18] = 6, [19] = 7};
    IntList list = VIEW(IntList, borrowed, 19);
    for (int i = 0; i < 100; i++)
        PUSH(*state, list, -i);
    assert_int_equal(borrowed[19], 7);
    assert_int_equal(list.count, 119);
    assert_memory_equal(list.items, borrowed, 19 * sizeof(int));
    assert_int_equal(list.items[118], -99);
}

static void children_go_first_and_then_the_latest_resource(void **state)
{
    TextList log = {NEW(*state, const char *, 4), 0, 4};
    Scope *parent = scope_child(*state), *early = scope_child(parent);
    track(parent, &log, "first");
    track(scope_child(parent), &log, "child");
    track(parent, &log, "second");
    track(early, &log, "early");
    scope_free(early);
    scope_free(parent);
    assert_string_equal(text_join(*state, log, " "), "early child second first");
}

static void fail_plainly(void *scope)
{
    fail(scope_child(scope), MC_UNMET, "missed by %d", 3);
}

static void fail_after_an_inner_failure(void *scope)
{
    mc_status inner = attempt(scope, fail_plainly, scope);
    fail(scope, MC_FAILED, "status %d: %s", inner, failure_message(scope));
}

static void a_failure_reaches_the_nearest_attempt(void **state)
{
    assert_fails(*state, fail_after_an_inner_failure, *state, MC_FAILED, "status 1: missed by 3");
}

static void fail_in_a_callback(void *scope)
{
    library_enter();
    fail_plainly(scope);
}

static void fail_in_a_parallel_region(void *scope)
{
#pragma omp parallel num_threads(1)
    fail_plainly(scope);
}

static void fail_in_a_worker(void *scope)
{
#pragma omp parallel for num_threads(2) schedule(static)
    for (int i = 0; i < 2; i++)
        if (i == 1)
            fail(scope, MC_UNMET, "missed by 3");
}

/* Runs the body in a child process, which must abort with those words. */
static void assert_aborts(Scope *scope, void (*body)(void *), const char *words)
{
    int ends[2], status;
    assert_int_equal(pipe(ends), 0);
    pid_t child = fork();
    if (child == 0) {
        setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
        dup2(ends[1], STDERR_FILENO);
        attempt(scope, body, scope);
        _exit(0);
    }
    close(ends[1]);
    assert_int_equal(waitpid(child, &status, 0), child);
    char printed[512] = "";
    assert_true(read(ends[0], printed, sizeof printed - 1) > 0);
    close(ends[0]);
    assert_true(WIFSIGNALED(status) && WTERMSIG(status) == SIGABRT);
    assert_contains(printed, words);
    assert_contains(printed, "missed by 3");
}

static void unwinding_through_foreign_frames_is_caught(void **state)
{
    assert_aborts(*state, fail_in_a_callback, "inside a library's callback");
    assert_aborts(*state, fail_in_a_parallel_region, "inside a parallel region");
    assert_aborts(*state, fail_in_a_worker, "inside a parallel region");
}

static void attempt_in_a_callback_and_fail_afterwards(void *scope)
{
    library_enter();
    mc_status inner = attempt(scope, fail_plainly, scope);
    library_leave();
    fail(scope, MC_FAILED, "status %d", inner);
}

/* As a reduction does when it learns that another rank has failed. */
static void abandon_in_a_callback(void *unused)
{
    (void)unused;
    library_enter();
    attempt_abandon(attempt_depth(), MC_FAILED, "on another rank");
}

static void a_callback_may_fail_in_its_own_attempt_or_for_another_rank(void **state)
{
    assert_fails(*state, attempt_in_a_callback_and_fail_afterwards, *state, MC_FAILED, "status 1");
    assert_fails(*state, abandon_in_a_callback, NULL, MC_FAILED, "on another rank");
    assert_fails(*state, fail_plainly, *state, MC_UNMET, "missed by 3");
}

typedef struct {
    Scope *scope;
    Place place;
} Complaint;

static void complain(void *argument)
{
    const Complaint *complaint = argument;
    reject(complaint->scope, complaint->place, "wrong");
}

static void a_rejection_gives_what_is_known_of_the_place(void **state)
{
    const Place places[] = {{"a.yaml", 2, 7}, {"a.yaml", 2, 0}, {"a.yaml", 0, 0}, {0}};
    const char *messages[] = {"a.yaml:2:7: wrong", "a.yaml:2:1: wrong", "a.yaml: wrong", "wrong"};
    for (int i = 0; i < COUNT(places); i++) {
        assert_int_equal(attempt(*state, complain, &(Complaint){*state, places[i]}), MC_BAD_INPUT);
        assert_string_equal(failure_message(*state), messages[i]);
    }
}

static void allocate_too_much(void *scope)
{
    scope_allocate(scope, SIZE_MAX / 2, 4);
}

static void own_nothing(void *scope)
{
    scope_own(scope, NULL, free);
}

static void lack_of_memory_is_a_failure(void **state)
{
    assert_fails(*state, allocate_too_much, *state, MC_FAILED, "out of memory");
    assert_fails(*state, own_nothing, *state, MC_FAILED, "out of memory");
}

static void measure_warning(void *context, mc_channel channel, const char *line)
{
    if (channel == MC_WARNING)
        *(size_t *)context = strlen(line);
}

static bool stop_half_way(void *context, double time, double end)
{
    (void)context;
    return time < end / 2;
}

static void the_listener_hears_whole_lines_and_can_stop_a_run(void **state)
{
    size_t length = 0;
    Scope *scope = scope_root(&(mc_listener){measure_warning, stop_half_way, &length});
    tell(scope_child(scope), MC_WARNING, "%10000d", 1);
    assert_int_equal(length, 10000);
    assert_true(tell_progress(scope, 1, 10));
    assert_false(tell_progress(scope, 6, 10));
    assert_true(tell_progress(*state, 6, 10));
    scope_free(scope);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCOPED_TEST(memory_is_zeroed_and_aligned),
        SCOPED_TEST(lists_keep_their_items_as_they_grow),
        SCOPED_TEST(pushing_to_a_view_copies_it),
        SCOPED_TEST(children_go_first_and_then_the_latest_resource),
        SCOPED_TEST(a_failure_reaches_the_nearest_attempt),
        SCOPED_TEST(unwinding_through_foreign_frames_is_caught),
        SCOPED_TEST(a_callback_may_fail_in_its_own_attempt_or_for_another_rank),
        SCOPED_TEST(a_rejection_gives_what_is_known_of_the_place),
        SCOPED_TEST(lack_of_memory_is_a_failure),
        SCOPED_TEST(the_listener_hears_whole_lines_and_can_stop_a_run),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
