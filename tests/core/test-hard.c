/* Problems that break fast direct solvers: each must give a right answer, or an error that names the cause. */
#include "support/systems.h"

#include <math.h>

enum { N = 1500 };

static const AifmmOptions OPTIONS = {sizeof OPTIONS, .tolerance = 1e-9, .leaf_size = 40, .threads = 1};
static const AifmmKernel EXPONENTIAL = {.kind = AIFMM_KERNEL_EXPONENTIAL, .length = 0.5, .nugget = 0.5};

/* Takes over the system, and returns the share of a dense factorization's memory that it took. */
static double assert_solved(System *given, double bound)
{
    g_autoptr(System) system = given;
    g_autoptr(AifmmSolver) solver = NULL;
    g_autofree double *b = system_random_vectors(system, 1, 1);
    g_autofree double *x = system_random_vectors(system, 1, 2);
    AifmmReport report = {.struct_size = sizeof report};
    ASSERT_OK(aifmm_factor(system->matrix, &OPTIONS, &solver));
    ASSERT_OK(aifmm_solve(solver, AIFMM_PLAIN, 1, b, x));
    ASSERT_OK(aifmm_solver_report(solver, &report));
    g_assert_cmpfloat(system_residual(system, b, x), <, bound);
    return (double)report.memory_bytes / (8.0 * system->width * (double)system->n * (double)system->n);
}

static void assert_refused(System *given, AifmmStatus status, const char *words)
{
    g_autoptr(System) system = given;
    AifmmSolver *solver = NULL;
    ASSERT_FAILS(aifmm_factor(system->matrix, &OPTIONS, &solver), status, words);
    g_assert_null(solver);
}

static void test_line_in_space(void)
{
    double *points = points_new(POINTS_RANDOM, N, 3, 1);
    for (int64_t i = 0; i < N; i++) {
        points[3 * i + 1] = 7;
        points[3 * i + 2] = points[3 * i];
    }
    g_assert_cmpfloat(assert_solved(system_from_kernel(points, N, 3, EXPONENTIAL), 1e-8), <, 0.15);
}

static void test_far_outlier(void)
{
    double *points = points_new(POINTS_RANDOM, N, 1, 2);
    points[0] = -1e13;
    g_assert_cmpfloat(assert_solved(system_from_kernel(points, N, 1, EXPONENTIAL), 1e-8), <, 0.15);
}

static void test_repeated_sites(void)
{
    double *points = points_new(POINTS_RANDOM, N, 2, 3);
    for (int i = 0; i < N; i++)
        points[i] = points[i % 6];
    assert_solved(system_from_kernel(points, N, 2, EXPONENTIAL), 1e-8);
    assert_solved(system_from_kernel(g_new0(double, 600), 300, 2, EXPONENTIAL), 1e-11);
}

static void test_extreme_scales(void)
{
    for (int exponent = -200; exponent <= 200; exponent += 400) {
        const double scale = pow(10, exponent);
        double *points = points_new(POINTS_CURVE, N, 2, 4);
        for (int i = 0; i < 2 * N; i++)
            points[i] *= scale;
        const AifmmKernel kernel = {
            .kind = AIFMM_KERNEL_MATERN32, .length = scale, .scale = scale, .nugget = scale};
        g_assert_cmpfloat(assert_solved(system_from_kernel(points, N, 2, kernel), 1e-8), <, 0.15);
    }
}

/* From a far field of exact zeros to one that only a few near points feel. */
static void test_vanishing_far_field(void)
{
    for (int step = 0; step < 7; step++) {
        const AifmmKernel kernel = {
            .kind = AIFMM_KERNEL_GAUSSIAN, .length = 0.3 * pow(3, -step), .nugget = 0.1};
        assert_solved(system_from_kernel(points_new(POINTS_CLUSTERS, N, 2, 5), N, 2, kernel), 3e-8);
    }
}

