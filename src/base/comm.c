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

/* The error check carries a few numbers, which spares most sums a second exchange. */
enum { MAX_CARRIED = 4, MAX_AT_ONCE = 1 << 26 };

/* Which collective a rank has entered. All must have entered the same one. */
typedef enum { CHECK, ANY, MAX, SUM, SUM_BEFORE, HAS_MAX, BROADCAST, GATHER, FAILURE } Collective;

typedef struct {
    Collective collective;
    int depth;
    size_t size; /* of what is to follow; with a failure, its status */
    double values[MAX_CARRIED];
} Contribution;

/* MPI belongs to the process, and so does this. */
static struct {
    const Plugin *plugin;
    int rank, count;
    int alone_from; /* the depth of the attempt within which the others are ignored, or 0 */
    Contribution *contributions;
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
    world.rank = 0;
    world.count = 1;
}

void comm_join(Scope *scope)
{
    int launched = launched_count(), rank, count;
    if (world.plugin || launched <= 1)
        return;
    const Plugin *plugin = plugin_load(scope);
    plugin->join(&rank, &count);
    if (count != launched)
        fail(scope, MC_FAILED,
             "%d processes were started, but MPI knows of %d; use the mpirun of the MPI that "
             "monocor was built with",
             launched, count);
    world.contributions = calloc((size_t)count, sizeof(Contribution));
    if (!world.contributions || pthread_atfork(NULL, NULL, forget_the_others))
        fail(scope, MC_FAILED, "out of memory");
    if (!getenv("OMP_NUM_THREADS")) {
        omp_set_num_threads(1);
        openblas_set_num_threads(1);
    }
    world.plugin = plugin;
    world.rank = rank;
    world.count = count;
}

int comm_size(void)
{
    return world.alone_from ? 1 : world.count;
}

int comm_rank(void)
{
    return world.alone_from ? 0 : world.rank;
}

bool comm_is_mute(void)
{
    return world.rank > 0;
}

/* Gathers every rank's contribution, or unwinds if one has failed. The message is used only if
 * this rank is the first that has. */
static const Contribution *checked_gather(Contribution own, const char *message)
{
    Contribution *contributions = world.contributions;
    world.collectives++;
    world.plugin->gather(&own, sizeof own, contributions);
    for (int rank = 0; rank < world.count; rank++)
        if (contributions[rank].collective == FAILURE) {
            char text[MESSAGE_SIZE];
            snprintf(text, sizeof text, "%s", message);
            world.plugin->broadcast(text, sizeof text, rank);
            attempt_abandon(contributions[rank].depth, (mc_status)contributions[rank].size, text);
        }
    for (int rank = 0; rank < world.count; rank++)
        if (contributions[rank].collective != own.collective ||
            contributions[rank].depth != own.depth || contributions[rank].size != own.size)
            attempt_abandon(1, MC_FAILED,
                            "the ranks have fallen out of step; give them all the same command and "
                            "the same files, or run on one rank");
    return contributions;
}

static const Contribution *gather_value(Collective collective, size_t size, double own)
{
    return checked_gather(
        (Contribution){
            .collective = collective, .depth = attempt_depth(), .size = size, .values = {own}},
        "");
}

void comm_spread_failure(int depth, mc_status status, const char *message)
{
    if (world.count == 1 || (world.alone_from && depth > world.alone_from))
        return;
    world.alone_from = 0;
    checked_gather((Contribution){.collective = FAILURE, .depth = depth, .size = status}, message);
}

void comm_check_errors(void)
{
    if (comm_size() > 1)
        gather_value(CHECK, 0, 0);
}

long comm_collectives(void)
{
    return world.collectives;
}

/* The first rank with the largest value. A NaN counts as larger than any number. */
static int rank_of_max(Collective collective, double own)
{
    const Contribution *contributions = gather_value(collective, 0, own);
    int best = 0;
    for (int rank = 1; rank < world.count; rank++)
        if (contributions[rank].values[0] > contributions[best].values[0] ||
            isnan(contributions[rank].values[0]))
            best = rank;
    return best;
}

double comm_max(double own)
{
    return comm_size() == 1 ? own : world.contributions[rank_of_max(MAX, own)].values[0];
}

bool comm_any(bool own)
{
    return comm_size() == 1 ? own : world.contributions[rank_of_max(ANY, own)].values[0] != 0;
}

bool comm_has_max(double own)
{
    return comm_size() == 1 || rank_of_max(HAS_MAX, own) == world.rank;
}

static size_t chunk_size(size_t left)
{
    return left < MAX_AT_ONCE ? left : MAX_AT_ONCE;
}

void comm_sum_array(double *values, size_t count)
{
    if (comm_size() == 1)
        return;
    Contribution own = {.collective = SUM, .depth = attempt_depth(), .size = count};
    size_t carried = count <= MAX_CARRIED ? count : 0;
    for (size_t i = 0; i < carried; i++)
        own.values[i] = values[i];
    const Contribution *contributions = checked_gather(own, "");
    for (size_t i = 0; i < carried; i++) {
        values[i] = 0;
        for (int rank = 0; rank < world.count; rank++)
            values[i] += contributions[rank].values[i];
    }
    for (size_t done = carried; done < count; done += MAX_AT_ONCE)
        world.plugin->add(values + done, (int)chunk_size(count - done));
}

double comm_sum(double own)
{
    comm_sum_array(&own, 1);
    return own;
}

double comm_sum_before(double own)
{
    if (comm_size() == 1)
        return 0;
    const Contribution *contributions = gather_value(SUM_BEFORE, 0, own);
    double sum = 0;
    for (int rank = 0; rank < world.rank; rank++)
        sum += contributions[rank].values[0];
    return sum;
}

static void broadcast_from(int rank, char *bytes, size_t size)
{
    gather_value(BROADCAST, size, 0);
    for (size_t done = 0; done < size; done += MAX_AT_ONCE)
        world.plugin->broadcast(bytes + done, (int)chunk_size(size - done), rank);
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
    int rank = rank_of_max(ANY, own != NULL);
    if (world.contributions[rank].values[0] == 0)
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
    const Contribution *contributions = gather_value(GATHER, 0, own.count);
    size_t count = 0;
    for (int rank = 0; rank < world.count; rank++) {
        starts[rank] = (int)count;
        sizes[rank] = (int)contributions[rank].values[0];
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
