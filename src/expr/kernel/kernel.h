/* Expressions made ready to evaluate at many points: by an interpreter (the tape), or as native
 * code. A kernel works on packs of LANES points, one for each SIMD lane. */
#ifndef EXPR_KERNEL_KERNEL_H
#define EXPR_KERNEL_KERNEL_H

#include "expr/graph.h"

enum { LANES = 8 };

/* One quantity at LANES points. Arrays of them come from NEW, and so are aligned. */
typedef double Lanes __attribute__((vector_size(LANES * sizeof(double))));

/* The inputs come in several separate arrays, called banks. Each is an array [pack][symbol] of
 * Lanes, and so is the output. */
enum { BANK_COUNT = 5 };

/* With KernelFlags, FLOAT_BANK is stored in single precision, and COMMON_BANK holds one pack that
 * serves for all. CACHED_BANK was written just before, and the others are streams from memory. */
enum { CACHED_BANK = 1, FLOAT_BANK = 3, COMMON_BANK = 4 };
typedef float FloatLanes __attribute__((vector_size(LANES * sizeof(float))));
typedef struct {
    bool single_precision, common;
} KernelFlags;

typedef struct {
    ExprList uniforms;          /* the uniform symbols */
    ExprList banks[BANK_COUNT]; /* all other symbols; a bank may be empty, or hold unused ones */
    ExprList outputs;
} KernelPlan;

typedef struct Kernel Kernel;
typedef LIST(Kernel *) KernelList;

/* The kernel starts on the tape, and refers to neither the plan nor the graph afterwards. */
Kernel *kernel_new(Scope *scope, const Graph *graph, const KernelPlan *plan);
/* Arithmetic operations for each point, without those that are uniform. */
int kernel_operations(const Kernel *kernel);

/* Gives the uniform symbols their values, and computes what depends on them alone. */
void kernel_set_uniforms(Kernel *kernel, const double *values);
/* Room for those values, in which a caller may assemble them before it sets them. */
double *kernel_uniforms(Kernel *kernel);
int kernel_uniform_count(const Kernel *kernel);

/* The Lanes of scratch that kernel_run needs, on the tape or as native code. */
size_t kernel_scratch_size(const Kernel *kernel);
/* Never fails. Threads may run one kernel at once, each with its own scratch. The outputs may not
 * overlap a bank. */
void kernel_run(const Kernel *kernel, int packs, const Lanes *const banks[BANK_COUNT],
                Lanes *outputs, Lanes *scratch);

void kernel_run_with_flags(const Kernel *kernel, int packs, const Lanes *const banks[BANK_COUNT],
                           KernelFlags flags, Lanes *outputs, Lanes *scratch);
/* Also compiles a version that reads FLOAT_BANK in single precision. It doubles the compile time.
 */
void kernel_expect_floats(Kernel *kernel);

/* Moves kernels to native code, from the cache or the compiler, loaded for the life of the scope.
 * Returns NULL, or the reason why they stay on the tape. */
const char *kernels_compile(Scope *scope, KernelList kernels);

#endif
