/* What users and scripts rely on: output, files and exit statuses. */
#include "support/command.h"

#include <math.h>
#include <signal.h>

#define TWO_POINTS "x,b,c\n0,1,0\n0.1,0,0\n"

static void test_help(void)
{
    g_auto(Run) run = command_run("aifmm --version && aifmm --help && aifmm solve --help && aifmm help solve");
    g_assert_cmpint(run.status, ==, 0);
    g_assert_true(g_str_has_prefix(run.out, "aifmm " AIFMM_VERSION "\n"));
    assert_contains(run.out, "--leaf-size");
    command_assert_fails("aifmm", 2, "Usage");
    command_assert_fails("aifmm slove", 2, "unknown command");
}

static void test_json(void)
{
    g_autoptr(JsonObject) direct = command_solve("--n 700 --tol 1e-10 --threads 1 --leaf-size 30");
    g_assert_cmpint(json_object_get_int_member(direct, "n"), ==, 700);
    g_assert_cmpstr(json_object_get_string_member(direct, "method"), ==, "aifmm");
    g_assert_cmpfloat(json_object_get_double_member(direct, "tolerance"), ==, 1e-10);
    g_assert_cmpint(json_object_get_int_member(direct, "threads"), ==, 1);
    g_assert_cmpstr(json_object_get_string_member(direct, "blas_core"), !=, "");
    g_assert_cmpint(json_object_get_int_member(direct, "max_rank"), >, 0);
    g_assert_cmpint(json_object_get_int_member(direct, "memory_bytes"), >, 0);
    g_assert_cmpfloat(json_object_get_double_member(direct, "residual"), <, 1e-9);
    g_assert_cmpint(json_object_get_size(json_object_get_object_member(direct, "seconds")), ==, 3);
    g_assert_false(json_object_has_member(direct, "iterations"));

    g_autoptr(JsonObject) iterated = command_solve("--n 700 --method gmres");
    g_assert_cmpint(json_object_get_int_member(iterated, "iterations"), >, 1);
    g_assert_false(json_object_has_member(iterated, "log_abs_det"));
}

/* A = [1 10; 10 1], so det A = −99 and x = (−1, 10) / 99. */
static void test_by_hand(void)
{
    scratch_write("a.csv", TWO_POINTS);
    scratch_write("new.csv", "x\n1.1\n");
    g_autoptr(JsonObject) report =
        command_solve("--points a.csv --values b,c --kernel inverse --diagonal 1 --out x.csv "
                      "--predict new.csv --predict-out p.csv");
    g_assert_cmpfloat_with_epsilon(json_object_get_double_member(report, "log_abs_det"), log(99), 1e-13);
    g_assert_cmpint(json_object_get_int_member(report, "det_sign"), ==, -1);

    g_autofree char *solution = scratch_read("x.csv");
    g_assert_true(g_regex_match_simple("^x,rhs,solution,rhs_2,solution_2\n0,1,-0.0101010101010\\d*,0,-?0\n"
                                       "0.1,0,0.101010101010\\d*,0,-?0\n$",
                                       solution, 0, 0));
    g_autofree char *prediction = scratch_read("p.csv");
    const char *start = "x,value,value_2\n1.1,";
    g_assert_true(g_str_has_prefix(prediction, start));
    g_assert_cmpfloat_with_epsilon(g_ascii_strtod(prediction + strlen(start), NULL), (10 - 1 / 1.1) / 99,
                                   1e-14);
}

static void test_streams(void)
{
    g_auto(Run) clean = command_run(
        "printf 'x,y\\n0.5,1\\n2,3.25\\n' | aifmm solve --points - --kernel helmholtz --diagonal 2 --out -");
    g_auto(Run) german = command_run(
        "printf 'Süd;Ost\\r\\n0,5;1\\r\\n2;3,25' | LC_ALL=C aifmm solve --points - --coords süd,ost "
        "--kernel helmholtz --diagonal 2 --out -");
    g_assert_true(g_str_has_prefix(clean.out, "x,y,rhs_re,rhs_im,solution_re,solution_im\n0.5,1,"));
    g_assert_cmpstr(german.out, ==, clean.out);
    assert_contains(german.err, "2 at (Süd, Ost)");
}

static void test_usage_errors(void)
{
    static const char *const cases[][2] = {
        {"--size 3", "--size"},
        {"a.csv", "unexpected argument"},
        {"--n 0", "--n needs a whole number"},
        {"--tol 1,5e-8", "--tol needs a number"},
        {"--method lu", "aifmm, hodlr, gmres or dense"},
        {"--nugget 1", "needs --kernel"},
        {"--problem inverse --kernel log", "either"},
        {"--points a.csv", "needs a --kernel"},
        {"--points a.csv --kernel gaussian --n 5", "--n is for generated points"},
        {"--kernel gaussian --nugget 1 --diagonal 2", "--nugget would be lost"},
        {"--kernel gaussian --wavenumber 3", "has no --wavenumber"},
        {"--method hodlr --preconditioner aifmm", "needs --method gmres"},
        {"--method gmres --preconditioner-tol 1e-3", "needs --preconditioner"},
        {"--method dense --refine", "--refine needs"},
        {"--method hodlr --save f", "need aifmm"},
        {"--predict a.csv", "need each other"},
        {"--json --out -", "standard output"},
        {"--out missing/x.csv", "cannot write missing/x.csv"},
        {"--out f --save ./f", "would overwrite"},
        {"--points a.csv --kernel gaussian --out ./a.csv", "would overwrite"},
        {"--points none.csv --kernel gaussian", "cannot read none.csv"},
        {"--points . --kernel gaussian", "cannot read ."},
        {"--points a.csv --kernel gaussian --values q", "no column \"q\""},
        {"--points nan.csv --kernel gaussian", "nan.csv, line 3, column 2"},
        {"--points escape.csv --kernel gaussian", "\"?[2J\" is not a number"},
        {"--load none", "cannot read none"},
    };
    scratch_write("a.csv", TWO_POINTS);
    scratch_write("nan.csv", "x,y\n1,2\n3,NaN\n");
    scratch_write("escape.csv", "x,y\n1,2\n3,\033[2J\n");
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *script = g_strconcat("aifmm solve ", cases[i][0], NULL);
        command_assert_fails(script, 2, cases[i][1]);
    }
    assert_file_holds("a.csv", TWO_POINTS);
    g_assert_cmpint(scratch_file_count(), ==, 3);
}

