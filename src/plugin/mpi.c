#include <metis.h>
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "plugin/plugin.h"

_Static_assert(sizeof(idx_t) == sizeof(int), "METIS must have 32-bit indices");

enum { PATIENCE_SECONDS = 60, POLLS_A_SECOND = 100 };

/* Our own communicators keep our messages apart from those of PETSc, and of a program that uses the
 * library. */
static MPI_Comm ours, for_errors;
static MPI_Request *requests; /* two for each rank */
static int own_rank;
static pid_t process;

/* A program that had started MPI also ends it, and a child of fork must not. */
static void finish(void)
{
    if (getpid() != process)
        return;
    petsc_finish();
    MPI_Finalize();
}

void mpi_start(void)
{
    int started;
    MPI_Initialized(&started);
    if (started)
        return;
    setenv("OMPI_MCA_ess_singleton_isolated", "1", 0); /* one rank needs no daemon */
    MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &(int){0});
    process = getpid();
    atexit(finish);
}

static void join(int *rank, int *count)
{
    mpi_start();
    MPI_Comm_dup(MPI_COMM_WORLD, &ours);
    MPI_Comm_dup(MPI_COMM_WORLD, &for_errors);
    MPI_Comm_rank(ours, &own_rank);
    MPI_Comm_size(ours, count);
    *rank = own_rank;
    MPI_Alloc_mem((MPI_Aint)(2 * (size_t)*count * sizeof(MPI_Request)), MPI_INFO_NULL,
                  (void *)&requests);
    petsc_start(true);
}

static void gather(const void *own, int size, void *all)
{
    MPI_Allgather(own, size, MPI_BYTE, all, size, MPI_BYTE, ours);
}

static void gather_uneven(const void *own, void *all, const int *sizes, const int *starts)
{
    MPI_Allgatherv(own, sizes[own_rank], MPI_DOUBLE, all, sizes, starts, MPI_DOUBLE, ours);
}

static void broadcast(void *bytes, int size, int from)
{
    MPI_Bcast(bytes, size, MPI_BYTE, from, ours);
}

static void add(double *values, int count)
{
    MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, MPI_SUM, ours);
}

static void exchange(int count, const int *neighbours, const int *starts, const double *out,
                     double *in)
{
    for (int k = 0; k < count; k++) {
        int size = starts[k + 1] - starts[k];
        MPI_Irecv(in + starts[k], size, MPI_DOUBLE, neighbours[k], 0, ours, &requests[k]);
        MPI_Isend(out + starts[k], size, MPI_DOUBLE, neighbours[k], 0, ours, &requests[count + k]);
    }
    MPI_Waitall(2 * count, requests, MPI_STATUSES_IGNORE);
}

void mpi_meet_or_abort(const char *message)
{
    MPI_Request meeting;
    int met = 0;
    MPI_Ibarrier(for_errors, &meeting);
    for (int poll = 0; !met && poll < PATIENCE_SECONDS * POLLS_A_SECOND; poll++) {
        MPI_Test(&meeting, &met, MPI_STATUS_IGNORE);
        usleep(1000000 / POLLS_A_SECOND);
    }
    if (met)
        return;
    fprintf(stderr, "PETSc failed on rank %d: %s\n", own_rank, message);
    MPI_Abort(MPI_COMM_WORLD, MC_FAILED);
}

/* Recursive bisection keeps the balance even among a few vertices. */
static bool partition(int size, int *starts, int *adjacent, int *weights, int parts, int *part_of)
{
    return METIS_PartGraphRecursive(&size, &(idx_t){1}, starts, adjacent, weights, NULL, NULL,
                                    &parts, NULL, NULL, NULL, &(idx_t){0}, part_of) == METIS_OK;
}

__attribute__((visibility("default"))) const Plugin monocor_plugin = {
    .join = join,
    .gather = gather,
    .gather_uneven = gather_uneven,
    .broadcast = broadcast,
    .add = add,
    .exchange = exchange,
    .partition = partition,
    .solver_new = petsc_new,
    .solver_update = petsc_update,
    .solver_apply = petsc_apply,
    .solver_knows = petsc_knows,
    .solver_free = petsc_free,
};
