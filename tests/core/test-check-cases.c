/* Fourteen matrices of the kinds that users of other solvers have reported, with default options. */
#include "support/hard_judge.h"

static const HardSpec CASES[] = {
    {"graded-corners", HARD_CORNERS, 0, 2176, .extent = 15},
    {"periodic-short", HARD_PERIODIC, 1, 2000, 0.0005, .strength = 1},
    {"periodic-long", HARD_PERIODIC, 1, 2000, 0.004, .strength = 0.1},
    {"kriging-border", HARD_KRIGING, 1, 2000, 0.02, .strength = 1},
    {"thin-plate-in-metres", HARD_THIN_PLATE, 1, 2000, .extent = 1000},
    {"thin-ridges", HARD_RIDGES, 1, 2000, .extent = 1e-4},
    {"some-masked", HARD_MASKED, 1, 2000, 0.05, .strength = 1e10},
    {"most-masked", HARD_MASKED, 1, 2000, 0.6, .strength = 1e10},
    {"two-masked", HARD_MASKED, 1, 2000, 0.001, .strength = 1e20},
    {"scaled-columns", HARD_MASKED, 1, 2000, .decades = {0, 8}},
    {"sparse-corrections", HARD_CORRECTIONS, 1, 2000, 10, .strength = 0.2},
    {"wing-in-a-wake", HARD_WAKE, 1, 2402, 1, .strength = 20},
    {"small-distant-vane", HARD_WAKE, 1, 2402, 0.01, .strength = 7},
    {"walls-through-a-slit", HARD_SLIT, 1, 2000, .extent = 0.01},
};

static void test_case(const void *spec)
{
    hard_assert_right(*(const HardSpec *)spec, (AifmmOptions){sizeof(AifmmOptions), .tolerance = 1e-8});
}

/* Beyond 10,000 points the check starts as a sample, and LAPACK is too slow: the residual on every row is the
 * judge. */
static void test_large(void)
{
    static const HardSpec LARGE[] = {
        {"corners", HARD_CORNERS, 3, 12000, .extent = 20},
        {"periodic", HARD_PERIODIC, 1, 10500, 1e-4, .strength = 0.1},
        {"border", HARD_KRIGING, 2, 10500, 0.01, .strength = 3},
        {"masked", HARD_MASKED, 3, 10500, 3e-4, .strength = 1e20},
    };
    for (const HardSpec *spec = LARGE; spec < LARGE + G_N_ELEMENTS(LARGE); spec++) {
        g_autoptr(Hard) hard = hard_new(*spec);
        g_autoptr(AifmmSolver) solver = NULL;
        g_autofree double *b = system_random_vectors(&hard->system, 1, 1);
        g_autofree double *x = system_random_vectors(&hard->system, 1, 1);
        const AifmmOptions full = {.struct_size = sizeof full, .check = AIFMM_CHECK_FULL};
        double residual = 0;
        ASSERT_OK(aifmm_factor(hard->system.matrix, NULL, &solver));
        g_assert_cmpint(hard->reads, <=, 4 * hard->system.n * hard->system.n);
        ASSERT_OK(aifmm_solve(solver, AIFMM_PLAIN, 1, b, x));
        ASSERT_OK(aifmm_residual(hard->system.matrix, &full, AIFMM_PLAIN, 1, b, x, &residual));
        g_assert_cmpfloat(residual, <, 1e-6);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    for (const HardSpec *spec = CASES; spec < CASES + G_N_ELEMENTS(CASES); spec++) {
        g_autofree char *path = g_strconcat("/check/cases/", spec->name, NULL);
        g_test_add_data_func(path, spec, test_case);
    }
    g_test_add_func("/check/cases/large", test_large);
    return g_test_run();
}