static void test_failures(void)
{
    scratch_write("x.csv", "earlier");
    scratch_write("twice.csv", "1 1\n2 2\n1 1\n");
    scratch_write("near.csv", "1 1\n2 2\n1.000000000001 1\n");
    command_assert_fails("aifmm solve --points near.csv --kernel gaussian --out x.csv", 1,
                         "lines 1 and 3 of near.csv are only 1e-12 apart");
    scratch_write("apart.csv", "0\n1\n");
    command_assert_fails("aifmm solve --points twice.csv --kernel matern32 --out x.csv", 1, "lines 1 and 3");
    command_assert_fails("aifmm solve --points apart.csv --kernel inverse --diagonal 1 --out x.csv", 1,
                         "singular");
    command_assert_fails("aifmm solve --kernel gaussian --n 500 --out x.csv", 1, "nugget");
    command_assert_fails("aifmm solve --method gmres --max-iterations 2 --out x.csv", 1, "GMRES");
    command_assert_fails("aifmm solve --method dense --n 1e6 --out x.csv", 1, "memory");
    assert_file_holds("x.csv", "earlier");
}

static void test_save_and_load(void)
{
    g_autoptr(JsonObject) saved = command_solve("--n 600 --leaf-size 30 --tol 1e-6 --save f --out first.csv");
    g_autoptr(JsonObject) loaded = command_solve("--n 600 --load f --out second.csv");
    g_autofree char *first = scratch_read("first.csv");
    assert_file_holds("second.csv", first);
    for (const char *const *name = (const char *const[]){"tolerance", "log_abs_det", "max_rank", NULL}; *name;
         name++)
        g_assert_true(
            json_node_equal(json_object_get_member(saved, *name), json_object_get_member(loaded, *name)));

    command_assert_fails("aifmm solve --n 600 --load f --tol 1e-9", 0, "--tol cannot change");
    command_assert_fails("aifmm solve --n 601 --load f", 2, "600");
    command_assert_fails("aifmm solve --n 600 --problem inverse --load f", 2, "f was saved");
    command_assert_fails("head -c 5000 f > cut; aifmm solve --n 600 --load cut", 2, "cut");
    command_assert_fails("aifmm solve --n 600 --load first.csv", 2, "not a saved factorization");
}

/* A limit on the size of files fails a write just as a full disk does. */
static void test_full_disk(void)
{
    scratch_write("x", "earlier");
    command_assert_fails("ulimit -f 8; aifmm solve --out x", 1, "cannot write x");
    command_assert_fails("ulimit -f 8; aifmm solve --save x", 1, "cannot write x");
    assert_file_holds("x", "earlier");
    g_assert_cmpint(scratch_file_count(), ==, 1);
}

static void test_full_disk_keeps_picture(void)
{
    scratch_write("x.png", "earlier");
    command_assert_fails("ulimit -f 8; aifmm render --n 256 --out x.png", 1, "cannot write x.png");
    command_assert_fails("ulimit -f 8; aifmm scatter --wavenumber 5 --image x.png", 1, "cannot write x.png");
    assert_file_holds("x.png", "earlier");
    g_assert_cmpint(scratch_file_count(), ==, 1);
}

static bool catches_interrupt(GSubprocess *process)
{
    g_autofree char *path = g_strdup_printf("/proc/%s/status", g_subprocess_get_identifier(process));
    g_autofree char *status = NULL;
    g_assert_true(g_file_get_contents(path, &status, NULL, NULL));
    const guint64 caught = g_ascii_strtoull(strstr(status, "SigCgt:") + strlen("SigCgt:"), NULL, 16);
    return g_str_has_prefix(status, "Name:\taifmm") && (caught >> (SIGINT - 1) & 1);
}

static void test_interrupt(void)
{
    scratch_write("x.csv", "earlier");
    g_autoptr(GSubprocess) process =
        command_start("exec aifmm solve --n 200000 --threads 1 --out x.csv --save f");
    while (!catches_interrupt(process))
        g_usleep(G_USEC_PER_SEC / 50);
    g_subprocess_send_signal(process, SIGINT);
    g_auto(Run) run = command_finish(process);
    g_assert_cmpint(run.status, ==, 128 + SIGINT);
    assert_file_holds("x.csv", "earlier");
    g_assert_cmpint(scratch_file_count(), ==, 1);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/solve/help", test_help);
    g_test_add_func("/solve/json", test_json);
    g_test_add_func("/solve/by-hand", test_by_hand);
    g_test_add_func("/solve/streams", test_streams);
    g_test_add_func("/solve/usage-errors", test_usage_errors);
    g_test_add_func("/solve/failures", test_failures);
    g_test_add_func("/solve/save-and-load", test_save_and_load);
    g_test_add_func("/solve/full-disk", test_full_disk);
    g_test_add_func("/solve/full-disk-keeps-picture", test_full_disk_keeps_picture);
    g_test_add_func("/solve/interrupt", test_interrupt);
    return g_test_run();
}
