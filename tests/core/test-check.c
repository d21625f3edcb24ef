/* What the checker reports, and what it says when an answer cannot be trusted. */
#include "support/hard.h"
#include "support/scratch.h"

#include <math.h>

enum { N = 700 };

static const AifmmOptions OPTIONS = {sizeof OPTIONS, .tolerance = 1e-8, .leaf_size = 24};
static const HardSpec CORRECTED = {"", HARD_CORRECTIONS, 1, N, 3, .strength = 0.2};
static const HardSpec MASKED = {"", HARD_MASKED, 1, N, 0.1, .strength = 1e14};
static const HardSpec SCALED = {"", HARD_CORRECTIONS, 1, N, 3, 0.2, .decades = {4, 20}, .turned = true};

static AifmmReport report_of(const AifmmSolver *solver)
{
    AifmmReport report = {.struct_size = sizeof report};
    ASSERT_OK(aifmm_solver_report(solver, &report));
    return report;
}

static AifmmSolver *factor(const System *system, AifmmOptions options)
{
    AifmmSolver *solver = NULL;
    ASSERT_OK(aifmm_factor(system->matrix, &options, &solver));
    return solver;
}

static double *solution(const System *system, const AifmmSolver *solver)
{
    double *x = system_random_vectors(system, 1, 1);
    ASSERT_OK(aifmm_solve(solver, AIFMM_PLAIN, 1, x, x));
    return x;
}

static double residual_of(const System *system, const AifmmSolver *solver)
{
    g_autofree double *b = system_random_vectors(system, 1, 1);
    g_autofree double *x = solution(system, solver);
    return system_residual(system, b, x);
}

static void assert_noted(AifmmReport report, const char *words)
{
    g_assert_nonnull(report.note);
    g_assert_nonnull(strstr(report.note, words));
}

static void test_which_check(void)
{
    static const struct {
        bool smooth;
        AifmmCheck wish, made;
    } CASES[] = {{false, AIFMM_CHECK_DEFAULT, AIFMM_CHECK_FULL},
                 {false, AIFMM_CHECK_SAMPLED, AIFMM_CHECK_SAMPLED},
                 {true, AIFMM_CHECK_DEFAULT, AIFMM_CHECK_SAMPLED},
                 {true, AIFMM_CHECK_FULL, AIFMM_CHECK_FULL}};
    for (gsize i = 0; i < G_N_ELEMENTS(CASES); i++) {
        g_autoptr(Hard) hard = hard_new((HardSpec){"", HARD_MASKED, 1, .n = N});
        const AifmmOptions options = {.struct_size = sizeof options, .check = CASES[i].wish};
        g_autoptr(AifmmProduct) product = NULL;
        AifmmReport report = {.struct_size = sizeof report};
        if (CASES[i].smooth)
            ASSERT_OK(aifmm_matrix_declare_smooth(hard->system.matrix));
        g_autoptr(AifmmSolver) solver = factor(&hard->system, options);
        g_assert_cmpint(report_of(solver).check, ==, CASES[i].made);
        g_assert_null(report_of(solver).note);
        ASSERT_OK(aifmm_product_new(hard->system.matrix, &options, &product));
        ASSERT_OK(aifmm_product_report(product, &report));
        g_assert_cmpint(report.check, ==, CASES[i].made);
    }
    g_autoptr(Hard) hard = hard_new(MASKED);
    AifmmSolver *solver = NULL;
    ASSERT_FAILS(aifmm_factor(hard->system.matrix, &(AifmmOptions){sizeof OPTIONS, .check = 3}, &solver),
                 AIFMM_ERROR_INPUT, "check");
    ASSERT_FAILS(aifmm_matrix_declare_smooth(NULL), AIFMM_ERROR_INPUT, "NULL");
}

