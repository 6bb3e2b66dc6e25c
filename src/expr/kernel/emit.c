/* Writes a program as C with vector extensions. A compiler's time grows faster than the length of
 * a function, so the program is cut into parts, which hand values on through the scratch. */
#include "expr/kernel/emit.h"

#include <stdarg.h>
#include <stdio.h>

#include "base/embedded.h"

enum { PART_LENGTH = 500, LINE_SIZE = 256 };

_Static_assert(BANK_COUNT == 5, "PART names each bank");

/* Each @ stands for the next operand. */
static const char *const FORMS[OP_COUNT] = {
    [OP_COPY] = "@",
    [OP_NEGATE] = "-@",
    [OP_ABS] = "v_abs(@)",
    [OP_FLOOR] = "v_floor(@)",
    [OP_SQRT] = "v_sqrt(@)",
    [OP_EXP] = "v_exp(@)",
    [OP_EXPM1] = "v_expm1(@)",
    [OP_LOG] = "v_log(@)",
    [OP_LOG1P] = "v_log1p(@)",
    [OP_SIN] = "v_sin(@)",
    [OP_COS] = "v_cos(@)",
    [OP_TAN] = "v_tan(@)",
    [OP_ASIN] = "v_asin(@)",
    [OP_ACOS] = "v_acos(@)",
    [OP_ATAN] = "v_atan(@)",
    [OP_SINH] = "v_sinh(@)",
    [OP_COSH] = "v_cosh(@)",
    [OP_TANH] = "v_tanh(@)",
    [OP_ERF] = "v_erf(@)",
    [OP_ADD] = "@ + @",
    [OP_SUBTRACT] = "@ - @",
    [OP_MULTIPLY] = "@ * @",
    [OP_DIVIDE] = "@ / @",
    [OP_POWER] = "v_pow(@, @)",
    [OP_ATAN2] = "v_angle(@, @)",
    [OP_MIN] = "v_min(@, @)",
    [OP_MAX] = "v_max(@, @)",
    [OP_LESS] = "TRUTH(@ < @)",
    [OP_LESS_EQUAL] = "TRUTH(@ <= @)",
    [OP_EQUAL] = "TRUTH(@ == @)",
    [OP_CHAIN] = "v_chain(@, @)",
    [OP_SELECT] = "v_select(@, @, @)",
};

typedef struct {
    Scope *scope;
    const Program *program;
    LIST(char) text;
    int *writers;          /* the instruction that last filled each register */
    bool single_precision; /* of the version being written */
    int first, end;        /* the instructions of the current part */
} Emitter;

static void put_text(Emitter *emitter, const char *text)
{
    for (; *text; text++)
        PUSH(emitter->scope, emitter->text, *text);
}

