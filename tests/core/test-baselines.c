/* HODLR, the dense method and the block-diagonal preconditioner against LAPACK. */
#include "support/known.h"

#include <math.h>

static AifmmSolver *factor(const Known *known, AifmmOptions options)
{
    AifmmSolver *solver = NULL;
    ASSERT_OK(aifmm_factor(known->system.matrix, &options, &solver));
    return solver;
}

static AifmmReport report_of(const AifmmSolver *solver)
{
    AifmmReport report = {.struct_size = sizeof report};
    ASSERT_OK(aifmm_solver_report(solver, &report));
    return report;
}

static double solve_error(const Known *known, const AifmmSolver *solver, AifmmOperation operation,
                          int64_t count)
{
    g_autofree double *x = system_random_vectors(&known->system, count, 11);
    g_autofree double *expected = system_dense_solve(&known->system, operation, count, x);
    ASSERT_OK(aifmm_solve(solver, operation, count, x, x));
    return system_error(&known->system, count, x, expected);
}

static double true_residual(const Known *known, const AifmmSolver *solver)
{
    g_autofree double *b = system_random_vectors(&known->system, 1, 11);
    g_autofree double *x = system_random_vectors(&known->system, 1, 11);
    ASSERT_OK(aifmm_solve(solver, AIFMM_PLAIN, 1, b, x));
    return system_residual(&known->system, b, x);
}

static void assert_solves(const Known *known, const AifmmSolver *solver, double bound)
{
    g_assert_cmpfloat(solve_error(known, solver, AIFMM_PLAIN, 1), <, bound);
    g_assert_cmpfloat(solve_error(known, solver, AIFMM_TRANSPOSED, 3), <, bound);
}

static void assert_agrees(const Known *known, const AifmmSolver *solver, double bound)
{
    assert_solves(known, solver, bound);
    double log_abs = 0;
    double phase = 0;
    ASSERT_OK(aifmm_solver_log_det(solver, &log_abs, &phase));
    g_assert_cmpfloat(cabs(cexp(log_abs + I * phase - system_dense_log_det(&known->system)) - 1), <,
                      1e-11 + 10 * bound);
}

static void test_plane(const void *method)
{
    for (int i = 0; i < PLANE_SHAPES; i++) {
        g_autoptr(Known) known = known_new(plane_shape(i, 529), NULL);
        g_autoptr(AifmmSolver) solver = factor(known, options_for(GPOINTER_TO_INT(method), 1e-10, 24));
        assert_agrees(known, solver, GPOINTER_TO_INT(method) == AIFMM_METHOD_DENSE ? 1e-13 : 1e-9);
    }
}

static void test_any_shape(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (int trial = 0; trial < 60; trial++) {
        g_autoptr(Known) known =
            known_new(trial < 4 ? plane_shape(trial, trial + 1) : random_shape(random, 400), NULL);
        const double tolerance = pow(10, -g_rand_int_range(random, 3, 13));
        const int64_t leaf_size = 1 << g_rand_int_range(random, 0, 7);
        g_autoptr(AifmmSolver) solver = factor(known, options_for(AIFMM_METHOD_HODLR, tolerance, leaf_size));
        assert_agrees(known, solver, 10 * tolerance);
    }
}

/* Polynomials of degree 4 in the plane span 15 dimensions. */
static void test_ranks_are_least(void)
{
    const Shape shape = {900, 2, POINTS_GRID, AIFMM_REAL, AIFMM_SYMMETRIC};
    g_autoptr(Known) known = known_new(shape, NULL);
    for (int64_t i = 0; i < shape.n * shape.n; i++) {
        const double *x = known->system.points + i % shape.n * 2;
        const double *y = known->system.points + i / shape.n * 2;
        known->entries[i] = (x == y) + pow(1 + x[0] * y[0] + x[1] * y[1], 4) / (double)shape.n;
    }
    g_autoptr(AifmmSolver) solver = factor(known, options_for(AIFMM_METHOD_HODLR, 1e-11, 64));
    g_assert_cmpint(report_of(solver).max_rank, ==, 15);
    g_assert_cmpfloat(true_residual(known, solver), <, 1e-12);
}

