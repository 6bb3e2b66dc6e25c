/* Left-looking: a supernode takes the updates of those before it, always in the same order, and is
 * then factorised. So threads need only wait for one another, and their number changes no digit. */
#include "solve/linear/ldlt/ldlt.h"

#include <cblas.h>
#include <math.h>
#include <omp.h>
#include <sched.h>
#include <stdatomic.h>
#include <string.h>

#include "base/simd.h"
#include "solve/linear/ldlt/ldlt_solve.h"
#include "solve/tuning.h"

/* The rows of an earlier supernode that are columns of this one. */
typedef struct {
    int source, start, count;
} Update;
typedef LIST(Update) UpdateList;

typedef struct {
    int *places; /* [row]: where it is among those of the supernode in hand */
    double *product, *signed_rows;
} Room;

struct Ldlt {
    const SparseMatrix *matrix;
    Supernodes pattern;
    UpdateList *updates; /* [supernode] */
    double **blocks;     /* [supernode][column][row] */
    double *signs, *diagonal;
    atomic_bool *ready;
    int threads;
    const int *owners;
    Room *rooms;
    LdltPanels *panels;
};

static void list_updates(Scope *scope, Ldlt *ldlt)
{
    const Supernodes *pattern = &ldlt->pattern;
    for (int s = 0; s < pattern->count; s++) {
        const Supernode *node = &pattern->items[s];
        for (int start = node->columns, end = start; start < node->height; start = end) {
            int target = pattern->holders[node->rows[start]];
            while (end < node->height && pattern->holders[node->rows[end]] == target)
                end++;
            PUSH(scope, ldlt->updates[target], (Update){s, start, end - start});
        }
    }
}

Ldlt *ldlt_new(Scope *scope, const SparseMatrix *matrix)
{
    Ldlt *ldlt = NEW(scope, Ldlt, 1);
    Supernodes pattern = supernodes_new(scope, matrix);
    int threads =
        (int)fmin(omp_get_max_threads(), 1 + pattern.operations / LDLT_OPERATIONS_PER_THREAD);
    *ldlt = (Ldlt){matrix,
                   pattern,
                   NEW(scope, UpdateList, pattern.count),
                   NEW(scope, double *, pattern.count),
                   NEW(scope, double, matrix->size),
                   NEW(scope, double, matrix->size),
                   NEW(scope, atomic_bool, pattern.count),
                   threads,
                   .rooms = NEW(scope, Room, threads)};
    list_updates(scope, ldlt);
    size_t entries = 0, tallest = 0;
    for (const Supernode *node = pattern.items; node < pattern.items + pattern.count; node++) {
        entries += (size_t)node->columns * (size_t)node->height;
        tallest = (size_t)node->height > tallest ? (size_t)node->height : tallest;
    }
    double *block = NEW(scope, double, entries);
    for (int s = 0; s < pattern.count; s++) {
        ldlt->blocks[s] = block;
        block += (size_t)pattern.items[s].columns * (size_t)pattern.items[s].height;
    }
    for (int thread = 0; thread < threads; thread++)
        ldlt->rooms[thread] =
            (Room){NEW(scope, int, matrix->size), NEW(scope, double, tallest *WIDEST_SUPERNODE),
                   NEW(scope, double, WIDEST_SUPERNODE *WIDEST_SUPERNODE)};
    ldlt->owners = supernodes_deal(scope, &pattern, threads);
    ldlt->panels = ldlt_panels_new(scope, &ldlt->pattern, ldlt->owners, threads);
    return ldlt;
}

const Supernodes *ldlt_pattern(const Ldlt *ldlt)
{
    return &ldlt->pattern;
}

static void find_diagonal(Ldlt *ldlt, const double *values)
{
    const SparseMatrix *matrix = ldlt->matrix;
    for (int column = 0; column < matrix->size; column++) {
        int k = matrix->starts[column];
        while (matrix->rows[k] != column)
            k++;
        ldlt->diagonal[column] = values[k];
    }
}

static double regularised(const Ldlt *ldlt, const double *values, int column)
{
    const SparseMatrix *matrix = ldlt->matrix;
    const double *diagonal = ldlt->diagonal;
    double left = 0;
    for (int k = matrix->starts[column]; k < matrix->starts[column + 1] && diagonal[column] <= 0;
         k++)
        if (diagonal[matrix->rows[k]] > 0)
            left += values[k] * values[k] / diagonal[matrix->rows[k]];
    return diagonal[column] - LDLT_REGULARISATION * left;
}

/* Leaves the sizes of the diagonal entries in `signs`, until the pivots are known. */
static void load(const Ldlt *ldlt, const double *values, int s, const Room *room)
{
    const SparseMatrix *matrix = ldlt->matrix;
    const Supernodes *pattern = &ldlt->pattern;
    const Supernode *node = &pattern->items[s];
    double *block = ldlt->blocks[s];
    memset(block, 0, sizeof(double) * (size_t)node->columns * (size_t)node->height);
    for (int i = 0; i < node->height; i++)
        room->places[node->rows[i]] = i;
    for (int j = 0; j < node->columns; j++, block += node->height) {
        int column = pattern->order[node->first + j];
        for (int k = matrix->starts[column]; k < matrix->starts[column + 1]; k++)
            if (pattern->numbers[matrix->rows[k]] > node->first + j)
                block[room->places[pattern->numbers[matrix->rows[k]]]] = values[k];
        block[j] = regularised(ldlt, values, column);
        ldlt->signs[node->first + j] = fabs(block[j]);
    }
}

