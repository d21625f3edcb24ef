/* aifmm trace, export and render, run as a user would. */
#include "support/command.h"
#include "support/traces.h"

#include <lapacke.h>
#include <math.h>
#include <stdlib.h>

enum { BOXES = 16 };

/* Returns standard output, or standard error if the status is not 0. */
static char *run(int expected_status, const char *arguments)
{
    g_autofree char *script = g_strconcat("aifmm ", arguments, NULL);
    g_auto(Run) result = command_run(script);
    if (expected_status == 0)
        g_assert_cmpstr(result.err, ==, "");
    g_assert_cmpint(result.status, ==, expected_status);
    return g_strdup(expected_status == 0 ? result.out : result.err);
}

/* Children count counter-clockwise from the south-west, on both levels. */
static int distance(int a, int b)
{
    static const int x[] = {0, 1, 1, 0}, y[] = {0, 0, 1, 1};
    return MAX(abs(2 * (x[a / 4] - x[b / 4]) + x[a % 4] - x[b % 4]),
               abs(2 * (y[a / 4] - y[b / 4]) + y[a % 4] - y[b % 4]));
}

static const char *kind_after(int box, int to, int from)
{
    static const char *const kinds[2][2] = {{"P2P", "M2P"}, {"P2L", "M2L"}};
    return kinds[to <= box][from <= box];
}

typedef struct {
    int eliminated;
    int made[BOXES][BOXES][BOXES]; /* far fill-ins by box, to and from */
    bool pending[BOXES][BOXES], compressed[BOXES][BOXES];
} Ledger;

static void enter_event(Ledger *ledger, JsonObject *object)
{
    const char *event = json_object_get_string_member(object, "event");
    const int box = (int)json_object_get_int_member_with_default(object, "box", 0);
    const int to = (int)json_object_get_int_member_with_default(object, "to", 0);
    const int from = (int)json_object_get_int_member_with_default(object, "from", 0);
    if (json_object_has_member(object, "kind"))
        g_assert_cmpstr(json_object_get_string_member(object, "kind"), ==,
                        kind_after(ledger->eliminated - 1, to, from));
    if (g_str_equal(event, "eliminate")) {
        g_assert_cmpint(box, ==, ledger->eliminated++);
        for (int other = 0; other < BOXES; other++)
            g_assert_false(ledger->pending[box][other] || ledger->pending[other][box]);
    } else if (g_str_equal(event, "fill-in")) {
        const bool far = json_object_get_boolean_member(object, "far");
        g_assert_cmpint(far, ==, distance(to, from) > 1);
        ledger->made[box][to][from] += far;
        ledger->pending[to][from] |= far && MAX(to, from) > box;
    } else if (g_str_equal(event, "compress")) {
        JsonArray *values = json_object_get_array_member(object, "singular_values");
        int64_t above = 0;
        for (guint i = 0; i < json_array_get_length(values); i++)
            above +=
                json_array_get_double_element(values, i) > json_object_get_double_member(object, "threshold");
        g_assert_cmpint(json_object_get_int_member(object, "rank"), ==, above);
        g_assert_true(ledger->pending[to][from]);
        ledger->compressed[to][from] = true;
    } else if (g_str_equal(event, "redirect")) {
        g_assert_true(ledger->compressed[to][from]);
        ledger->pending[to][from] = ledger->compressed[to][from] = false;
    }
}

static void test_trace_follows_the_geometry(const void *arguments)
{
    g_autofree char *out = run(0, arguments);
    g_auto(GStrv) lines = g_strsplit(g_strchomp(out), "\n", -1);
    g_autofree Ledger *ledger = g_new0(Ledger, 1);
    for (int step = 0; lines[step]; step++) {
        g_autoptr(JsonNode) node = json_from_string(lines[step], NULL);
        g_assert_nonnull(node);
        g_assert_cmpint(json_object_get_int_member(json_node_get_object(node), "step"), ==, step);
        g_assert_cmpint(json_object_get_int_member(json_node_get_object(node), "level"), ==, 2);
        enter_event(ledger, json_node_get_object(node));
    }
    g_assert_cmpint(ledger->eliminated, ==, BOXES);
    for (int box = 0; box < BOXES; box++)
        for (int to = 0; to < BOXES; to++)
            for (int from = 0; from < BOXES; from++)
                g_assert_cmpint(ledger->made[box][to][from], ==,
                                distance(box, to) <= 1 && distance(box, from) <= 1 && distance(to, from) > 1);
}