/* Only neighbours interact, and only here and there: nearly every row of a sibling block is zero. */
static void test_vanishing_blocks(void)
{
    for (int layout = POINTS_GRID; layout <= POINTS_RANDOM; layout++) {
        const Shape shape = {1500, 2, (PointsKind)layout, AIFMM_REAL, AIFMM_GENERAL};
        g_autoptr(Known) known = known_new(shape, NULL);
        for (int64_t j = 0; j < shape.n; j++)
            for (int64_t i = 0; i < shape.n; i++) {
                const bool coupled = j % 23 == 0 && system_distance(&known->system, i, j) < 0.06;
                known->entries[i + j * shape.n] = i == j ? 1 : coupled ? 0.1 * sin((double)(i + 3 * j)) : 0;
            }
        g_autoptr(AifmmSolver) solver = factor(known, options_for(AIFMM_METHOD_HODLR, 1e-10, 64));
        g_assert_cmpfloat(true_residual(known, solver), <, 1e-12);
    }
}

/* From far shorter than the spacing of the points to as long as their extent. */
static void test_gaussians_of_any_length(void)
{
    enum { N = 600 };
    for (int trial = 0; trial < 6 * POINTS_KINDS; trial++) {
        const AifmmKernel kernel = {.kind = AIFMM_KERNEL_GAUSSIAN, .nugget = 1, .length = pow(4, -(trial % 6))};
        const int dimension = 1 + trial % 5 % 3;

        g_autoptr(System) system =
            system_from_kernel(points_new((PointsKind)(trial / 6), N, dimension, 5), N, dimension, kernel);
        const Known known = {.system = *system};
        g_autoptr(AifmmSolver) solver = factor(&known, options_for(AIFMM_METHOD_HODLR, 1e-9, 64));
        g_assert_cmpfloat(true_residual(&known, solver), <, 1e-8);
    }
}

static void test_diagonal_matrix(void)
{
    g_autoptr(Known) known = known_new(plane_shape(3, 200), NULL);
    for (int64_t i = 0; i < known->shape.n * known->shape.n; i++)
        known->entries[i] *= i % (known->shape.n + 1) == 0;
    g_autoptr(AifmmSolver) solver = factor(known, options_for(AIFMM_METHOD_HODLR, 1e-10, 16));
    g_assert_cmpint(report_of(solver).max_rank, ==, 0);
    assert_agrees(known, solver, 1e-14);
}

/* Geometry cannot tell that one far row and one far column are unlike the others. */
static void test_odd_lines(void)
{
    g_autoptr(Known) known = known_new(plane_shape(0, 900), NULL);
    for (int64_t i = 1; i < 899; i++) {
        known->entries[i * 900] += 1e-4 * sin((double)(i * i));
        known->entries[i + 899L * 900] += 1e-4 * cos((double)(i * i));
    }
    g_autoptr(AifmmSolver) solver = factor(known, options_for(AIFMM_METHOD_HODLR, 1e-10, 64));
    g_assert_cmpfloat(true_residual(known, solver), <, 1e-9);
}

static void test_repeated_sites(void)
{
    enum { N = 600 };
    const int64_t site_counts[] = {1, 7, 150};
    for (size_t k = 0; k < G_N_ELEMENTS(site_counts); k++) {
        double *points = points_new(POINTS_CLUSTERS, N, 2, 3);
        for (int64_t i = 2 * site_counts[k]; i < 2L * N; i++)
            points[i] = points[i - 2 * site_counts[k]];
        g_autoptr(Known) known = known_new(plane_shape((int)k, N), points);
        g_autoptr(AifmmSolver) solver = factor(known, options_for(AIFMM_METHOD_HODLR, 1e-10, 32));
        g_assert_cmpfloat(true_residual(known, solver), <, 1e-9);
    }
}

/* A covariance with a condition near 1e9, where LAPACK itself leaves a residual of about 1e-8. */
static void test_ill_conditioned(void)
{
    const Shape shape = {1000, 2, POINTS_RANDOM, AIFMM_REAL, AIFMM_SYMMETRIC};
    g_autoptr(Known) known = known_new(shape, NULL);
    for (int64_t j = 0; j < shape.n; j++)
        for (int64_t i = 0; i < shape.n; i++) {
            const double s = sqrt(5) * system_distance(&known->system, i, j);
            known->entries[i + j * shape.n] = (1 + s + s * s / 3) * exp(-s) + (i == j ? 1e-7 : 0);
        }
    g_autoptr(AifmmSolver) hodlr = factor(known, options_for(AIFMM_METHOD_HODLR, 1e-13, 64));
    g_autoptr(AifmmSolver) dense = factor(known, options_for(AIFMM_METHOD_DENSE, 0, 0));
    g_assert_cmpfloat(true_residual(known, hodlr), <, 50 * true_residual(known, dense));
}

