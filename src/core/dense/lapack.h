/* For this folder only: blocks as BLAS and LAPACK want them. block_new keeps sizes within 32 bits.
 * A routine that needs a buffer is called in a BLAS_TURN. */
#pragma once

#include "core/base/openblas.h"
#include "core/dense/block.h"

#include <cblas.h>
#include <lapacke.h>

static inline int rows_of(Block a)
{
    return (int)a.rows;
}

static inline int columns_of(Block a)
{
    return (int)a.columns;
}

static inline int stride_of(Block a)
{
    return a.stride > 0 ? (int)a.stride : 1;
}

static inline double complex *complex_data(Block a)
{
    return (double complex *)a.data;
}

/* b = op(T)⁻¹ b from the left, or b op(T)⁻¹ from the right. */
void solve_triangular(CBLAS_SIDE side, CBLAS_UPLO triangle, Transpose op, CBLAS_DIAG diagonal, Block t,
                      Block b);

/* LAPACK's LU with partial pivoting, in place. A zero pivot stays on the diagonal. */
void factor_with_row_swaps(Block a, int32_t *swaps);
