/* The commands in a small address space, which also stands for a small machine. */
#include "support/command.h"

static Run run_within(int kilobytes, const char *arguments)
{
    g_autofree char *script =
        g_strdup_printf("ulimit -v %d; timeout -s KILL 100 aifmm %s", kilobytes, arguments);
    return command_run(script);
}

/* Each ends, with an answer or with the cause. */
static void test_any_limit(void)
{
    static const char *const COMMANDS[] = {"solve --n 4096",
                                           "solve --n 4096 --threads 16 --preconditioner hodlr",
                                           "scatter --wavenumber 10 --depth 3 --order 6"};
    for (size_t i = 0; i < G_N_ELEMENTS(COMMANDS); i++)
        for (int kilobytes = 150000; kilobytes <= 600000; kilobytes += 45000) {
            g_auto(Run) run = run_within(kilobytes, COMMANDS[i]);
            g_test_message("%s within %d kB: %d %s", COMMANDS[i], kilobytes, run.status, run.err);
            g_assert_cmpint(run.status, <=, kilobytes < 600000);
            assert_contains(run.status == 0 ? run.out : run.err, run.status == 0 ? "residual" : "memory");
        }
}

/* The words are those of the estimates that come before the work. */
static void test_refusals(void)
{
    g_autoptr(GString) one_site = g_string_new("x,y\n");
    for (int i = 0; i < 30000; i++)
        g_string_append(one_site, "1,1\n");
    scratch_write("site.csv", one_site->str);
    g_string_append(one_site, "0,0\n9,9\n0,9\n");
    scratch_write("sites.csv", one_site->str);
    static const char *const CASES[][2] = {
        {"solve --n 100000000", "100,000,000 points"},
        {"solve --n 4000000", "judged by a sample of its boxes"},
        {"solve --n 1500000 --method gmres", "judged by a sample of its boxes"},
        {"solve --kernel gaussian --nugget 1 --points site.csv", "cannot be split"},
        {"solve --kernel gaussian --nugget 1 --points sites.csv", "cannot be split"},
        {"solve --kernel gaussian --nugget 1 --points sites.csv --method gmres", "cannot be split"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(CASES); i++) {
        g_auto(Run) run = run_within(2000000, CASES[i][0]);
        assert_contains(run.err, CASES[i][1]);
        assert_contains(run.err, "GB of memory");
        g_assert_cmpint(run.status, ==, 1);
    }
}

static void test_openmp_places_leave_all_cores(void)
{
    g_auto(Run) plain = command_run("aifmm solve --n 9 --json | grep -o '\"threads\":[0-9]*'");
    g_auto(Run) bound = command_run(
        "OMP_PROC_BIND=true OMP_PLACES=cores aifmm solve --n 9 --json | grep -o '\"threads\":[0-9]*'");
    assert_contains(plain.out, "threads");
    g_assert_cmpstr(bound.out, ==, plain.out);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/limits/any-limit", test_any_limit);
    g_test_add_func("/limits/refusals", test_refusals);
    g_test_add_func("/limits/openmp-places-leave-all-cores", test_openmp_places_leave_all_cores);
    return g_test_run();
}
