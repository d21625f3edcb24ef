/* What a hard feature costs: each matrix beside its plain twin, through a callback that is not declared smooth.
 *
 * Usage: bench-hard [N [NAME…]]. The residual is measured here, on every row. */
#include "support/hard.h"

#include "core/base/clock.h"

#include <stdio.h>
#include <stdlib.h>

static const double TOLERANCE = 1e-8;
static const double MOST_TOLERANCES = 100;
static const double MOST_RATIO = 3;

typedef struct {
    HardSpec hard;
    double plain_extent, plain_strength;
    bool has_goals; /* and so runs by default */
} Case;

static const Case CASES[] = {
    {{"corners", HARD_CORNERS, .extent = 15}, 0, 0, true},
    {{"border", HARD_KRIGING, .extent = 0.02, .strength = 3}, 0.02, 0, true},
    {{"masked", HARD_MASKED, .extent = 0.05, .strength = 1e10}, 0, 0, true},
    {{"mostly-masked", HARD_MASKED, .extent = 0.6, .strength = 1e20}, 0, 0, false},
    {{"polygon", HARD_CORNERS, .seed = 1, .extent = 15}, 0, 0, false},
    {{"corrections", HARD_CORRECTIONS, .extent = 300, .strength = 0.2}, 0, 0, false},
    {{"scaled", HARD_MASKED, .decades = {0, 20}}, 0, 0, false},
};

typedef struct {
    double seconds;
    double residual;
    double entries; /* read, over n */
} Run;

static Run run(HardSpec spec, bool measure_residual)
{
    g_autoptr(Hard) hard = hard_new(spec);
    const int64_t n = hard->system.n;
    g_autofree double *b = g_new(double, (gsize)n), *x = g_new(double, (gsize)n);
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (int64_t i = 0; i < n; i++)
        b[i] = g_rand_double_range(random, -1, 1);
    AifmmOptions options = {.struct_size = sizeof options, .tolerance = TOLERANCE};
    g_autoptr(AifmmSolver) solver = NULL;
    const double start = clock_seconds();
    ASSERT_OK(aifmm_factor(hard->system.matrix, &options, &solver));
    ASSERT_OK(aifmm_solve(solver, AIFMM_PLAIN, 1, b, x));
    Run result = {clock_seconds() - start, .entries = (double)hard->reads / (double)n};
    options.check = AIFMM_CHECK_FULL;
    if (measure_residual)
        ASSERT_OK(aifmm_residual(hard->system.matrix, &options, AIFMM_PLAIN, 1, b, x, &result.residual));
    return result;
}

int main(int argc, char **argv)
{
    const int64_t n = argc > 1 ? g_ascii_strtoll(argv[1], NULL, 10) : 100000;
    if (n < 1000) {
        fputs("usage: bench-hard [N [NAME...]], with N of 1000 or more\n", stderr);
        return EXIT_FAILURE;
    }
    printf("| Matrix | Seconds | Plain twin | Ratio | Entries ÷ N | Residual ÷ tolerance | Goals |\n"
           "|---|--:|--:|--:|--:|--:|---|\n");
    for (const Case *each = CASES; each < CASES + G_N_ELEMENTS(CASES); each++) {
        if (argc > 2 ? !g_strv_contains((const char *const *)argv + 2, each->hard.name) : !each->has_goals)
            continue;
        HardSpec spec = each->hard;
        spec.n = n;
        const Run plain = run((HardSpec){spec.name, spec.kind, spec.seed, n, each->plain_extent,
                                         .strength = each->plain_strength},
                              false);
        const Run hard = run(spec, true);
        const bool met =
            hard.seconds <= MOST_RATIO * plain.seconds && hard.residual <= MOST_TOLERANCES * TOLERANCE;
        printf("| %s | %.1f | %.1f | %.2f | %.0f | %.2g | %s |\n", spec.name, hard.seconds, plain.seconds,
               hard.seconds / plain.seconds, hard.entries, hard.residual / TOLERANCE,
               !each->has_goals ? ""
               : met            ? "met"
                                : "missed");
        fflush(stdout);
    }
    return EXIT_SUCCESS;
}
