/* What a matrix accepts, what it refuses, and what it says then. */
#include "core/matrix/matrix.h"
#include "support/allocations.h"
#include "support/systems.h"

#include <glib.h>
#include <math.h>
#include <string.h>

#define KERNEL(...) (&(AifmmKernel){.struct_size = sizeof(AifmmKernel), __VA_ARGS__})
#define WITH_DIAGONAL(kernel_kind) KERNEL(.kind = (kernel_kind), .has_diagonal = true, .diagonal = 5)

static const int64_t FIRST_FOUR[] = {0, 1, 2, 3};
static const double SQUARE[] = {0, 0, 3, 0, 3, 4, 0, 4};

static AifmmMatrix *four_points(const double *points, const double *sources, const AifmmKernel *kernel)
{
    AifmmMatrix *matrix = NULL;
    ASSERT_OK(aifmm_matrix_from_kernel(4, 2, points, sources, kernel, &matrix));
    return matrix;
}

static void assert_refused(const double *points, const double *sources, const AifmmKernel *kernel,
                           const char *words)
{
    AifmmMatrix *matrix = (AifmmMatrix *)&matrix;
    ASSERT_FAILS(aifmm_matrix_from_kernel(4, 2, points, sources, kernel, &matrix), AIFMM_ERROR_INPUT, words);
    g_assert_null(matrix);
}

static double complex entry(const AifmmMatrix *matrix, int64_t row, int64_t column)
{
    double value[2] = {0};
    ASSERT_OK(aifmm_matrix_entries(matrix, 1, &row, 1, &column, value, 1));
    return value[0] + value[1] * I;
}

static void assert_entry(const AifmmMatrix *matrix, int64_t row, int64_t column, double complex expected)
{
    g_assert_cmpfloat(cabs(entry(matrix, row, column) - expected), <=, 1e-14 * cabs(expected));
}

static void test_parameters(void)
{
    g_autoptr(AifmmMatrix) defaults = four_points(SQUARE, NULL, KERNEL(.kind = AIFMM_KERNEL_EXPONENTIAL));
    assert_entry(defaults, 0, 2, exp(-5));
    assert_entry(defaults, 1, 1, 1);

    g_autoptr(AifmmMatrix) scaled = four_points(
        SQUARE, NULL, KERNEL(.kind = AIFMM_KERNEL_GAUSSIAN, .scale = 3, .length = 2, .nugget = 0.5));
    assert_entry(scaled, 0, 3, 3 * exp(-4));
    assert_entry(scaled, 1, 1, 3.5);

    g_autoptr(AifmmMatrix) waves =
        four_points(SQUARE, NULL,
                    KERNEL(.kind = AIFMM_KERNEL_HELMHOLTZ, .wavenumber = 2, .has_diagonal = true, .nugget = 1));
    g_assert_cmpint(aifmm_matrix_scalar(waves), ==, AIFMM_COMPLEX);
    assert_entry(waves, 2, 0, (j0(10) + y0(10) * I) * I / 4);
    assert_entry(waves, 2, 2, 0);
}

static void test_sources(void)
{
    const double sources[] = {0, 1, 3, 1, 3, 5, 0, 5};
    g_autoptr(AifmmMatrix) matrix = four_points(SQUARE, sources, WITH_DIAGONAL(AIFMM_KERNEL_INVERSE));
    g_assert_cmpint(matrix->symmetry, ==, AIFMM_GENERAL);
    g_assert_cmpfloat(matrix->points[5], ==, 4.5);
    assert_entry(matrix, 0, 3, 1.0 / 5);
    assert_entry(matrix, 3, 0, 1.0 / 3);
    assert_entry(matrix, 3, 3, 5);
}

