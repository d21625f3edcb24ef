/* The directional product against direct summation. */
#include "core/base/options.h"
#include "core/dense/blas.h"
#include "core/matrix/matrix.h"
#include "core/product/directional/directional.h"
#include "support/points.h"

#include <string.h>

enum { CHECKED_ROWS = 400 };

/* diag(rows) K diag(columns) off the diagonal, for the Helmholtz kernel K or its real part. */
typedef struct {
    int64_t n;
    AifmmMatrix *kernel;
    double *rows;
    double *columns;
    AifmmScalar scalar;
    AifmmMatrix *matrix;
} Scaled;

static AifmmMatrix *helmholtz_matrix(Shape shape, int64_t n, double wavenumber)
{
    g_autofree double *points = shape_points(shape, n, 1);
    const AifmmKernel kernel = {sizeof kernel, AIFMM_KERNEL_HELMHOLTZ, true, 1, .wavenumber = wavenumber};
    AifmmMatrix *matrix = NULL;
    g_assert_cmpint(aifmm_matrix_from_kernel(n, 2, points, NULL, &kernel, &matrix), ==, AIFMM_OK);
    return matrix;
}

static bool scaled_entries(void *data, int64_t row_count, const int64_t *rows, int64_t column_count,
                           const int64_t *columns, double *out, int64_t stride)
{
    const Scaled *scaled = data;
    g_autofree double complex *entries = g_new(double complex, row_count *column_count);
    g_assert_cmpint(aifmm_matrix_entries(scaled->kernel, row_count, rows, column_count, columns,
                                         (double *)entries, row_count),
                    ==, AIFMM_OK);
    const Block block = {out, row_count, column_count, stride, scaled->scalar};
    for (int64_t j = 0; j < column_count; j++)
        for (int64_t i = 0; i < row_count; i++)
            block_set(block, i, j,
                      rows[i] == columns[j]
                          ? 1
                          : scaled->rows[rows[i]] * entries[i + j * row_count] * scaled->columns[columns[j]]);
    return true;
}

static Scaled *scaled_new(Shape shape, int64_t n, double wavenumber, AifmmScalar scalar)
{
    Scaled *scaled = g_new(Scaled, 1);
    *scaled =
        (Scaled){n, helmholtz_matrix(shape, n, wavenumber), g_new(double, n), g_new(double, n), scalar, NULL};
    Random random = {7};
    for (int64_t i = 0; i < n; i++) {
        scaled->rows[i] = random_uniform(&random) - 0.5;
        scaled->columns[i] = random_uniform(&random);
    }
    g_assert_cmpint(aifmm_matrix_from_callback(n, 2, scaled->kernel->points, scalar, AIFMM_GENERAL,
                                               scaled_entries, scaled, &scaled->matrix),
                    ==, AIFMM_OK);
    return scaled;
}

static void scaled_free(Scaled *scaled)
{
    aifmm_matrix_free(scaled->matrix);
    aifmm_matrix_free(scaled->kernel);
    g_free(scaled->rows);
    g_free(scaled->columns);
    g_free(scaled);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Scaled, scaled_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AifmmMatrix, aifmm_matrix_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AifmmProduct, aifmm_product_free)

static AifmmOptions directional_options(double tolerance, int64_t leaf_size, double wavenumber)
{
    return (AifmmOptions){
        sizeof(AifmmOptions),    tolerance, leaf_size, .threads = 1, .product = AIFMM_PRODUCT_DIRECTIONAL,
        .wavenumber = wavenumber};
}

static AifmmProduct *product_of(const AifmmMatrix *matrix, AifmmOptions options)
{
    AifmmProduct *product = NULL;
    g_assert_cmpint(aifmm_product_new(matrix, &options, &product), ==, AIFMM_OK);
    return product;
}

static Block random_vectors(const AifmmMatrix *matrix, int64_t count)
{
    Block x = {0};
    Random random = {3};
    g_assert_cmpint(block_new(&x, matrix->scalar, matrix->n, count), ==, AIFMM_OK);
    for (int64_t i = 0; i < block_bytes(x) / (int64_t)sizeof(double); i++)
        x.data[i] = random_uniform(&random) - 0.5;
    return x;
}

static Block applied(const AifmmProduct *product, AifmmOperation operation, Block x)
{
    Block y = {0};
    g_assert_cmpint(block_new(&y, x.scalar, x.rows, x.columns), ==, AIFMM_OK);
    g_assert_cmpint(aifmm_product_apply(product, operation, x.columns, x.data, y.data), ==, AIFMM_OK);
    return y;
}

