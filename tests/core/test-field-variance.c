/* A Gaussian field's variances, against a dense solve; and which points are near. */
#include "core/lent.h"
#include "support/allocations.h"
#include "support/systems.h"

#include <lapacke.h>
#include <math.h>

enum { SOURCES = 500, TARGETS = 1100 };

static const double LENGTH = 0.4;

static double distance(int dimension, const double *a, const double *b)
{
    double r = 0;
    for (int axis = 0; axis < dimension; axis++)
        r = hypot(r, a[axis] - b[axis]);
    return r;
}

static double *covariances(int dimension, const double *sources, int count, const double *targets)
{
    double *k = g_new(double, (gsize)SOURCES *count);
    for (int64_t i = 0; i < (int64_t)SOURCES * count; i++) {
        const double s =
            sqrt(3) *
            distance(dimension, sources + i % SOURCES * dimension, targets + i / SOURCES * dimension) / LENGTH;
        k[i] = (1 + s) * exp(-s);
    }
    return k;
}

static double *true_variances(int dimension, const double *sources, const double *noise, const double *targets)
{
    g_autofree double *a = covariances(dimension, sources, SOURCES, sources);
    g_autofree double *k = covariances(dimension, sources, TARGETS, targets);
    for (int64_t i = 0; i < SOURCES; i++)
        a[i + i * SOURCES] += noise[i];
    g_assert_cmpint(LAPACKE_dpotrf(LAPACK_COL_MAJOR, 'L', SOURCES, a, SOURCES), ==, 0);
    LAPACKE_dtrtrs(LAPACK_COL_MAJOR, 'L', 'N', 'N', SOURCES, TARGETS, a, SOURCES, k, SOURCES);
    double *variances = g_new0(double, TARGETS);
    for (int64_t i = 0; i < (int64_t)SOURCES * TARGETS; i++)
        variances[i / SOURCES] += (i % SOURCES == 0) - k[i] * k[i];
    return variances;
}

static void test_variances(const void *data)
{
    const int dimension = GPOINTER_TO_INT(data);
    g_autofree double *sources = points_new(POINTS_CLUSTERS, SOURCES, dimension, 1);
    g_autofree double *targets = points_new(POINTS_RANDOM, TARGETS, dimension, 2);
    double noise[SOURCES];
    for (int i = 0; i < SOURCES; i++)
        noise[i] = 0.01 * pow(10, i % 5 - 2);
    g_autoptr(AifmmMatrix) kernel = NULL;
    g_autoptr(AifmmMatrix) matrix = NULL;
    g_autoptr(AifmmSolver) solver = NULL;
    const AifmmKernel matern = {sizeof matern, AIFMM_KERNEL_MATERN32, .length = LENGTH};
    g_assert_cmpint(aifmm_matrix_from_kernel(SOURCES, dimension, sources, NULL, &matern, &kernel), ==,
                    AIFMM_OK);
    g_assert_cmpint(matrix_shift(kernel, noise, &matrix), ==, AIFMM_OK);
    g_assert_cmpint(aifmm_factor(matrix, NULL, &solver), ==, AIFMM_OK);
    const Posterior posterior = {kernel_field(kernel, AIFMM_PLAIN), noise, solver};
    g_autofree double *truth = true_variances(dimension, sources, noise, targets);

    for (int estimated = 0; estimated <= 1; estimated++) {
        const AifmmOptions options = {sizeof options, .threads = 2};
        double variances[TARGETS] = {0};
        VarianceReport report;
        g_assert_cmpint(posterior_add_variances(&posterior, &options, 0.01 * estimated, TARGETS, targets,
                                                variances, &report),
                        ==, AIFMM_OK);
        g_assert_true((report.checked > 0) == estimated);
        g_assert_cmpfloat(report.error, <=, 0.01);
        int beyond = 0;
        for (int i = 0; i < TARGETS; i++)
            beyond += !(fabs(sqrt(variances[i] / truth[i]) - 1) <= report.error + 1e-6);
        g_assert_cmpint(beyond, <=, estimated ? TARGETS / 50 : 0);
    }
}

static void test_far_points(void)
{
    for (int dimension = 1; dimension <= 3; dimension++) {
        g_autofree double *sources = points_new(POINTS_CLUSTERS, SOURCES, dimension, 3);
        g_autofree double *targets = points_new(POINTS_RANDOM, TARGETS, dimension, 4);
        const double reach = 0.002 * pow(10, dimension - 1);
        bool far[TARGETS];
        int count = 0;
        g_assert_cmpint(points_find_far((PointSet){SOURCES, dimension, sources}, reach, TARGETS, targets, far),
                        ==, AIFMM_OK);
        for (int64_t i = 0; i < TARGETS; i++) {
            double least = INFINITY;
            for (int64_t j = 0; j < SOURCES; j++)
                least = fmin(least, distance(dimension, sources + j * dimension, targets + i * dimension));
            g_assert_true(far[i] == (least > reach));
            count += far[i];
        }
        g_assert_true(count > 0 && count < TARGETS);
    }
}

static AifmmStatus estimate_on_a_line(void *posterior)
{
    double targets[TARGETS], variances[TARGETS] = {0};
    for (int i = 0; i < TARGETS; i++)
        targets[i] = (double)i / TARGETS;
    const AifmmOptions options = {sizeof options, .threads = 1};
    return posterior_add_variances(posterior, &options, 0.01, TARGETS, targets, variances,
                                   &(VarianceReport){0});
}

static void test_each_allocation(void)
{
    const double sources[] = {0, 0.3, 0.3, 0.8}, noise[] = {0.1, 0.1, 0.1, 0.1};
    const AifmmKernel kernel = {sizeof kernel, AIFMM_KERNEL_EXPONENTIAL, .nugget = 0.1};
    g_autoptr(AifmmMatrix) matrix = NULL;
    g_autoptr(AifmmSolver) solver = NULL;
    g_assert_cmpint(aifmm_matrix_from_kernel(4, 1, sources, NULL, &kernel, &matrix), ==, AIFMM_OK);
    g_assert_cmpint(aifmm_factor(matrix, &(AifmmOptions){sizeof(AifmmOptions), .threads = 1}, &solver), ==,
                    AIFMM_OK);
    Posterior posterior = {kernel_field(matrix, AIFMM_PLAIN), noise, solver};
    g_assert_cmpint(allocations_fail_each(estimate_on_a_line, &posterior), >, 20);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_data_func("/variance/line", GINT_TO_POINTER(1), test_variances);
    g_test_add_data_func("/variance/plane", GINT_TO_POINTER(2), test_variances);
    g_test_add_data_func("/variance/space", GINT_TO_POINTER(3), test_variances);
    g_test_add_func("/variance/far-points", test_far_points);
    g_test_add_func("/variance/each-allocation", test_each_allocation);
    return g_test_run();
}
