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
enum { CARRIED = 4, MAX_AT_ONCE = 1 << 26 };

typedef enum { AGREE, ANY, MAX, ADD, BEFORE, LEADS, BROADCAST, GATHER, FAILURE } Purpose;

typedef struct {
    Purpose purpose;
    int depth;
    size_t size; /* of what is to follow; with a failure, its status */
    double values[CARRIED];
} Answer;

/* MPI belongs to the process, and so does this. */
static struct {
    const Plugin *plugin;
    int index, count;
    int alone_from; /* the depth of the attempt within which the others are ignored, or 0 */
    Answer *answers;
    long collectives;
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

void comm_join(Scope *scope)
{
    int launched = launched_count(), index, count;
    if (world.plugin || launched <= 1)
        return;
    const Plugin *plugin = plugin_load(scope);
    plugin->join(&index, &count);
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
    world.plugin = plugin;
    world.index = index;
    world.count = count;
}

int comm_size(void)
{
    return world.alone_from ? 1 : world.count;
}

int comm_rank(void)
{
    return world.alone_from ? 0 : world.index;
}

bool comm_is_mute(void)
{
    return world.index > 0;
}

/* Returns every rank's answer, unless one has failed. The message is that of a failure. */
static const Answer *checked_gather(Answer own, const char *message)
{
    Answer *answers = world.answers;
    world.collectives++;
    world.plugin->gather(&own, sizeof own, answers);
    for (int rank = 0; rank < world.count; rank++)
        if (answers[rank].purpose == FAILURE) {
            char text[MESSAGE_SIZE];
            snprintf(text, sizeof text, "%s", message);
            world.plugin->broadcast(text, sizeof text, rank);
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
    return checked_gather((Answer){purpose, attempt_depth(), size, {own}}, "");
}

void comm_spread_failure(int depth, mc_status status, const char *message)
{
    if (world.count == 1 || (world.alone_from && depth > world.alone_from))
        return;
    world.alone_from = 0;
    checked_gather((Answer){FAILURE, depth, .size = status}, message);
}

void comm_check_errors(void)
{
    if (comm_size() > 1)
        ask(AGREE, 0, 0);
}

long comm_collectives(void)
{
    return world.collectives;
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

double comm_max(double own)
{
    return comm_size() == 1 ? own : world.answers[leader(MAX, own)].values[0];
}

bool comm_any(bool own)
{
    return comm_size() == 1 ? own : world.answers[leader(ANY, own)].values[0] != 0;
}

bool comm_has_max(double own)
{
    return comm_size() == 1 || leader(LEADS, own) == world.index;
}

static size_t piece_of(size_t left)
{
    return left < MAX_AT_ONCE ? left : MAX_AT_ONCE;
}

void comm_sum_array(double *values, size_t count)
{
    if (comm_size() == 1)
        return;
    Answer own = {ADD, attempt_depth(), .size = count};
    size_t carried = count <= CARRIED ? count : 0;
    for (size_t i = 0; i < carried; i++)
        own.values[i] = values[i];
    const Answer *answers = checked_gather(own, "");
    for (size_t i = 0; i < carried; i++) {
        values[i] = 0;
        for (int rank = 0; rank < world.count; rank++)
            values[i] += answers[rank].values[i];
    }
    for (size_t done = carried; done < count; done += MAX_AT_ONCE)
        world.plugin->add(values + done, (int)piece_of(count - done));
}

double comm_sum(double own)
{
    comm_sum_array(&own, 1);
    return own;
}

double comm_sum_before(double own)
{
    const Answer *answers = comm_size() > 1 ? ask(BEFORE, 0, own) : NULL;
    double sum = 0;
    for (int rank = 0; answers && rank < world.index; rank++)
        sum += answers[rank].values[0];
    return sum;
}

static void broadcast_from(int rank, char *bytes, size_t size)
{
    ask(BROADCAST, size, 0);
    for (size_t done = 0; done < size; done += MAX_AT_ONCE)
        world.plugin->broadcast(bytes + done, (int)piece_of(size - done), rank);
}

void comm_broadcast(void *bytes, size_t size)
{
    if (comm_size() > 1)
        broadcast_from(0, bytes, size);
}

const char *comm_first_text(Scope *scope, const char *own)
{
    if (comm_size() == 1)
        return own;
    int rank = leader(ANY, own != NULL);
    if (world.answers[rank].values[0] == 0)
        return NULL;
    char *text = NEW(scope, char, MESSAGE_SIZE);
    snprintf(text, MESSAGE_SIZE, "%s", own ? own : "");
    broadcast_from(rank, text, MESSAGE_SIZE);
    return text;
}

RealList comm_gather(Scope *scope, RealList own)
{
    if (comm_size() == 1)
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
    RealList all = VIEW(RealList, NEW(scope, double, count), (int)count);
    if (count) {
        comm_check_errors();
        world.plugin->gather_uneven(own.items, all.items, sizes, starts);
    }
    return all;
}

void comm_exchange(IntList neighbours, const int *starts, const double *out, double *in)
{
    if (neighbours.count)
        world.plugin->exchange(neighbours.count, neighbours.items, starts, out, in);
}

void comm_on_each(void (*body)(void *), void *argument)
{
    bool together = comm_size() > 1;
    if (together)
        world.alone_from = attempt_depth();
    body(argument);
    if (together)
        world.alone_from = 0;
}

void comm_on_root(void (*body)(void *), void *argument)
{
    comm_check_errors();
    if (comm_is_root())
        comm_on_each(body, argument);
    comm_check_errors();
}