/* The trial solve and the glance at a product are not taken in by a false promise. */
static void test_falsely_smooth(void)
{
    g_autoptr(Hard) hard = hard_new((HardSpec){"", HARD_WAKE, 1, N, 1, .strength = 20});
    g_autoptr(AifmmProduct) product = NULL;
    g_autofree double *x = system_random_vectors(&hard->system, 1, 1);
    g_autofree double *y = system_random_vectors(&hard->system, 1, 1);
    ASSERT_OK(aifmm_matrix_declare_smooth(hard->system.matrix));
    g_autoptr(AifmmSolver) solver = factor(&hard->system, OPTIONS);
    assert_noted(report_of(solver), "repaired");
    g_assert_cmpfloat(residual_of(&hard->system, solver), <, 1e-6);
    ASSERT_OK(aifmm_product_new(hard->system.matrix, &OPTIONS, &product));
    ASSERT_OK(aifmm_product_apply(product, AIFMM_PLAIN, 1, x, y));
    g_assert_cmpfloat(system_residual(&hard->system, y, x), <, 1e-6);
}

static void test_directional_product(void)
{
    g_autoptr(Hard) hard =
        hard_new((HardSpec){"", HARD_CORRECTIONS, 1, 2 * (int64_t)N, 30, 0.2, .turned = true});
    g_autoptr(AifmmProduct) product = NULL;
    g_autofree double *x = system_random_vectors(&hard->system, 1, 1);
    g_autofree double *y = system_random_vectors(&hard->system, 1, 1);
    const AifmmOptions options = {sizeof options, 1e-6, .product = AIFMM_PRODUCT_DIRECTIONAL, .wavenumber = 1};
    AifmmReport report = {.struct_size = sizeof report};
    ASSERT_OK(aifmm_product_new(hard->system.matrix, &options, &product));
    ASSERT_OK(aifmm_product_report(product, &report));
    assert_noted(report, "directional product missed");
    ASSERT_OK(aifmm_product_apply(product, AIFMM_PLAIN, 1, x, y));
    g_assert_cmpfloat(system_residual(&hard->system, y, x), <, 1e-5);
}

static void test_same_bits_for_any_threads(void)
{
    g_autoptr(Hard) hard = hard_new(SCALED);
    for (AifmmOptions options = OPTIONS; options.method <= AIFMM_METHOD_HODLR; options.method++) {
        options.check = options.method == AIFMM_METHOD_AIFMM ? AIFMM_CHECK_SAMPLED : AIFMM_CHECK_FULL;
        options.threads = 1;
        g_autoptr(AifmmSolver) one = factor(&hard->system, options);
        options.threads = 5;
        g_autoptr(AifmmSolver) many = factor(&hard->system, options);
        g_autofree double *x = solution(&hard->system, one), *again = solution(&hard->system, many);
        g_assert_cmpmem(x, 2 * sizeof *x * N, again, 2 * sizeof *x * N);
        assert_noted(report_of(many), "rows and columns were scaled");
    }
}

static void test_other_strategies_and_the_stepper(void)
{
    g_autoptr(Hard) hard = hard_new((HardSpec){"", HARD_CORRECTIONS, 1, N, 5, 0.2, .decades = {0, 20}});
    AifmmOptions options = OPTIONS;
    options.strategy = AIFMM_STRATEGY_DEFERRED;
    g_autoptr(AifmmSolver) solver = factor(&hard->system, options);
    g_assert_cmpfloat(residual_of(&hard->system, solver), <, 1e-6);

    g_autofree double *b = system_random_vectors(&hard->system, 1, 1);
    g_autoptr(AifmmStepper) stepper = NULL;
    ASSERT_OK(aifmm_stepper_new(hard->system.matrix, &options, b, &stepper));
    for (const AifmmEvent *event = &(AifmmEvent){0}; event;)
        ASSERT_OK(aifmm_stepper_next(stepper, &event));
    g_assert_cmpfloat(system_residual(&hard->system, b, aifmm_stepper_solution(stepper)), <, 1e-6);
}

static void test_dense_and_plain_gmres_are_scaled(void)
{
    g_autoptr(Hard) hard = hard_new((HardSpec){"", HARD_CORNERS, 0, N, .decades = {0, 20}});
    g_autoptr(AifmmSolver) solver =
        factor(&hard->system, (AifmmOptions){sizeof OPTIONS, .method = AIFMM_METHOD_DENSE});
    g_assert_cmpfloat(residual_of(&hard->system, solver), <, 1e-13);
    g_autoptr(AifmmProduct) product = NULL;
    g_autofree double *b = system_random_vectors(&hard->system, 1, 1),
                      *x = system_random_vectors(&hard->system, 1, 1);
    ASSERT_OK(aifmm_product_new(hard->system.matrix, &OPTIONS, &product));
    ASSERT_OK(aifmm_gmres(product, NULL, &OPTIONS, AIFMM_PLAIN, b, x, NULL));
    g_assert_cmpfloat(system_residual(&hard->system, b, x), <, 1e-6);
}