static void test_extreme_scales(void)
{
    const double units[] = {1e-299, 1e-200, 1e-89, 1e-40, 1e40, 1e89, 1e200, 1e299};
    for (size_t u = 0; u < G_N_ELEMENTS(units); u++) {
        const double unit = units[u];
        double points[8];
        for (int i = 0; i < 8; i++)
            points[i] = SQUARE[i] * unit;
        g_autoptr(AifmmMatrix) logarithm = four_points(points, NULL, WITH_DIAGONAL(AIFMM_KERNEL_LOG));
        assert_entry(logarithm, 0, 2, log(5 * unit));
        g_autoptr(AifmmMatrix) inverse = four_points(points, NULL, WITH_DIAGONAL(AIFMM_KERNEL_INVERSE));
        assert_entry(inverse, 0, 2, 0.2 / unit);
        g_autoptr(AifmmMatrix) gaussian =
            four_points(points, NULL, KERNEL(.kind = AIFMM_KERNEL_GAUSSIAN, .length = 5 * unit));
        assert_entry(gaussian, 0, 2, exp(-1));
        g_autoptr(AifmmMatrix) matern = four_points(points, NULL, KERNEL(.kind = AIFMM_KERNEL_MATERN52));
        assert_entry(matern, 0, 2, unit < 1 ? 1 : 0);
        g_autoptr(AifmmMatrix) waves = four_points(
            points, NULL, KERNEL(.kind = AIFMM_KERNEL_HELMHOLTZ, .wavenumber = 1 / unit, .has_diagonal = true));
        assert_entry(waves, 0, 2, (j0(5) + y0(5) * I) * I / 4);
    }
    const double mixed[] = {0, 0, 3e-200, 4e-200, 1, 1, 1e200, 0};
    g_autoptr(AifmmMatrix) matrix = four_points(mixed, NULL, WITH_DIAGONAL(AIFMM_KERNEL_INVERSE));
    assert_entry(matrix, 0, 1, 2e199);
    assert_entry(matrix, 0, 3, 1e-200);
}

static void test_bad_input(void)
{
    const AifmmKernel *gaussian = KERNEL(.kind = AIFMM_KERNEL_GAUSSIAN);
    assert_refused((double[]){0, 0, 1, 1, 2, NAN, 3, 3}, NULL, gaussian, "coordinate 2 of the point in row 3");
    assert_refused(SQUARE, (double[]){-INFINITY, 0, 1, 1, 2, 2, 3, 3}, gaussian, "source in row 1");
    assert_refused((double[]){0, 0, 1, 1, 2, 2, 3, 1e308}, NULL, gaussian, "beyond");
    assert_refused(NULL, NULL, gaussian, "NULL");
    assert_refused(SQUARE, NULL, NULL, "NULL");
    assert_refused(SQUARE, NULL, &(AifmmKernel){0}, "struct_size");
    assert_refused(SQUARE, NULL, KERNEL(.kind = 99), "unknown kernel");
    assert_refused(SQUARE, NULL, KERNEL(.kind = AIFMM_KERNEL_LOG), "needs a diagonal");
    assert_refused(SQUARE, NULL, KERNEL(.kind = AIFMM_KERNEL_GAUSSIAN, .diagonal = 2), "has_diagonal");
    assert_refused(SQUARE, NULL, KERNEL(.kind = AIFMM_KERNEL_GAUSSIAN, .length = -1), "length");
    assert_refused(SQUARE, NULL, KERNEL(.kind = AIFMM_KERNEL_GAUSSIAN, .nugget = NAN), "nugget");
    assert_refused(SQUARE, NULL, KERNEL(.kind = AIFMM_KERNEL_GAUSSIAN, .scale = 1e308, .nugget = 1e308),
                   "diagonal");

    AifmmMatrix *none = NULL;
    ASSERT_FAILS(aifmm_matrix_from_kernel(0, 2, SQUARE, NULL, gaussian, &none), AIFMM_ERROR_INPUT,
                 "number of points");
    ASSERT_FAILS(aifmm_matrix_from_kernel(2, 4, SQUARE, NULL, gaussian, &none), AIFMM_ERROR_INPUT, "1, 2 or 3");

    g_autoptr(AifmmMatrix) matrix = four_points(SQUARE, NULL, gaussian);
    double out[16];
    ASSERT_FAILS(aifmm_matrix_entries(matrix, 1, (int64_t[]){4}, 1, FIRST_FOUR, out, 1), AIFMM_ERROR_INPUT,
                 "rows[0] is 4");
    ASSERT_FAILS(aifmm_matrix_entries(matrix, 4, FIRST_FOUR, 4, FIRST_FOUR, out, 3), AIFMM_ERROR_INPUT,
                 "stride");
    ASSERT_OK(aifmm_matrix_entries(matrix, 0, NULL, 0, NULL, NULL, 0));
}