/* Relative to the direct sum, on every `step`-th row. */
static double product_error(const AifmmMatrix *matrix, const AifmmProduct *product, AifmmOperation operation,
                            int64_t count, int64_t step)
{
    SCOPED_BLOCK x = random_vectors(matrix, count);
    SCOPED_BLOCK y = applied(product, operation, x);
    SCOPED_BLOCK line = random_vectors(matrix, 1);
    g_autofree int64_t *all = g_new(int64_t, matrix->n);
    for (int64_t i = 0; i < matrix->n; i++)
        all[i] = i;
    double error = 0;
    double size = 0;
    for (int64_t i = 0; i < matrix->n; i += step) {
        const Block row = block_wrap(line.data, x.scalar, 1, matrix->n);
        g_assert_cmpint(operation == AIFMM_PLAIN ? matrix_fill(matrix, &i, all, row)
                                                 : matrix_fill(matrix, all, &i, line),
                        ==, AIFMM_OK);
        size = hypot(size, block_norm(block_rows(y, i, 1)));
        block_multiply(block_rows(y, i, 1), -1, row, AS_IS, x, AS_IS, 1);
        error = hypot(error, block_norm(block_rows(y, i, 1)));
    }
    return error / size;
}

static void assert_accurate(const AifmmMatrix *matrix, AifmmOptions options, int64_t count)
{
    g_autoptr(AifmmProduct) product = product_of(matrix, options);
    for (AifmmOperation operation = AIFMM_PLAIN; operation <= AIFMM_TRANSPOSED; operation++) {
        const double error = product_error(matrix, product, operation, count, 1 + matrix->n / CHECKED_ROWS);
        g_test_message("error %.2g of the tolerance, rank %d", error / options.tolerance,
                       (int)product->report.max_rank);
        g_assert_cmpfloat(error, <, options.tolerance);
    }
}

static void test_shapes(void)
{
    for (Shape shape = 0; shape < SHAPE_COUNT; shape++) {
        g_autoptr(AifmmMatrix) matrix = helmholtz_matrix(shape, 3000, shape >= SHAPE_CIRCLE ? 900 : 120);
        assert_accurate(matrix, directional_options(1e-6, 24, 0), 1);
    }
}

static void test_tolerances(void)
{
    g_autoptr(AifmmMatrix) matrix = helmholtz_matrix(SHAPE_GRID, 4096, 70);
    for (int digits = 2; digits <= 12; digits += 5)
        assert_accurate(matrix, directional_options(pow(10, -digits), 0, 0), 1);
}

static void test_general_matrices(void)
{
    for (AifmmScalar scalar = AIFMM_REAL; scalar <= AIFMM_COMPLEX; scalar++) {
        g_autoptr(Scaled) scaled = scaled_new(SHAPE_GRADED, 2500, 90, scalar);
        assert_accurate(scaled->matrix, directional_options(1e-7, 32, 90), 19);
    }
}

/* Only a few rows and columns see the far field at all, so samples drawn evenly would find nothing. */
static void test_few_rows_matter(void)
{
    for (int64_t spacing = 97; spacing < 2000; spacing = 2 * spacing - 31) {
        g_autoptr(Scaled) scaled = scaled_new(SHAPE_GRID, 2304, 90, AIFMM_COMPLEX);
        for (int64_t i = 0; i < scaled->n; i++)
            scaled->rows[i] = i % spacing == 50 || i % spacing == 51 ? 1 : 0;
        g_autoptr(AifmmProduct) product = product_of(scaled->matrix, directional_options(1e-8, 16, 90));
        g_assert_cmpfloat(product_error(scaled->matrix, product, AIFMM_TRANSPOSED, 1, 5), <, 1e-8);
    }
}

/* The cones are then too wide, and only the check on fresh samples finds the ranks. */
static void test_understated_wavenumber(void)
{
    g_autoptr(AifmmMatrix) matrix = helmholtz_matrix(SHAPE_CIRCLE, 4000, 1500);
    assert_accurate(matrix, directional_options(1e-5, 0, 1), 1);
}

static void test_tiny_problems(void)
{
    for (int64_t n = 1; n < 200; n = 3 * n + 1) {
        g_autoptr(AifmmMatrix) matrix = helmholtz_matrix(SHAPE_RANDOM, n, 50);
        assert_accurate(matrix, directional_options(1e-9, 1, 0), 2);
    }
}

static void test_ranks_stay_bounded(void)
{
    int64_t ranks[2];
    for (int i = 0; i < 2; i++) {
        g_autoptr(AifmmMatrix) matrix = helmholtz_matrix(SHAPE_CIRCLE, 1000 << 3 * i, 150 << 3 * i);
        g_autoptr(AifmmProduct) product = product_of(matrix, directional_options(1e-6, 32, 0));
        ranks[i] = product->report.max_rank;
    }
    g_assert_cmpint(ranks[1], <=, ranks[0] + 6);
}

