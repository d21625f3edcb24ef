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
typedef int64_t Integers __attribute__((vector_size(sizeof(Vector))));
typedef float Floats __attribute__((vector_size(sizeof(Vector))));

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

INLINE Floats load_floats(const float *from)
{
    Floats floats;
    memcpy(&floats, from, sizeof floats);
    return floats;
}

INLINE void store_narrow(float *to, Vector vector)
{
    typedef float Half __attribute__((vector_size(sizeof(Vector) / 2)));
    const Half half = __builtin_convertvector(vector, Half);
    memcpy(to, &half, sizeof half);
}

/* In what follows, a count may be any integer, and the lanes from it on are zero or left alone. */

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

#define LOW_HALVES 0, 8, 1, 9, 2, 10, 3, 11
#define HIGH_HALVES 4, 12, 5, 13, 6, 14, 7, 15
#define EVEN_LANES 0, 2, 4, 6, 8, 10, 12, 14
#define ODD_LANES 1, 3, 5, 7, 9, 11, 13, 15
#define SWAPPED_LANES 1, 0, 3, 2, 5, 4, 7, 6

INLINE Mask first_lanes(int64_t count)
{
    return (Mask)(count >= LANES ? 0xff : count > 0 ? (1U << count) - 1 : 0);
}

INLINE Vector load_first(const double *from, int64_t count)
{
    return _mm512_maskz_loadu_pd(first_lanes(count), from);
}

INLINE void store_first(double *to, Vector vector, int64_t count)
{
    _mm512_mask_storeu_pd(to, first_lanes(count), vector);
}

INLINE Integers larger_integers(Integers a, Integers b)
{
    return (Integers)_mm512_max_epi64((__m512i)a, (__m512i)b);
}

INLINE int64_t largest_lane(Integers x)
{
    return _mm512_reduce_max_epi64((__m512i)x);
}

INLINE double sum_lanes(Vector x)
{
    return _mm512_reduce_add_pd(x);
}

/* The 64 bits of (high, low) from that one on, which is the same in each lane. */
INLINE Bits shift_pair(Bits low, Bits high, Bits first)
{
    const __m512i count = (__m512i)first;
    return (Bits)(_mm512_srlv_epi64((__m512i)low, count) | _mm512_sllv_epi64((__m512i)high, 64 - count));
}

INLINE Floats multiply_add_floats(Floats a, float b, Floats c)
{
    return _mm512_fmadd_ps(a, _mm512_set1_ps(b), c);
}

INLINE Vector widen(Floats floats, int64_t half)
{
    return _mm512_cvtps_pd(half == 0 ? _mm512_castps512_ps256(floats)
                                     : (__m256)_mm512_extractf64x4_pd((Vector)floats, 1));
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

#define LOW_HALVES 0, 4, 1, 5
#define HIGH_HALVES 2, 6, 3, 7
#define EVEN_LANES 0, 2, 4, 6
#define ODD_LANES 1, 3, 5, 7
#define SWAPPED_LANES 1, 0, 3, 2

INLINE Vector load_first(const double *from, int64_t count)
{
    return count >= LANES ? load(from)
                          : (Vector)_mm256_maskload_pd(from, (__m256i)((Integers){0, 1, 2, 3} < count));
}

INLINE Floats multiply_add_floats(Floats a, float b, Floats c)
{
    return _mm256_fmadd_ps(a, _mm256_set1_ps(b), c);
}

INLINE Vector widen(Floats floats, int64_t half)
{
    return _mm256_cvtps_pd(half == 0 ? _mm256_castps256_ps128(floats) : _mm256_extractf128_ps(floats, 1));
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

#define LOW_HALVES 0, 2
#define HIGH_HALVES 1, 3
#define EVEN_LANES 0, 2
#define ODD_LANES 1, 3
#define SWAPPED_LANES 1, 0

INLINE Vector load_first(const double *from, int64_t count)
{
    return (Vector){count > 0 ? from[0] : 0, count > 1 ? from[1] : 0};
}

INLINE Floats multiply_add_floats(Floats a, float b, Floats c)
{
    return a * b + c;
}

INLINE Vector widen(Floats floats, int64_t half)
{
    return (Vector){floats[2 * half], floats[2 * half + 1]};
}

#endif

INLINE void store_first(double *to, Vector vector, int64_t count)
{
    if (count >= LANES)
        store(to, vector);
    else
        for (int64_t lane = 0; lane < count; lane++)
            to[lane] = vector[lane];
}

INLINE Integers larger_integers(Integers a, Integers b)
{
    return (Integers)choose((Mask)(a > b), (Vector)a, (Vector)b);
}

INLINE int64_t largest_lane(Integers x)
{
    int64_t best = x[0];
    for (int lane = 1; lane < LANES; lane++)
        best = x[lane] > best ? x[lane] : best;
    return best;
}

INLINE double sum_lanes(Vector x)
{
    double sum = x[0];
    for (int lane = 1; lane < LANES; lane++)
        sum += x[lane];
    return sum;
}

INLINE Bits shift_pair(Bits low, Bits high, Bits first)
{
    return LANES > 2 ? low >> first | (high + high) << (first ^ 63)
                     : low >> first[0] | (high + high) << (first[0] ^ 63);
}

INLINE Vector inverse_root(Vector x)
{
    return 1 / square_root(x);
}

#endif

/* The lanes of a and b in turn: the first vector of them, and the second. */
INLINE Vector zip_low(Vector a, Vector b)
{
    return __builtin_shufflevector(a, b, LOW_HALVES);
}

INLINE Vector zip_high(Vector a, Vector b)
{
    return __builtin_shufflevector(a, b, HIGH_HALVES);
}

INLINE ComplexVector unzip(Vector low, Vector high)
{
    return (ComplexVector){__builtin_shufflevector(low, high, EVEN_LANES),
                           __builtin_shufflevector(low, high, ODD_LANES)};
}

INLINE Vector swap_pairs(Vector x)
{
    return __builtin_shufflevector(x, x, SWAPPED_LANES);
}

INLINE void store_complex(double *to, ComplexVector z)
{
    store(to, zip_low(z.re, z.im));
    store(to + LANES, zip_high(z.re, z.im));
}

INLINE Vector load_apart(const double *from, int64_t step, int64_t count)
{
    Vector vector;
#pragma GCC unroll 8
    for (int64_t lane = 0; lane < LANES; lane++)
        vector[lane] = count >= LANES || lane < count ? from[lane * step] : 0;
    return vector;
}

INLINE bool in_no_lane(Mask mask)
{
    return mask_bits(mask) == 0;
}

INLINE bool in_every_lane(Mask mask)
{
    return mask_bits(mask) == (1U << LANES) - 1;
}
