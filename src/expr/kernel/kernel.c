#include "expr/kernel/program.h"

static void fill_table(Kernel *kernel)
{
    const Program *program = &kernel->program;
    double *values = program->uniforms.items;
    EACH (step, program->uniform_steps)
        values[step->result] = op_apply(step->op, values[step->operands[0]],
                                        values[step->operands[1]], values[step->operands[2]]);
    for (int i = 0; i < program->table_sources.count; i++)
        kernel->table[i] = values[program->table_sources.items[i]];
}

Kernel *kernel_new(Scope *scope, const Graph *graph, const KernelPlan *plan)
{
    Kernel *kernel = NEW(scope, Kernel, 1);
    kernel->program = program_new(scope, graph, plan);
    kernel->table = NEW(scope, double, kernel->program.table_sources.count);
    fill_table(kernel);
    return kernel;
}

int kernel_operations(const Kernel *kernel)
{
    return kernel->program.instructions.count - kernel->program.widths[IN_OUTPUTS];
}

int kernel_uniform_count(const Kernel *kernel)
{
    return kernel->program.symbol_count;
}

double *kernel_uniforms(Kernel *kernel)
{
    return kernel->program.uniforms.items;
}

void kernel_set_uniforms(Kernel *kernel, const double *values)
{
    for (int i = 0; i < kernel->program.symbol_count; i++)
        kernel->program.uniforms.items[i] = values[i];
    fill_table(kernel);
}

size_t kernel_scratch_size(const Kernel *kernel)
{
    return (size_t)kernel->program.register_count * TAPE_PACKS;
}

void kernel_run(const Kernel *kernel, int packs, const Lanes *const banks[BANK_COUNT],
                Lanes *outputs, Lanes *scratch)
{
    kernel_run_with_flags(kernel, packs, banks, (KernelFlags){0}, outputs, scratch);
}

void kernel_run_with_flags(const Kernel *kernel, int packs, const Lanes *const banks[BANK_COUNT],
                           KernelFlags flags, Lanes *outputs, Lanes *scratch)
{
    const Program *program = &kernel->program;
    flags.single_precision &= program->widths[FLOAT_BANK] > 0;
    if (kernel->native && (!flags.single_precision || program->expects_floats))
        kernel->native(packs, kernel->table, banks, flags.single_precision, flags.common, outputs,
                       scratch);
    else
        tape_run(kernel, packs, banks, flags, outputs, scratch);
}

void kernel_expect_floats(Kernel *kernel)
{
    kernel->program.expects_floats = kernel->program.widths[FLOAT_BANK] > 0;
}
