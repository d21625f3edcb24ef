/* Fixed point, graded factors and the other vector loops, on each instruction set and against plain sums. */
#include "core/dense/blas.h"
#include "core/dense/graded.h"
#include "core/dense/packed.h"
#include "core/dense/vector/loops.h"
#include "support/systems.h"

#include <float.h>
#include <math.h>

/* Its columns shrink by that factor each, and spare ones follow them. */
static Block fading_block(Random *random, AifmmScalar scalar, int64_t rows, int64_t columns, double fade)
{
    Block a;
    ASSERT_OK(block_new_zero(&a, scalar, rows, columns + PACKED_LANES));
    a.columns = columns;
    const int64_t reals = rows * scalar_width(scalar);
    for (int64_t j = 0; j < columns; j++)
        for (int64_t i = 0; i < reals; i++)
            a.data[i + j * reals] = (2 * random_uniform(random) - 1) * pow(fade, (double)j);
    return a;
}

/* Of a op(b). */
static double complex product_at(Block a, Block b, Transpose op, int64_t i, int64_t j)
{
    double complex sum = 0;
    for (int64_t l = 0; l < a.columns; l++)
        sum += block_get(a, i, l) * (op == AS_IS ? block_get(b, l, j) : block_get(b, j, l));
    return sum;
}

/* The units span every number of bits, from none to more than fit. */
static void test_rounding(const void *loops)
{
    Random random = {1};
    dense_loops = loops;
    for (int trial = 0; trial < 600; trial++) {
        const double size = ldexp(1, (int)random_below(&random, 1200) - 600);
        const double unit = trial % 10 ? size * pow(2, -60 * random_uniform(&random)) : 0;
        SCOPED_BLOCK a =
            fading_block(&random, trial % 2, random_below(&random, 40), random_below(&random, 30), 0.3);
        SCOPED_BLOCK back = {0};
        Packed packed;
        block_scale(a, size);
        ASSERT_OK(packed_new(NULL, &packed, a, unit));
        ASSERT_OK(packed_unpack(&packed, a.columns, NULL, &back));
        const Block real = block_as_real(a);
        for (int64_t j = 0; j < real.columns; j++) {
            double largest = 0;
            for (int64_t i = 0; i < real.rows; i++) {
                const double entry = *block_at(real, i, j),
                             error = fabs(*block_at(block_as_real(back), i, j) - entry);
                g_assert_cmpfloat(error, <=, unit > 0 ? unit / 2 + 2 * DBL_EPSILON * fabs(entry) : 0);
                largest = fmax(largest, fabs(entry));
            }
            if (largest < 0x1p50 * unit)
                g_assert_cmpfloat(packed.bits[j], <=, log2(largest / unit + 1) + 2);
        }
        packed_free(&packed);
    }
}

static void test_packed_products(const void *loops)
{
    Random random = {2};
    dense_loops = loops;
    for (int trial = 0; trial < 600; trial++) {
        const AifmmScalar own = trial % 3 == 2, scalar = trial % 3 > 0;
        const Transpose op = trial / 3 % 2;
        const int64_t vectors = trial % 5 ? 1 : 3, inner = random_below(&random, 30),
                      outer = random_below(&random, 30);
        const double beta = trial / 6 % 2;
        SCOPED_BLOCK b =
            fading_block(&random, own, op == AS_IS ? inner : outer, op == AS_IS ? outer : inner, 0.4);
        SCOPED_BLOCK a = fading_block(&random, scalar, vectors, inner + PACKED_LANES, 1);
        SCOPED_BLOCK c = fading_block(&random, scalar, vectors, outer + PACKED_LANES, 1);
        SCOPED_BLOCK old = {0};
        Packed packed;
        a.columns = inner;
        ASSERT_OK(block_clone(&old, c, AS_IS));
        ASSERT_OK(packed_new(NULL, &packed, b, trial % 7 ? 1e-10 : 0));
        ASSERT_OK(packed_multiply(block_columns(c, 0, outer), -2, a, &packed, op, beta));
        for (int64_t j = 0; j < c.columns; j++)
            for (int64_t i = 0; i < vectors; i++) {
                const double complex expected =
                    j < outer ? beta * block_get(old, i, j) - 2 * product_at(a, b, op, i, j)
                              : block_get(old, i, j);
                g_assert_cmpfloat(cabs(block_get(c, i, j) - expected), <=, j < outer ? 2e-9 : 0);
            }
        packed_free(&packed);
    }
}

/* The thresholds reach twelve digits below the block, so that the squares have to be taken afresh. */
static void test_graded(const void *loops)
{
    Random random = {3};
    dense_loops = loops;
    for (int trial = 0; trial < 200; trial++) {
        const int64_t rows = 1 + random_below(&random, 70), columns = 1 + random_below(&random, 50), rank = 24;
        const double fade = 0.05 + 0.4 * random_uniform(&random),
                     share = pow(10, -1 - 11 * random_uniform(&random));
        const double size = ldexp(1, (int)random_below(&random, 1600) - 800);
        SCOPED_BLOCK u = fading_block(&random, AIFMM_REAL, rows, rank, fade);
        SCOPED_BLOCK v = fading_block(&random, trial % 2, columns, rank, 1);
        SCOPED_BLOCK a = fading_block(&random, v.scalar, rows, columns, 1);
        SCOPED_GRADED graded = {0};
        for (int64_t i = 0; i < rows * columns; i++)
            block_set(a, i % rows, i / rows, size * product_at(u, v, TRANSPOSE, i % rows, i / rows));
        ASSERT_OK(graded_factor(&graded, a, share * size, 2 * rank));
        g_assert_true(graded.found);
        g_assert_cmpfloat((double)graded.left.columns, <=, log(share / 20) / log(fade) + 3);
        for (int64_t i = 0; i < rows; i++) {
            double error = 0;
            for (int64_t j = 0; j < columns; j++)
                error = hypot(
                    error, cabs(block_get(a, i, j) - product_at(graded.left, graded.right, TRANSPOSE, i, j)));
            g_assert_cmpfloat(error, <=, 1.02 * share * size);
        }
    }
    SCOPED_BLOCK full = fading_block(&random, AIFMM_REAL, 30, 30, 1);
    SCOPED_GRADED none = {0};
    ASSERT_OK(graded_factor(&none, full, 1e-3, 20));
    g_assert_false(none.found);
}

