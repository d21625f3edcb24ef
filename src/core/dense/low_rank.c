#include "core/dense/low_rank.h"

#include "core/base/memory.h"
#include "core/dense/lapack.h"

enum { WORK_COLUMNS = 66 }; /* LAPACK's block size and its two vectors of norms */

AifmmStatus gram_independent_columns(Block gram, double distance, int64_t *order, int64_t *count)
{
    const int n = rows_of(gram);
    SCOPED int *pivots = NULL;
    SCOPED double *work = NULL;
    TRY(NEW(pivots, n));
    TRY(NEW(work, 2 * gram.rows));
    int rank = 0;
    BLAS_TURN;
    if (gram.scalar == AIFMM_REAL)
        LAPACKE_dpstrf_work(LAPACK_COL_MAJOR, 'U', n, gram.data, stride_of(gram), pivots, &rank,
                            distance * distance, work);
    else
        LAPACKE_zpstrf_work(LAPACK_COL_MAJOR, 'U', n, complex_data(gram), stride_of(gram), pivots, &rank,
                            distance * distance, work);
    /* LAPACK takes its first pivot however small. */
    *count = rank > 0 && *gram.data > distance ? rank : 0;
    for (int64_t i = 0; i < *count; i++)
        order[i] = pivots[i] - 1;
    return AIFMM_OK;
}

AifmmStatus gram_triangle(Block gram, double shift)
{
    for (int64_t j = 0; j < gram.columns; j++) {
        *block_at(gram, j, j) *= 1 + shift;
        block_zero(block_part(gram, j + 1, gram.rows - j - 1, j, 1));
    }
    BLAS_TURN;
    const int info =
        gram.scalar == AIFMM_REAL
            ? LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'U', rows_of(gram), gram.data, stride_of(gram))
            : LAPACKE_zpotrf_work(LAPACK_COL_MAJOR, 'U', rows_of(gram), complex_data(gram), stride_of(gram));
    return info == 0 ? AIFMM_OK : FAIL(AIFMM_ERROR_SINGULAR, "the matrix is too badly scaled to compress");
}

static void swap_two_rows(Block a, int64_t first, int64_t second)
{
    for (int64_t j = 0; j < a.columns; j++) {
        const double complex entry = block_get(a, first, j);
        block_set(a, first, j, block_get(a, second, j));
        block_set(a, second, j, entry);
    }
}

AifmmStatus interpolate_from_rows(Block a, int64_t *rows)
{
    const int64_t count = a.columns;
    SCOPED int32_t *swaps = NULL;
    TRY(NEW(swaps, count));
    /* P a = [L1; L2] U, so the result is Pᵀ [I; L2 L1⁻¹]. */
    factor_with_row_swaps(a, swaps);
    const Block top = block_rows(a, 0, count);
    solve_triangular(CblasRight, CblasLower, AS_IS, CblasUnit, top, block_rows(a, count, a.rows - count));
    block_identity(top);
    for (int64_t i = count - 1; i >= 0; i--) {
        const int64_t other = swaps[i] - 1;
        swap_two_rows(a, i, other);
        rows[i] = i;
        for (int64_t j = i; j < count; j++)
            rows[j] = rows[j] == i ? other : rows[j] == other ? i : rows[j];
    }
    return AIFMM_OK;
}

/* a P = Q R. Leaves in a the columns of Q whose pivots pass the threshold, and returns their count. */
static int orthogonalize(Block a, double threshold, int *pivots, double *norms, Block scales, Block work)
{
    const int n = rows_of(a), room = (int)block_numbers(work);
    BLAS_TURN;
    if (a.scalar == AIFMM_REAL)
        LAPACKE_dgeqp3_work(LAPACK_COL_MAJOR, n, n, a.data, stride_of(a), pivots, scales.data, work.data, room);
    else
        LAPACKE_zgeqp3_work(LAPACK_COL_MAJOR, n, n, complex_data(a), stride_of(a), pivots, complex_data(scales),
                            complex_data(work), room, norms);
    int rank = 0;
    while (rank < n && cabs(block_get(a, rank, rank)) > threshold)
        rank++;
    if (a.scalar == AIFMM_REAL)
        LAPACKE_dorgqr_work(LAPACK_COL_MAJOR, n, rank, rank, a.data, stride_of(a), scales.data, work.data,
                            room);
    else
        LAPACKE_zungqr_work(LAPACK_COL_MAJOR, n, rank, rank, complex_data(a), stride_of(a),
                            complex_data(scales), complex_data(work), room);
    return rank;
}

AifmmStatus column_space(Block a, double threshold, Block *basis)
{
    const int n = rows_of(a);
    SCOPED int *pivots = NULL;
    SCOPED double *norms = NULL;
    SCOPED_BLOCK scales = {0};
    SCOPED_BLOCK work = {0};
    TRY(NEW(pivots, n));
    TRY(NEW(norms, 2 * a.rows));
    TRY(block_new(&scales, a.scalar, n, 1));
    TRY(block_new(&work, a.scalar, n + 1, WORK_COLUMNS));
    const int rank = orthogonalize(a, threshold, pivots, norms, scales, work);
    return block_clone(basis, block_columns(a, 0, rank), AS_IS);
}
