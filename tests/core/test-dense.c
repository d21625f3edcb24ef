/* The dense building blocks that are our own, against their definitions. */
#include "core/dense/blas.h"
#include "core/dense/ldu.h"
#include "core/dense/pivoted.h"
#include "core/dense/sketch.h"
#include "core/dense/small_product.h"
#include "support/systems.h"

#include <math.h>

static Block random_block(Random *random, AifmmScalar scalar, int64_t rows, int64_t columns)
{
    Block a;
    ASSERT_OK(block_new(&a, scalar, rows, columns));
    for (int64_t i = 0; i < rows * columns * scalar_width(scalar); i++)
        a.data[i] = 2 * random_uniform(random) - 1;
    return a;
}

static double complex entry_of(Block a, Transpose op, int64_t i, int64_t j)
{
    return op == AS_IS ? block_get(a, i, j) : op == TRANSPOSE ? block_get(a, j, i) : conj(block_get(a, j, i));
}

/* The shapes take every route: nothing to do, matrix by vector from either side, and matrix by matrix with
 * every kind of partial tile. */
static void test_multiply(void)
{
    Random random = {1};
    for (int trial = 0; trial < 2000; trial++) {
        const bool tiny = trial % 4 != 0;
        const int64_t m = random_below(&random, tiny ? 4 : 70);
        const int64_t n = random_below(&random, tiny ? 4 : 20);
        const int64_t k = random_below(&random, tiny ? 4 : trial % 40 ? 20 : 500);
        const AifmmScalar scalar = (AifmmScalar)random_below(&random, 2);
        const bool mixed = random_below(&random, 3) == 0;
        const Transpose op_a = mixed ? AS_IS : (Transpose)random_below(&random, 3);
        const Transpose op_b = (Transpose)random_below(&random, 3);
        SCOPED_BLOCK a = random_block(&random, scalar, op_a == AS_IS ? m : k, op_a == AS_IS ? k : m);
        SCOPED_BLOCK b =
            random_block(&random, mixed ? AIFMM_REAL : scalar, op_b == AS_IS ? k : n, op_b == AS_IS ? n : k);
        SCOPED_BLOCK c = random_block(&random, scalar, m, n);
        SCOPED_BLOCK old = {0};
        ASSERT_OK(block_clone(&old, c, AS_IS));
        block_multiply(c, -2, a, op_a, b, op_b, 0.5);
        for (int64_t i = 0; i < m * n; i++) {
            double complex sum = 0.5 * block_get(old, i % m, i / m);
            for (int64_t l = 0; l < k; l++)
                sum -= 2 * entry_of(a, op_a, i % m, l) * entry_of(b, op_b, l, i / m);
            g_assert_cmpfloat(cabs(block_get(c, i % m, i / m) - sum), <, 1e-14 * (double)MAX(1, k / 4));
        }
    }
}

static Block low_rank_block(Random *random, int64_t rows, int64_t columns, int64_t rank, double scale)
{
    SCOPED_BLOCK left = random_block(random, AIFMM_REAL, rows, rank);
    SCOPED_BLOCK right = random_block(random, AIFMM_REAL, rank, columns);
    const Block a = random_block(random, AIFMM_REAL, rows, columns);
    block_multiply(a, scale, left, AS_IS, right, AS_IS, 0);
    return a;
}