static char *after_comments(char *text)
{
    while (*text == '%')
        text = strchr(text, '\n') + 1;
    return text;
}

/* Complex either way, with a spare column for OpenBLAS to read past. */
static double *read_matrix_market(const char *name, int64_t *order)
{
    g_autofree char *contents = scratch_read(name);
    const bool sparse = g_str_has_prefix(contents, "%%MatrixMarket matrix coordinate ");
    const int parts = g_strstr_len(contents, 60, " complex general\n") ? 2 : 1;
    char *next = after_comments(contents);
    *order = strtol(next, &next, 10);
    const int64_t columns = strtol(next, &next, 10),
                  count = sparse ? strtol(next, &next, 10) : *order * columns;
    double *values = g_new0(double, 2 * *order * (columns + 1));
    for (int64_t k = 0; k < count; k++) {
        int64_t place = sparse ? strtol(next, &next, 10) - 1 : k;
        place += sparse ? (strtol(next, &next, 10) - 1) * *order : 0;
        for (int part = 0; part < parts; part++)
            values[2 * place + part] += g_ascii_strtod(next, &next);
    }
    g_assert_cmpstr(next, ==, "\n");
    return values;
}

static void solve_densely(int64_t n, double *a, double *b)
{
    g_autofree lapack_int *pivots = g_new(lapack_int, n);
    g_assert_cmpint(LAPACKE_zgesv(LAPACK_COL_MAJOR, (int)n, 1, (lapack_complex_double *)a, (int)n, pivots,
                                  (lapack_complex_double *)b, (int)n),
                    ==, 0);
}

static double *dense_solution(const Problem *problem)
{
    const int64_t n = problem->n, parts = problem_parts(problem);
    g_autofree double *a = g_new0(double, 2 * n * (n + 1));
    double *x = g_new0(double, 4 * n);
    for (int64_t i = 0; i < n; i++) {
        memcpy(&x[2 * i], &problem->rhs[i * parts], parts * sizeof *x);
        for (int64_t j = 0; j < n; j++)
            g_assert_cmpint(aifmm_matrix_entries(problem->entries.matrix, 1, &i, 1, &j, &a[2 * (i + j * n)], 1),
                            ==, AIFMM_OK);
    }
    solve_densely(n, a, x);
    return x;
}

static void test_export_solves_the_system(const void *options)
{
    g_auto(GStrv) words = g_strsplit(options, " ", -1);
    g_autofree char *flags = g_strjoinv(" --", words);
    g_autofree char *arguments = g_strconcat("export --out a.mtx --rhs-out b.mtx --", flags, NULL);
    g_free(run(0, arguments));
    int64_t order = 0;
    g_autofree double *a = read_matrix_market("a.mtx", &order);
    g_autofree double *x = read_matrix_market("b.mtx", &order);
    solve_densely(order, a, x);

    g_autofree char *without_step = g_strndup(
        options, strstr(options, " step=") ? (gsize)(strstr(options, " step=") - (const char *)options)
                                           : strlen(options));
    g_autoptr(Problem) problem = fixture_problem(without_step);
    g_autofree double *exact = dense_solution(problem);
    double error = 0, norm = 0;
    for (int64_t i = 0; i < 2 * problem->n; i++) {
        error = hypot(error, x[i] - exact[i]);
        norm = hypot(norm, exact[i]);
    }
    g_assert_cmpint(order, >=, problem->n);
    g_assert_cmpfloat(error / norm, <, 10 * problem->options.tolerance);
}

