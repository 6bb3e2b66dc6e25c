#include "solve/panels.h"

#include <float.h>
#include <math.h>

#include "base/vectors.h"

typedef SuiteSparse_long Index;

typedef float Quad __attribute__((vector_size(4 * sizeof(float))));

/* Four columns of four rows. A panel is the inverse of a diagonal tile, then the tiles below it. */
typedef struct {
    Quad at[4];
} Tile;

/* Its own columns, and then the rows below them, each padded to a multiple of four. */
typedef struct {
    int panels, height; /* in tiles */
    int *rows;          /* in the matrix's numbers; padding points to a spare zero */
    Tile *tiles, *end;
} Supernode;

struct Panels {
    const cholmod_factor *factor;
    int count, size;
    Supernode *supernodes;
    float *x;
    Quad *work;
};

static int tiles_for(Index count)
{
    return (int)((count + 3) / 4);
}

/* Where a supernode's padded row stands among CHOLMOD's, or -1. */
static Index source_row(const cholmod_factor *factor, int s, int row)
{
    const Index *first_column = factor->super, *first_row = factor->pi;
    Index columns = first_column[s + 1] - first_column[s], rows = first_row[s + 1] - first_row[s];
    Index padding = 4L * tiles_for(columns) - columns;
    if (row < columns)
        return row;
    return row < columns + padding || row - padding >= rows ? -1 : row - padding;
}

Panels *panels_new(Scope *scope, const cholmod_factor *factor)
{
    const Index *first_column = factor->super, *first_row = factor->pi, *rows = factor->s;
    const Index *permutation = factor->Perm;
    Panels *panels = NEW(scope, Panels, 1);
    *panels =
        (Panels){factor, (int)factor->nsuper, (int)factor->n, NEW(scope, Supernode, factor->nsuper),
                 .x = NEW(scope, float, factor->n + 1)};
    size_t tile_count = 0, row_count = 0;
    int tallest = 0;
    for (int s = 0; s < panels->count; s++) {
        Supernode *node = &panels->supernodes[s];
        Index columns = first_column[s + 1] - first_column[s];
        node->panels = tiles_for(columns);
        node->height = node->panels + tiles_for(first_row[s + 1] - first_row[s] - columns);
        tile_count += (size_t)node->panels * (size_t)(2 * node->height - node->panels + 1) / 2;
        row_count += 4 * (size_t)node->height;
        tallest = node->height > tallest ? node->height : tallest;
    }
    panels->work = NEW(scope, Quad, tallest);
    Tile *tile = NEW(scope, Tile, tile_count);
    int *row = NEW(scope, int, row_count);
    for (int s = 0; s < panels->count; s++) {
        Supernode *node = &panels->supernodes[s];
        node->tiles = tile;
        node->end = tile +=
            (size_t)node->panels * (size_t)(2 * node->height - node->panels + 1) / 2;
        node->rows = row;
        for (int i = 0; i < 4 * node->height; i++) {
            Index source = source_row(factor, s, i);
            *row++ = source < 0 ? panels->size : (int)permutation[rows[first_row[s] + source]];
        }
    }
    return panels;
}

/* Subnormal numbers would slow every solve. */
static float narrowed(double value)
{
    return fabs(value) < 1e-30 ? 0 : (float)value;
}

/* `block` is by columns, `stride` apart, and lower triangular in its first `size` rows. */
static Tile inverted(const double *block, Index stride, int size)
{
    double inverse[4][4] = {{0}};
    Tile tile = {0};
    for (int column = 0; column < size; column++)
        for (int row = column; row < size; row++) {
            double sum = row == column;
            for (int k = column; k < row; k++)
                sum -= block[k * stride + row] * inverse[column][k];
            inverse[column][row] = sum / block[row * stride + row];
            tile.at[column][row] = narrowed(inverse[column][row]);
        }
    return tile;
}

void panels_fill(Panels *panels)
{
    const cholmod_factor *factor = panels->factor;
    const Index *first_column = factor->super, *first_row = factor->pi, *first_value = factor->px;
    for (int s = 0; s < panels->count; s++) {
        const Supernode *node = &panels->supernodes[s];
        Index columns = first_column[s + 1] - first_column[s],
              stride = first_row[s + 1] - first_row[s];
        Tile *tile = node->tiles;
        for (Index first = 0; first < columns; first += 4) {
            const double *block = (const double *)factor->x + first_value[s] + first * stride;
            int width = columns - first < 4 ? (int)(columns - first) : 4;
            *tile++ = inverted(block + first, stride, width);
            for (int row = (int)first + 4; row < 4 * node->height; row++) {
                Index source = source_row(factor, s, row);
                for (int column = 0; column < width && source >= 0; column++)
                    tile->at[column][row % 4] = narrowed(block[column * stride + source]);
                tile += row % 4 == 3;
            }
        }
    }
}