/* Far outside the range of floats, and with every kind of partial tile. */
static void test_coarse_product(const void *loops)
{
    Random random = {4};
    int coarse = 0;
    dense_loops = loops;
    for (int trial = 0; trial < 24; trial++) {
        const int64_t m = 40 + random_below(&random, 70), n = 40 + random_below(&random, 30),
                      k = 60 + random_below(&random, 40);
        const Transpose op = trial / 2 % 2;
        const double beta = trial / 4 % 2;
        SCOPED_BLOCK a = fading_block(&random, trial % 2, m, k, 0.9);
        SCOPED_BLOCK b = fading_block(&random, AIFMM_REAL, op == AS_IS ? k : n, op == AS_IS ? n : k, 1);
        SCOPED_BLOCK c = fading_block(&random, a.scalar, m, n, 1);
        SCOPED_BLOCK old = {0};
        block_scale(a, 1e120);
        block_scale(b, 1e-120);
        ASSERT_OK(block_clone(&old, c, AS_IS));
        ASSERT_OK(block_multiply_coarsely(c, -1, a, b, op, beta));
        double error = 0;
        for (int64_t j = 0; j < n; j++)
            for (int64_t i = 0; i < m; i++)
                error = hypot(
                    error, cabs(block_get(c, i, j) - beta * block_get(old, i, j) + product_at(a, b, op, i, j)));
        g_assert_cmpfloat(error, <=, COARSE_ROUNDING * block_norm(a) * block_norm(b));
        coarse += error > 1e-9;
    }
    g_assert_cmpint(coarse, >, 12);
}

/* On parts of blocks, whose surroundings must stay as they are. */
static void test_passes(const void *loops)
{
    Random random = {5};
    dense_loops = loops;
    for (int trial = 0; trial < 300; trial++) {
        const int64_t rows = random_below(&random, 36), columns = random_below(&random, 20);
        SCOPED_BLOCK from = fading_block(&random, trial % 2, columns + 1, rows + 1, 1);
        SCOPED_BLOCK around = fading_block(&random, from.scalar, rows + 1, columns + 1, 1);
        SCOPED_BLOCK factors = fading_block(&random, from.scalar, 1, columns, 1);
        SCOPED_BLOCK old = {0};
        const Block part = block_part(around, 0, rows, 0, columns);
        ASSERT_OK(block_clone(&old, around, AS_IS));
        block_copy(part, block_part(from, 0, columns, 0, rows), TRANSPOSE);
        block_scale_columns(part, factors);
        double largest = 0, norm = 0;
        for (int64_t j = 0; j <= columns; j++)
            for (int64_t i = 0; i <= rows; i++) {
                const bool inside = i < rows && j < columns;
                const double complex entry = block_get(around, i, j);
                const double complex expected =
                    inside ? block_get(from, j, i) * block_get(factors, 0, j) : block_get(old, i, j);
                g_assert_cmpfloat(cabs(entry - expected), <, 1e-15);
                largest = inside ? fmax(largest, fmax(fabs(creal(entry)), fabs(cimag(entry)))) : largest;
                norm = inside ? hypot(norm, cabs(entry)) : norm;
            }
        g_assert_cmpfloat(block_largest(part), ==, largest);
        g_assert_cmpfloat_with_epsilon(block_norm(part), norm, 1e-13);
    }
}

static void test_solve(const void *loops)
{
    const SystemKind kinds[] = {SYSTEM_MATERN32, SYSTEM_SKEW_COMPLEX};
    const AifmmOptions options = {sizeof options, .tolerance = 1e-9, .leaf_size = 40};
    dense_loops = loops;
    for (gsize i = 0; i < G_N_ELEMENTS(kinds); i++) {
        g_autoptr(System) system = system_new(kinds[i], POINTS_RANDOM, 700, 2, 1);
        g_autoptr(AifmmSolver) solver = NULL;
        g_autofree double *b = system_random_vectors(system, 1, 1), *x = system_random_vectors(system, 1, 1);
        ASSERT_OK(aifmm_factor(system->matrix, &options, &solver));
        ASSERT_OK(aifmm_solve(solver, AIFMM_PLAIN, 1, b, x));
        g_assert_cmpfloat(system_residual(system, b, x), <, 3 * options.tolerance);
    }
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        GTestDataFunc run;
    } TESTS[] = {{"rounding", test_rounding}, {"products", test_packed_products},
                 {"graded", test_graded},     {"coarse-product", test_coarse_product},
                 {"passes", test_passes},     {"solve", test_solve}};
    g_test_init(&argc, &argv, NULL);
    for (int rank = 0; dense_loops_at(rank); rank++)
        for (gsize i = 0; i < G_N_ELEMENTS(TESTS); i++) {
            g_autofree char *name = g_strdup_printf("/packed/loops-%d/%s", rank, TESTS[i].name);
            g_test_add_data_func(name, dense_loops_at(rank), TESTS[i].run);
        }
    return g_test_run();
}