static PRINTF_LIKE(2) void put(Emitter *emitter, const char *format, ...)
{
    char line[LINE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    put_text(emitter, line);
}

static void put_operand(Emitter *emitter, Address address)
{
    if (address.store == IN_TABLE)
        put(emitter, "U(%d)", address.index);
    else if (address.store == FLOAT_BANK && emitter->single_precision)
        put(emitter, "WIDEN(b%d, %d)", address.store, address.index);
    else if (address.store < BANK_COUNT)
        put(emitter, "AT(b%d, %d)", address.store, address.index);
    else if (emitter->writers[address.index] < emitter->first)
        put(emitter, "s[%d]", address.index);
    else
        put(emitter, "t%d", emitter->writers[address.index]);
}

static void put_instruction(Emitter *emitter, int number)
{
    const Instruction *instruction = &emitter->program->instructions.items[number];
    Address result = instruction->result;
    if (result.store == IN_OUTPUTS)
        put(emitter, "    AT(out, %d) = ", result.index);
    else if (instruction->last_use >= emitter->end)
        put(emitter, "    V t%d = s[%d] = ", number, result.index);
    else
        put(emitter, "    V t%d = ", number);

    const Address *operand = instruction->operands;
    for (const char *form = FORMS[instruction->op]; *form; form++)
        if (*form == '@')
            put_operand(emitter, *operand++);
        else
            PUSH(emitter->scope, emitter->text, *form);
    put_text(emitter, ";\n");
    if (result.store == IN_REGISTERS)
        emitter->writers[result.index] = number;
}

static void put_bank(Emitter *emitter, int bank)
{
    int width = emitter->program->widths[bank];
    put(emitter, "        const double *b%d = ", bank);
    if (!width)
        put_text(emitter, "0;\n");
    else if (bank == FLOAT_BANK && emitter->single_precision)
        put(emitter, "(const void *)((const float *)banks[%d] + g * LANES * %d + lane);\n", bank,
            width);
    else
        put(emitter, "banks[%d] + %s * LANES * %d + lane;\n", bank,
            bank == COMMON_BANK ? "(common ? 0 : g)" : "g", width);
}

/* The processor's own prefetching falls behind, as other work comes between a stream's packs. */
static void put_prefetches(Emitter *emitter, int bank)
{
    int size = bank == FLOAT_BANK && emitter->single_precision ? sizeof(float) : sizeof(double);
    int bytes = LANES * size * emitter->program->widths[bank];
    if (bytes && bank != CACHED_BANK)
        put(emitter, "        if (!lane%s) prefetch(b%d, %d);\n",
            bank == COMMON_BANK ? " && !common" : "", bank, bytes);
}

/* The parts, and a function that runs them over the packs. */
static void put_version(Emitter *emitter, const char *name)
{
    const Program *program = emitter->program;
    long count = program->instructions.count;
    int parts = (int)((count + PART_LENGTH - 1) / PART_LENGTH);
    emitter->end = 0;
    for (int part = 0; part < parts; part++) {
        emitter->first = emitter->end;
        emitter->end = (int)(count * (part + 1) / parts);
        put(emitter, "PART(%s%d)\n{\n", name, part);
        for (int number = emitter->first; number < emitter->end; number++)
            put_instruction(emitter, number);
        put_text(emitter, "}\n");
    }
    put(emitter,
        "INLINE void run_%s(int packs, const double *u, const double *const *banks,\n"
        "    int common, double *outputs, V *s)\n{\n",
        name);
    put_text(emitter, "    for (long g = 0; g < packs; g++)\n"
                      "    for (int lane = 0; lane < LANES; lane += WIDTH) {\n");
    for (int bank = 0; bank < BANK_COUNT; bank++)
        put_bank(emitter, bank);
    for (int bank = 0; bank < BANK_COUNT; bank++)
        put_prefetches(emitter, bank);
    put(emitter, "        double *out = outputs + g * LANES * %d + lane;\n",
        program->widths[IN_OUTPUTS]);
    for (int part = 0; part < parts; part++)
        put(emitter, "        %s%d(u, b0, b1, b2, b3, b4, out, s);\n", name, part);
    put_text(emitter, "    }\n}\n");
}

const char *program_source(Scope *scope, const Program *program)
{
    Emitter emitter = {.scope = scope, .program = program};
    emitter.writers = NEW(scope, int, program->register_count);
    put(&emitter, "#define LANES %d\n", LANES);
    put_text(&emitter, embedded_find("src/expr/kernel/prelude.inc")->text);
    put_version(&emitter, "double");
    emitter.single_precision = program->expects_floats;
    if (emitter.single_precision)
        put_version(&emitter, "single");
    put_text(&emitter,
             "void " NATIVE_ENTRY "(int packs, const double *u, const double *const *banks,\n"
             "    int single, int common, double *outputs, V *s)\n{\n");
    if (emitter.single_precision)
        put_text(&emitter,
                 "    if (single) run_single(packs, u, banks, common, outputs, s); else\n");
    put_text(&emitter, "    run_double(packs, u, banks, common, outputs, s);\n}\n");
    PUSH(scope, emitter.text, '\0');
    return emitter.text.items;
}
