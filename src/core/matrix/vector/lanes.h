/* The few operations that differ between instruction sets. Everything else is the compiler's own arithmetic
 * on vectors, in which a scalar operand stands for itself in every lane. */
#pragma once

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#if defined(__AVX512F__)
#include <immintrin.h>
enum { LANES = 8 };
#elif defined(__AVX2__) && defined(__FMA__)
#include <immintrin.h>
enum { LANES = 4 };
#else
enum { LANES = 2 };
#endif

#define INLINE static inline __attribute__((always_inline))

typedef double Vector __attribute__((vector_size(LANES * sizeof(double))));
typedef uint64_t Bits __attribute__((vector_size(sizeof(Vector))));

typedef struct {
    Vector re;
    Vector im;
} ComplexVector;

INLINE Vector broadcast(double value)
{
    return value - (Vector){0};
}

INLINE Vector load(const double *from)
{
    Vector vector;
    memcpy(&vector, from, sizeof vector);
    return vector;
}

INLINE void store(double *to, Vector vector)
{
    memcpy(to, &vector, sizeof vector);
}

#if defined(__AVX512F__)

typedef __mmask8 Mask;

INLINE Mask less(Vector a, Vector b)
{
    return _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ);
}

INLINE Mask equal(Vector a, Vector b)
{
    return _mm512_cmp_pd_mask(a, b, _CMP_EQ_OQ);
}

INLINE Vector choose(Mask mask, Vector if_set, Vector otherwise)
{
    return _mm512_mask_blend_pd(mask, otherwise, if_set);
}

INLINE unsigned mask_bits(Mask mask)
{
    return mask;
}

INLINE Vector multiply_add(Vector a, Vector b, Vector c)
{
    return _mm512_fmadd_pd(a, b, c);
}

INLINE Vector square_root(Vector x)
{
    return _mm512_sqrt_pd(x);
}

/* From a 14-bit estimate y with e = 1 − x y², by the series of y / √(1 − e). */
INLINE Vector inverse_root(Vector x)
{
    const Vector y = _mm512_rsqrt14_pd(x);
    const Vector e = multiply_add(-x * y, y, broadcast(1));
    const Vector tail = multiply_add(e, broadcast(5.0 / 16), broadcast(3.0 / 8));
    return multiply_add(y * e, multiply_add(e, tail, broadcast(0.5)), y);
}

INLINE void store_complex(double *to, ComplexVector z)
{
    store(to, __builtin_shufflevector(z.re, z.im, 0, 8, 1, 9, 2, 10, 3, 11));
    store(to + LANES, __builtin_shufflevector(z.re, z.im, 4, 12, 5, 13, 6, 14, 7, 15));
}

#else

typedef Bits Mask;

INLINE Mask less(Vector a, Vector b)
{
    return (Mask)(a < b);
}

INLINE Mask equal(Vector a, Vector b)
{
    return (Mask)(a == b);
}

INLINE Vector choose(Mask mask, Vector if_set, Vector otherwise)
{
    return (Vector)((mask & (Bits)if_set) | (~mask & (Bits)otherwise));
}

#if defined(__AVX2__) && defined(__FMA__)

INLINE unsigned mask_bits(Mask mask)
{
    return (unsigned)_mm256_movemask_pd((Vector)mask);
}

INLINE Vector multiply_add(Vector a, Vector b, Vector c)
{
    return _mm256_fmadd_pd(a, b, c);
}

INLINE Vector square_root(Vector x)
{
    return _mm256_sqrt_pd(x);
}

INLINE void store_complex(double *to, ComplexVector z)
{
    store(to, __builtin_shufflevector(z.re, z.im, 0, 4, 1, 5));
    store(to + LANES, __builtin_shufflevector(z.re, z.im, 2, 6, 3, 7));
}

#else

INLINE unsigned mask_bits(Mask mask)
{
    return (unsigned)((mask[0] & 1) | (mask[1] & 2));
}

INLINE Vector multiply_add(Vector a, Vector b, Vector c)
{
#ifdef FP_FAST_FMA
    return (Vector){fma(a[0], b[0], c[0]), fma(a[1], b[1], c[1])};
#else
    return a * b + c;
#endif
}

INLINE Vector square_root(Vector x)
{
    return (Vector){sqrt(x[0]), sqrt(x[1])};
}

INLINE void store_complex(double *to, ComplexVector z)
{
    store(to, (Vector){z.re[0], z.im[0]});
    store(to + LANES, (Vector){z.re[1], z.im[1]});
}

#endif

INLINE Vector inverse_root(Vector x)
{
    return 1 / square_root(x);
}

#endif

INLINE bool in_no_lane(Mask mask)
{
    return mask_bits(mask) == 0;
}

INLINE bool in_every_lane(Mask mask)
{
    return mask_bits(mask) == (1U << LANES) - 1;
}
