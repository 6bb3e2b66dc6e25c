/* For the few loops that are written for the processor's vector unit. */
#ifndef BASE_SIMD_H
#define BASE_SIMD_H

#include <stdbool.h>
#include <stddef.h>
#include <stdlib.h> /* defines __GLIBC__ */

/* These compile a function several times, and pick the version when the program starts. Clang
 * refuses to pass vectors between the versions and what they inline, and ThreadSanitizer cannot run
 * the code that picks, so they make only one. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) &&                            \
    !defined(__SANITIZE_THREAD__)
#define HAS_TARGET_CLONES
#define FOR_EACH_PROCESSOR __attribute__((target_clones("arch=x86-64-v3", "default")))
/* For loops over eight doubles, which gain from AVX-512 too. */
#define FOR_EACH_VECTOR_WIDTH __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define FOR_EACH_PROCESSOR
#define FOR_EACH_VECTOR_WIDTH
#endif

/* Compilers keep a vector in registers only if the processor has one of its width. */
typedef double Four __attribute__((vector_size(4 * sizeof(double)), may_alias));
/* The same at any address of a double. */
typedef Four LooseFour __attribute__((aligned(sizeof(double))));

/* A solution that decays would soon be subnormal, and slow. The first returns what the second
 * takes. They act on the calling thread. */
unsigned flush_subnormals(void);
void restore_subnormals(unsigned mode);

/* For a stream through memory that other work interrupts, and the processor so fails to foresee. */
static inline void prefetch_after(const void *address)
{
    enum { DISTANCE = 3072 };
    __builtin_prefetch((const char *)address + DISTANCE);
}

bool all_finite(const double *values, size_t count);
/* The largest |values[i]| on this rank. */
double max_size(int size, const double *values);
/* The largest |values[i] weights[i]| that is a number, on any rank. */
double weighted_maximum(int size, const double *values, const double *weights);

#endif