/* ---- Causes ---- */

/* A callback over stored entries. */
typedef struct {
    System system;
    double (*entries)[N];
} Stored;

static bool stored_entries(void *data, int64_t row_count, const int64_t *rows, int64_t column_count,
                           const int64_t *columns, double *out, int64_t stride)
{
    for (int64_t j = 0; j < column_count; j++)
        for (int64_t i = 0; i < row_count; i++)
            out[i + j * stride] = ((const Stored *)data)->entries[columns[j]][rows[i]];
    return true;
}

static void stored_free(Stored *stored)
{
    aifmm_matrix_free(stored->system.matrix);
    g_free(stored->system.points);
    g_free(stored->entries);
    g_free(stored);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Stored, stored_free)

/* exp(−r) off the diagonal, times a weight for each column if it is general. Each row sums to `sum`. */
static Stored *laplacian(AifmmSymmetry symmetry, double sign, double sum)
{
    Stored *stored = g_new0(Stored, 1);
    stored->system = (System){N, 2, 1, .points = points_new(POINTS_RANDOM, N, 2, 1)};
    stored->entries = g_malloc0_n(N, sizeof *stored->entries);
    for (int i = 0; i < N; i++) {
        stored->entries[i][i] = sum;
        for (int j = 0; j < N; j++) {
            const double weight = symmetry == AIFMM_GENERAL ? 2 + stored->system.points[2 * (int64_t)j] : 1;
            const double entry = i == j ? 0 : sign * weight * exp(-system_distance(&stored->system, i, j)) / N;
            stored->entries[j][i] -= entry;
            stored->entries[i][i] += entry;
        }
    }
    ASSERT_OK(aifmm_matrix_from_callback(N, 2, stored->system.points, AIFMM_REAL, symmetry, stored_entries,
                                         stored, &stored->system.matrix));
    return stored;
}

/* A nugget is for a covariance, and would not mend a matrix that is negative, or not symmetric. */
static void test_one_null_vector(void)
{
    for (int kind = 0; kind < 3; kind++) {
        g_autoptr(Stored) stored =
            laplacian(kind == 2 ? AIFMM_GENERAL : AIFMM_SYMMETRIC, kind == 1 ? -1 : 1, 0);
        for (AifmmOptions options = OPTIONS; options.method <= AIFMM_METHOD_DENSE; options.method++) {
            AifmmSolver *solver = NULL;
            options.tolerance = kind == 1 ? 1e-4 : 1e-8;
            ASSERT_FAILS(aifmm_factor(stored->system.matrix, &options, &solver), AIFMM_ERROR_SINGULAR,
                         "singular");
            g_assert_cmpint(strstr(aifmm_error_message(), "nugget") != NULL, ==, kind == 0);
        }
    }
}

static void test_ill_conditioned(void)
{
    g_autoptr(Stored) stored = laplacian(AIFMM_SYMMETRIC, 1, 1e-11);
    g_autofree double *b = system_random_vectors(&stored->system, 1, 1),
                      *x = system_random_vectors(&stored->system, 1, 1);
    for (AifmmOptions options = OPTIONS; options.method <= AIFMM_METHOD_HODLR; options.method++) {
        g_autoptr(AifmmSolver) solver = NULL;
        double log_abs = 0;
        options.residual_limit = 0;
        ASSERT_FAILS(aifmm_factor(stored->system.matrix, &options, &solver), AIFMM_ERROR_INACCURATE,
                     "ill-conditioned");
        options.residual_limit = INFINITY;
        solver = factor(&stored->system, options);
        ASSERT_FAILS(aifmm_solver_log_det(solver, &log_abs, NULL), AIFMM_ERROR_INACCURATE,
                     "determinant may be wrong");
        g_assert_cmpfloat(fabs(log_abs - creal(system_dense_log_det(&stored->system))), >, 0.1);
        g_assert_cmpfloat(fabs(log_abs - creal(system_dense_log_det(&stored->system))), <, 20);
    }
    g_autoptr(AifmmProduct) product = NULL;
    ASSERT_OK(aifmm_product_new(stored->system.matrix, &OPTIONS, &product));
    ASSERT_FAILS(
        aifmm_gmres(product, NULL, &(AifmmOptions){sizeof OPTIONS, .tolerance = 1e-6}, AIFMM_PLAIN, b, x, NULL),
        AIFMM_ERROR_INACCURATE, "true entries");
}

