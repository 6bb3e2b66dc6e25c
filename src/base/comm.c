#include "base/comm.h"

#include <cblas.h>
#include <limits.h>
#include <math.h>
#include <omp.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/plugin.h"

/* A roll call carries a few numbers, which spares most sums a second exchange. */
enum { CARRIED = 4, MOST_AT_ONCE = 1 << 26 };

typedef enum { AGREE, ANY, MAX, ADD, BEFORE, LEADS, BROADCAST, GATHER, FAILURE } Purpose;

typedef struct {
    Purpose purpose;
    int depth;
    size_t size; /* of what is to follow; with a failure, its status */
    double values[CARRIED];
} Answer;

/* MPI belongs to the process, and so does this. */
static struct {
    const Backend *backend;
    int index, count;
    int alone_from; /* the depth of the attempt within which the others are ignored, or 0 */
    Answer *answers;
    long roll_calls;
} world = {.count = 1};

/* As Open MPI, MPICH or Slurm tells it. */
static int launched_count(void)
{
    const char *texts[] = {getenv("OMPI_COMM_WORLD_SIZE"), getenv("PMI_SIZE"),
                           getenv("PMIX_RANK") ? getenv("SLURM_STEP_NUM_TASKS") : NULL};
    for (int i = 0; i < COUNT(texts); i++)
        if (texts[i])
            return (int)strtol(texts[i], NULL, 10);
    return 1;
}

static void forget_the_others(void)
{
    world.index = 0;
    world.count = 1;
}

void ranks_join(Scope *scope)
{
    int launched = launched_count(), index, count;
    if (world.backend || launched <= 1)
        return;
    const Backend *backend = backend_load(scope);
    backend->join(&index, &count);
    if (count != launched)
        fail(scope, MC_FAILED,
             "%d processes were started, but MPI knows of %d; use the mpirun of the MPI that "
             "monocor was built with",
             launched, count);
    world.answers = calloc((size_t)count, sizeof(Answer));
    if (!world.answers || pthread_atfork(NULL, NULL, forget_the_others))
        fail(scope, MC_FAILED, "out of memory");
    if (!getenv("OMP_NUM_THREADS")) {
        omp_set_num_threads(1);
        openblas_set_num_threads(1);
    }
    world.backend = backend;
    world.index = index;
    world.count = count;
}

int ranks_count(void)
{
    return world.alone_from ? 1 : world.count;
}

int ranks_index(void)
{
    return world.alone_from ? 0 : world.index;
}

bool ranks_are_mute(void)
{
    return world.index > 0;
}

/* Returns every rank's answer, unless one has failed. The message is that of a failure. */
static const Answer *call_roll(Answer own, const char *message)
{
    Answer *answers = world.answers;
    world.roll_calls++;
    world.backend->gather(&own, sizeof own, answers);
    for (int rank = 0; rank < world.count; rank++)
        if (answers[rank].purpose == FAILURE) {
            char text[MESSAGE_SIZE];
            snprintf(text, sizeof text, "%s", message);
            world.backend->broadcast(text, sizeof text, rank);
            attempt_abandon(answers[rank].depth, (mc_status)answers[rank].size, text);
        }
    for (int rank = 0; rank < world.count; rank++)
        if (answers[rank].purpose != own.purpose || answers[rank].depth != own.depth ||
            answers[rank].size != own.size)
            attempt_abandon(1, MC_FAILED,
                            "the ranks have fallen out of step; give them all the same command and "
                            "the same files, or run on one rank");
    return answers;
}

static const Answer *ask(Purpose purpose, size_t size, double own)
{
    return call_roll((Answer){purpose, attempt_depth(), size, {own}}, "");
}

void ranks_spread_failure(int depth, mc_status status, const char *message)
{
    if (world.count == 1 || (world.alone_from && depth > world.alone_from))
        return;
    world.alone_from = 0;
    call_roll((Answer){FAILURE, depth, .size = status}, message);
}

void ranks_agree(void)
{
    if (ranks_count() > 1)
        ask(AGREE, 0, 0);
}

long ranks_roll_calls(void)
{
    return world.roll_calls;
}

