/* Saved factorizations. */
#include "support/hard.h"
#include "support/scratch.h"

#include <glib/gstdio.h>
#include <signal.h>
#include <sys/resource.h>

static const AifmmOptions OPTIONS = {sizeof OPTIONS, .tolerance = 1e-6, .leaf_size = 12};

static AifmmSolver *factor_and_save(const System *system, const char *path)
{
    AifmmSolver *solver = NULL;
    ASSERT_OK(aifmm_factor(system->matrix, &OPTIONS, &solver));
    ASSERT_OK(aifmm_solver_save(solver, path));
    return solver;
}

static void test_same_bits(void)
{
    const char *path = scratch_path("saved.aifmm");
    for (guint32 kind = 0; kind < SYSTEM_KINDS; kind++) {
        g_autoptr(System) system =
            system_new(kind, kind % POINTS_KINDS, kind == 1 ? 1 : 400, 1 + (int)kind % 2, kind);
        g_autoptr(AifmmSolver) solver = factor_and_save(system, path);
        g_autoptr(AifmmSolver) loaded = NULL;
        ASSERT_OK(aifmm_solver_load(system->matrix, NULL, path, &loaded));
        g_autofree double *x = system_random_vectors(system, 2, 1);
        g_autofree double *again = system_random_vectors(system, 2, 1);
        ASSERT_OK(aifmm_solve(solver, kind % 2, 2, x, x));
        ASSERT_OK(aifmm_solve(loaded, kind % 2, 2, again, again));
        g_assert_cmpfloat(system_error(system, 2, again, x), ==, 0);

        double log_dets[2][2];
        AifmmReport report = {.struct_size = sizeof report};
        ASSERT_OK(aifmm_solver_log_det(solver, &log_dets[0][0], &log_dets[0][1]));
        ASSERT_OK(aifmm_solver_log_det(loaded, &log_dets[1][0], &log_dets[1][1]));
        ASSERT_OK(aifmm_solver_report(loaded, &report));
        g_assert_cmpmem(log_dets[0], sizeof log_dets[0], log_dets[1], sizeof log_dets[1]);
        g_assert_cmpfloat(report.tolerance, ==, OPTIONS.tolerance);
    }
}

static void assert_refused(const System *system, const char *path, const char *bytes, gsize size,
                           const char *words)
{
    AifmmSolver *solver = NULL;
    g_remove(path);
    g_assert_true(g_file_set_contents_full(path, bytes, (gssize)size, G_FILE_SET_CONTENTS_NONE, 0600, NULL));
    ASSERT_FAILS(aifmm_solver_load(system->matrix, NULL, path, &solver), AIFMM_ERROR_FORMAT, words);
    g_assert_null(solver);
}

static void assert_damage_refused(const System *system, const char *original)
{
    const char *path = scratch_path("damaged.aifmm");
    g_autofree char *bytes = NULL;
    gsize size = 0;
    g_assert_true(g_file_get_contents(original, &bytes, &size, NULL));
    for (gsize at = 0; at < size; at += at < 128 ? 1 : 101) {
        assert_refused(system, path, bytes, at, at < 8 ? "not a saved factorization" : "cut short");
        bytes[at] ^= 0x10;
        assert_refused(system, path, bytes, size, path);
        bytes[at] ^= 0x10;
    }
    assert_refused(system, path, bytes, size + 1, "altered");
    bytes[8] = 3;
    assert_refused(system, path, bytes, size, "newer");
}

/* In packed steps and in plain ones. */
static void test_damage_is_refused(void)
{
    g_autofree char *plain = g_test_build_filename(G_TEST_DIST, "core", "format-1-symmetric.aifmm", NULL);
    g_autoptr(System) system = system_new(SYSTEM_MATERN32, POINTS_GRID, 64, 1, 0);
    aifmm_solver_free(factor_and_save(system, scratch_path("saved.aifmm")));
    assert_damage_refused(system, scratch_path("saved.aifmm"));
    assert_damage_refused(system, plain);
}

static void test_other_matrix_is_refused(void)
{
    static const struct {
        int64_t n;
        guint32 seed;
        double length;
        double nugget;
        const char *words;
    } CASES[] = {
        {200, 1, 0.01, 0.1, NULL},
        {201, 1, 0.01, 0.1, "200 points"},
        {200, 2, 0.01, 0.1, "other points"},
        {200, 1, 0.010001, 0.1, "other parameters"},
        {200, 1, 0.01, 0.100001, "other parameters"},
    };
    const char *path = scratch_path("saved.aifmm");
    for (gsize i = 0; i < G_N_ELEMENTS(CASES); i++) {
        const AifmmKernel kernel = {
            .kind = AIFMM_KERNEL_GAUSSIAN, .length = CASES[i].length, .nugget = CASES[i].nugget};
        g_autoptr(System) system =
            system_from_kernel(points_new(POINTS_RANDOM, CASES[i].n, 1, CASES[i].seed), CASES[i].n, 1, kernel);
        g_autoptr(AifmmSolver) solver = NULL;
        if (CASES[i].words)
            ASSERT_FAILS(aifmm_solver_load(system->matrix, NULL, path, &solver), AIFMM_ERROR_FORMAT,
                         CASES[i].words);
        else
            solver = factor_and_save(system, path);
    }
}