static void test_incompressible(void)
{
    g_autoptr(Stored) stored = laplacian(AIFMM_GENERAL, 1, 30);
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (int i = 0; i < N * N; i++)
        stored->entries[i / N][i % N] += g_rand_double_range(random, -1, 1);
    g_autoptr(AifmmSolver) solver = factor(&stored->system, OPTIONS);
    assert_noted(report_of(solver), "densely");
    g_assert_cmpfloat(residual_of(&stored->system, solver), <, 1e-13);
}

static void test_one_unsymmetric_entry(void)
{
    g_autoptr(Stored) stored = laplacian(AIFMM_SYMMETRIC, 1, 1);
    AifmmSolver *solver = NULL;
    stored->entries[123][456] += 0.01;
    ASSERT_FAILS(aifmm_factor(stored->system.matrix, &OPTIONS, &solver), AIFMM_ERROR_INPUT, "row 124 ");
}

/* ---- Saved files ---- */

static void test_saved_with_scaling(void)
{
    const char *path = scratch_path("saved.aifmm");
    const HardSpec specs[] = {CORRECTED, MASKED, SCALED};
    for (gsize i = 0; i < G_N_ELEMENTS(specs); i++) {
        g_autoptr(Hard) hard = hard_new(specs[i]);
        g_autoptr(AifmmSolver) solver = factor(&hard->system, OPTIONS), loaded = NULL;
        ASSERT_OK(aifmm_solver_save(solver, path));
        ASSERT_OK(aifmm_solver_load(hard->system.matrix, NULL, path, &loaded));
        g_autofree double *x = solution(&hard->system, solver), *again = solution(&hard->system, loaded);
        g_assert_cmpfloat(system_error(&hard->system, 1, again, x), ==, 0);
        double log_dets[2];
        ASSERT_OK(aifmm_solver_log_det(solver, &log_dets[0], NULL));
        ASSERT_OK(aifmm_solver_log_det(loaded, &log_dets[1], NULL));
        g_assert_cmpfloat(log_dets[0], ==, log_dets[1]);
    }
}

static void test_one_other_entry_is_refused(void)
{
    const char *path = scratch_path("saved.aifmm");
    g_autoptr(Stored) stored = laplacian(AIFMM_GENERAL, 1, 1);
    g_autoptr(AifmmSolver) solver = factor(&stored->system, OPTIONS);
    AifmmSolver *loaded = NULL;
    ASSERT_OK(aifmm_solver_save(solver, path));
    stored->entries[123][456] += 1e-4;
    ASSERT_FAILS(aifmm_solver_load(stored->system.matrix, NULL, path, &loaded), AIFMM_ERROR_FORMAT,
                 "does not solve");
    stored->entries[123][456] -= 1e-4;
    stored->entries[123][123] += 1e-9;
    ASSERT_FAILS(aifmm_solver_load(stored->system.matrix, NULL, path, &loaded), AIFMM_ERROR_FORMAT, "diagonal");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/check/which-check", test_which_check);
    g_test_add_func("/check/falsely-smooth", test_falsely_smooth);
    g_test_add_func("/check/directional-product", test_directional_product);
    g_test_add_func("/check/same-bits-for-any-threads", test_same_bits_for_any_threads);
    g_test_add_func("/check/other-strategies-and-the-stepper", test_other_strategies_and_the_stepper);
    g_test_add_func("/check/dense-and-plain-gmres-are-scaled", test_dense_and_plain_gmres_are_scaled);
    g_test_add_func("/check/one-null-vector", test_one_null_vector);
    g_test_add_func("/check/ill-conditioned", test_ill_conditioned);
    g_test_add_func("/check/incompressible", test_incompressible);
    g_test_add_func("/check/one-unsymmetric-entry", test_one_unsymmetric_entry);
    g_test_add_func("/check/saved-with-scaling", test_saved_with_scaling);
    g_test_add_func("/check/one-other-entry-is-refused", test_one_other_entry_is_refused);
    return g_test_run();
}
