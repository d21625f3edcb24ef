/* Compressed steps and owed fill-ins, against true entries and dense LAPACK. */
#include "core/factors/substitute.h"
#include "support/scratch.h"
#include "support/systems.h"

#include <math.h>

static AifmmSolver *factor(const System *system, AifmmOptions options)
{
    AifmmSolver *solver = NULL;
    options.struct_size = sizeof options;
    ASSERT_OK(aifmm_factor(system->matrix, &options, &solver));
    return solver;
}

static double residual_of(const System *system, const AifmmSolver *solver)
{
    g_autofree double *b = system_random_vectors(system, 1, 1), *x = system_random_vectors(system, 1, 1);
    ASSERT_OK(aifmm_solve(solver, AIFMM_PLAIN, 1, b, x));
    return system_residual(system, b, x);
}

/* Of what the steps would take as whole blocks; or of the top's tiles alone. */
static double share_kept(const AifmmSolver *solver, bool of_top)
{
    const Factorization *factorization = solver->state;
    double kept = 0, whole = 0;
    for (const Step *step = factorization->steps; step < factorization->steps + factorization->step_count;
         step++)
        if (!of_top || step->rank == 0) {
            kept += (double)step_numbers(step);
            whole += (double)(step->size * step->size + step->front_size * (step->size - step->rank));
        }
    return kept / whole / side_count(factorization->symmetry);
}

/* In a cube most unknowns reach the top, so its tiles are compressed too, on one side or on two. */
static void test_against_dense(void)
{
    static const struct {
        SystemKind kind;
        PointsKind layout;
        int dimension;
        double tolerance;
    } CASES[] = {
        {SYSTEM_LOG, POINTS_RANDOM, 2, 1e-12},      {SYSTEM_MATERN52, POINTS_CLUSTERS, 2, 1e-6},
        {SYSTEM_SKEW_REAL, POINTS_GRID, 2, 1e-10},  {SYSTEM_INVERSE, POINTS_RANDOM, 3, 1e-5},
        {SYSTEM_HELMHOLTZ, POINTS_RANDOM, 3, 1e-6}, {SYSTEM_SKEW_COMPLEX, POINTS_RANDOM, 3, 1e-6},
    };
    for (guint32 i = 0; i < G_N_ELEMENTS(CASES); i++) {
        const double tolerance = CASES[i].tolerance;
        g_autoptr(System) system = system_new(CASES[i].kind, CASES[i].layout, 1300, CASES[i].dimension, i);
        g_autoptr(AifmmSolver) solver = factor(system, (AifmmOptions){.tolerance = tolerance, .leaf_size = 60});
        g_assert_cmpfloat(residual_of(system, solver), <, 3 * tolerance);
        g_assert_cmpfloat(share_kept(solver, CASES[i].dimension == 3), <, 0.55);

        g_autofree double *x = system_random_vectors(system, 3, 2);
        g_autofree double *reference = system_dense_solve(system, AIFMM_TRANSPOSED, 3, x);
        ASSERT_OK(aifmm_solve(solver, AIFMM_TRANSPOSED, 3, x, x));
        g_assert_cmpfloat(system_error(system, 3, x, reference), <, 10 * tolerance);
        double log_abs = 0, phase = 0;
        ASSERT_OK(aifmm_solver_log_det(solver, &log_abs, &phase));
        g_assert_cmpfloat(cabs(cexp(log_abs + I * phase - system_dense_log_det(system)) - 1), <,
                          100 * tolerance);
    }
}

/* Boxes large enough for single precision, and for updates at their own rank. */
static System *large_boxes(double scale)
{
    enum { N = 2500 };
    const AifmmKernel kernel = {.kind = AIFMM_KERNEL_EXPONENTIAL, .scale = scale, .nugget = 0.1 * scale};
    return system_from_kernel(points_new(POINTS_RANDOM, N, 2, 1), N, 2, kernel);
}

static void test_any_scale(void)
{
    const double scales[] = {1e-140, 1, 1e140};
    for (gsize i = 0; i < G_N_ELEMENTS(scales); i++) {
        g_autoptr(System) system = large_boxes(scales[i]);
        g_autoptr(AifmmSolver) solver = factor(system, (AifmmOptions){.tolerance = 1e-6, .leaf_size = 200});
        g_assert_cmpfloat(residual_of(system, solver), <, 3e-6);
        g_assert_cmpfloat(share_kept(solver, false), <, 0.3);
    }
}

static void test_same_bits_on_threads_and_after_loading(void)
{
    for (int dimension = 2; dimension <= 3; dimension++) {
        g_autoptr(System) system = system_new(SYSTEM_SKEW_COMPLEX, POINTS_RANDOM, 900, dimension, 7);
        AifmmOptions options = {sizeof options, .tolerance = 1e-5, .leaf_size = dimension == 2 ? 12 : 60,
                                .threads = 1};
        g_autoptr(AifmmSolver) alone = factor(system, options);
        options.threads = 3;
        g_autoptr(AifmmSolver) threaded = factor(system, options);
        g_autoptr(AifmmSolver) loaded = NULL;
        ASSERT_OK(aifmm_solver_save(threaded, scratch_path("packed.aifmm")));
        ASSERT_OK(aifmm_solver_load(system->matrix, &options, scratch_path("packed.aifmm"), &loaded));
        g_autofree double *expected = system_random_vectors(system, 1, 1),
                          *x = system_random_vectors(system, 1, 1);
        ASSERT_OK(aifmm_solve(alone, AIFMM_PLAIN, 1, expected, expected));
        ASSERT_OK(aifmm_solve(loaded, AIFMM_PLAIN, 1, x, x));
        g_assert_cmpfloat(system_error(system, 1, x, expected), ==, 0);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/eliminate/compression/against-dense", test_against_dense);
    g_test_add_func("/eliminate/compression/any-scale", test_any_scale);
    g_test_add_func("/eliminate/compression/same-bits", test_same_bits_on_threads_and_after_loading);
    return g_test_run();
}
