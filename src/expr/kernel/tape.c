/* The interpreter. Each instruction runs over several packs, which pays for decoding it. */
#include <math.h>

#include "base/simd.h"
#include "expr/kernel/program.h"

#ifdef HAS_TARGET_CLONES
/* exp, log and pow, declared so that a loop over them calls glibc's vector versions. */
#define VECTORISED(name) __asm__(#name) __attribute__((const, nothrow, simd("notinbranch")))
double lane_exp(double) VECTORISED(exp);
double lane_log(double) VECTORISED(log);
double lane_pow(double, double) VECTORISED(pow);
#else
#define lane_exp exp
#define lane_log log
#define lane_pow pow
#endif

/* An operand or a result, over consecutive packs. */
typedef struct {
    double *first;
    ptrdiff_t stride;
} Column;

/* A bank keeps the quantities of a pack together, and a register keeps its packs together. */
static inline Column column_at(const Column stores[IN_TABLE], Address address)
{
    ptrdiff_t spacing = address.store == IN_REGISTERS ? TAPE_PACKS * LANES : LANES;
    Column store = stores[address.store];
    return (Column){store.first + address.index * spacing, store.stride};
}

/* Sets the result to an expression in the operands a, b and c, in every lane of every pack. */
#define MAP(expression)                                                                            \
    for (int pack = 0; pack < packs; pack++) {                                                     \
        _Pragma("omp simd") for (int lane = 0; lane < LANES; lane++)                               \
        {                                                                                          \
            double a = in[0].first[pack * in[0].stride + lane];                                    \
            double b = in[1].first[pack * in[1].stride + lane];                                    \
            double c = in[2].first[pack * in[2].stride + lane];                                    \
            (void)b, (void)c;                                                                      \
            out.first[pack * out.stride + lane] = (expression);                                    \
        }                                                                                          \
    }                                                                                              \
    break

static inline __attribute__((always_inline)) void execute(Op op, int packs, const Column in[3],
                                                          Column out)
{
    switch (op) {
    case OP_COPY:
        MAP(a);
    case OP_NEGATE:
        MAP(-a);
    case OP_ABS:
        MAP(fabs(a));
    case OP_EXP:
        MAP(lane_exp(a));
    case OP_LOG:
        MAP(lane_log(a));
    case OP_ADD:
        MAP(a + b);
    case OP_SUBTRACT:
        MAP(a - b);
    case OP_MULTIPLY:
        MAP(a * b);
    case OP_DIVIDE:
        MAP(a / b);
    case OP_POWER:
        MAP(lane_pow(a, b));
    case OP_LESS:
        MAP(a < b ? 1.0 : 0.0);
    case OP_LESS_EQUAL:
        MAP(a <= b ? 1.0 : 0.0);
    case OP_CHAIN:
        MAP((b == 0 ? 0 : a) * (a == 0 ? 0 : b));
    case OP_SELECT:
        MAP(a != 0 ? b : c);
    default:
        MAP(op_apply(op, a, b, c));
    }
}

FOR_EACH_VECTOR_WIDTH
static void run_packs(const Kernel *kernel, int packs, const Column stores[IN_TABLE],
                      bool single_precision)
{
    Lanes spread[3] = {{0}}, widened[3][TAPE_PACKS];
    EACH (instruction, kernel->program.instructions) {
        Column in[3];
#pragma GCC unroll 3
        for (int k = 0; k < 3; k++) {
            Address address = instruction->operands[k];
            if (address.store == IN_TABLE) {
                spread[k] = kernel->table[address.index] - (Lanes){0};
                in[k] = (Column){(double *)&spread[k], 0};
            } else if (address.store == FLOAT_BANK && single_precision) {
                Column bank = stores[FLOAT_BANK];
                for (int pack = 0; pack < packs; pack++)
                    widened[k][pack] = __builtin_convertvector(
                        ((const FloatLanes *)(bank.first + pack * bank.stride))[address.index],
                        Lanes);
                in[k] = (Column){(double *)widened[k], LANES};
            } else {
                in[k] = column_at(stores, address);
            }
        }
        execute(instruction->op, packs, in, column_at(stores, instruction->result));
    }
}

/* The distance from one pack of a bank, or of the outputs, to the next, in doubles. */
static ptrdiff_t pack_stride(const Program *program, int store, KernelFlags flags)
{
    if (store == COMMON_BANK && flags.common)
        return 0;
    bool single_precision = store == FLOAT_BANK && flags.single_precision;
    return (ptrdiff_t)program->widths[store] * (single_precision ? LANES / 2 : LANES);
}

void tape_run(const Kernel *kernel, int packs, const Lanes *const banks[BANK_COUNT],
              KernelFlags flags, Lanes *outputs, Lanes *scratch)
{
    for (int first = 0; first < packs; first += TAPE_PACKS) {
        Column stores[IN_TABLE] = {[IN_REGISTERS] = {(double *)scratch, LANES}};
        for (int store = 0; store <= IN_OUTPUTS; store++) {
            if (!kernel->program.widths[store])
                continue;
            double *start = (double *)(store == IN_OUTPUTS ? outputs : banks[store]);
            ptrdiff_t stride = pack_stride(&kernel->program, store, flags);
            stores[store] = (Column){start + first * stride, stride};
        }
        int count = packs - first < TAPE_PACKS ? packs - first : TAPE_PACKS;
        run_packs(kernel, count, stores, flags.single_precision);
    }
}
