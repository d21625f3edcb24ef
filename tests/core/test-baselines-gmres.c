/* GMRES against LAPACK, and against what theory says of its iterations. */
#include "model/problem/problem.h"
#include "support/known.h"

#include <math.h>

enum { NO_PRECONDITIONER = -1 };

typedef struct {
    AifmmStatus status;
    int64_t iterations;
    int64_t reported; /* by the callback */
    int64_t cancel_at;
    double last_residual;
} Outcome;

static bool follow(void *data, int64_t iteration, double residual)
{
    Outcome *outcome = data;
    g_assert_cmpint(iteration, ==, ++outcome->reported);
    outcome->last_residual = residual;
    return iteration != outcome->cancel_at;
}

/* Solves in place, with a preconditioner at 1e-5. */
static Outcome run(const AifmmMatrix *matrix, int preconditioner, AifmmOptions options,
                   AifmmOperation operation, double *x)
{
    g_autoptr(AifmmProduct) product = NULL;
    g_autoptr(AifmmSolver) solver = NULL;
    ASSERT_OK(aifmm_product_new(matrix, &options, &product));
    const AifmmOptions loose = options_for((AifmmMethod)preconditioner, 1e-5, options.leaf_size);
    if (preconditioner != NO_PRECONDITIONER)
        ASSERT_OK(aifmm_factor(matrix, &loose, &solver));
    Outcome outcome = {.cancel_at = GPOINTER_TO_INT(options.callback_data)};
    options.iteration = follow;
    options.callback_data = &outcome;
    outcome.status = aifmm_gmres(product, solver, &options, operation, x, x, &outcome.iterations);
    g_assert_cmpint(outcome.iterations, ==, outcome.reported);
    return outcome;
}

static void test_plane(void)
{
    const int preconditioners[] = {NO_PRECONDITIONER, AIFMM_METHOD_BLOCK_DIAGONAL, AIFMM_METHOD_HODLR,
                                   AIFMM_METHOD_AIFMM};
    for (int i = 0; i < PLANE_SHAPES; i++) {
        g_autoptr(Known) known = known_new(plane_shape(i, 484), NULL);
        const AifmmOperation operation = (AifmmOperation)(i / 4 % 2);
        g_autofree double *b = system_random_vectors(&known->system, 1, 11);
        g_autofree double *expected = system_dense_solve(&known->system, operation, 1, b);
        for (int k = 0; k < 4; k++) {
            g_autofree double *x = system_random_vectors(&known->system, 1, 11);
            const Outcome outcome =
                run(known->system.matrix, preconditioners[k], options_for(0, 1e-10, 32), operation, x);
            ASSERT_OK(outcome.status);
            g_assert_cmpfloat(system_error(&known->system, 1, x, expected), <, 1e-9);
            g_assert_cmpfloat(outcome.last_residual, <=, 1e-10);
            g_assert_cmpint(outcome.iterations, <=, k >= 2 ? 3 : 30);
        }
    }
}

/* A diagonal matrix with `distinct` eigenvalues from 1 to `largest`. */
static Known *diagonal_matrix(Shape shape, int distinct, double largest)
{
    Known *known = known_new(shape, NULL);
    memset(known->entries, 0, sizeof *known->entries * shape.n * shape.n);
    for (int64_t i = 0; i < shape.n; i++) {
        const double place = (double)(i % distinct) / (distinct - 1);
        known->entries[i * (shape.n + 1)] =
            pow(largest, place) * (shape.scalar == AIFMM_COMPLEX ? cexp(I * place) : 1);
    }
    return known;
}

static double residual_of(const Known *known, const double *x)
{
    g_autofree double *b = system_random_vectors(&known->system, 1, 11);
    return system_residual(&known->system, b, x);
}

static void test_one_iteration_per_eigenvalue(void)
{
    for (int kind = 0; kind < 2; kind++) {
        g_autoptr(Known) known = diagonal_matrix(plane_shape(kind, 100), 7, 10);
        g_autofree double *x = system_random_vectors(&known->system, 1, 11);
        const Outcome outcome =
            run(known->system.matrix, NO_PRECONDITIONER, options_for(0, 1e-12, 0), AIFMM_PLAIN, x);
        ASSERT_OK(outcome.status);
        g_assert_cmpint(outcome.iterations, ==, 7);
    }
}

