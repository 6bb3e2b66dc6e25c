/* Writes a program as C with vector extensions. A compiler's time grows faster than the length of
 * a function, so the program is cut into parts, which hand values on through the scratch. */
#include "expr/kernel/emit.h"

#include <stdarg.h>
#include <stdio.h>

enum { PART_LENGTH = 500, LINE_SIZE = 256 };

/* V is the processor's own vector, which may be a fraction of Lanes; M is a mask. */
static const char PRELUDE[] =
    "#if __has_include(<features.h>)\n"
    "#include <features.h>\n"
    "#endif\n"
    "#if defined(__AVX512F__)\n"
    "#define WIDTH 8\n"
    "#define LIBMVEC(name) _ZGVeN8##name\n"
    "#define ROUND \"vrndscalepd\"\n"
    "#elif defined(__AVX2__)\n"
    "#define WIDTH 4\n"
    "#define LIBMVEC(name) _ZGVdN4##name\n"
    "#define ROUND \"vroundpd\"\n"
    "#else\n"
    "#define WIDTH 2\n"
    "#define LIBMVEC(name) _ZGVbN2##name\n"
    "#endif\n"
    "typedef double V __attribute__((vector_size(8 * WIDTH), may_alias));\n"
    "typedef long long M __attribute__((vector_size(8 * WIDTH)));\n"
    "#define INLINE static inline __attribute__((always_inline))\n"
    "#define AT(store, i) (*(V *)((store) + LANES * (i)))\n"
    "typedef float N __attribute__((vector_size(4 * WIDTH), may_alias));\n"
    "#define NARROW(store, i) (*(const N *)((const float *)(store) + LANES * (i)))\n"
    "#ifdef ROUND\n" /* GCC 12 would convert in halves */
    "#define WIDEN(store, i) ({ V r; \\\n"
    "    __asm__(\"vcvtps2pd %1, %0\" : \"=x\"(r) : \"m\"(NARROW(store, i))); r; })\n"
    "#else\n"
    "#define WIDEN(store, i) __builtin_convertvector(NARROW(store, i), V)\n"
    "#endif\n"
    "#define ZERO ((V){0})\n"
    "#define U(i) (u[i] - ZERO)\n"
    "#define BY_LANE(f, call, ...) static V v_##f(__VA_ARGS__) \\\n"
    "    { for (int i = 0; i < WIDTH; i++) a[i] = __builtin_##call; return a; }\n"
    "#define LIBM1(f) BY_LANE(f, f(a[i]), V a)\n"
    "#define LIBM2(f) BY_LANE(f, f(a[i], b[i]), V a, V b)\n"
    "#define VECTOR1(f) V LIBMVEC(v_##f)(V) __attribute__((const)); \\\n"
    "    INLINE V v_##f(V a) { return LIBMVEC(v_##f)(a); }\n"
    "#define VECTOR2(f) V LIBMVEC(vv_##f)(V, V) __attribute__((const)); \\\n"
    "    INLINE V v_##f(V a, V b) { return LIBMVEC(vv_##f)(a, b); }\n"
    "#if defined(__x86_64__) && __GLIBC__ == 2 && __GLIBC_MINOR__ >= 22\n"
    "VECTOR1(exp) VECTOR1(log) VECTOR1(sin) VECTOR1(cos) VECTOR2(pow)\n"
    "#else\n"
    "LIBM1(exp) LIBM1(log) LIBM1(sin) LIBM1(cos) LIBM2(pow)\n"
    "#endif\n"
    "#define RARER(ONE, TWO) ONE(expm1) ONE(log1p) ONE(tan) ONE(asin) ONE(acos) ONE(atan) \\\n"
    "    ONE(sinh) ONE(cosh) ONE(tanh) ONE(erf) TWO(atan2)\n"
    "#if defined(__x86_64__) && __GLIBC__ == 2 && __GLIBC_MINOR__ >= 35\n"
    "RARER(VECTOR1, VECTOR2)\n"
    "#else\n"
    "RARER(LIBM1, LIBM2)\n"
    "#endif\n"
    "#ifdef ROUND\n"
    "INLINE V v_sqrt(V a) { V r; __asm__(\"vsqrtpd %1, %0\" : \"=x\"(r) : \"x\"(a)); return r; }\n"
    "INLINE V v_floor(V a) { V r; __asm__(ROUND \" $9, %1, %0\" : \"=x\"(r) : \"x\"(a)); return r; "
    "}\n"
    "#else\n"
    "LIBM1(sqrt) LIBM1(floor)\n"
    "#endif\n"
    "#define PICK(mask, a, b) ((V)(((M)(mask) & (M)(a)) | (~(M)(mask) & (M)(b))))\n"
    "#define TRUTH(mask) ((V)((M)(mask) & (M)(ZERO + 1)))\n"
    "INLINE V v_abs(V a) { return (V)((M)a & ~(M)-ZERO); }\n"
    "INLINE V v_angle(V a, V b) { return v_atan2(a + ZERO, b + ZERO); }\n"
    "INLINE V v_min(V a, V b) { return PICK((a < b) | (a != a), a, b); }\n"
    "INLINE V v_max(V a, V b) { return PICK((a > b) | (a != a), a, b); }\n"
    "INLINE V v_chain(V a, V b) { return (V)((M)((a != ZERO) & (b != ZERO)) & (M)(a * b)); }\n"
    /* The C library handles an underflow one lane at a time, a hundred times as slowly. */
    "INLINE V v_quick_exp(V a) { M gone = a < ZERO - 708; \\\n"
    "    return (V)(~gone & (M)v_exp((V)(~gone & (M)a))); }\n"
    "INLINE V v_select(V a, V b, V c) { return PICK(a != ZERO, b, c); }\n"
    "#define PART(name) static __attribute__((noinline)) void name(const double *restrict u, \\\n"
    "    const double *restrict b0, const double *restrict b1, const double *restrict b2, \\\n"
    "    const double *restrict b3, const double *restrict b4, double *restrict out, V *restrict "
    "s)\n";

_Static_assert(BANK_COUNT == 5, "PART names each bank");

/* Each @ stands for the next operand. */
static const char *const FORMS[OP_COUNT] = {
    [OP_COPY] = "@",
    [OP_NEGATE] = "-@",
    [OP_ABS] = "v_abs(@)",
    [OP_FLOOR] = "v_floor(@)",
    [OP_SQRT] = "v_sqrt(@)",
    [OP_EXP] = "v_quick_exp(@)",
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
    put_text(&emitter, PRELUDE);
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