static void test_extreme_scales(void)
{
    for (int exponent = -250; exponent <= 250; exponent += 500)
        for (int kind = 0; kind < 4; kind++) {
            g_autoptr(Known) known = known_new(plane_shape(4 + kind, 300), NULL);
            for (int64_t i = 0; i < 300L * 300; i++)
                known->entries[i] *= pow(10, exponent);
            g_autoptr(AifmmSolver) solver = factor(known, options_for(AIFMM_METHOD_HODLR, 1e-10, 32));
            g_assert_cmpfloat(true_residual(known, solver), <, 1e-9);
        }
}

static void test_tolerance_below_rounding(void)
{
    g_autoptr(Known) known = known_new((Shape){1000, 1, POINTS_GRID, AIFMM_REAL, AIFMM_GENERAL}, NULL);
    g_autoptr(AifmmSolver) solver = factor(known, options_for(AIFMM_METHOD_HODLR, 1e-300, 64));
    g_assert_cmpint(report_of(solver).max_rank, <, 150);
    g_assert_cmpfloat(true_residual(known, solver), <, 1e-13);
}

/* Sixteen leaves of 6 × 6 grid points: the preconditioner is the exact inverse of what they hold. */
static void test_block_diagonal(void)
{
    for (int kind = 0; kind < 4; kind++) {
        g_autoptr(Known) known = known_new(plane_shape(kind, 576), NULL);
        g_autoptr(AifmmSolver) solver = factor(known, options_for(AIFMM_METHOD_BLOCK_DIAGONAL, 0, 36));
        for (int64_t j = 0; j < 576; j++)
            for (int64_t i = 0; i < 576; i++)
                known->entries[i + j * 576] *= i % 24 / 6 == j % 24 / 6 && i / 144 == j / 144;
        assert_solves(known, solver, 1e-13);
        ASSERT_FAILS(aifmm_solver_log_det(solver, &(double){0}, NULL), AIFMM_ERROR_INPUT, "preconditioner");
    }
}

static void test_block_diagonal_covers_uneven_trees(void)
{
    g_autoptr(Known) known = known_new(plane_shape(8, 500), NULL);
    for (int64_t i = 0; i < 500L * 500; i++)
        known->entries[i] *= i % 501 == 0;
    g_autoptr(AifmmSolver) solver = factor(known, options_for(AIFMM_METHOD_BLOCK_DIAGONAL, 0, 10));
    assert_solves(known, solver, 1e-14);
}

static void test_same_bits_for_any_threads(const void *method)
{
    enum { N = 1100, COUNT = 170 };
    for (int kind = 1; kind <= 2; kind++) {
        g_autoptr(Known) known = known_new(plane_shape(4 + kind, N), NULL);
        g_autofree double *one = system_random_vectors(&known->system, COUNT, 11);
        g_autofree double *many = system_random_vectors(&known->system, COUNT, 11);
        for (int threads = 1; threads <= 5; threads += 4) {
            AifmmOptions options = options_for(GPOINTER_TO_INT(method), 1e-8, 40);
            options.threads = threads;
            g_autoptr(AifmmSolver) solver = factor(known, options);
            ASSERT_OK(
                aifmm_solve(solver, AIFMM_PLAIN, COUNT, threads == 1 ? one : many, threads == 1 ? one : many));
            if (threads > 1 && kind == 2 && options.method != AIFMM_METHOD_BLOCK_DIAGONAL)
                g_assert_cmpfloat(solve_error(known, solver, AIFMM_TRANSPOSED, COUNT), <, 1e-7);
        }
        g_assert_cmpmem(one, sizeof *one * N * COUNT * known->system.width, many,
                        sizeof *many * N * COUNT * known->system.width);
    }
}

static void test_singular(const void *method)
{
    const AifmmOptions options = options_for(GPOINTER_TO_INT(method), 1e-10, 32);
    g_autoptr(Known) known = known_new(plane_shape(0, 256), NULL);
    AifmmSolver *solver = NULL;
    for (int64_t j = 0; j < 256; j++)
        known->entries[2 + j * 256] = known->entries[j * 256] / 3 + known->entries[1 + j * 256] / 7;
    ASSERT_FAILS(aifmm_factor(known->system.matrix, &options, &solver), AIFMM_ERROR_SINGULAR, "singular");
    memset(known->entries, 0, sizeof *known->entries * 256 * 256);
    ASSERT_FAILS(aifmm_factor(known->system.matrix, &options, &solver), AIFMM_ERROR_SINGULAR, "singular");
    known->entries[0] = NAN;
    ASSERT_FAILS(aifmm_factor(known->system.matrix, &options, &solver), AIFMM_ERROR_INPUT, "");
    g_assert_null(solver);
}