/* One pass of classical Gram–Schmidt would lose the basis's orthogonality here, and need far more than n. */
static void test_stays_orthogonal(void)
{
    g_autoptr(Known) known = diagonal_matrix(plane_shape(0, 90), 90, 1e7);
    g_autofree double *x = system_random_vectors(&known->system, 1, 11);
    const Outcome outcome =
        run(known->system.matrix, NO_PRECONDITIONER, options_for(0, 1e-8, 0), AIFMM_PLAIN, x);
    ASSERT_OK(outcome.status);
    g_assert_cmpint(outcome.iterations, <=, 90);
    g_assert_cmpfloat(residual_of(known, x), <=, 1e-8);
}

static void test_restarts(void)
{
    g_autoptr(Known) known = diagonal_matrix(plane_shape(1, 200), 200, 50);
    int64_t longer_cycles_took = 0;
    for (int64_t restart = 80; restart >= 1; restart /= 4) {
        g_autofree double *x = system_random_vectors(&known->system, 1, 11);
        AifmmOptions options = options_for(0, 1e-10, 0);
        options.restart = restart;
        const Outcome outcome = run(known->system.matrix, NO_PRECONDITIONER, options, AIFMM_PLAIN, x);
        ASSERT_OK(outcome.status);
        g_assert_cmpfloat(residual_of(known, x), <=, 1e-10);
        g_assert_cmpint(outcome.iterations, >, longer_cycles_took);
        longer_cycles_took = outcome.iterations;
    }
}

static void test_iteration_limit(void)
{
    g_autoptr(Known) known = diagonal_matrix(plane_shape(0, 200), 200, 50);
    g_autofree double *x = system_random_vectors(&known->system, 1, 11);
    AifmmOptions options = options_for(0, 1e-10, 0);
    options.restart = 5;
    options.max_iterations = 12;
    const Outcome outcome = run(known->system.matrix, NO_PRECONDITIONER, options, AIFMM_PLAIN, x);
    ASSERT_FAILS(outcome.status, AIFMM_ERROR_NOT_CONVERGED, "after 12 iterations");
    g_assert_cmpfloat_with_epsilon(residual_of(known, x), outcome.last_residual, 1e-12);
}

static void test_gives_up_early(void)
{
    g_autoptr(Known) known = diagonal_matrix(plane_shape(0, 40), 4, 10);
    g_autofree double *x = system_random_vectors(&known->system, 1, 11);
    known->entries[0] = 0;
    Outcome outcome = run(known->system.matrix, NO_PRECONDITIONER, options_for(0, 1e-10, 0), AIFMM_PLAIN, x);
    ASSERT_FAILS(outcome.status, AIFMM_ERROR_NOT_CONVERGED, "stopped falling");
    g_assert_cmpint(outcome.iterations, <, 200);

    g_autoptr(Known) regular = known_new(plane_shape(0, 40), NULL);
    g_autofree double *y = system_random_vectors(&regular->system, 1, 11);
    outcome = run(regular->system.matrix, NO_PRECONDITIONER, options_for(0, 1e-30, 0), AIFMM_PLAIN, y);
    ASSERT_FAILS(outcome.status, AIFMM_ERROR_NOT_CONVERGED, "looser tolerance");
    g_assert_cmpfloat(residual_of(regular, y), <, 1e-14);
}