static void test_repeated_sites(void)
{
    const double repeated[] = {1, 1, 0.0, 2, 3, 3, -0.0, 2};
    assert_refused(repeated, NULL, WITH_DIAGONAL(AIFMM_KERNEL_LOG), "rows 2 and 4");
    assert_refused(repeated, repeated, WITH_DIAGONAL(AIFMM_KERNEL_LOG),
                   "point in row 4 and the source in row 2");
    assert_refused(SQUARE, (double[]){0, 0, 0, 4, 9, 9, 8, 8}, WITH_DIAGONAL(AIFMM_KERNEL_INVERSE),
                   "point in row 4 and the source in row 2");

    const double lost_nuggets[] = {0, 1e-20};
    for (size_t i = 0; i < G_N_ELEMENTS(lost_nuggets); i++) {
        g_autoptr(AifmmMatrix) singular = four_points(
            repeated, NULL, KERNEL(.kind = AIFMM_KERNEL_MATERN32, .scale = 0.3, .nugget = lost_nuggets[i]));
        ASSERT_FAILS(matrix_check_twins(singular), AIFMM_ERROR_SINGULAR, "rows 2 and 4");
        g_assert_nonnull(strstr(aifmm_error_message(), "nugget"));
    }
    g_autoptr(AifmmMatrix) cured =
        four_points(repeated, NULL, KERNEL(.kind = AIFMM_KERNEL_MATERN32, .nugget = 1e-6));
    ASSERT_OK(matrix_check_twins(cured));
    g_autoptr(AifmmMatrix) apart = four_points(repeated, SQUARE, WITH_DIAGONAL(AIFMM_KERNEL_LOG));
    ASSERT_OK(matrix_check_twins(apart));
}

/* Complex zeros, but for the imaginary part of A[2, 1], which is *data. NULL cancels. */
static bool one_odd_entry(void *data, int64_t row_count, const int64_t *rows, int64_t column_count,
                          const int64_t *columns, double *out, int64_t stride)
{
    for (int64_t j = 0; data && j < column_count; j++)
        for (int64_t i = 0; i < row_count; i++) {
            out[2 * (i + j * stride)] = 0;
            out[2 * (i + j * stride) + 1] = rows[i] == 2 && columns[j] == 1 ? *(const double *)data : 0;
        }
    return data != NULL;
}

static AifmmStatus fill_with(double *odd)
{
    g_autoptr(AifmmMatrix) matrix = NULL;
    TRY(aifmm_matrix_from_callback(4, 2, SQUARE, AIFMM_COMPLEX, AIFMM_GENERAL, one_odd_entry, odd, &matrix));
    double out[32];
    return aifmm_matrix_entries(matrix, 4, FIRST_FOUR, 4, FIRST_FOUR, out, 4);
}

static void test_bad_entries(void)
{
    ASSERT_OK(fill_with(&(double){1e308}));
    ASSERT_FAILS(fill_with(&(double){NAN}), AIFMM_ERROR_INPUT, "row 3, column 2 (counting from 1) is NaN");
    ASSERT_FAILS(fill_with(&(double){-INFINITY}), AIFMM_ERROR_INPUT, "infinite");
    ASSERT_FAILS(fill_with(NULL), AIFMM_ERROR_CANCELLED, "callback");

    const double close[] = {0, 0, 1e-310, 0, 1, 1, 2, 2};
    g_autoptr(AifmmMatrix) overflowing = four_points(close, NULL, WITH_DIAGONAL(AIFMM_KERNEL_INVERSE));
    double out[16];
    ASSERT_FAILS(aifmm_matrix_entries(overflowing, 4, FIRST_FOUR, 4, FIRST_FOUR, out, 4), AIFMM_ERROR_INPUT,
                 "row 2, column 1");
}

static AifmmStatus make_and_check(G_GNUC_UNUSED void *data)
{
    enum { N = 600 };
    double points[N], sources[N], residual = 0;
    for (int i = 0; i < N; i++) {
        points[i] = i;
        sources[i] = i + 0.5;
    }
    g_autoptr(AifmmMatrix) matrix = NULL;
    TRY(aifmm_matrix_from_kernel(N, 1, points, sources, WITH_DIAGONAL(AIFMM_KERNEL_LOG), &matrix));
    const AifmmOptions options = {.struct_size = sizeof options, .threads = 1};
    return aifmm_residual(matrix, &options, AIFMM_PLAIN, 1, points, sources, &residual);
}

static void test_failed_allocations(void)
{
    g_assert_cmpint(allocations_fail_each(make_and_check, NULL), >=, 8);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/matrix/parameters", test_parameters);
    g_test_add_func("/matrix/sources", test_sources);
    g_test_add_func("/matrix/extreme-scales", test_extreme_scales);
    g_test_add_func("/matrix/bad-input", test_bad_input);
    g_test_add_func("/matrix/repeated-sites", test_repeated_sites);
    g_test_add_func("/matrix/bad-entries", test_bad_entries);
    g_test_add_func("/matrix/failed-allocations", test_failed_allocations);
    return g_test_run();
}
