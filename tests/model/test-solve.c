/* The solve pipeline, against sums over the kernels' formulas. */
#include "support/load.h"

#include "model/solve/predict.h"

#include <complex.h>
#include <math.h>

static const Watch unwatched = {0};

static double complex kernel_between(const Problem *problem, const double *target, const double *source)
{
    const AifmmKernel filled = problem_spec_kernel(problem->spec, problem->n), *kernel = &filled;
    double r = 0;
    for (int axis = 0; axis < problem->dimension; axis++)
        r = hypot(r, target[axis] - source[axis]);
    if (kernel->kind == AIFMM_KERNEL_EXPONENTIAL)
        return kernel->scale * exp(-r / kernel->length);
    if (r == 0)
        return kernel->diagonal;
    const double phase = kernel->wavenumber * r;
    return kernel->scale * (kernel->kind == AIFMM_KERNEL_LOG ? log(r) : I / 4 * (j0(phase) + I * y0(phase)));
}

static double complex number_at(const Problem *problem, const double *numbers, int64_t i)
{
    return problem->scalar == AIFMM_COMPLEX ? numbers[2 * i] + I * numbers[2 * i + 1] : numbers[i];
}

static double complex entry(const Problem *problem, int64_t i, int64_t j)
{
    const AifmmKernel filled = problem_spec_kernel(problem->spec, problem->n), *kernel = &filled;
    const double *sources = problem->sources ? problem->sources : problem->points;
    if (i == j)
        return kernel->has_diagonal ? kernel->diagonal : kernel->scale + kernel->nugget;
    return kernel_between(problem, problem->points + i * problem->dimension, sources + j * problem->dimension);
}

/* On every third row of every right-hand side. */
static double true_residual(const Solution *solution)
{
    const Problem *problem = solution->problem;
    double error = 0;
    double size = 0;
    for (int64_t at = 0; at < problem->n * problem->rhs_count; at += 3) {
        const int64_t i = at % problem->n;
        double complex sum = -number_at(problem, problem->rhs, at);
        size = hypot(size, cabs(sum));
        for (int64_t j = 0; j < problem->n; j++)
            sum += (solution->settings.transpose ? entry(problem, j, i) : entry(problem, i, j)) *
                   number_at(problem, solution->x, at - i + j);
        error = hypot(error, cabs(sum));
    }
    return error / size;
}

static Solution *solve(Problem *problem, SolveSettings settings)
{
    g_autoptr(GError) error = NULL;
    Solution *solution = solve_run(problem, &settings, NULL, unwatched, &error);
    g_assert_no_error(error);
    return solution;
}

/* Random sites with two smooth columns of values, and sources a little aside. */
static void write_survey(int n)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(3);
    g_autoptr(GString) targets = g_string_new("x,y,u,v\n");
    g_autoptr(GString) sources = g_string_new("x,y\n");
    for (int i = 0; i < n; i++) {
        const double x = g_rand_double(random);
        const double y = g_rand_double(random);
        g_string_append_printf(targets, "%.9f,%.9f,%.9f,%.9f\n", x, y, sin(5 * x) + y, 100 * x * y);
        g_string_append_printf(sources, "%.9f,%.9f\n", x + 0.01 * y, y + 0.005);
    }
    scratch_write("targets.csv", targets->str);
    scratch_write("sources.csv", sources->str);
}

#define SURVEY "points=./targets.csv\nvalues=u,v\nleaf-size=25\ntol=1e-10\n"

static const char *const surveys[] = {
    SURVEY "kernel=exponential\nlength=0.3\nnugget=0.5\nscale=2",
    SURVEY "kernel=helmholtz\nwavenumber=5\ndiagonal=10\nsources=./sources.csv",
};