static void test_edges(void)
{
    g_autoptr(Known) known = known_new(plane_shape(0, 60), NULL);
    g_autofree double *x = g_new0(double, 60);
    AifmmOptions options = options_for(0, 1e-10, 0);
    Outcome outcome = run(known->system.matrix, NO_PRECONDITIONER, options, AIFMM_PLAIN, x);
    ASSERT_OK(outcome.status);
    g_assert_true(outcome.iterations == 0 && x[0] == 0);

    x[3] = 1e200;
    options.callback_data = GINT_TO_POINTER(2);
    outcome = run(known->system.matrix, NO_PRECONDITIONER, options, AIFMM_PLAIN, x);
    g_assert_true(outcome.status == AIFMM_ERROR_CANCELLED && outcome.iterations == 2);
    x[3] = NAN;
    ASSERT_FAILS(run(known->system.matrix, NO_PRECONDITIONER, options, AIFMM_PLAIN, x).status,
                 AIFMM_ERROR_INPUT, "row 4");

    g_autoptr(Known) single = known_new(plane_shape(0, 1), NULL);
    g_autoptr(AifmmProduct) product = NULL;
    g_autoptr(AifmmSolver) of_another = NULL;
    ASSERT_OK(aifmm_product_new(single->system.matrix, NULL, &product));
    ASSERT_OK(aifmm_factor(known->system.matrix, NULL, &of_another));
    double one = 1;
    ASSERT_FAILS(aifmm_gmres(product, of_another, NULL, AIFMM_PLAIN, &one, x, NULL), AIFMM_ERROR_INPUT, "size");
    ASSERT_OK(aifmm_gmres(product, NULL, NULL, AIFMM_PLAIN, &one, x, NULL));
    g_assert_cmpfloat_with_epsilon(x[0] * creal(single->entries[0]), 1, 1e-15);
}

static void assert_small_residual(const Problem *problem, const double *x)
{
    double residual = 1;
    ASSERT_OK(aifmm_residual(problem->entries.matrix, NULL, AIFMM_PLAIN, 1, problem->rhs, x, &residual));
    g_assert_cmpfloat(residual, <, 1e-8);
}

/* Long enough for the vectors to be shared among threads. The dense method takes too long for a test here. */
static void test_ten_thousand_points(void)
{
    enum { N = 10000 };
    g_autoptr(ProblemSpec) spec = problem_spec_new();
    spec->n = N;
    spec->layout = LAYOUT_RANDOM;
    g_autoptr(Problem) problem = problem_load(spec, NULL);
    g_autofree double *serial = g_memdup2(problem->rhs, N * sizeof(double));
    g_autofree double *x = g_memdup2(problem->rhs, N * sizeof(double));
    AifmmOptions options = options_for(0, 1e-10, 0);
    ASSERT_OK(run(problem->entries.matrix, NO_PRECONDITIONER, options, AIFMM_PLAIN, serial).status);
    assert_small_residual(problem, serial);
    options.threads = 3;
    ASSERT_OK(run(problem->entries.matrix, NO_PRECONDITIONER, options, AIFMM_PLAIN, x).status);
    g_assert_cmpmem(serial, N * sizeof *x, x, N * sizeof *x);

    for (options.method = AIFMM_METHOD_AIFMM; options.method <= AIFMM_METHOD_HODLR; options.method++) {
        memcpy(x, problem->rhs, N * sizeof *x);
        const Outcome outcome = run(problem->entries.matrix, (int)options.method, options, AIFMM_PLAIN, x);
        ASSERT_OK(outcome.status);
        g_assert_cmpint(outcome.iterations, <=, 4);
        assert_small_residual(problem, x);

        g_autoptr(AifmmSolver) solver = NULL;
        ASSERT_OK(aifmm_factor(problem->entries.matrix, &options, &solver));
        ASSERT_OK(aifmm_solve(solver, AIFMM_PLAIN, 1, problem->rhs, x));
        assert_small_residual(problem, x);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/gmres/plane", test_plane);
    g_test_add_func("/gmres/one-iteration-per-eigenvalue", test_one_iteration_per_eigenvalue);
    g_test_add_func("/gmres/stays-orthogonal", test_stays_orthogonal);
    g_test_add_func("/gmres/restarts", test_restarts);
    g_test_add_func("/gmres/iteration-limit", test_iteration_limit);
    g_test_add_func("/gmres/gives-up-early", test_gives_up_early);
    g_test_add_func("/gmres/edges", test_edges);
    g_test_add_func("/gmres/ten-thousand-points", test_ten_thousand_points);
    return g_test_run();
}
