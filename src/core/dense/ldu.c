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

#define INLINED static inline __attribute__((always_inline))

INLINED void swap_rows(Block a, int64_t i, int64_t j)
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

INLINED int64_t largest_from(Block column, int64_t first)
{
    int64_t best = first;
    double largest = block_size_at(column, first, 0);
    for (int64_t i = first + 1; i < column.rows; i++)
        if (block_size_at(column, i, 0) > largest)
            largest = block_size_at(column, best = i, 0);
    return best;
}

INLINED double complex times(AifmmScalar scalar, double complex x, double complex y)
{
    return scalar == AIFMM_REAL ? creal(x) * creal(y) : x * y;
}

/* Left-looking L D Lᵀ on the largest remaining diagonal entry, which `pivots` tracks below row j. Inlined with
 * a constant scalar type. */
INLINED void pivot_on_diagonal(Ldu *ldu, Block a, Block scaled_row, double negligible, AifmmScalar scalar)
{
    const int64_t n = a.rows;
    Block l = ldu->columns.triangle, d = ldu->pivots;
    int64_t *order = ldu->columns.order;
    a.scalar = l.scalar = d.scalar = scaled_row.scalar = scalar;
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
            block_set(scaled_row, i, 0, times(scalar, block_get(l, j, i), block_get(d, i, 0)));
        block_multiply(column, -1, block_part(l, j, n - j, 0, j), AS_IS, block_rows(scaled_row, 0, j), AS_IS,
                       1);

        const double complex pivot = block_get(l, j, j);
        if (!(magnitude(pivot) > fmax(negligible, PIVOT_SHARE * block_largest(column))))
            break;
        block_scale(column, scalar == AIFMM_REAL ? 1 / creal(pivot) : 1 / pivot);
        block_set(d, j, 0, pivot);
        for (int64_t i = j + 1; i < n; i++) {
            const double complex multiplier = block_get(l, i, j);
            block_set(d, i, 0,
                      block_get(d, i, 0) - times(scalar, times(scalar, pivot, multiplier), multiplier));
        }
        ldu->count++;
    }
}

static AifmmStatus factor_symmetric(Ldu *ldu, Block a, double negligible)
{
    SCOPED_BLOCK scaled_row = {0};
    TRY(block_new(&scaled_row, a.scalar, a.rows, 1));
    TRY(block_new_zero(&ldu->columns.triangle, a.scalar, a.rows, a.rows));
    if (a.scalar == AIFMM_REAL)
        pivot_on_diagonal(ldu, a, scaled_row, negligible, AIFMM_REAL);
    else
        pivot_on_diagonal(ldu, a, scaled_row, negligible, AIFMM_COMPLEX);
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

double ldu_growth(const Ldu *ldu)
{
    double squares[2] = {0};
    for (int64_t j = 0; j + 1 < ldu->count; j++)
        for (int side = 0; side < (ldu->rows.triangle.data ? 2 : 1); side++) {
            const Block triangle = side ? ldu->rows.triangle : ldu->columns.triangle;
            const double length = block_norm(block_part(triangle, j + 1, ldu->count - j - 1, j, 1));
            squares[side] += length * length / (double)ldu->count;
        }
    return sqrt(1 + fmax(squares[0], squares[1]));
}

void ldu_divide(const LduSide *side, Block b)
{
    solve_triangular(CblasRight, CblasLower, TRANSPOSE, CblasUnit, side->triangle, b);
}
