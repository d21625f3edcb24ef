/* A prediction from 5,000 Matérn points, beside the plain sum of the same vector code on the same threads.
 *
 * Usage: bench-predict [DIMENSION [SOURCES]] */
#include "model/solve/predict.h"

#include "core/base/clock.h"
#include "core/base/parallel.h"
#include "core/field/direct.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>

enum { TARGETS = 100000, REPEATS = 3 };

typedef struct {
    KernelField field;
    IndexList sources;
    Block x;
    const double *targets;
    Block values;
} Plain;

static AifmmStatus sum_tile(void *context, int64_t index)
{
    const Plain *plain = context;
    const int64_t first = index * FIELD_TILE;
    const Block values = block_rows(plain->values, first, smaller(FIELD_TILE, TARGETS - first));
    block_zero(values);
    return field_add_directly(&plain->field, plain->targets + first * plain->field.dimension, plain->sources,
                              plain->x, values, NULL);
}

/* The least time, and the relative distance of the prediction from it. */
static double time_plain_sum(const Solution *solution, const Prediction *prediction, double *error)
{
    const int64_t n = solution->problem->n;
    g_autofree int64_t *all = g_new(int64_t, (gsize)n);
    g_autofree double *values = g_new(double, TARGETS);
    for (int64_t j = 0; j < n; j++)
        all[j] = j;
    Plain plain = {kernel_field(solution->problem->entries.matrix, AIFMM_PLAIN),
                   {n, all},
                   block_wrap(solution->x, AIFMM_REAL, n, 1),
                   prediction->points,
                   block_wrap(values, AIFMM_REAL, TARGETS, 1)};
    double least = INFINITY;
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        const double start = clock_seconds();
        if (parallel_for((Loop){.count = divide_up(TARGETS, FIELD_TILE), .threads = solution->threads},
                         sum_tile, &plain) != AIFMM_OK)
            g_error("%s", aifmm_error_message());
        least = fmin(least, clock_seconds() - start);
    }
    const double norm = block_norm(plain.values);
    block_subtract_from(plain.values, block_wrap(prediction->values, AIFMM_REAL, TARGETS, 1));
    *error = block_norm(plain.values) / norm;
    return least;
}

static Prediction *time_prediction(const Solution *solution, int64_t count, double *seconds)
{
    const int64_t numbers = count * solution->problem->dimension;
    g_autofree double *points = g_new(double, (gsize)numbers);
    g_autoptr(GRand) random = g_rand_new_with_seed(2);
    for (int64_t i = 0; i < numbers; i++)
        points[i] = g_rand_double_range(random, -1, 1);
    g_autoptr(GError) error = NULL;
    Prediction *prediction = NULL;
    *seconds = INFINITY;
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        prediction_unref(prediction);
        const double start = clock_seconds();
        prediction = predict(solution, count, points, solution->tolerance, (Watch){0}, &error);
        if (!prediction)
            g_error("%s", error->message);
        *seconds = fmin(*seconds, clock_seconds() - start);
    }
    return prediction;
}

int main(int argc, char **argv)
{
    g_autoptr(ProblemSpec) spec = problem_spec_new();
    g_autoptr(GError) error = NULL;
    const char *const keys[][2] = {
        {"kernel", "matern32"},
        {"length", "0.2"},
        {"nugget", "0.01"},
        {"layout", "random"},
        {"dimension", argc > 1 ? argv[1] : "2"},
        {"n", argc > 2 ? argv[2] : "5000"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(keys) && !error; i++)
        problem_spec_set(spec, keys[i][0], keys[i][1], &error);
    g_autoptr(Problem) problem = error ? NULL : problem_load(spec, &error);
    g_autoptr(Solution) solution =
        problem ? solve_run(problem, &(SolveSettings){0}, NULL, (Watch){0}, &error) : NULL;
    if (!solution) {
        fprintf(stderr, "%s\n", error->message);
        return EXIT_FAILURE;
    }
    double seconds = 0, tenfold = 0, distance = 0;
    struct rusage usage;
    g_autoptr(Prediction) prediction = time_prediction(solution, TARGETS, &seconds);
    getrusage(RUSAGE_SELF, &usage);
    const double plain = time_plain_sum(solution, prediction, &distance);
    prediction_unref(time_prediction(solution, 10 * (int64_t)TARGETS, &tenfold));
    printf("| Figure | Value | Goal |\n|---|--:|--:|\n");
    printf("| Seconds for 100,000 targets | %.3f | |\n", seconds);
    printf("| Plain sum ÷ that | %.1f | 3 or more |\n", plain / seconds);
    printf("| Distance from the plain sum; as stated | %.1e; %.1e | %g |\n", distance, prediction->error,
           solution->tolerance);
    printf("| Peak MB, with the solve | %.0f | under 400 |\n", (double)usage.ru_maxrss * 1024 / 1e6);
    printf("| Ten times the targets ÷ that | %.1f | 12 or less |\n", tenfold / seconds);
    return EXIT_SUCCESS;
}
