#include "support/command.h"

void run_clear(Run *run)
{
    g_free(run->out);
    g_free(run->err);
}

GSubprocess *command_start(const char *script)
{
    g_autoptr(GSubprocessLauncher) launcher =
        g_subprocess_launcher_new(G_SUBPROCESS_FLAGS_STDOUT_PIPE | G_SUBPROCESS_FLAGS_STDERR_PIPE);
    g_autofree char *folder = g_path_get_dirname(AIFMM_PROGRAM);
    g_autofree char *path = g_strconcat(folder, ":", g_getenv("PATH"), NULL);
    g_subprocess_launcher_setenv(launcher, "PATH", path, true);
    g_subprocess_launcher_set_cwd(launcher, scratch_folder());
    g_autoptr(GError) error = NULL;
    GSubprocess *process = g_subprocess_launcher_spawn(launcher, &error, "sh", "-c", script, NULL);
    g_assert_no_error(error);
    return process;
}

Run command_finish(GSubprocess *process)
{
    Run run = {0};
    g_autoptr(GError) error = NULL;
    g_subprocess_communicate_utf8(process, NULL, NULL, &run.out, &run.err, &error);
    g_assert_no_error(error);
    g_assert_true(g_subprocess_get_if_exited(process));
    run.status = g_subprocess_get_exit_status(process);
    return run;
}

Run command_run(const char *script)
{
    g_autoptr(GSubprocess) process = command_start(script);
    return command_finish(process);
}

JsonObject *command_solve(const char *arguments)
{
    g_autofree char *script = g_strdup_printf("aifmm solve %s --json", arguments);
    g_auto(Run) run = command_run(script);
    g_assert_cmpstr(run.err, ==, "");
    g_assert_cmpint(run.status, ==, 0);
    /* json-glib would let a number such as 1e-10.0 pass. */
    g_assert_false(g_regex_match_simple("e[-+]?[0-9]+\\.", run.out, 0, 0));
    g_autoptr(GError) error = NULL;
    g_autoptr(JsonNode) node = json_from_string(run.out, &error);
    g_assert_no_error(error);
    return json_node_dup_object(node);
}

void command_assert_fails(const char *script, int status, const char *message)
{
    g_auto(Run) run = command_run(script);
    assert_contains(run.err, message);
    g_assert_cmpint(run.status, ==, status);
}
