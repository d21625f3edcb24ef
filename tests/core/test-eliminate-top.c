/* A large symmetric top, which is eliminated as a triangle, against dense LAPACK. */
#include "support/scratch.h"
#include "support/systems.h"

#include <math.h>

enum { N = 900 };

/* With one leaf the whole matrix is the top. */
static const AifmmOptions ONE_LEAF = {sizeof ONE_LEAF, .tolerance = 1e-12, .leaf_size = N, .threads = 1};

static double *solution(const System *system, const AifmmSolver *solver)
{
    double *x = system_random_vectors(system, 2, 1);
    ASSERT_OK(aifmm_solve(solver, AIFMM_PLAIN, 2, x, x));
    return x;
}

/* Takes over the system, and returns the share of a dense factorization's memory that it took. */
static double assert_matches_dense(System *given, AifmmOptions options)
{
    g_autoptr(System) system = given;
    g_autoptr(AifmmSolver) solver = NULL;
    ASSERT_OK(aifmm_factor(system->matrix, &options, &solver));
    g_autofree double *b = system_random_vectors(system, 2, 1);
    g_autofree double *reference = system_dense_solve(system, AIFMM_PLAIN, 2, b);
    g_autofree double *x = solution(system, solver);
    g_assert_cmpfloat(system_error(system, 2, x, reference), <, 3e-11);

    double log_abs = 0;
    double phase = 0;
    AifmmReport report = {.struct_size = sizeof report};
    ASSERT_OK(aifmm_solver_log_det(solver, &log_abs, &phase));
    g_assert_cmpfloat(cabs(cexp(log_abs + I * phase - system_dense_log_det(system)) - 1), <, 1e-9);
    ASSERT_OK(aifmm_solver_report(solver, &report));
    return (double)report.memory_bytes / (8.0 * system->width * (double)system->n * (double)system->n);
}

/* The orders end a tile exactly, just after, and midway. */
static void test_keeps_one_triangle(void)
{
    const SystemKind kinds[] = {SYSTEM_LOG, SYSTEM_HELMHOLTZ, SYSTEM_MATERN32};
    const int64_t sizes[] = {896, 897, 830};
    for (gsize i = 0; i < G_N_ELEMENTS(kinds); i++)
        g_assert_cmpfloat(assert_matches_dense(system_new(kinds[i], POINTS_RANDOM, sizes[i], 2, 1), ONE_LEAF),
                          <, 0.65);
}

/* In a cube little is compressed, and the top's boxes straddle its tiles. */
static void test_many_boxes(void)
{
    AifmmOptions options = ONE_LEAF;
    options.leaf_size = 60;
    g_assert_cmpfloat(assert_matches_dense(system_new(SYSTEM_INVERSE, POINTS_RANDOM, N, 3, 2), options), <,
                      0.65);
    assert_matches_dense(system_new(SYSTEM_HELMHOLTZ, POINTS_CLUSTERS, N, 3, 3), options);
}

/* Near the identity, but unknowns 300 and 700 change places: the third tile has no pivot for one of them. */
static bool two_swapped(void *data, int64_t row_count, const int64_t *rows, int64_t column_count,
                        const int64_t *columns, double *out, int64_t stride)
{
    for (int64_t j = 0; j < column_count; j++)
        for (int64_t i = 0; i < row_count; i++) {
            const int64_t partner = rows[i] == 300 ? 700 : rows[i] == 700 ? 300 : rows[i];
            out[i + j * stride] =
                (columns[j] == partner) + 1e-8 * exp(-system_distance(data, rows[i], columns[j]));
        }
    return true;
}

static void test_unsafe_pivot(void)
{
    System *system =
        system_from_callback(points_new(POINTS_GRID, N, 1, 0), N, 1, AIFMM_REAL, AIFMM_SYMMETRIC, two_swapped);
    const double share = assert_matches_dense(system, ONE_LEAF);
    g_assert_cmpfloat(share, >, 0.75);
    g_assert_cmpfloat(share, <, 0.85);
}

static void test_singular(void)
{
    const AifmmKernel flat = {.kind = AIFMM_KERNEL_GAUSSIAN, .length = 0.4};
    g_autoptr(System) system = system_from_kernel(points_new(POINTS_RANDOM, N, 2, 4), N, 2, flat);
    AifmmSolver *solver = NULL;
    ASSERT_FAILS(aifmm_factor(system->matrix, &ONE_LEAF, &solver), AIFMM_ERROR_SINGULAR, "singular");
}

static void test_same_bits_on_threads_and_after_loading(void)
{
    g_autoptr(System) system = system_new(SYSTEM_HELMHOLTZ, POINTS_RANDOM, N, 3, 5);
    g_autoptr(AifmmSolver) alone = NULL;
    g_autoptr(AifmmSolver) threaded = NULL;
    g_autoptr(AifmmSolver) loaded = NULL;
    AifmmOptions options = ONE_LEAF;
    options.leaf_size = 60;
    ASSERT_OK(aifmm_factor(system->matrix, &options, &alone));
    options.threads = 3;
    ASSERT_OK(aifmm_factor(system->matrix, &options, &threaded));
    ASSERT_OK(aifmm_solver_save(threaded, scratch_path("top.aifmm")));
    ASSERT_OK(aifmm_solver_load(system->matrix, &options, scratch_path("top.aifmm"), &loaded));
    g_autofree double *expected = solution(system, alone);
    g_autofree double *x = solution(system, loaded);
    const int bytes = 2 * N * (int)sizeof(double complex);
    g_assert_cmpmem(x, bytes, expected, bytes);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/eliminate/top/keeps-one-triangle", test_keeps_one_triangle);
    g_test_add_func("/eliminate/top/many-boxes", test_many_boxes);
    g_test_add_func("/eliminate/top/unsafe-pivot", test_unsafe_pivot);
    g_test_add_func("/eliminate/top/singular", test_singular);
    g_test_add_func("/eliminate/top/same-bits", test_same_bits_on_threads_and_after_loading);
    return g_test_run();
}
