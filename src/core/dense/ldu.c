#include "core/dense/ldu.h"

#include "core/base/memory.h"
#include "core/dense/blas.h"
#include "core/dense/lapack.h"

#include <math.h>

/* A symmetric pivot must be at least this share of the largest entry in its column. */
static const double PIVOT_SHARE = 0.01;

static void swap_indices(int64_t *order, int64_t i, int64_t j)
{
    const int64_t kept = order[i];
    order[i] = order[j];
    order[j] = kept;
}

static void swap_rows(Block a, int64_t i, int64_t j)
{
    for (int64_t column = 0; column < a.columns; column++) {
        const double complex kept = block_get(a, i, column);
        block_set(a, i, column, block_get(a, j, column));
        block_set(a, j, column, kept);
    }
}

static double magnitude(double complex z)
{
    return fabs(creal(z)) + fabs(cimag(z));
}

static int64_t largest_from(Block column, int64_t first)
{
    int64_t best = first;
    for (int64_t i = first + 1; i < column.rows; i++)
        if (magnitude(block_get(column, i, 0)) > magnitude(block_get(column, best, 0)))
            best = i;
    return best;
}

/* Left-looking L D Lᵀ on the largest remaining diagonal entry, which `pivots` tracks below row j. */
static AifmmStatus factor_symmetric(Ldu *ldu, Block a, double negligible)
{
    const int64_t n = a.rows;
    SCOPED_BLOCK scaled_row = {0};
    TRY(block_new(&scaled_row, a.scalar, n, 1));
    TRY(block_new_zero(&ldu->columns.triangle, a.scalar, n, n));
    const Block l = ldu->columns.triangle;
    const Block d = ldu->pivots;
    int64_t *order = ldu->columns.order;
    for (int64_t i = 0; i < n; i++)
        block_set(d, i, 0, block_get(a, i, i));

    for (int64_t j = 0; j < n; j++) {
        const int64_t best = largest_from(d, j);
        swap_indices(order, j, best);
        swap_rows(d, j, best);
        swap_rows(block_columns(l, 0, j), j, best);

        const Block column = block_part(l, j, n - j, j, 1);
        for (int64_t i = j; i < n; i++)
            block_set(l, i, j, block_get(a, order[i], order[j]));
        for (int64_t i = 0; i < j; i++)
            block_set(scaled_row, i, 0, block_get(l, j, i) * block_get(d, i, 0));
        block_multiply(column, -1, block_part(l, j, n - j, 0, j), AS_IS, block_rows(scaled_row, 0, j), AS_IS,
                       1);

        const double complex pivot = block_get(l, j, j);
        if (!(magnitude(pivot) > fmax(negligible, PIVOT_SHARE * block_largest(column))))
            break;
        block_scale(column, 1 / pivot);
        block_set(d, j, 0, pivot);
        for (int64_t i = j + 1; i < n; i++)
            block_set(d, i, 0, block_get(d, i, 0) - pivot * block_get(l, i, j) * block_get(l, i, j));
        ldu->count++;
    }
    return AIFMM_OK;
}

static AifmmStatus factor_general(Ldu *ldu, Block *a, double negligible)
{
    const int64_t n = a->rows;
    SCOPED int32_t *swaps = NULL;
    TRY(NEW(swaps, n));
    TRY(indices_new(&ldu->rows.order, n));
    factor_with_row_swaps(*a, swaps);
    for (int64_t i = 0; i < n; i++) {
        swap_indices(ldu->rows.order, i, swaps[i] - 1);
        ldu->odd ^= swaps[i] - 1 != i;
    }
    TRY(block_clone(&ldu->columns.triangle, *a, TRANSPOSE));
    for (int64_t j = 0; j < n && magnitude(block_get(*a, j, j)) > negligible; j++) {
        block_set(ldu->pivots, j, 0, block_get(*a, j, j));
        block_scale(block_part(ldu->columns.triangle, j, n - j, j, 1), 1 / block_get(*a, j, j));
        ldu->count++;
    }
    ldu->rows.triangle = block_steal(a);
    return AIFMM_OK;
}

AifmmStatus ldu_factor(Ldu *ldu, Block *a, AifmmSymmetry symmetry, double negligible)
{
    SCOPED_BLOCK owned = block_steal(a);
    *ldu = (Ldu){0};
    TRY(block_new(&ldu->pivots, owned.scalar, owned.rows, 1));
    TRY(indices_new(&ldu->columns.order, owned.rows));
    return symmetry == AIFMM_SYMMETRIC ? factor_symmetric(ldu, owned, negligible)
                                       : factor_general(ldu, &owned, negligible);
}

void ldu_free(Ldu *ldu)
{
    block_free(&ldu->pivots);
    block_free(&ldu->columns.triangle);
    block_free(&ldu->rows.triangle);
    memory_free(ldu->columns.order);
    memory_free(ldu->rows.order);
    *ldu = (Ldu){0};
}

void ldu_divide(const LduSide *side, Block b)
{
    solve_triangular(CblasRight, CblasLower, TRANSPOSE, CblasUnit, side->triangle, b);
}
