#include "solve/linear/solvers/ldlt_solve.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "base/simd.h"

typedef float Quad __attribute__((vector_size(4 * sizeof(float)), may_alias));

/* Four columns of four rows. A panel is the inverse of a diagonal tile, then the tiles below it. */
typedef struct {
    Quad at[4];
} Tile;

/* A supernode's own columns, and then the rows below them, each padded to a multiple of four. */
typedef struct {
    int panels, height; /* in tiles */
    int first;          /* its first slot in x, where each supernode is padded too */
    int *rows;          /* the slots of those below; padding points to a spare zero */
    Tile *tiles, *end;
} Strip;
typedef LIST(const Strip *) StripList;

/* The supernodes of one thread's subtrees. The last partition has those above all the subtrees. In
 * the forward solve, each partition sums its updates of later rows in an x of its own. */
typedef struct {
    StripList strips;
    float *x;
    Quad *work;
} RowPartition;

struct LdltPanels {
    const Supernodes *pattern;
    Strip *strips;
    int threads;
    RowPartition *partitions;
    int length;   /* of x, but for the spare zero */
    int *slots;   /* [column of the matrix] */
    float *signs; /* [slot] */
};

static int tiles_for(int count)
{
    return (count + 3) / 4;
}

static size_t tiles_of(const Strip *strip)
{
    return (size_t)strip->panels * (size_t)(2 * strip->height - strip->panels + 1) / 2;
}

static void allocate_tiles(Scope *scope, LdltPanels *panels)
{
    const Supernodes *pattern = panels->pattern;
    size_t tile_count = 0, row_count = 0;
    for (int s = 0; s < pattern->count; s++) {
        const Supernode *node = &pattern->items[s];
        Strip *strip = &panels->strips[s];
        strip->panels = tiles_for(node->columns);
        strip->height = strip->panels + tiles_for(node->height - node->columns);
        strip->first = panels->length;
        for (int j = 0; j < node->columns; j++)
            panels->slots[pattern->order[node->first + j]] = strip->first + j;
        panels->length += 4 * strip->panels;
        tile_count += tiles_of(strip);
        row_count += 4 * (size_t)(strip->height - strip->panels);
    }
    Tile *tile = NEW(scope, Tile, tile_count);
    int *row = NEW(scope, int, row_count);
    for (int s = 0; s < pattern->count; s++) {
        const Supernode *node = &pattern->items[s];
        Strip *strip = &panels->strips[s];
        strip->tiles = tile;
        tile += tiles_of(strip);
        strip->end = tile;
        strip->rows = row;
        for (int i = node->columns; i < node->columns + 4 * (strip->height - strip->panels); i++)
            *row++ =
                i < node->height ? panels->slots[pattern->order[node->rows[i]]] : panels->length;
    }
}

LdltPanels *ldlt_panels_new(Scope *scope, const Supernodes *pattern, const int *owners, int threads)
{
    LdltPanels *panels = NEW(scope, LdltPanels, 1);
    *panels = (LdltPanels){.pattern = pattern,
                           .strips = NEW(scope, Strip, pattern->count),
                           .threads = threads,
                           .partitions = NEW(scope, RowPartition, threads + 1),
                           .slots = NEW(scope, int, pattern->size)};
    allocate_tiles(scope, panels);
    panels->signs = NEW(scope, float, panels->length);
    int tallest = 0;
    for (int s = 0; s < pattern->count; s++) {
        PUSH(scope, panels->partitions[owners[s]].strips, &panels->strips[s]);
        tallest = panels->strips[s].height > tallest ? panels->strips[s].height : tallest;
    }
    for (RowPartition *partition = panels->partitions; partition <= panels->partitions + threads;
         partition++) {
        partition->x = NEW(scope, float, panels->length + 1);
        partition->work = NEW(scope, Quad, tallest);
    }
    return panels;
}

/* The inverse of a lower triangle of `size` rows, whose columns are `stride` apart. */
static Tile inverted(const double *dense, size_t stride, int size)
{
    double inverse[4][4] = {{0}};
    Tile tile = {0};
    for (int column = 0; column < size; column++)
        for (int row = column; row < size; row++) {
            double sum = row == column;
            for (int k = column; k < row; k++)
                sum -= dense[(size_t)k * stride + (size_t)row] * inverse[column][k];
            inverse[column][row] = sum / dense[(size_t)row * (stride + 1)];
            tile.at[column][row] = (float)inverse[column][row];
        }
    return tile;
}

/* Packs the rows from `from` to `to` - 1 of `width` columns. Returns the next tile. */
FOR_EACH_PROCESSOR
static Tile *fill_tiles(Tile *tile, const double *dense, size_t stride, int width, int from, int to)
{
    for (int row = from; row < to; row += 4, tile++)
        for (int column = 0; column < width; column++) {
            const double *entries = dense + (size_t)column * stride + row;
            Quad values = {0};
            if (row + 4 <= to)
                values = __builtin_convertvector(*(const LooseFour *)entries, Quad);
            else
                for (int i = 0; row + i < to; i++)
                    values[i] = (float)entries[i];
            tile->at[column] = values;
        }
    return tile;
}