/* Rows mostly come in runs, which are subtracted as vectors. */
FOR_EACH_PROCESSOR
static void subtract(const Ldlt *ldlt, int s, Update update, const Room *room)
{
    const Supernode *node = &ldlt->pattern.items[s];
    const Supernode *source = &ldlt->pattern.items[update.source];
    const int *rows = source->rows + update.start;
    const double *from = ldlt->blocks[update.source] + update.start;
    int height = source->height - update.start, count = update.count;
    for (int k = 0; k < source->columns; k++) {
        double sign = ldlt->signs[source->first + k];
#pragma omp simd
        for (int j = 0; j < count; j++)
            room->signed_rows[k * count + j] =
                sign * from[(size_t)k * (size_t)source->height + (size_t)j];
    }
    int top = room->places[rows[0]];
    bool one_run = room->places[rows[height - 1]] - top == height - 1;
    size_t stride = (size_t)node->height;
    double *block = ldlt->blocks[s];
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, height, count, source->columns, -1, from,
                source->height, room->signed_rows, count, one_run,
                one_run ? block + (size_t)top * (stride + 1) : room->product,
                one_run ? node->height : height);
    for (int start = 0, end = 0; start < height && !one_run; start = end) {
        int offset = room->places[rows[start]] - start;
        while (end < height && room->places[rows[end]] - end == offset)
            end++;
        for (int j = 0; j < count && j < end; j++) {
            double *column = block + (size_t)(rows[j] - node->first) * stride + offset;
            const double *product = room->product + (size_t)j * (size_t)height;
#pragma omp simd
            for (int i = start; i < end; i++)
                column[i] += product[i];
        }
    }
}

/* Of the top of a block, column by column. */
FOR_EACH_PROCESSOR
static bool factorise_square(const Supernode *node, double *block, double *signs, bool definite)
{
    size_t stride = (size_t)node->height;
    int columns = node->columns;
    for (int j = 0; j < columns; j++) {
        double *column = block + (size_t)j * stride;
        for (int k = 0; k < j; k++) {
            const double *earlier = block + (size_t)k * stride;
            double factor = signs[k] * earlier[j];
#pragma omp simd
            for (int i = j; i < columns; i++)
                column[i] -= factor * earlier[i];
        }
        if (!((definite ? column[j] : fabs(column[j])) > LDLT_MIN_PIVOT * signs[j]))
            return false;
        signs[j] = copysign(1, column[j]);
        double scale = signs[j] / sqrt(fabs(column[j]));
        for (int i = j; i < columns; i++)
            column[i] *= scale;
    }
    return true;
}

static bool factorise_supernode(Ldlt *ldlt, const double *values, bool definite, int s)
{
    const Supernode *node = &ldlt->pattern.items[s];
    const Room *room = &ldlt->rooms[omp_get_thread_num()];
    double *block = ldlt->blocks[s], *signs = ldlt->signs + node->first;
    load(ldlt, values, s, room);
    EACH (update, ldlt->updates[s]) {
        while (!atomic_load(&ldlt->ready[update->source]))
            sched_yield();
        subtract(ldlt, s, *update, room);
    }
    if (!factorise_square(node, block, signs, definite))
        return false;
    int below = node->height - node->columns;
    cblas_dtrsm(CblasColMajor, CblasRight, CblasLower, CblasTrans, CblasNonUnit, below,
                node->columns, 1, block, node->height, block + node->columns, node->height);
    for (int j = 0; j < node->columns; j++)
        if (signs[j] < 0)
            cblas_dscal(below, -1, block + (size_t)j * (size_t)node->height + node->columns, 1);
    atomic_store(&ldlt->ready[s], true);
    ldlt_panels_fill(ldlt->panels, s, block, signs);
    return true;
}

/* Each thread has subtrees of its own, and then all share the supernodes above those. */
bool ldlt_factorise(Ldlt *ldlt, const double *symmetric, bool definite)
{
    int count = ldlt->pattern.count, threads = ldlt->threads;
    atomic_bool regular = true;
    find_diagonal(ldlt, symmetric);
    for (int s = 0; s < count; s++)
        atomic_store(&ldlt->ready[s], false);
    atomic_int next = 0;
#pragma omp parallel if (threads > 1) num_threads(threads)
    for (int above = 0; above < 2; above++)
        for (int s = above ? next++ : 0; s < count; s = above ? next++ : s + 1) {
            int owner = ldlt->owners[s];
            if (above ? owner < threads
                      : owner == threads || owner % omp_get_num_threads() != omp_get_thread_num())
                continue;
            if (regular && !factorise_supernode(ldlt, symmetric, definite, s))
                regular = false;
            atomic_store(&ldlt->ready[s], true);
        }
    return regular;
}

void ldlt_solve(const Ldlt *ldlt, double *x)
{
    ldlt_panels_solve(ldlt->panels, x);
}