static void test_methods(void)
{
    static const SolveSettings settings[] = {
        {.method = SOLVE_DENSE},
        {.method = SOLVE_AIFMM},
        {.method = SOLVE_AIFMM, .transpose = true},
        {.method = SOLVE_HODLR, .transpose = true},
        {.method = SOLVE_GMRES},
        {.method = SOLVE_GMRES, .preconditioner = FACTORING_BLOCK},
        {.method = SOLVE_GMRES, .preconditioner = FACTORING_HODLR},
        {.method = SOLVE_GMRES, .preconditioner = FACTORING_AIFMM, .transpose = true},
    };
    write_survey(500);
    for (size_t k = 0; k < G_N_ELEMENTS(surveys); k++) {
        g_autoptr(Problem) problem = load(surveys[k]);
        g_autoptr(Solution) dense = solve(problem, settings[0]);
        for (size_t i = 0; i < G_N_ELEMENTS(settings); i++) {
            g_autoptr(Solution) solution = solve(problem, settings[i]);
            g_assert_no_error(solution->failure);
            g_assert_cmpstr(solution->warning, ==, NULL);
            g_assert_cmpfloat(true_residual(solution), <, 1e-8);
            g_assert_true(solution->has_determinant == (settings[i].method != SOLVE_GMRES));
            g_assert_true(solution->has_determinant == (solution->iterations < 0));
            if (!solution->has_determinant)
                continue;
            g_assert_cmpfloat_with_epsilon(solution->log_abs_det, dense->log_abs_det, 1e-6);
            g_assert_cmpfloat(cabs(cexp(I * solution->det_phase) - cexp(I * dense->det_phase)), <, 1e-6);
        }
    }
}

static void test_refinement(void)
{
    g_autoptr(Problem) problem = load("n=900\nleaf-size=25\ntol=1e-3\nrhs=smooth");
    g_autoptr(Solution) loose = solve(problem, (SolveSettings){0});
    g_autoptr(Solution) refined = solve(problem, (SolveSettings){.refine = true});
    g_assert_cmpfloat(true_residual(loose), >, 1e-7);
    g_assert_cmpfloat(true_residual(refined), <, 1e-10);
    g_assert_cmpfloat(fabs(log10(loose->residual / true_residual(loose))), <, 0.5);
}

static void check_prediction(const Solution *solution, const Prediction *prediction, double tolerance)
{
    const Problem *problem = solution->problem;
    const double *sites =
        problem->sources && !solution->settings.transpose ? problem->sources : problem->points;
    for (int64_t at = 0; at < prediction->count * problem->rhs_count; at += 1 + prediction->count / 50) {
        const double *target = prediction->points + at % prediction->count * problem->dimension;
        double complex sum = 0;
        for (int64_t j = 0; j < problem->n; j++)
            sum += kernel_between(problem, target, sites + j * problem->dimension) *
                   number_at(problem, solution->x, at / prediction->count * problem->n + j);
        g_assert_cmpfloat(cabs(number_at(problem, prediction->values, at) - sum), <,
                          tolerance * (1 + cabs(sum)));
    }
}

static void test_prediction(void)
{
    enum { FEW = 5, MANY = 1100 };
    write_survey(MANY);
    for (size_t trial = 0; trial < 3; trial++) {
        g_autoptr(Problem) problem = load(surveys[trial > 0]);
        g_autoptr(Solution) solution = solve(problem, (SolveSettings){.transpose = trial == 2});
        /* One twice, one far outside, and one of the problem's own; then a spiral. */
        double points[2 * MANY] = {
            0.3, 0.4, 0.9, 0.1, 0.3, 0.4, -7, 20, problem->points[0], problem->points[1]};
        for (int64_t i = FEW; i < MANY; i++) {
            points[2 * i] = 0.5 + cos((double)i) * (double)i / MANY;
            points[2 * i + 1] = 0.5 + sin((double)i) * (double)i / MANY;
        }
        g_autoptr(Prediction) summed = predict(solution, FEW, points, 1e-10, unwatched, NULL);
        g_autoptr(Prediction) fast = predict(solution, MANY, points, 1e-10, unwatched, NULL);
        check_prediction(solution, summed, 1e-10);
        check_prediction(solution, fast, 1e-7);
        g_assert_cmpfloat(fast->error, <, 1e-10);
        if (problem->entries.interpolates)
            assert_contains(fast->warning, "1 of the 1,100 new points lies far from all data");
        else
            g_assert_cmpstr(fast->warning, ==, NULL);
        for (int i = 0; i < FEW * problem_parts(problem); i++)
            g_assert_cmpfloat_with_epsilon(fast->values[i], summed->values[i], 1e-7);
    }
}