static void test_same_bits_on_any_threads(void)
{
    g_autoptr(Scaled) scaled = scaled_new(SHAPE_GRADED, 1500, 90, AIFMM_COMPLEX);
    AifmmOptions options = directional_options(1e-4, 16, 90);
    g_autoptr(AifmmProduct) serial = product_of(scaled->matrix, options);
    options.threads = 3;
    g_autoptr(AifmmProduct) threaded = product_of(scaled->matrix, options);
    SCOPED_BLOCK x = random_vectors(scaled->matrix, 2);
    for (AifmmOperation operation = AIFMM_PLAIN; operation <= AIFMM_TRANSPOSED; operation++) {
        SCOPED_BLOCK expected = applied(serial, operation, x);
        SCOPED_BLOCK y = applied(threaded, operation, x);
        g_assert_cmpmem(y.data, block_bytes(y), expected.data, block_bytes(expected));
    }
}

static AifmmStatus build_in_little_memory(const AifmmMatrix *matrix, const AifmmOptions *options,
                                          AifmmProduct *product)
{
    return directional_product_build_within(matrix, options, 4e6, product);
}

static void test_little_memory(void)
{
    g_autoptr(Scaled) scaled = scaled_new(SHAPE_GRID, 1600, 60, AIFMM_COMPLEX);
    const AifmmMatrix *matrices[] = {scaled->kernel, scaled->matrix};
    const AifmmOptions options = directional_options(1e-6, 32, 60);
    for (size_t i = 0; i < G_N_ELEMENTS(matrices); i++) {
        g_autoptr(AifmmProduct) full = product_of(matrices[i], options);
        g_autoptr(AifmmProduct) product = NULL;
        g_assert_cmpint(product_new(build_in_little_memory, matrices[i], &options, &product), ==, AIFMM_OK);
        g_assert_cmpint(full->report.memory_bytes, >, 4000000);
        g_assert_cmpint(product->report.memory_bytes, <=, 4000000);
        g_assert_cmpfloat(product_error(matrices[i], product, AIFMM_PLAIN, 1, 7), <, 1e-6);
        g_assert_cmpfloat(product_error(matrices[i], product, AIFMM_TRANSPOSED, 1, 7), <, 1e-6);
    }
}

static bool cancel_late(void *data, AifmmPhase phase, double fraction)
{
    (void)phase;
    return fraction < *(const double *)data;
}

static void test_refusals(void)
{
    g_autoptr(Scaled) scaled = scaled_new(SHAPE_RANDOM, 600, 40, AIFMM_COMPLEX);
    AifmmOptions options = directional_options(1e-4, 16, 0);
    AifmmProduct *product = NULL;
    g_assert_cmpint(aifmm_product_new(scaled->matrix, &options, &product), ==, AIFMM_ERROR_INPUT);
    g_assert_nonnull(strstr(aifmm_error_message(), "wavenumber"));

    const AifmmKernel kernel = {sizeof kernel, AIFMM_KERNEL_HELMHOLTZ, true, .diagonal = 1};
    g_autoptr(AifmmMatrix) in_space = NULL;
    g_assert_cmpint(aifmm_matrix_from_kernel(400, 3, scaled->kernel->points, NULL, &kernel, &in_space), ==,
                    AIFMM_OK);
    g_assert_cmpint(aifmm_product_new(in_space, &options, &product), ==, AIFMM_ERROR_INPUT);
    g_assert_nonnull(strstr(aifmm_error_message(), "in the plane"));

    options.progress = cancel_late;
    for (int quarter = 1; quarter < 4; quarter++) {
        options.callback_data = &(double){quarter / 4.0};
        g_assert_cmpint(aifmm_product_new(scaled->kernel, &options, &product), ==, AIFMM_ERROR_CANCELLED);
        g_assert_null(product);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/product/directional/shapes", test_shapes);
    g_test_add_func("/product/directional/tolerances", test_tolerances);
    g_test_add_func("/product/directional/general-matrices", test_general_matrices);
    g_test_add_func("/product/directional/few-rows-matter", test_few_rows_matter);
    g_test_add_func("/product/directional/understated-wavenumber", test_understated_wavenumber);
    g_test_add_func("/product/directional/tiny-problems", test_tiny_problems);
    g_test_add_func("/product/directional/ranks-stay-bounded", test_ranks_stay_bounded);
    g_test_add_func("/product/directional/same-bits-on-any-threads", test_same_bits_on_any_threads);
    g_test_add_func("/product/directional/little-memory", test_little_memory);
    g_test_add_func("/product/directional/refusals", test_refusals);
    return g_test_run();
}