static void test_render_formats(void)
{
    const char *const cases[][3] = {
        {"--view tree --step 0", "a.png", "\x89PNG"},
        {"--view graph --select 3,7 --dark", "a.svg", "<?xml"},
        {"--step last --size 800x600", "a.pdf", "%PDF"},
        {"--view algebra,tree --step 0 --until 2 --size 480x320", "a.gif", "GIF89a"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *arguments =
            g_strdup_printf("render --n 256 --leaf-size 16 %s --out %s", cases[i][0], cases[i][1]);
        g_free(run(0, arguments));
        g_autofree char *contents = scratch_read(cases[i][1]);
        g_assert_true(g_str_has_prefix(contents, cases[i][2]));
    }
}

/* A viewer would blur an image. */
static void test_heat_map_is_sharp(void)
{
    g_free(run(0, "render --view inspector --out a.svg"));
    g_autofree char *picture = scratch_read("a.svg");
    g_auto(GStrv) fills = g_strsplit(picture, "fill:rgb", -1);
    g_assert_null(strstr(picture, "<image"));
    g_assert_cmpuint(g_strv_length(fills), >, 1000);
}

static void test_bad_usage(void)
{
    const char *const cases[][2] = {
        {"render", "--out"},
        {"render --out a.bmp", ".png"},
        {"render --out a.png --until 9", ".gif"},
        {"render --out a.gif --step 9 --until 8", "--until"},
        {"render --out a.png --view house", "matrix"},
        {"render --out a.png --step 99999", "--step"},
        {"render --out a.png --select 16", "no box 16"},
        {"render --out a.png --level 3", "--level"},
        {"render --out a.png --size 800", "--size"},
        {"render --out a.png --progress 2", "--progress"},
        {"export", "--out"},
        {"export --out a.mtx --rhs-out a.mtx", "--rhs-out"},
        {"export --out missing/a.mtx", "missing"},
        {"trace --points missing.csv --kernel gaussian", "missing.csv"},
        {"trace --n 16384 --strategy none", "none"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *message = run(2, cases[i][0]);
        g_assert_nonnull(strstr(message, cases[i][1]));
    }
    g_assert_cmpint(scratch_file_count(), ==, 0);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_data_func("/eliminate/trace/deferred", "trace --n 1024 --leaf-size 64 --strategy deferred",
                         test_trace_follows_the_geometry);
    g_test_add_data_func("/eliminate/trace/eager", "trace --problem inverse --strategy eager",
                         test_trace_follows_the_geometry);
    g_test_add_data_func("/eliminate/trace/paper", "trace --problem inverse --form paper",
                         test_trace_follows_the_geometry);
    g_test_add_data_func("/eliminate/export/plane", "kernel=log diagonal=9 n=400 leaf-size=25 tol=1e-6",
                         test_export_solves_the_system);
    g_test_add_data_func("/eliminate/export/complex",
                         "problem=helmholtz layout=random dimension=1 n=200 leaf-size=16 tol=1e-10",
                         test_export_solves_the_system);
    g_test_add_data_func("/eliminate/export/clusters", "layout=clusters n=150 leaf-size=24 tol=1e-5",
                         test_export_solves_the_system);
    g_test_add_data_func("/eliminate/export/paper", "problem=helmholtz n=256 leaf-size=16 tol=1e-5 form=paper",
                         test_export_solves_the_system);
    g_test_add_data_func("/eliminate/export/paper-midway",
                         "problem=inverse n=400 leaf-size=25 tol=1e-3 form=paper step=300",
                         test_export_solves_the_system);
    g_test_add_data_func("/eliminate/export/one-box", "n=9", test_export_solves_the_system);
    g_test_add_func("/eliminate/render", test_render_formats);
    g_test_add_func("/eliminate/heat-map-is-sharp", test_heat_map_is_sharp);
    g_test_add_func("/eliminate/bad-usage", test_bad_usage);
    return g_test_run();
}