/* The diagonal belongs to the problem's own matrix, and not to new points. */
static void test_prediction_with_a_diagonal(void)
{
    g_autoptr(Problem) problem = load("kernel=exponential\ndiagonal=3\nn=100");
    g_autoptr(Solution) solution = solve(problem, (SolveSettings){0});
    const double points[] = {0.3, 0.4, problem->points[0], problem->points[1]};
    g_autoptr(Prediction) prediction = predict(solution, 2, points, 1e-10, unwatched, NULL);
    check_prediction(solution, prediction, 1e-10);
}

static void test_raster(void)
{
    for (int dimension = 1; dimension <= 3; dimension++) {
        g_autofree char *settings =
            g_strdup_printf("kernel=exponential\nnugget=1\nlayout=random\nn=200\ndimension=%d", dimension);
        g_autoptr(Problem) problem = load(settings);
        g_autoptr(Solution) solution = solve(problem, (SolveSettings){0});
        g_autoptr(Prediction) raster = predict_raster(solution, 0.5, unwatched, NULL);
        g_assert_cmpint(raster->count, ==, (int64_t)raster->rows * raster->columns);
        g_assert_cmpfloat(raster->points[0], <, problem->least[0]);
        check_prediction(solution, raster, 1e-3);
    }
}

static void test_verdicts(void)
{
    g_autoptr(Problem) hard = load("kernel=gaussian\nnugget=1e-9\nn=600\nleaf-size=20\ntol=1e-3");
    g_autoptr(Solution) failed = solve(hard, (SolveSettings){0});
    g_assert_error(failed->failure, MODEL_ERROR, MODEL_ERROR_INACCURATE);
    assert_contains(failed->failure->message, "nugget");

    g_autoptr(Solution) stopped = solve(hard, (SolveSettings){.method = SOLVE_GMRES, .max_iterations = 3});
    g_assert_error(stopped->failure, MODEL_ERROR, MODEL_ERROR_NOT_CONVERGED);
    g_assert_cmpint(stopped->iterations, ==, 3);

    /* Smooth values are fitted well even though the matrix is singular to the tolerance. */
    write_survey(300);
    g_autoptr(Problem) smooth = load("points=./targets.csv\nvalues=v\nkernel=gaussian\nnugget=1e-10");
    g_autoptr(Solution) doubtful = solve(smooth, (SolveSettings){0});
    g_assert_no_error(doubtful->failure);
    assert_contains(doubtful->warning, "condition number");
}

static bool count_down(void *data, G_GNUC_UNUSED Progress progress)
{
    return (*(int *)data)-- > 0;
}

/* At every report in turn, under the leak checker. */
static void test_cancel(void)
{
    g_autoptr(Problem) problem = load("n=150\nleaf-size=10\ndimension=1\ntol=1e-4");
    for (int allowed = 0;; allowed++) {
        int left = allowed;
        g_autoptr(GError) error = NULL;
        g_autoptr(Solution) solution = solve_run(problem, &(SolveSettings){.refine = true}, NULL,
                                                 (Watch){count_down, .data = &left}, &error);
        if (solution) {
            g_assert_cmpint(left, ==, 0);
            g_assert_cmpint(allowed, >, 5);
            break;
        }
        g_assert_true(model_error_is_cancelled(error));
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/solve/methods", test_methods);
    g_test_add_func("/solve/refinement", test_refinement);
    g_test_add_func("/solve/prediction", test_prediction);
    g_test_add_func("/solve/prediction-with-a-diagonal", test_prediction_with_a_diagonal);
    g_test_add_func("/solve/raster", test_raster);
    g_test_add_func("/solve/verdicts", test_verdicts);
    g_test_add_func("/solve/cancel", test_cancel);
    return g_test_run();
}
