/* log, exp, exp(ix) and Hankel functions on vectors, each by a reduction and a polynomial. They are our own
 * since no library has vector Hankel functions, which need the other three inlined.
 *
 * Callers keep to the range that each states. There it is within a few units in the last place of its modulus;
 * Hankel functions just below x = 8, within twenty. No lane's result depends on another lane. */
#pragma once

#include "core/dense/vector/lanes.h"
#include "core/matrix/vector/coefficients.h"

/* Constants in parts. All but the last part end in zeros, so that an integer below 2²⁰ times it is exact. */
static const double LN2_PARTS[] = {0x1.62e42feep-1, 0x1.a39ef35793c76p-33};
static const double PI_PARTS[] = {0x1.921fb544p+1, 0x1.0b4611a626331p-33};

/* x + ROUNDER is x rounded to an integer, and holds that integer in its low bits. */
static const double ROUNDER = 0x1.8p52;

enum { FRACTION_BITS = 52, SIGN_BIT = 63 };

#define POLYNOMIAL(coefficients, t) polynomial((coefficients), sizeof(coefficients) / sizeof(double), (t))

/* Horner's rule on the even and the odd terms apart, which halves the chain of dependent operations. */
INLINE Vector polynomial(const double *coefficients, int count, Vector t)
{
    const Vector square = t * t;
    Vector sums[2];
    sums[(count - 1) % 2] = broadcast(coefficients[count - 1]);
    sums[count % 2] = broadcast(coefficients[count - 2]);
#pragma GCC unroll 32
    for (int i = count - 3; i >= 0; i--)
        sums[i % 2] = multiply_add(sums[i % 2], square, broadcast(coefficients[i]));
    return multiply_add(sums[1], t, sums[0]);
}

/* For positive normal x = 2ᵏ m, with m in [√½, √2): log m = 2 atanh s, where s = (m − 1) / (m + 1). */
INLINE Vector logarithm(Vector x)
{
    const Bits one = (Bits)broadcast(1);
    const Bits biased_k = ((Bits)x + (one - (Bits)broadcast(M_SQRT1_2))) >> FRACTION_BITS;
    const Vector m = (Vector)((Bits)x + one - (biased_k << FRACTION_BITS));
    const Vector k = (Vector)(biased_k | (Bits)broadcast(ROUNDER)) - (ROUNDER + 1023);
    const Vector s = (m - 1) / (m + 1);
    const Vector t = s * s;
    const Vector log_m = multiply_add(s * t, POLYNOMIAL(LOG_SERIES, t), s + s);
    return multiply_add(k, broadcast(M_LN2), log_m);
}

/* exp(−x) = 2ᵏ exp t for x > −708. It is 0 where it would be subnormal, which would slow BLAS down. */
INLINE Vector decay(Vector x)
{
    const Vector rounded = multiply_add(x, broadcast(-M_LOG2E), broadcast(ROUNDER));
    const Vector k = rounded - ROUNDER;
    const Vector t = multiply_add(k, broadcast(-LN2_PARTS[1]), multiply_add(k, broadcast(-LN2_PARTS[0]), -x));
    const Vector exp_t = multiply_add(t, POLYNOMIAL(EXP_SERIES, t), broadcast(1));
    const Vector result = (Vector)((Bits)exp_t + ((Bits)rounded << FRACTION_BITS));
    return choose(less(x, broadcast(708)), result, broadcast(0));
}

/* modulus × exp(i (x + shift)) for |x| ≤ LARGEST_PHASE and |shift| ≤ 1, without rounding that sum:
 * x + shift = kπ + r, and exp(ikπ) is a sign. */
INLINE ComplexVector polar(Vector modulus, Vector x, Vector shift)
{
    const Vector rounded = multiply_add(x + shift, broadcast(M_1_PI), broadcast(ROUNDER));
    const Vector k = rounded - ROUNDER;
    const Vector r =
        multiply_add(k, broadcast(-PI_PARTS[0]), x) + multiply_add(k, broadcast(-PI_PARTS[1]), shift);
    const Vector t = r * r;
    const Vector factor = (Vector)((Bits)modulus ^ ((Bits)rounded << SIGN_BIT));
    return (ComplexVector){factor * multiply_add(t, POLYNOMIAL(COS_SERIES, t), broadcast(1)),
                           factor * multiply_add(r * t, POLYNOMIAL(SIN_SERIES, t), r)};
}

INLINE ComplexVector hankel_near(int order, Vector x)
{
    const Vector t = multiply_add(x * (1.0 / 32), x, broadcast(-1));
    const Vector first_kind = order == 0 ? POLYNOMIAL(J0_SERIES, t) : x * POLYNOMIAL(J1_SERIES, t);
    const Vector rest =
        order == 0 ? POLYNOMIAL(Y0_SERIES, t) : multiply_add(x, POLYNOMIAL(Y1_SERIES, t), -M_2_PI / x);
    return (ComplexVector){first_kind, multiply_add(logarithm(x) * M_2_PI, first_kind, rest)};
}

INLINE ComplexVector hankel_far(int order, Vector x)
{
    const Vector root = inverse_root(x);
    const Vector inverse = root * root;
    const Vector t = inverse * inverse;
    const Vector modulus = order == 0 ? POLYNOMIAL(MODULUS0_SERIES, t) : POLYNOMIAL(MODULUS1_SERIES, t);
    const Vector phase = order == 0 ? POLYNOMIAL(PHASE0_SERIES, t) : POLYNOMIAL(PHASE1_SERIES, t);
    const ComplexVector z = polar(root * modulus, x, multiply_add(inverse, phase, broadcast(-M_PI_4)));
    return order == 0 ? z : (ComplexVector){z.im, -z.re}; /* H₁ lags by a further π/2 */
}

/* H⁽¹⁾(x) = J(x) + i Y(x) of order 0 or 1, for positive normal x ≤ LARGEST_PHASE. */
INLINE ComplexVector hankel(int order, Vector x)
{
    const Mask is_near = less(x, broadcast(8));
    if (in_no_lane(is_near))
        return hankel_far(order, x);
    const ComplexVector near = hankel_near(order, x);
    if (in_every_lane(is_near))
        return near;
    const ComplexVector far = hankel_far(order, x);
    return (ComplexVector){choose(is_near, near.re, far.re), choose(is_near, near.im, far.im)};
}