void ldlt_panels_fill(LdltPanels *panels, int supernode, const double *dense, const double *signs)
{
    const Supernode *node = &panels->pattern->items[supernode];
    const Strip *strip = &panels->strips[supernode];
    size_t stride = (size_t)node->height;
    Tile *tile = strip->tiles;
    for (int first = 0; first < node->columns; first += 4, dense += 4 * stride) {
        int width = node->columns - first < 4 ? node->columns - first : 4;
        *tile++ = inverted(dense + first, stride, width);
        tile = fill_tiles(tile, dense, stride, width, first + 4, node->columns);
        tile = fill_tiles(tile, dense, stride, width, node->columns, node->height);
    }
    for (int j = 0; j < node->columns; j++)
        panels->signs[strip->first + j] = (float)signs[j];
}

#define TIMES(tile, x)                                                                             \
    (((tile)->at[0] * (x)[0] + (tile)->at[1] * (x)[1]) +                                           \
     ((tile)->at[2] * (x)[2] + (tile)->at[3] * (x)[3]))
#define TOTAL(x) (((x)[0] + (x)[1]) + ((x)[2] + (x)[3]))

/* The distance of prefetching, in tiles. */
enum { PREFETCH_TILES = 48 };

/* Solves with L. The solution goes to x, and the updates of later rows to the partition's x. */
FOR_EACH_PROCESSOR
static void solve_lower(const RowPartition *partition, float *x)
{
    Quad *work = partition->work;
    EACH (item, partition->strips) {
        const Strip *strip = *item;
        const Tile *tile = strip->tiles;
        int panels = strip->panels, height = strip->height;
        Quad *own = (Quad *)(x + strip->first), *updates = (Quad *)(partition->x + strip->first);
        for (int t = 0; t < panels; t++) {
            work[t] = updates[t];
            updates[t] = (Quad){0};
            work[t] += own[t]; /* now zero, if x is the partition's own */
        }
        for (int t = panels; t < height; t++)
            work[t] = (Quad){0};
        for (int p = 0; p < panels; p++) {
            Quad solved = own[p] = TIMES(tile, work[p]);
            tile++;
            for (int t = p + 1; t < height; t++, tile++) {
                __builtin_prefetch(tile + PREFETCH_TILES);
                work[t] -= TIMES(tile, solved);
            }
        }
        const float *changes = (const float *)(work + panels);
        for (int i = 0; i < 4 * (height - panels); i++)
            partition->x[strip->rows[i]] += changes[i];
    }
}

/* Solves with S L^T. */
FOR_EACH_PROCESSOR
static void solve_upper(const RowPartition *partition, const float *signs, float *x)
{
    Quad *work = partition->work;
    for (int s = partition->strips.count - 1; s >= 0; s--) {
        const Strip *strip = partition->strips.items[s];
        const Tile *tile = strip->end;
        const int *rows = strip->rows;
        int height = strip->height;
        Quad *own = (Quad *)(x + strip->first);
        for (int t = strip->panels; t < height; t++, rows += 4)
            work[t] = (Quad){x[rows[0]], x[rows[1]], x[rows[2]], x[rows[3]]};
        for (int p = strip->panels - 1; p >= 0; p--) {
            Quad a = {0}, b = {0}, c = {0}, d = {0};
            for (int t = height - 1; t > p; t--) {
                tile--;
                __builtin_prefetch(tile - PREFETCH_TILES);
                a += tile->at[0] * work[t];
                b += tile->at[1] * work[t];
                c += tile->at[2] * work[t];
                d += tile->at[3] * work[t];
            }
            tile--;
            Quad rest = own[p] * ((const Quad *)(signs + strip->first))[p] -
                        (Quad){TOTAL(a), TOTAL(b), TOTAL(c), TOTAL(d)};
            a = tile->at[0] * rest;
            b = tile->at[1] * rest;
            c = tile->at[2] * rest;
            d = tile->at[3] * rest;
            own[p] = work[p] = (Quad){TOTAL(a), TOTAL(b), TOTAL(c), TOTAL(d)};
        }
    }
}

static void solve_top(const LdltPanels *panels)
{
    const RowPartition *top = &panels->partitions[panels->threads];
    for (const RowPartition *partition = panels->partitions; partition < top; partition++)
        EACH (strip, top->strips)
            for (int i = (*strip)->first; i < (*strip)->first + 4 * (*strip)->panels; i++) {
                top->x[i] += partition->x[i];
                partition->x[i] = 0;
            }
    solve_lower(top, top->x);
    solve_upper(top, panels->signs, top->x);
}

/* The right-hand side is scaled into the range of single precision. */
void ldlt_panels_solve(const LdltPanels *panels, double *x)
{
    int size = panels->pattern->size, threads = panels->threads;
    const int *slots = panels->slots;
    float *work = panels->partitions[threads].x;
    double largest = max_size(size, x);
    if (largest < DBL_MIN)
        return;
    double scale = 1 / largest;
    memset(work, 0, sizeof(float) * (size_t)(panels->length + 1));
#pragma omp parallel if (threads > 1) num_threads(threads)
    {
        unsigned mode = flush_subnormals();
#pragma omp for schedule(static)
        for (int i = 0; i < size; i++)
            work[slots[i]] = (float)(scale * x[i]);
#pragma omp for schedule(static)
        for (int partition = 0; partition < threads; partition++)
            solve_lower(&panels->partitions[partition], work);
#pragma omp single
        solve_top(panels);
#pragma omp for schedule(static)
        for (int partition = 0; partition < threads; partition++)
            solve_upper(&panels->partitions[partition], panels->signs, work);
        restore_subnormals(mode);
#pragma omp for schedule(static) nowait
        for (int i = 0; i < size; i++)
            x[i] = largest * work[slots[i]];
    }
}