static int leader(Purpose purpose, double own)
{
    const Answer *answers = ask(purpose, 0, own);
    int best = 0;
    for (int rank = 1; rank < world.count; rank++)
        if (answers[rank].values[0] > answers[best].values[0] || isnan(answers[rank].values[0]))
            best = rank;
    return best;
}

double ranks_max(double own)
{
    return ranks_count() == 1 ? own : world.answers[leader(MAX, own)].values[0];
}

bool ranks_any(bool own)
{
    return ranks_count() == 1 ? own : world.answers[leader(ANY, own)].values[0] != 0;
}

bool ranks_leads(double own)
{
    return ranks_count() == 1 || leader(LEADS, own) == world.index;
}

static size_t piece_of(size_t left)
{
    return left < MOST_AT_ONCE ? left : MOST_AT_ONCE;
}

void ranks_add(double *values, size_t count)
{
    if (ranks_count() == 1)
        return;
    Answer own = {ADD, attempt_depth(), .size = count};
    size_t carried = count <= CARRIED ? count : 0;
    for (size_t i = 0; i < carried; i++)
        own.values[i] = values[i];
    const Answer *answers = call_roll(own, "");
    for (size_t i = 0; i < carried; i++) {
        values[i] = 0;
        for (int rank = 0; rank < world.count; rank++)
            values[i] += answers[rank].values[i];
    }
    for (size_t done = carried; done < count; done += MOST_AT_ONCE)
        world.backend->add(values + done, (int)piece_of(count - done));
}

double ranks_sum(double own)
{
    ranks_add(&own, 1);
    return own;
}

double ranks_sum_before(double own)
{
    const Answer *answers = ranks_count() > 1 ? ask(BEFORE, 0, own) : NULL;
    double sum = 0;
    for (int rank = 0; answers && rank < world.index; rank++)
        sum += answers[rank].values[0];
    return sum;
}

static void broadcast_from(int rank, char *bytes, size_t size)
{
    ask(BROADCAST, size, 0);
    for (size_t done = 0; done < size; done += MOST_AT_ONCE)
        world.backend->broadcast(bytes + done, (int)piece_of(size - done), rank);
}

void ranks_broadcast(void *bytes, size_t size)
{
    if (ranks_count() > 1)
        broadcast_from(0, bytes, size);
}

const char *ranks_text(Scope *scope, const char *own)
{
    if (ranks_count() == 1)
        return own;
    int rank = leader(ANY, own != NULL);
    if (world.answers[rank].values[0] == 0)
        return NULL;
    char *text = NEW(scope, char, MESSAGE_SIZE);
    snprintf(text, MESSAGE_SIZE, "%s", own ? own : "");
    broadcast_from(rank, text, MESSAGE_SIZE);
    return text;
}

RealList ranks_gather(Scope *scope, RealList own)
{
    if (ranks_count() == 1)
        return own;
    int *sizes = NEW(scope, int, world.count), *starts = NEW(scope, int, world.count);
    const Answer *answers = ask(GATHER, 0, own.count);
    size_t count = 0;
    for (int rank = 0; rank < world.count; rank++) {
        starts[rank] = (int)count;
        sizes[rank] = (int)answers[rank].values[0];
        count += (size_t)sizes[rank];
    }
    if (count > INT_MAX)
        fail(scope, MC_FAILED, "the ranks have too much to tell each other; use fewer");
    RealList all = {NEW(scope, double, count), (int)count, (int)count};
    if (count) {
        ranks_agree();
        world.backend->gather_uneven(own.items, all.items, sizes, starts);
    }
    return all;
}

void ranks_exchange(IntList neighbours, const int *starts, const double *out, double *in)
{
    if (neighbours.count)
        world.backend->exchange(neighbours.count, neighbours.items, starts, out, in);
}

void ranks_alone(void (*body)(void *), void *argument)
{
    bool together = ranks_count() > 1;
    if (together)
        world.alone_from = attempt_depth();
    body(argument);
    if (together)
        world.alone_from = 0;
}

void ranks_first(void (*body)(void *), void *argument)
{
    ranks_agree();
    if (ranks_is_first())
        ranks_alone(body, argument);
    ranks_agree();
}