typedef struct {
    int calls_left;
    AifmmPhase phase;
    double fraction;
} Watcher;

static bool watch(void *data, AifmmPhase phase, double fraction)
{
    Watcher *watcher = data;
    g_assert_true(fraction >= 0 && fraction <= 1);
    g_assert_true(phase > watcher->phase || (phase == watcher->phase && fraction >= watcher->fraction - 1e-12));
    watcher->phase = phase;
    watcher->fraction = fraction;
    return watcher->calls_left-- > 0;
}

static void test_cancel_anywhere(const void *method)
{
    g_autoptr(Known) known = known_new(plane_shape(0, 200), NULL);
    int calls = 0;
    for (AifmmStatus status = AIFMM_ERROR_CANCELLED; status != AIFMM_OK; calls++) {
        Watcher watcher = {.calls_left = calls};
        AifmmOptions options = options_for(GPOINTER_TO_INT(method), 1e-6, 25);
        options.progress = watch;
        options.callback_data = &watcher;
        g_autoptr(AifmmSolver) solver = NULL;
        status = aifmm_factor(known->system.matrix, &options, &solver);
        g_assert_cmpint(status, ==, watcher.calls_left < 0 ? AIFMM_ERROR_CANCELLED : AIFMM_OK);
    }
    g_assert_cmpint(calls, >, 4);
}

/* Eight terabytes. */
static void test_refuses_what_will_not_fit(const void *method)
{
    enum { N = 1000000 };
    const AifmmKernel kernel = {.kind = AIFMM_KERNEL_EXPONENTIAL, .nugget = 1};
    g_autoptr(System) system = system_from_kernel(points_new(POINTS_RANDOM, N, 1, 0), N, 1, kernel);
    const AifmmOptions options = options_for(GPOINTER_TO_INT(method), 0, N);
    AifmmSolver *solver = NULL;
    ASSERT_FAILS(aifmm_factor(system->matrix, &options, &solver), AIFMM_ERROR_MEMORY, "GB of memory");
}

static void add_for(const char *name, AifmmMethod method, const char *test, GTestDataFunc run)
{
    g_autofree char *path = g_strconcat("/", name, "/", test, NULL);
    g_test_add_data_func(path, GINT_TO_POINTER(method), run);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    const char *const names[] = {"aifmm", "hodlr", "dense", "block-diagonal"};
    for (AifmmMethod method = AIFMM_METHOD_HODLR; method <= AIFMM_METHOD_BLOCK_DIAGONAL; method++) {
        add_for(names[method], method, "same-bits-for-any-threads", test_same_bits_for_any_threads);
        add_for(names[method], method, "singular", test_singular);
        add_for(names[method], method, "cancel-anywhere", test_cancel_anywhere);
        add_for(names[method], method, "refuses-what-will-not-fit", test_refuses_what_will_not_fit);
    }
    for (AifmmMethod method = AIFMM_METHOD_AIFMM; method <= AIFMM_METHOD_DENSE; method++)
        add_for(names[method], method, "plane", test_plane);
    g_test_add_func("/hodlr/any-shape", test_any_shape);
    g_test_add_func("/hodlr/ranks-are-least", test_ranks_are_least);
    g_test_add_func("/hodlr/vanishing-blocks", test_vanishing_blocks);
    g_test_add_func("/hodlr/gaussians-of-any-length", test_gaussians_of_any_length);
    g_test_add_func("/hodlr/diagonal-matrix", test_diagonal_matrix);
    g_test_add_func("/hodlr/odd-lines", test_odd_lines);
    g_test_add_func("/hodlr/repeated-sites", test_repeated_sites);
    g_test_add_func("/hodlr/ill-conditioned", test_ill_conditioned);
    g_test_add_func("/hodlr/extreme-scales", test_extreme_scales);
    g_test_add_func("/hodlr/tolerance-below-rounding", test_tolerance_below_rounding);
    g_test_add_func("/block-diagonal/inverts-the-leaves", test_block_diagonal);
    g_test_add_func("/block-diagonal/covers-uneven-trees", test_block_diagonal_covers_uneven_trees);
    return g_test_run();
}
