/* What every generated kernel starts with: its vector type, and the operations of emit.c. */
#if __has_include(<features.h>)
#include <features.h>
#endif

#if defined(__AVX512F__)
#define WIDTH 8
#define LIBMVEC(name) _ZGVeN8##name
#define ROUND "vrndscalepd"
#elif defined(__AVX2__)
#define WIDTH 4
#define LIBMVEC(name) _ZGVdN4##name
#define ROUND "vroundpd"
#else
#define WIDTH 2
#define LIBMVEC(name) _ZGVbN2##name
#endif

/* V is the processor's own vector, which may be a fraction of Lanes. M is a mask, and N the same
 * lanes in single precision. */
typedef double V __attribute__((vector_size(8 * WIDTH), may_alias));
typedef long long M __attribute__((vector_size(8 * WIDTH)));
typedef float N __attribute__((vector_size(4 * WIDTH), may_alias));

#define INLINE static inline __attribute__((always_inline))
#define APART static __attribute__((noinline))
#define ZERO ((V){0})
#define U(i) (u[i] - ZERO)
#define AT(store, i) (*(V *)((store) + LANES * (i)))
#define NARROW(store, i) (*(const N *)((const float *)(store) + LANES * (i)))
#ifdef ROUND /* GCC 12 would convert in halves */
#define WIDEN(store, i)                                                                            \
    ({ V r; __asm__("vcvtps2pd %1, %0" : "=v"(r) : "m"(NARROW(store, i))); r; })
#else
#define WIDEN(store, i) __builtin_convertvector(NARROW(store, i), V)
#endif

/* The C library's functions: on whole vectors where it has them so, and otherwise lane by lane. */
#define BY_LANE(f, call, ...)                                                                      \
    static V v_##f(__VA_ARGS__) { for (int i = 0; i < WIDTH; i++) a[i] = __builtin_##call; return a; }
#define LIBM1(f) BY_LANE(f, f(a[i]), V a)
#define LIBM2(f) BY_LANE(f, f(a[i], b[i]), V a, V b)
#define VECTOR1(f)                                                                                 \
    V LIBMVEC(v_##f)(V) __attribute__((const));                                                    \
    INLINE V v_##f(V a) { return LIBMVEC(v_##f)(a); }
#define VECTOR2(f)                                                                                 \
    V LIBMVEC(vv_##f)(V, V) __attribute__((const));                                                \
    INLINE V v_##f(V a, V b) { return LIBMVEC(vv_##f)(a, b); }
#define COMMON(ONE, TWO) ONE(log) ONE(sin) ONE(cos) TWO(pow)
#define RARER(ONE, TWO)                                                                            \
    ONE(log1p) ONE(tan) ONE(asin) ONE(acos) ONE(atan) ONE(sinh) ONE(cosh) ONE(erf) TWO(atan2)
#if defined(__x86_64__) && __GLIBC__ == 2 && __GLIBC_MINOR__ >= 22
COMMON(VECTOR1, VECTOR2)
#else
COMMON(LIBM1, LIBM2)
#endif
#if defined(__x86_64__) && __GLIBC__ == 2 && __GLIBC_MINOR__ >= 35
RARER(VECTOR1, VECTOR2)
#else
RARER(LIBM1, LIBM2)
#endif
#ifdef ROUND
INLINE V v_sqrt(V a) { V r; __asm__("vsqrtpd %1, %0" : "=v"(r) : "v"(a)); return r; }
INLINE V v_floor(V a) { V r; __asm__(ROUND " $9, %1, %0" : "=v"(r) : "v"(a)); return r; }
/* These give b if either is a NaN. */
INLINE V lesser(V a, V b) { V r; __asm__("vminpd %2, %1, %0" : "=v"(r) : "v"(a), "v"(b)); return r; }
INLINE V greater(V a, V b) { V r; __asm__("vmaxpd %2, %1, %0" : "=v"(r) : "v"(a), "v"(b)); return r; }
#else
LIBM1(sqrt) LIBM1(floor)
#endif

#define PICK(mask, a, b) ((V)(((M)(mask) & (M)(a)) | (~(M)(mask) & (M)(b))))
#define TRUTH(mask) ((V)((M)(mask) & (M)(ZERO + 1)))
#ifndef ROUND
INLINE V lesser(V a, V b) { return PICK(a < b, a, b); }
INLINE V greater(V a, V b) { return PICK(a > b, a, b); }
#endif
INLINE V v_abs(V a) { return (V)((M)a & ~(M)-ZERO); }
INLINE V v_angle(V a, V b) { return v_atan2(a + ZERO, b + ZERO); }
INLINE V v_min(V a, V b) { return PICK((a < b) | (a != a), a, b); }
INLINE V v_max(V a, V b) { return PICK((a > b) | (a != a), a, b); }
INLINE V v_chain(V a, V b) { return (V)((M)((a != ZERO) & (b != ZERO)) & (M)(a * b)); }
INLINE V v_select(V a, V b, V c) { return PICK(a != ZERO, b, c); }

/* A cell model is mostly exponentials. A call of the C library's would spill every register, and
 * takes an underflow lane by lane, so they are computed here.
 *
 * With x = k ln 2 + r and |r| <= ln(2) / 2, exp(x) = 2 s (1 + q) for s = 2^(k - 1) and
 * q = exp(r) - 1. The polynomial interpolates at Chebyshev's points, and errs by 4e-17 of q. Adding
 * 1.5 * 2^52 rounds k into the last bits. At the lower limit s is 0, and at the upper one the
 * result overflows. */
typedef struct { V s, q; } Exponential;
INLINE Exponential exponential(V x)
{
    x = lesser(ZERO + 710, greater(ZERO - 708.5, x));
    V shifted = x * 1.4426950408889634 + (0x1.8p52 + 1022), k = shifted - (0x1.8p52 + 1022);
    V r = x - k * 0x1.62e42fee00000p-1 - k * 0x1.a39ef35793c76p-33, r2 = r * r;
    V even = r2 * 2.7620078203806394e-07 + 2.4801521317484083e-05;
    V odd = r2 * 2.5100377619606372e-08 + 2.7557268476553695e-06;
    even = even * r2 + 0.0013888888917199863, odd = odd * r2 + 0.00019841269863042963;
    even = even * r2 + 0.04166666666662416, odd = odd * r2 + 0.008333333333330063;
    even = even * r2 + 0.5000000000000001, odd = odd * r2 + 0.16666666666666669;
    return (Exponential){(V)((M)shifted << 52), (odd * r + even) * r2 + r};
}
APART V v_exp(V x) { Exponential e = exponential(x); return e.s * (2 * e.q + 2); }
APART V v_expm1(V x) { Exponential e = exponential(x); return 2 * (e.s * e.q + (e.s - 0.5)); }
INLINE V v_tanh(V x) { V e = v_expm1(lesser(ZERO + 40, 2 * x)); return e / (e + 2); }

#define PART(name)                                                                                 \
    static __attribute__((noinline)) void name(                                                    \
        const double *restrict u, const double *restrict b0, const double *restrict b1,            \
        const double *restrict b2, const double *restrict b3, const double *restrict b4,           \
        double *restrict out, V *restrict s)

/* Fetches as many bytes as a pack has, from two packs ahead or at least 2 kB. */
INLINE void prefetch(const void *pack, int bytes)
{
    const char *later = (const char *)pack + (bytes > 1024 ? 2 * bytes : 2048);
#pragma GCC unroll 32
    for (int line = 0; line < bytes; line += 64)
        __builtin_prefetch(later + line);
}
