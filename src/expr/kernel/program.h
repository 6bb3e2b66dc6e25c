/* A kernel as straight-line code, which the tape interprets and emit.c translates into C. */
#ifndef EXPR_KERNEL_PROGRAM_H
#define EXPR_KERNEL_PROGRAM_H

#include "expr/kernel/kernel.h"

/* Where an operand lives: in a bank, numbered from 0, or in one of these. */
enum { IN_OUTPUTS = BANK_COUNT, IN_REGISTERS, IN_TABLE };

typedef struct {
    int store, index;
} Address;

/* As an instruction, a symbol copies its first operand. */
#define OP_COPY OP_SYMBOL

typedef struct {
    Op op;
    Address result, operands[3]; /* those beyond the arity repeat the first */
    int last_use;                /* the last instruction that reads the result */
} Instruction;

/* One operation on uniform values, which are numbered from the plan's symbols on. */
typedef struct {
    Op op;
    int result, operands[3];
} UniformStep;

typedef struct {
    int widths[IN_OUTPUTS + 1]; /* Lanes in one pack of each bank, and of the outputs */
    int register_count;
    bool expects_floats;
    LIST(Instruction) instructions;

    int symbol_count;
    RealList uniforms; /* the symbols, then constants and results */
    LIST(UniformStep) uniform_steps;
    /* The uniform value in each entry of the table. Every use has its own entry, so the
     * instructions are the same whether or not two constants happen to be equal. */
    IntList table_sources;
} Program;

Program program_new(Scope *scope, const Graph *graph, const KernelPlan *plan);

static inline int instruction_arity(const Instruction *instruction)
{
    return instruction->op == OP_COPY ? 1 : op_arity(instruction->op);
}

typedef void NativeCode(int packs, const double *table, const Lanes *const banks[BANK_COUNT],
                        int single_precision, int common, Lanes *outputs, Lanes *scratch);

struct Kernel {
    Program program;
    double *table;
    NativeCode *native; /* NULL on the tape */
};

/* The packs that the tape takes at once, and so the Lanes of scratch for each register. */
enum { TAPE_PACKS = 8 };

void tape_run(const Kernel *kernel, int packs, const Lanes *const banks[BANK_COUNT],
              KernelFlags flags, Lanes *outputs, Lanes *scratch);

#endif