static void test_pivoted_qr(void)
{
    Random random = {2};
    for (int trial = 0; trial < 60; trial++) {
        const int64_t rows = 1 + random_below(&random, 90);
        const int64_t columns = 1 + random_below(&random, 90);
        const int64_t rank = random_below(&random, MIN(rows, columns) + 1);
        const double scale = pow(10, 200 * (trial % 3 - 1));
        SCOPED_BLOCK a = low_rank_block(&random, rows, columns, rank, scale);
        SCOPED_BLOCK work = {0};
        SCOPED_QR qr = {0};
        ASSERT_OK(block_clone(&work, a, AS_IS));
        ASSERT_OK(pivoted_qr(&qr, work, 1e-10 * scale));
        g_assert_cmpint(qr.rank, ==, rank);

        SCOPED_BLOCK q = random_block(&random, AIFMM_REAL, rows, rows);
        SCOPED_BLOCK gram = random_block(&random, AIFMM_REAL, rows, rows);
        SCOPED_BLOCK outside = random_block(&random, AIFMM_REAL, rows - rank, columns);
        ASSERT_OK(pivoted_qr_basis(&qr, q));
        block_identity(gram);
        block_multiply(gram, -1, q, TRANSPOSE, q, AS_IS, 1);
        block_multiply(outside, 1, block_columns(q, rank, rows - rank), TRANSPOSE, a, AS_IS, 0);
        g_assert_cmpfloat(block_norm(gram), <, 1e-13);
        g_assert_cmpfloat(block_norm(outside), <, 1e-11 * scale);

        SCOPED_BLOCK interpolation = {0};
        SCOPED_BLOCK skeleton = random_block(&random, AIFMM_REAL, rows, rank);
        ASSERT_OK(pivoted_qr_interpolation(&qr, &interpolation));
        for (int64_t j = 0; j < rank; j++)
            block_copy(block_columns(skeleton, j, 1), block_columns(a, qr.order[j], 1), AS_IS);
        block_multiply(a, -1, skeleton, AS_IS, interpolation, TRANSPOSE, 1);
        g_assert_cmpfloat(block_norm(a), <, 1e-11 * scale);
    }
}

/* The hardest input: each direction sits in one row alone, and those rows are evenly spaced. */
static void test_sketch_keeps_lone_rows(void)
{
    Random random = {3};
    for (int64_t spacing = 1; spacing <= 16; spacing++)
        for (int64_t columns = 1; columns <= 70; columns += 3) {
            SCOPED_BLOCK rows = {0};
            SCOPED_BLOCK sketch = {0};
            ASSERT_OK(block_new_zero(&rows, AIFMM_REAL, columns * spacing, columns));
            ASSERT_OK(block_new_zero(&sketch, AIFMM_REAL, sketch_rows(columns), columns));
            for (int64_t j = 0; j < columns; j++)
                block_set(rows, j * spacing, j, 1);
            sketch_add(sketch, rows, NULL, &random);
            double values[70];
            ASSERT_OK(block_singular_values(sketch, values));
            g_assert_cmpfloat(values[0], <, 3);
            g_assert_cmpfloat(values[columns - 1], >, 0.01);
        }
}

/* Yᵀ A X = D, for the changes of unknowns that the elimination builds from the factors. */
static void test_ldu(void)
{
    Random random = {4};
    for (int trial = 0; trial < 40; trial++) {
        const int64_t n = 1 + random_below(&random, 30);
        const AifmmSymmetry symmetry = (AifmmSymmetry)(trial % 2);
        SCOPED_BLOCK a = random_block(&random, (AifmmScalar)(trial / 2 % 2), n, n);
        SCOPED_BLOCK copy = {0};
        SCOPED_LDU ldu = {0};
        for (int64_t i = 0; i < n * n && symmetry == AIFMM_SYMMETRIC; i++)
            block_set(a, i / n, i % n, block_get(a, MAX(i / n, i % n), MIN(i / n, i % n)));
        ASSERT_OK(block_clone(&copy, a, AS_IS));
        ASSERT_OK(ldu_factor(&ldu, &copy, symmetry, 0));
        g_assert_cmpint(ldu.count, >=, n - 2);

        const LduSide *rows = symmetry == AIFMM_SYMMETRIC ? &ldu.columns : &ldu.rows;
        SCOPED_BLOCK leading = random_block(&random, a.scalar, ldu.count, ldu.count);
        SCOPED_BLOCK diagonal = {0};
        for (int64_t j = 0; j < ldu.count; j++)
            for (int64_t i = 0; i < ldu.count; i++)
                block_set(leading, i, j, block_get(a, rows->order[i], ldu.columns.order[j]));
        ldu_divide(&ldu.columns, leading);
        ASSERT_OK(block_clone(&diagonal, leading, TRANSPOSE));
        ldu_divide(rows, diagonal);
        for (int64_t i = 0; i < ldu.count; i++)
            block_set(diagonal, i, i, block_get(diagonal, i, i) - block_get(ldu.pivots, i, 0));
        g_assert_cmpfloat(block_norm(diagonal), <, 1e-10);
    }
}

