/* One sweep over a batch of elements: interpolate, run a kernel, integrate. */
#ifndef FEM_ELEMENT_ELEMENT_OPERATOR_H
#define FEM_ELEMENT_ELEMENT_OPERATOR_H

#include "fem/element/element_group.h"

/* What multiplies a channel's test function, and its derivatives. */
typedef Expr Row[SLOTS];

/* Consecutive slots of a channel in a kernel's bank. */
typedef struct {
    int channel, order;
    int first_slot, slots;
    int position;
} Port;
typedef LIST(Port) PortList;

/* The pointwise part of a pass, which patches with the same channels can share. */
typedef struct {
    Kernel *kernel;
    PortList inputs, outputs;
    int input_width, output_width;
    bool once; /* it runs at the first point alone */
} Stage;

/* The formulas may use the geometry, the channels' symbols and the stored symbols. The symbols of
 * order 0 and 1 stand for the first and second vector that the pass is given. */
typedef struct {
    const Problem *problem;
    Measure measure;
    ChannelList channels;
    ExprList tangent, factors; /* stored */
} StageInputs;

Stage *stage_of_values(Scope *scope, const StageInputs *inputs, ExprList values);
/* One row for each channel. Those of states are not integrated. */
Stage *stage_of_rows(Scope *scope, const StageInputs *inputs, Row *rows);
/* The same, with some values at the end of its outputs. */
Stage *stage_of_rows_and_values(Scope *scope, const StageInputs *inputs, Row *rows, ExprList more);

ExprList uniform_symbols(Scope *scope, const Problem *problem);
void kernel_set_instant(Kernel *kernel, Instant instant);

typedef struct Pass Pass;

Pass *pass_new(Scope *scope, const Patch *patch, const Stage *stage);
size_t pass_scratch_size(const Pass *pass);

/* One thread's room for a batch. */
typedef struct {
    Lanes *vectors[2]; /* the unknowns of the elements */
    Lanes *result;
    Lanes *scratch;
} Workspace;

Workspace workspace_new(Scope *scope, int unknowns, size_t scratch);

/* What a linearisation has kept of a batch, each as [point][entry]. */
typedef struct {
    void *tangent; /* NarrowLanes or Lanes */
    Lanes *factors;
    bool narrow;
} Stored;

/* Leaves values[point][value] for the workspace's vectors. */
void pass_evaluate(const Pass *pass, int batch, const Workspace *work, const Stored *stored,
                   Lanes *values);
/* Evaluates again, after a change of the pointwise fields alone, into the start of the scratch. */
void pass_repeat(const Pass *pass, int batch, const Workspace *work);
/* Adds the rows in the scratch, tested with each basis function, to the workspace's result. */
void pass_test(const Pass *pass, const Workspace *work);
/* Evaluates the rows, and tests them. */
void pass_integrate(const Pass *pass, int batch, const Workspace *work, const Stored *stored);

#endif