#define COLUMN(tile, k) ((tile)->at[k])
#define TIMES(tile, x)                                                                             \
    ((COLUMN(tile, 0) * (x)[0] + COLUMN(tile, 1) * (x)[1]) +                                       \
     (COLUMN(tile, 2) * (x)[2] + COLUMN(tile, 3) * (x)[3]))
#define TOTAL(x) (((x)[0] + (x)[1]) + ((x)[2] + (x)[3]))

/* How many tiles ahead the memory is asked for. */
enum { AHEAD = 32 };

static inline void gather(const Panels *panels, const Supernode *node)
{
    const int *rows = node->rows;
    const float *x = panels->x;
    for (int t = 0; t < node->height; t++, rows += 4)
        panels->work[t] = (Quad){x[rows[0]], x[rows[1]], x[rows[2]], x[rows[3]]};
}

static inline void scatter(const Panels *panels, const Supernode *node, int height)
{
    const float *work = (const float *)panels->work;
    for (int i = 0; i < 4 * height; i++)
        panels->x[node->rows[i]] = work[i];
}

FOR_EACH_PROCESSOR
static void solve_lower(const Panels *panels)
{
    Quad *work = panels->work;
    for (const Supernode *node = panels->supernodes; node < panels->supernodes + panels->count;
         node++) {
        const Tile *tile = node->tiles;
        gather(panels, node);
        for (int p = 0, height = node->height; p < node->panels; p++) {
            Quad x = work[p] = TIMES(tile, work[p]);
            tile++;
            for (int t = p + 1; t < height; t++, tile++) {
                __builtin_prefetch(tile + AHEAD);
                work[t] -= TIMES(tile, x);
            }
        }
        scatter(panels, node, node->height);
    }
}

FOR_EACH_PROCESSOR
static void solve_upper(const Panels *panels)
{
    Quad *work = panels->work;
    for (int s = panels->count - 1; s >= 0; s--) {
        const Supernode *node = &panels->supernodes[s];
        const Tile *tile = node->end;
        gather(panels, node);
        for (int p = node->panels - 1; p >= 0; p--) {
            Quad a = {0}, b = {0}, c = {0}, d = {0};
            for (int t = node->height - 1; t > p; t--) {
                tile--;
                __builtin_prefetch(tile - AHEAD);
                a += COLUMN(tile, 0) * work[t];
                b += COLUMN(tile, 1) * work[t];
                c += COLUMN(tile, 2) * work[t];
                d += COLUMN(tile, 3) * work[t];
            }
            tile--;
            Quad rest = work[p] - (Quad){TOTAL(a), TOTAL(b), TOTAL(c), TOTAL(d)};
            a = COLUMN(tile, 0) * rest;
            b = COLUMN(tile, 1) * rest;
            c = COLUMN(tile, 2) * rest;
            d = COLUMN(tile, 3) * rest;
            work[p] = (Quad){TOTAL(a), TOTAL(b), TOTAL(c), TOTAL(d)};
        }
        scatter(panels, node, node->panels);
    }
}

/* A solution that decays would soon be subnormal, and slow. Returns the mode to restore. */
static unsigned flush_subnormals(bool flush, unsigned former)
{
#ifdef __SSE__
    unsigned mode = __builtin_ia32_stmxcsr(), flush_to_zero = 0x8040;
    __builtin_ia32_ldmxcsr(flush ? mode | flush_to_zero : former);
    return mode;
#else
    (void)flush;
    return former;
#endif
}

/* The right-hand side is scaled into the range of single precision. */
void panels_solve(const Panels *panels, double *x)
{
    int size = panels->size;
    float *narrow = panels->x;
    double largest = DBL_MIN;
#pragma omp simd reduction(max : largest)
    for (int i = 0; i < size; i++)
        largest = fabs(x[i]) > largest ? fabs(x[i]) : largest;
    double scale = 1 / largest;
    unsigned mode = flush_subnormals(true, 0);
#pragma omp simd
    for (int i = 0; i < size; i++)
        narrow[i] = (float)(scale * x[i]);
    narrow[size] = 0;
    solve_lower(panels);
    solve_upper(panels);
    flush_subnormals(false, mode);
#pragma omp simd
    for (int i = 0; i < size; i++)
        x[i] = largest * narrow[i];
}
