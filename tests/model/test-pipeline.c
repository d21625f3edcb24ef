/* The pipeline, and the pages on a source of entries that is no built-in kernel. */
#include "model/compare/catalogue.h"
#include "model/compare/runner.h"
#include "model/solve/predict.h"
#include "support/systems.h"
#include "support/traces.h"

#include <math.h>

static void run_stages(Pipeline *pipeline, const System *system, Effort *effort)
{
    enum { COUNT = 2 };
    const int64_t length = system->n * system->width;
    g_autofree double *b = system_random_vectors(system, COUNT, 1);
    g_autofree double *expected = system_dense_solve(system, pipeline->operation, COUNT, b);
    g_autofree double *x = g_new0(double, COUNT *length);
    g_autoptr(GError) error = NULL;
    double residual = NAN;
    const bool solved = pipeline_assemble(pipeline, (Watch){0}, &error) &&
                        pipeline_factor(pipeline, (Watch){0}, &error) &&
                        pipeline_solve(pipeline, COUNT, length, b, x, effort, (Watch){0}, &error) &&
                        pipeline_check(pipeline, COUNT, b, x, &residual, (Watch){0}, &error);
    g_assert_no_error(error);
    g_assert_true(solved);
    g_assert_cmpfloat(system_error(system, COUNT, x, expected), <, 1e-6);
    g_assert_cmpfloat(residual, <, 1e-6);

    x[length] += 1;
    g_assert_true(pipeline_check(pipeline, COUNT, b, x, &residual, (Watch){0}, NULL));
    g_assert_cmpfloat(residual, >, 1e-4);
}

static Pipeline recipe_for(const System *system)
{
    return (Pipeline){system->matrix, .options = {.tolerance = 1e-9, .leaf_size = 20, .threads = 1}};
}

static void test_every_recipe(void)
{
    for (SystemKind kind = SYSTEM_SKEW_REAL; kind <= SYSTEM_SKEW_COMPLEX; kind++) {
        g_autoptr(System) system = system_new(kind, POINTS_RANDOM, 300, 2, 1);
        for (Factoring factoring = FACTORING_NONE; factoring <= FACTORING_DENSE; factoring++)
            for (int iterates = factoring < FACTORING_HODLR; iterates < 2; iterates++) {
                g_auto(Pipeline) pipeline = recipe_for(system);
                pipeline.factoring = factoring;
                pipeline.iterates = iterates;
                pipeline.operation = (factoring + kind) % 2 ? AIFMM_PLAIN : AIFMM_TRANSPOSED;
                Effort effort = {0};
                run_stages(&pipeline, system, &effort);
                g_assert_cmpint(effort.iterations > 0, ==, iterates);
                g_assert_cmpint(pipeline.product != NULL, ==, iterates);
                g_assert_cmpint(pipeline.solver != NULL, ==, factoring != FACTORING_NONE);
            }
    }
}

static void test_borrowing(void)
{
    g_autoptr(System) system = system_new(SYSTEM_LOG, POINTS_RANDOM, 300, 2, 1);
    g_auto(Pipeline) plain = recipe_for(system);
    plain.iterates = true;
    Effort alone = {0}, helped = {0};
    run_stages(&plain, system, &alone);

    Pipeline preconditioned = pipeline_borrow(&plain);
    preconditioned.factoring = FACTORING_AIFMM;
    preconditioned.factor_tolerance = 1e-4;
    run_stages(&preconditioned, system, &helped);
    g_assert_true(preconditioned.product == plain.product);
    g_assert_cmpfloat(preconditioned.factor_report.tolerance, ==, 1e-4);
    g_assert_cmpint(helped.iterations, <, alone.iterations);
    pipeline_clear(&preconditioned);
    run_stages(&plain, system, &alone);
}

static void test_subset(void)
{
    static const int64_t chosen[] = {500, 3, 77}, all[] = {0, 1, 2};
    Problem *whole = fixture_problem(LOPSIDED);
    double expected[9], found[9];
    ASSERT_OK(aifmm_matrix_entries(whole->entries.matrix, 3, chosen, 3, chosen, expected, 3));
    g_autoptr(Problem) part = problem_subset(whole, 3, chosen, NULL);
    g_assert_cmpfloat(part->points[2 * 2 + 1], ==, whole->points[2 * 77 + 1]);
    g_assert_cmpfloat(part->rhs[1], ==, whole->rhs[3]);
    problem_unref(whole);
    ASSERT_OK(aifmm_matrix_entries(part->entries.matrix, 3, all, 3, all, found, 3));
    g_assert_cmpmem(found, sizeof found, expected, sizeof expected);
    g_assert_cmpfloat(found[1], !=, found[3]);
}

static bool check_run(void *count, Run *ended, G_GNUC_UNUSED GError **error)
{
    g_autoptr(Run) run = ended;
    g_assert_cmpint(run->outcome, ==, RUN_DONE);
    g_assert_cmpfloat(run->values[METRIC_ERROR], <, 1e-3);
    ++*(int *)count;
    return true;
}

static void test_any_source_of_entries(void)
{
    g_autoptr(Problem) problem = fixture_problem(LOPSIDED);
    g_autoptr(GError) error = NULL;
    g_autoptr(Solution) solution = solve_run(problem, &(SolveSettings){0}, NULL, (Watch){0}, &error);
    g_assert_no_error(error);
    g_assert_no_error(solution->failure);

    Plan plan;
    int runs = 0;
    plan_for_problem(&plan, problem);
    g_assert_true(plan_run(&plan, check_run, &runs, (Watch){0}, NULL));
    g_assert_cmpint(runs, ==, (int64_t)plan.size_count * experiment_contender_count(plan.experiment));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/pipeline/every-recipe", test_every_recipe);
    g_test_add_func("/pipeline/borrowing", test_borrowing);
    g_test_add_func("/pipeline/subset", test_subset);
    g_test_add_func("/pipeline/any-source-of-entries", test_any_source_of_entries);
    return g_test_run();
}
