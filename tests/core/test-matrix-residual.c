/* The sampled residual against the full one, on a bidiagonal matrix whose products are known. */
#include "core/base/random.h"
#include "core/dense/block.h"
#include "support/systems.h"

#include <glib.h>
#include <math.h>

typedef struct {
    int64_t n;
    AifmmScalar scalar;
    AifmmMatrix *matrix;
    Block x; /* two vectors */
    Block b;
} Bidiagonal;

static double complex above_diagonal(AifmmScalar scalar)
{
    return scalar == AIFMM_COMPLEX ? 1 + 3 * I : 1;
}

static bool entries(void *data, int64_t row_count, const int64_t *rows, int64_t column_count,
                    const int64_t *columns, double *out, int64_t stride)
{
    const Block block = {out, row_count, column_count, stride, ((const Bidiagonal *)data)->scalar};
    for (int64_t j = 0; j < column_count; j++)
        for (int64_t i = 0; i < row_count; i++)
            block_set(block, i, j,
                      columns[j] == rows[i]       ? 2
                      : columns[j] == rows[i] + 1 ? above_diagonal(block.scalar)
                                                  : 0);
    return true;
}

/* With x = b = 0. */
static Bidiagonal *bidiagonal_new(int64_t n, AifmmScalar scalar)
{
    Bidiagonal *system = g_new0(Bidiagonal, 1);
    *system = (Bidiagonal){.n = n, .scalar = scalar};
    ASSERT_OK(block_new_zero(&system->x, scalar, n, 2));
    ASSERT_OK(block_new_zero(&system->b, scalar, n, 2));
    ASSERT_OK(aifmm_matrix_from_callback(n, 1, system->x.data, scalar, AIFMM_GENERAL, entries, system,
                                         &system->matrix));
    return system;
}

static void bidiagonal_free(Bidiagonal *system)
{
    aifmm_matrix_free(system->matrix);
    block_free(&system->x);
    block_free(&system->b);
    g_free(system);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Bidiagonal, bidiagonal_free)

static double residual_of(const Bidiagonal *system, AifmmOperation operation, int threads)
{
    const AifmmOptions options = {.struct_size = sizeof options, .threads = threads};
    double residual = -1;
    ASSERT_OK(
        aifmm_residual(system->matrix, &options, operation, 2, system->b.data, system->x.data, &residual));
    return residual;
}

/* A random x of the given size, and b = op(A) x with noise in its second vector. Returns the full residual. */
static double fill_with_noise(const Bidiagonal *system, AifmmOperation operation, double size)
{
    Random random = {3};
    for (int64_t i = 0; i < 2 * system->n * scalar_width(system->scalar); i++)
        system->x.data[i] = size * (random_uniform(&random) - 0.5);
    double noise_norm = 0;
    for (int64_t j = 0; j < 2; j++)
        for (int64_t i = 0; i < system->n; i++) {
            const int64_t other = operation == AIFMM_PLAIN ? i + 1 : i - 1;
            const double noise = j == 1 ? 1e-6 * size * random_uniform(&random) : 0;
            double complex value = 2 * block_get(system->x, i, j) + noise;
            if (other >= 0 && other < system->n)
                value += above_diagonal(system->scalar) * block_get(system->x, other, j);
            block_set(system->b, i, j, value);
            noise_norm = hypot(noise_norm, noise);
        }
    return noise_norm / block_norm(block_columns(system->b, 1, 1));
}

static void test_against_full(void)
{
    const int64_t sizes[] = {1, 2, 17, 512, 513, 2000};
    const double scales[] = {1, 1e-200, 1e200};
    for (size_t i = 0; i < G_N_ELEMENTS(sizes); i++)
        for (int variant = 0; variant < 4; variant++) {
            g_autoptr(Bidiagonal) system = bidiagonal_new(sizes[i], variant / 2 ? AIFMM_COMPLEX : AIFMM_REAL);
            const AifmmOperation operation = variant % 2 ? AIFMM_TRANSPOSED : AIFMM_PLAIN;
            const double full = fill_with_noise(system, operation, scales[i % 3]);
            const double sampled = residual_of(system, operation, 1);
            g_assert_cmpfloat_with_epsilon(sampled / full, 1, sizes[i] <= 512 ? 1e-8 : 0.1);
            g_assert_cmpfloat(residual_of(system, operation, 3), ==, sampled);
        }
}

/* A sample of one row in twenty would mostly miss these, and otherwise overrate them. */
static void test_concentrated(void)
{
    for (int64_t row = 1; row < 5000; row += 997) {
        g_autoptr(Bidiagonal) system = bidiagonal_new(5000, AIFMM_REAL);
        block_set(system->b, row, 1, 4);
        g_assert_cmpfloat_with_epsilon(residual_of(system, AIFMM_PLAIN, 1), 1, 1e-15);
        block_set(system->x, 4999 - row, 1, 1e3);
        g_assert_cmpfloat(residual_of(system, AIFMM_PLAIN, 1), >=, 500);
    }
}

static void test_zero_and_nan(void)
{
    g_autoptr(Bidiagonal) system = bidiagonal_new(1000, AIFMM_COMPLEX);
    g_assert_cmpfloat(residual_of(system, AIFMM_PLAIN, 1), ==, 0);
    block_set(system->x, 700, 0, 1);
    g_assert_cmpfloat(residual_of(system, AIFMM_PLAIN, 1), ==, INFINITY);

    fill_with_noise(system, AIFMM_PLAIN, 1);
    block_set(system->x, 700, 0, 1e308);
    g_assert_cmpfloat(residual_of(system, AIFMM_PLAIN, 1), ==, INFINITY);
    block_set(system->x, 700, 0, NAN);
    g_assert_cmpfloat(residual_of(system, AIFMM_PLAIN, 1), ==, INFINITY);

    double residual = 0;
    g_assert_cmpint(
        aifmm_residual(system->matrix, NULL, AIFMM_PLAIN, 1, system->x.data, system->b.data, &residual), ==,
        AIFMM_ERROR_INPUT);
    ASSERT_OK(aifmm_residual(system->matrix, NULL, AIFMM_PLAIN, 0, NULL, NULL, &residual));
    g_assert_cmpfloat(residual, ==, 0);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/residual/against-full", test_against_full);
    g_test_add_func("/residual/concentrated", test_concentrated);
    g_test_add_func("/residual/zero-and-nan", test_zero_and_nan);
    return g_test_run();
}
