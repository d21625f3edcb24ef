#include "support/hard_judge.h"

#include <math.h>

typedef struct {
    Hard *hard;
    const System *plain; /* its unscaled twin */
    AifmmOptions options;
    double *b;    /* of the twin */
    double *x[2]; /* LAPACK's, by operation */
    double complex log_det;
    double bound;
} Judge;

/* A new copy of a vector, with each number times a power of its row's or its column's scale. */
static double *scaled(const Hard *hard, const double *vector, int side, double power)
{
    const int width = hard->system.width;
    double *copy = g_new(double, (gsize)(hard->system.n * width));
    for (int64_t i = 0; i < hard->system.n * width; i++)
        copy[i] = vector[i] * pow(hard->scales[side][i / width], power);
    return copy;
}

static void assert_few_reads(Hard *hard)
{
    g_assert_cmpint(hard->reads, <=, 4 * hard->system.n * hard->system.n);
    hard->reads = 0;
}

static void assert_solver(const Judge *judge, const AifmmSolver *solver)
{
    Hard *hard = judge->hard;
    for (int operation = 0; operation < 2; operation++) {
        g_autofree double *x = scaled(hard, judge->b, operation, 1);
        ASSERT_OK(aifmm_solve(solver, (AifmmOperation)operation, 1, x, x));
        g_autofree double *plain_x = scaled(hard, x, 1 - operation, 1);
        g_assert_cmpfloat(system_error(judge->plain, 1, plain_x, judge->x[operation]), <, 10 * judge->bound);
        if (operation == AIFMM_TRANSPOSED)
            continue;
        double stated = 0;
        const double residual = system_residual(judge->plain, judge->b, plain_x);
        g_assert_cmpfloat(residual, <, judge->bound);
        ASSERT_OK(
            aifmm_residual(judge->plain->matrix, &judge->options, AIFMM_PLAIN, 1, judge->b, plain_x, &stated));
        g_assert_cmpfloat(residual, <, fmax(1e-9, 30 * stated));
    }
    double log_abs = 0, phase = 0;
    ASSERT_OK(aifmm_solver_log_det(solver, &log_abs, &phase));
    g_assert_cmpfloat(cabs(cexp(log_abs + I * phase - judge->log_det) - 1), <, 10 * judge->bound);
}

/* Of a random vector, against every true entry. */
static void assert_product(const Judge *judge, const AifmmProduct *product)
{
    Hard *hard = judge->hard;
    for (int operation = 0; operation < 2; operation++) {
        g_autofree double *x = scaled(hard, judge->b, 1 - operation, -1);
        g_autofree double *y = scaled(hard, x, 0, 0);
        ASSERT_OK(aifmm_product_apply(product, (AifmmOperation)operation, 1, x, y));
        g_autofree double *plain_y = scaled(hard, y, operation, -1);
        double error = 0;
        const AifmmOptions full = {.struct_size = sizeof full, .check = AIFMM_CHECK_FULL};
        if (operation == AIFMM_PLAIN)
            error = system_residual(judge->plain, plain_y, judge->b);
        else
            ASSERT_OK(
                aifmm_residual(judge->plain->matrix, &full, AIFMM_TRANSPOSED, 1, plain_y, judge->b, &error));
        g_assert_cmpfloat(error, <, 100 * judge->options.tolerance);
    }
}

static void assert_gmres(const Judge *judge, const AifmmProduct *product, const AifmmSolver *solver)
{
    AifmmOptions options = judge->options;
    options.tolerance = judge->bound / 100;
    g_autofree double *x = scaled(judge->hard, judge->b, 0, 1);
    ASSERT_OK(aifmm_gmres(product, solver, &options, AIFMM_PLAIN, x, x, NULL));
    assert_few_reads(judge->hard);
    g_autofree double *plain_x = scaled(judge->hard, x, 1, 1);
    g_assert_cmpfloat(system_residual(judge->plain, judge->b, plain_x), <, judge->bound);
}

void hard_assert_right(HardSpec spec, AifmmOptions options)
{
    g_test_message("%s, seed %u, n %d", spec.name, spec.seed, (int)spec.n);
    g_autoptr(Hard) hard = hard_new(spec);
    spec.decades[0] = spec.decades[1] = 0;
    g_autoptr(Hard) twin = hard_new(spec);
    const System *plain = &twin->system;
    g_autofree double *b = system_random_vectors(plain, 1, spec.seed);
    g_autofree double *x = system_dense_solve(plain, AIFMM_PLAIN, 1, b);
    g_autofree double *transposed = system_dense_solve(plain, AIFMM_TRANSPOSED, 1, b);
    Judge judge = {hard,
                   plain,
                   options,
                   b,
                   {x, transposed},
                   system_dense_log_det(plain),
                   fmax(100 * options.tolerance, 1000 * system_residual(plain, b, x))};
    for (int64_t i = 0; i < plain->n; i++)
        judge.log_det += log(hard->scales[0][i] * hard->scales[1][i]);

    g_autoptr(AifmmProduct) product = NULL;
    ASSERT_OK(aifmm_product_new(hard->system.matrix, &options, &product));
    assert_few_reads(hard);
    assert_product(&judge, product);
    for (options.method = AIFMM_METHOD_AIFMM; options.method <= AIFMM_METHOD_HODLR; options.method++) {
        g_autoptr(AifmmSolver) solver = NULL;
        ASSERT_OK(aifmm_factor(hard->system.matrix, &options, &solver));
        assert_few_reads(hard);
        assert_solver(&judge, solver);
        if (options.method == AIFMM_METHOD_AIFMM)
            assert_gmres(&judge, product, solver);
    }
}