static void test_highly_oscillatory(void)
{
    const AifmmKernel kernel = {
        .kind = AIFMM_KERNEL_HELMHOLTZ, .wavenumber = 150, .has_diagonal = true, .diagonal = 1};
    assert_solved(system_from_kernel(points_new(POINTS_CURVE, N, 2, 6), N, 2, kernel), 1e-7);
}

static void test_tiny_nugget(void)
{
    const AifmmKernel kernel = {.kind = AIFMM_KERNEL_GAUSSIAN, .length = 0.3, .nugget = 1e-6};
    assert_solved(system_from_kernel(points_new(POINTS_RANDOM, N, 2, 7), N, 2, kernel), 1e-5);
}

static void test_zero_diagonal(void)
{
    const AifmmKernel kernel = {.kind = AIFMM_KERNEL_LOG, .has_diagonal = true};
    assert_solved(system_from_kernel(points_new(POINTS_GRID, N, 2, 8), N, 2, kernel), 1e-6);
}

#define ENTRIES(name, formula)                                                                                 \
    static bool name(void *data, int64_t row_count, const int64_t *rows, int64_t column_count,                 \
                     const int64_t *columns, double *out, int64_t stride)                                      \
    {                                                                                                          \
        for (int64_t k = 0; k < row_count * column_count; k++) {                                               \
            const int64_t i = rows[k % row_count];                                                             \
            const int64_t j = columns[k / row_count];                                                          \
            const double r = system_distance(data, i, j);                                                      \
            out[k % row_count + k / row_count * stride] = (formula);                                           \
        }                                                                                                      \
        return true;                                                                                           \
    }

ENTRIES(hilbert_transform, i == j ? 0 : (i > j ? 1 : -1) / r)
ENTRIES(swap_neighbours, (double)(j == (i ^ 1)) + 1e-9 * exp(-r))
ENTRIES(swap_thirds, (i % 3 == 0 ? (double)(i == j) : (double)(i != j && i / 3 == j / 3 && j % 3 != 0)) + 0 * r)
ENTRIES(kinked, (i == j) + fmax(0, 0.7 - r) / N)
ENTRIES(without_nugget, exp(-r))
ENTRIES(zero_row, i == 77 ? 0 : (i == j) + exp(-r))
ENTRIES(weighted, (i == j) + exp(-r) * (1 + (double)j / N) / N)
ENTRIES(in_other_units, (3 * i < N ? 1e-9 : 1) * (0.1 * (i == j) + exp(-r)))
ENTRIES(poisoned, i == 3 && j == 4 ? NAN : (i == j) + exp(-r))

static System *on_a_line(AifmmSymmetry symmetry, AifmmEntriesFunc entries)
{
    return system_from_callback(points_new(POINTS_GRID, N, 1, 0), N, 1, AIFMM_REAL, symmetry, entries);
}

/* Every real change of unknowns leaves its diagonal zero, and a pivot of odd size is singular. */
static void test_skew_symmetric(void)
{
    g_assert_cmpfloat(assert_solved(on_a_line(AIFMM_GENERAL, hilbert_transform), 1e-7), <, 0.3);
}

/* The matrices are close to permutations, but a box that cuts a pair in two has a singular pivot. */
static void test_singular_pivots_are_delayed(void)
{
    g_assert_cmpfloat(assert_solved(on_a_line(AIFMM_GENERAL, swap_neighbours), 1e-8), <, 0.3);
    g_assert_cmpfloat(assert_solved(on_a_line(AIFMM_SYMMETRIC, swap_neighbours), 1e-8), <, 0.3);
    /* Symmetric pivots come from the diagonal, so here two thirds of the unknowns wait for the top. */
    assert_solved(on_a_line(AIFMM_SYMMETRIC, swap_thirds), 1e-8);
}

/* The kink lies in the far field, and so few points see it that a box's two draws can both miss it. */
static void test_sampling_notices_missed_rank(void)
{
    assert_solved(on_a_line(AIFMM_SYMMETRIC, kinked), 1e-8);
    assert_solved(
        system_from_callback(points_new(POINTS_RANDOM, N, 2, 9), N, 2, AIFMM_REAL, AIFMM_SYMMETRIC, kinked),
        1e-8);
}