static void test_small_product(void)
{
    Random random = {5};
    for (int trial = 0; trial < 500; trial++) {
        const int64_t m = 1 + random_below(&random, 70), n = 1 + random_below(&random, 20);
        const int64_t k = 1 + random_below(&random, trial % 10 ? 20 : 500);
        const AifmmScalar scalar = (AifmmScalar)(trial % 2);
        const Transpose op = trial % 4 < 2 ? AS_IS : TRANSPOSE;
        SCOPED_BLOCK a = random_block(&random, scalar, m, k);
        SCOPED_BLOCK b = random_block(&random, scalar, op == AS_IS ? k : n, op == AS_IS ? n : k);
        SCOPED_BLOCK c = random_block(&random, scalar, m, n);
        if (!small_product(c, 1, a, b, op, 0)) {
            g_assert_cmpint(trial, ==, 0);
            g_test_skip("this processor has no AVX-512");
            return;
        }
        for (int64_t i = 0; i < m * n; i++) {
            double complex sum = 0;
            for (int64_t l = 0; l < k; l++)
                sum += block_get(a, i % m, l) * entry_of(b, op, l, i / m);
            g_assert_cmpfloat(cabs(block_get(c, i % m, i / m) - sum), <, 1e-14 * (double)MAX(1, k / 4));
        }
    }
}

static bool gesdd_fails;

/* NOLINTBEGIN(bugprone-reserved-identifier,bugprone-macro-parentheses): --wrap dictates these names. */
#define FAILING_GESDD(name, Number, parameters, ...)                                                           \
    int __real_##name parameters;                                                                              \
    int __wrap_##name parameters                                                                               \
    {                                                                                                          \
        if (!gesdd_fails || room < 0)                                                                          \
            return __real_##name(layout, job, m, n, a, stride, values, u, 1, v, 1, work, room, __VA_ARGS__);   \
        memset(a, 0, sizeof(Number) * (size_t)m);                                                              \
        return 1;                                                                                              \
    }
#define GESDD_PARAMETERS(Number, ...)                                                                          \
    (int layout, char job, int m, int n, Number *a, int stride, double *values, Number *u,                     \
     G_GNUC_UNUSED int u_stride, Number *v, G_GNUC_UNUSED int v_stride, Number *work, int room, __VA_ARGS__)
FAILING_GESDD(LAPACKE_dgesdd_work, double, GESDD_PARAMETERS(double, int *integers), integers)
FAILING_GESDD(LAPACKE_zgesdd_work, double complex,
              GESDD_PARAMETERS(double complex, double *reals, int *integers), reals, integers)
/* NOLINTEND(bugprone-reserved-identifier,bugprone-macro-parentheses) */

/* A failing gesdd also spoils its input. The squares of the values sum to that of the norm. */
static void test_singular_values_without_gesdd(void)
{
    Random random = {6};
    for (int trial = 0; trial < 20; trial++) {
        const int64_t m = 1 + random_below(&random, 40), n = 1 + random_below(&random, 40);
        SCOPED_BLOCK a = random_block(&random, (AifmmScalar)(trial % 2), m, n);
        double expected[40], found[40], norm = 0;
        ASSERT_OK(block_singular_values(a, expected));
        gesdd_fails = true;
        ASSERT_OK(block_singular_values(a, found));
        gesdd_fails = false;
        for (int64_t i = 0; i < MIN(m, n); i++) {
            g_assert_cmpfloat_with_epsilon(found[i], expected[i], 1e-13);
            norm = hypot(norm, found[i]);
        }
        g_assert_cmpfloat_with_epsilon(norm, block_norm(a), 1e-12);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/dense/multiply", test_multiply);
    g_test_add_func("/dense/pivoted-qr", test_pivoted_qr);
    g_test_add_func("/dense/sketch-keeps-lone-rows", test_sketch_keeps_lone_rows);
    g_test_add_func("/dense/ldu", test_ldu);
    g_test_add_func("/dense/small-product", test_small_product);
    g_test_add_func("/dense/singular-values-without-gesdd", test_singular_values_without_gesdd);
    return g_test_run();
}
