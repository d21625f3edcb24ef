/* Special functions on arrays, by the fastest vector code that the processor has. They take any argument,
 * and a result's bits do not depend on its place in the array. An output may be the input array. */
#pragma once

#include "core/dense/clones.h"
#include "core/matrix/vector/path.h"

/* H₀⁽¹⁾(x) = J₀(x) + i Y₀(x), to within 4e-15 |H₀⁽¹⁾(x)|. Y₀(0) is −∞. */
static inline void hankel0_array(int64_t count, const double *x, double *first_kind, double *second_kind)
{
    vector_path(0)->hankel(0, count, x, first_kind, second_kind);
}

/* The same for H₁⁽¹⁾, to within 1e-14 of its modulus. */
static inline void hankel1_array(int64_t count, const double *x, double *first_kind, double *second_kind)
{
    vector_path(0)->hankel(1, count, x, first_kind, second_kind);
}

/* To within 5e-16. */
static inline void sincos_array(int64_t count, const double *x, double *sine, double *cosine)
{
    vector_path(0)->sincos(count, x, sine, cosine);
}