static void test_singular(void)
{
    const AifmmKernel flat = {.kind = AIFMM_KERNEL_GAUSSIAN, .length = 2};
    assert_refused(system_from_kernel(points_new(POINTS_RANDOM, N, 2, 1), N, 2, flat), AIFMM_ERROR_SINGULAR,
                   "nugget");
    assert_refused(system_from_kernel(points_new(POINTS_RANDOM, 30, 1, 1), 30, 1, flat), AIFMM_ERROR_SINGULAR,
                   "singular");
    assert_refused(on_a_line(AIFMM_GENERAL, zero_row), AIFMM_ERROR_SINGULAR, "singular");
    for (int symmetry = 0; symmetry < 2; symmetry++) {
        double *points = points_new(POINTS_RANDOM, N, 2, 2);
        memcpy(points + 20, points + 900, 2 * sizeof *points);
        assert_refused(system_from_callback(points, N, 2, AIFMM_REAL, symmetry, without_nugget),
                       AIFMM_ERROR_SINGULAR, "singular");
    }
}

static void test_entry_not_finite(void)
{
    assert_refused(on_a_line(AIFMM_GENERAL, poisoned), AIFMM_ERROR_INPUT, "column 5");
}

/* Quadrature weights on the columns spoil the symmetry of a symmetric kernel. */
static void test_false_symmetry(void)
{
    g_autoptr(System) system = on_a_line(AIFMM_SYMMETRIC, weighted);
    g_autofree double *b = system_random_vectors(system, 1, 1);
    AifmmOptions options = OPTIONS;
    AifmmSolver *solver = NULL;
    AifmmProduct *product = NULL;
    AifmmStepper *stepper = NULL;
    ASSERT_FAILS(aifmm_stepper_new(system->matrix, &options, b, &stepper), AIFMM_ERROR_INPUT, "AIFMM_GENERAL");
    ASSERT_FAILS(aifmm_product_new(system->matrix, &options, &product), AIFMM_ERROR_INPUT, "AIFMM_GENERAL");
    for (; options.method <= AIFMM_METHOD_BLOCK_DIAGONAL; options.method++)
        ASSERT_FAILS(aifmm_factor(system->matrix, &options, &solver), AIFMM_ERROR_INPUT, "AIFMM_GENERAL");
    assert_solved(on_a_line(AIFMM_GENERAL, weighted), 1e-8);
}

/* A third of the equations are as small as the threshold. x is then so large that the others' residual is
 * its rounding. */
static void test_equations_in_other_units(void)
{
    assert_solved(
        system_from_callback(points_new(POINTS_GRID, N, 2, 0), N, 2, AIFMM_REAL, AIFMM_GENERAL, in_other_units),
        1e-3);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/hard/line-in-space", test_line_in_space);
    g_test_add_func("/hard/far-outlier", test_far_outlier);
    g_test_add_func("/hard/repeated-sites", test_repeated_sites);
    g_test_add_func("/hard/extreme-scales", test_extreme_scales);
    g_test_add_func("/hard/vanishing-far-field", test_vanishing_far_field);
    g_test_add_func("/hard/highly-oscillatory", test_highly_oscillatory);
    g_test_add_func("/hard/tiny-nugget", test_tiny_nugget);
    g_test_add_func("/hard/zero-diagonal", test_zero_diagonal);
    g_test_add_func("/hard/skew-symmetric", test_skew_symmetric);
    g_test_add_func("/hard/singular-pivots-are-delayed", test_singular_pivots_are_delayed);
    g_test_add_func("/hard/sampling-notices-missed-rank", test_sampling_notices_missed_rank);
    g_test_add_func("/hard/singular", test_singular);
    g_test_add_func("/hard/false-symmetry", test_false_symmetry);
    g_test_add_func("/hard/equations-in-other-units", test_equations_in_other_units);
    g_test_add_func("/hard/entry-not-finite", test_entry_not_finite);
    return g_test_run();
}
