/* No command destroys a file, or leaves a part of one behind. */
#include "support/command.h"

#include <signal.h>
#include <sys/stat.h>

#define POINTS "x,y,v\n0,0,1\n1,0,2\n0,1,3\n"

static void must_run(const char *script)
{
    g_auto(Run) run = command_run(script);
    if (run.status != 0)
        g_error("%s: status %d: %s", script, run.status, run.err);
}

static void test_descriptors_are_appended_to(void)
{
    static const char *const SCRIPTS[] = {
        "aifmm solve --n 9 --out /dev/fd/1 >>log",  "aifmm solve --n 9 --out /dev/stderr 2>>log",
        "aifmm solve --n 9 --out /dev/fd/5 5>>log", "aifmm solve --n 9 --save /proc/self/fd/5 5>>log",
        "aifmm export --n 9 --out /dev/fd/1 >>log", "aifmm scatter --wavenumber 2 --far-field /dev/fd/5 5>>log",
    };
    for (size_t i = 0; i < G_N_ELEMENTS(SCRIPTS); i++) {
        scratch_write("log", "earlier\n");
        must_run(SCRIPTS[i]);
        g_autofree char *log = scratch_read("log");
        g_assert_true(g_str_has_prefix(log, "earlier\n"));
        g_assert_cmpstr(log, !=, "earlier\n");
    }
}

static void test_input_is_not_replaced(void)
{
    static const char *const SCRIPTS[] = {
        "aifmm solve --kernel gaussian --points - --out p.csv <p.csv",
        "aifmm solve --kernel gaussian --points /dev/stdin --save p.csv <p.csv",
        "aifmm solve --kernel gaussian --points p.csv --out - >>p.csv",
        "aifmm solve --kernel gaussian --n 9 --predict - --predict-out p.csv <p.csv",
        "aifmm export --kernel gaussian --points - --out p.csv <p.csv",
        "aifmm scatter --wavenumber 2 --probe - --out p.csv <p.csv",
    };
    scratch_write("p.csv", POINTS);
    for (size_t i = 0; i < G_N_ELEMENTS(SCRIPTS); i++) {
        command_assert_fails(SCRIPTS[i], 2, "--");
        assert_file_holds("p.csv", POINTS);
    }
}

static void test_save_goes_anywhere(void)
{
    must_run("aifmm solve --n 400 --save plain");
    must_run(
        "mkfifo pipe && { cat pipe >piped & aifmm solve --n 400 --save pipe && wait; } && cmp plain piped");
    must_run("ln -s target link && aifmm solve --n 400 --save link && test -L link && cmp plain target");
    must_run("name=$(printf %0255d 0) && aifmm solve --n 400 --save $name && cmp plain $name");
}

/* The problem is too large to fit, so only a check before the work can name the file. */
static void test_bad_names_fail_before_the_work(void)
{
    command_assert_fails("aifmm solve --n 100000000 --save $(printf %0256d 0)", 2, "too long");
    command_assert_fails("aifmm solve --n 100000000 --save no/folder", 2, "no/folder");
}

static bool is_writing(const char *pid)
{
    g_autofree char *folder = g_build_filename("/proc", pid, "fd", NULL);
    g_autoptr(GDir) descriptors = g_dir_open(folder, 0, NULL);
    for (const char *name; descriptors && (name = g_dir_read_name(descriptors));) {
        g_autofree char *link = g_build_filename(folder, name, NULL);
        g_autofree char *target = g_file_read_link(link, NULL);
        struct stat status;
        if (target && strstr(target, "/aifmm-test-") && stat(link, &status) == 0 && status.st_size > 0)
            return true;
    }
    return false;
}

static void test_signals_in_mid_write(void)
{
    static const int SIGNALS[][2] = {{SIGINT}, {SIGTERM}, {SIGHUP}, {SIGINT, SIGTERM}};
    scratch_write("a.mtx", "earlier");
    for (size_t i = 0; i < G_N_ELEMENTS(SIGNALS); i++) {
        g_autoptr(GSubprocess) process =
            command_start("exec env --default-signal aifmm export --n 4096 --tol 1e-3 --out a.mtx");
        g_autofree char *pid = g_strdup(g_subprocess_get_identifier(process));
        for (int waits = 0; !is_writing(pid); waits++) {
            g_assert_cmpint(waits, <, 120000);
            g_usleep(1000);
        }
        for (int j = 0; j < 2 && SIGNALS[i][j]; j++)
            kill((pid_t)g_ascii_strtoll(pid, NULL, 10), SIGNALS[i][j]);
        g_assert_true(g_subprocess_wait(process, NULL, NULL));
        g_assert_false(g_subprocess_get_successful(process));
        if (!SIGNALS[i][1])
            g_assert_cmpint(g_subprocess_get_exit_status(process), ==, 128 + SIGNALS[i][0]);
        assert_file_holds("a.mtx", "earlier");
        g_assert_cmpint(scratch_file_count(), ==, 1);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/files/descriptors-are-appended-to", test_descriptors_are_appended_to);
    g_test_add_func("/files/input-is-not-replaced", test_input_is_not_replaced);
    g_test_add_func("/files/save-goes-anywhere", test_save_goes_anywhere);
    g_test_add_func("/files/bad-names-fail-before-the-work", test_bad_names_fail_before_the_work);
    g_test_add_func("/files/signals-in-mid-write", test_signals_in_mid_write);
    return g_test_run();
}