static void test_full_disk_keeps_the_old_file(void)
{
    const char *path = scratch_path("saved.aifmm");
    g_autoptr(System) system = system_new(SYSTEM_LOG, POINTS_GRID, 200, 1, 0);
    g_autoptr(AifmmSolver) solver = factor_and_save(system, path);
    g_autoptr(AifmmSolver) loaded = NULL;
    struct rlimit limit;
    getrlimit(RLIMIT_FSIZE, &limit);
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){8192, limit.rlim_max});
    const AifmmStatus status = aifmm_solver_save(solver, path);
    setrlimit(RLIMIT_FSIZE, &limit);
    ASSERT_FAILS(status, AIFMM_ERROR_IO, path);
    ASSERT_OK(aifmm_solver_load(system->matrix, NULL, path, &loaded));
    g_assert_cmpint(scratch_file_count(), ==, 1);
}

/* Every later release must open these. They are never made again; a new format adds files of its own. */
static void test_stored_files(void)
{
    static const struct {
        SystemKind kind;
        const char *name;
    } FILES[] = {{SYSTEM_MATERN32, "format-1-symmetric.aifmm"},
                 {SYSTEM_SKEW_COMPLEX, "format-1-general.aifmm"},
                 {SYSTEM_MATERN32, "format-2-packed-symmetric.aifmm"},
                 {SYSTEM_SKEW_COMPLEX, "format-2-packed-general.aifmm"}};
    for (gsize i = 0; i < G_N_ELEMENTS(FILES); i++) {
        g_autofree char *path = g_test_build_filename(G_TEST_DIST, "core", FILES[i].name, NULL);
        g_autoptr(System) system = system_new(FILES[i].kind, POINTS_GRID, 64, 1, 0);
        g_autoptr(AifmmSolver) solver = NULL;
        g_autofree double *x = system_random_vectors(system, 1, 1);
        g_autofree double *reference = system_dense_solve(system, AIFMM_PLAIN, 1, x);
        ASSERT_OK(aifmm_solver_load(system->matrix, NULL, path, &solver));
        ASSERT_OK(aifmm_solve(solver, AIFMM_PLAIN, 1, x, x));
        g_assert_cmpfloat(system_error(system, 1, x, reference), <, 1e-5);
    }
}

/* With plain steps. One has scales. */
static void test_format_2(void)
{
    for (int scaled = 0; scaled < 2; scaled++) {
        g_autofree char *path = g_test_build_filename(
            G_TEST_DIST, "core", scaled ? "format-2-scaled.aifmm" : "format-2-plain.aifmm", NULL);
        g_autoptr(Hard) hard = hard_new(
            (HardSpec){"", HARD_PERIODIC, 1, 48, 0.01, 1, {4 * scaled, 20 * scaled}, .turned = scaled});
        const System *system = &hard->system;
        g_autoptr(AifmmSolver) solver = NULL;
        g_autofree double *b = system_random_vectors(system, 1, 1), *x = system_random_vectors(system, 1, 1);
        double log_abs = 0;
        ASSERT_OK(aifmm_solver_load(system->matrix, NULL, path, &solver));
        ASSERT_OK(aifmm_solve(solver, AIFMM_PLAIN, 1, b, x));
        ASSERT_OK(aifmm_solver_log_det(solver, &log_abs, NULL));
        g_assert_cmpfloat(system_residual(system, b, x), <, 1e-5);
        g_assert_cmpfloat_with_epsilon(log_abs, creal(system_dense_log_det(system)), 1e-5);
    }
}

/* Format 1 knows a matrix by 256 entries, and one weight elsewhere escapes them. */
static bool with_one_weight(void *data, int64_t row_count, const int64_t *rows, int64_t column_count,
                            const int64_t *columns, double *out, int64_t stride)
{
    ASSERT_OK(aifmm_matrix_entries(data, row_count, rows, column_count, columns, out, stride));
    for (int64_t j = 0; j < column_count; j++)
        for (int64_t i = 0; i < row_count; i++)
            out[i + j * stride] *= (rows[i] == 5 ? 2 : 1) * (columns[j] == 5 ? 2 : 1);
    return true;
}

static void test_format_1_is_tried(void)
{
    g_autofree char *path = g_test_build_filename(G_TEST_DIST, "core", "format-1-symmetric.aifmm", NULL);
    g_autoptr(System) system = system_new(SYSTEM_MATERN32, POINTS_GRID, 64, 1, 0);
    AifmmMatrix *other = NULL;
    AifmmSolver *solver = NULL;
    ASSERT_OK(aifmm_matrix_from_callback(64, 1, system->points, AIFMM_REAL, AIFMM_SYMMETRIC, with_one_weight,
                                         system->matrix, &other));
    ASSERT_FAILS(aifmm_solver_load(other, NULL, path, &solver), AIFMM_ERROR_FORMAT, "does not solve");
    aifmm_matrix_free(other);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/factors/same-bits", test_same_bits);
    g_test_add_func("/factors/damage-is-refused", test_damage_is_refused);
    g_test_add_func("/factors/other-matrix-is-refused", test_other_matrix_is_refused);
    g_test_add_func("/factors/full-disk-keeps-the-old-file", test_full_disk_keeps_the_old_file);
    g_test_add_func("/factors/stored-files", test_stored_files);
    g_test_add_func("/factors/format-1-is-tried", test_format_1_is_tried);
    g_test_add_func("/factors/format-2", test_format_2);
    return g_test_run();
}
