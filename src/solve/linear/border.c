#include "solve/linear/border.h"

#include <string.h>

#include "base/comm.h"
#include "base/dense.h"
#include "fem/space/halo.h"

typedef struct {
    size_t first, end;
} Span;

struct Border {
    const DofMap *dofmap;
    const Blocks *blocks;
    PinList pins;
    int size;         /* the scalars, then the pins */
    double *response; /* A^-1 B, by columns */
    Span *spans;      /* [column]: outside of which that is zero */
    double *schur;    /* the LU factors of S */
    int *pivots;
    double *work; /* the assembled dofs, then the border's */
};

static PinList place_pins(Scope *scope, const System *system)
{
    const DofMap *dofmap = system->dofmap;
    PinList pins = {0};
    EACH (mean, system->problem->mean_constraints) {
        int cell = cells_first(system->problem->mesh, mean->cells), dof = -1;
        if (dofmap_owns(dofmap, cell))
            dof = space_dof(dofmap, dofmap_space(dofmap, mean->field), cell, 0, 0);
        /* A dof that equals a scalar is in the border already, which keeps its block regular. */
        if (!comm_any(dof >= dofmap->global))
            PUSH(scope, pins, (Pin){.dof = dof});
    }
    return pins;
}

Border *border_new(Scope *scope, const System *system, const Blocks *blocks)
{
    const DofMap *dofmap = system->dofmap;
    PinList pins = place_pins(scope, system);
    size_t assembled = (size_t)dofmap->global;
    size_t size = (size_t)dofmap->condensed - assembled + (size_t)pins.count;
    Border *border = NEW(scope, Border, 1);
    *border = (Border){.dofmap = dofmap,
                       .blocks = blocks,
                       .pins = pins,
                       .size = (int)size,
                       .response = NEW(scope, double, (size * assembled)),
                       .spans = NEW(scope, Span, size),
                       .schur = NEW(scope, double, (size * size)),
                       .pivots = NEW(scope, int, size),
                       .work = NEW(scope, double, assembled + size)};
    return border;
}

PinList border_pins(const Border *border)
{
    return border->pins;
}

/* Takes the work vector from (f, g) to (A^-1 f, g - C A^-1 f). Each rank brings its part of a sum,
 * and gets the whole result. */
static void eliminate_blocks(Border *border)
{
    const DofMap *dofmap = border->dofmap;
    double *work = border->work;
    blocks_sweep(border->blocks, work);
    for (int p = 0; p < border->pins.count; p++)
        if (border->pins.items[p].dof >= 0)
            work[dofmap->condensed + p] -= work[border->pins.items[p].dof];
    if (border->size)
        dofmap_add(dofmap, work + dofmap->global, (size_t)border->size);
}

/* Puts a column of (B, D) into the work vector. */
static void load_column(Border *border, const SparseMatrix *matrix, int column)
{
    double *work = border->work;
    memset(work, 0, sizeof(double) * ((size_t)border->dofmap->global + (size_t)border->size));
    if (column < matrix->size) {
        for (int k = matrix->starts[column]; k < matrix->starts[column + 1]; k++)
            work[matrix->rows[k]] = matrix->values[k];
        return;
    }
    Pin pin = border->pins.items[column - matrix->size];
    if (pin.dof >= 0) {
        work[pin.dof] = -pin.stiffness;
        work[column] = -1;
    }
}

static Span span_of(const double *column, size_t size)
{
    Span span = {0, size};
    while (span.end > 0 && column[span.end - 1] == 0)
        span.end--;
    while (span.first < span.end && column[span.first] == 0)
        span.first++;
    return span;
}

bool border_update(Border *border, const SparseMatrix *matrix)
{
    size_t assembled = (size_t)border->dofmap->global, size = (size_t)border->size;
    for (size_t j = 0; j < size; j++) {
        load_column(border, matrix, (int)(assembled + j));
        eliminate_blocks(border);
        memcpy(border->response + j * assembled, border->work, sizeof(double) * assembled);
        border->spans[j] = span_of(border->work, assembled);
        memcpy(border->schur + j * size, border->work + assembled, sizeof(double) * size);
    }
    return dense_factor(border->size, border->schur, border->pivots);
}

void border_solve(Border *border, const double *b, double *x)
{
    size_t assembled = (size_t)border->dofmap->global;
    size_t condensed = (size_t)border->dofmap->condensed;
    double *work = border->size ? border->work : x;
    memcpy(work, b, sizeof(double) * condensed);
    halo_zero_ghosts(border->dofmap, work);
    if (!border->size) {
        blocks_sweep(border->blocks, x);
        return;
    }
    memset(work + condensed, 0, sizeof(double) * (size_t)border->pins.count);
    eliminate_blocks(border);
    dense_solve(border->size, border->schur, border->pivots, 1, work + assembled);
    memcpy(x, work, sizeof(double) * condensed);
    for (size_t j = 0; j < (size_t)border->size; j++) {
        const double *response = border->response + j * assembled, z = work[assembled + j];
        Span span = border->spans[j];
#pragma omp simd
        for (size_t i = span.first; i < span.end; i++)
            x[i] -= z * response[i];
    }
}
