#include "cli/cli.h"
#include "model/base/blas_core.h"
#include "model/base/interrupt.h"

#include <errno.h>
#include <locale.h>
#include <signal.h>
#include <stdio.h>

static const CliCommand *const commands[] = {
    &cli_command_solve,  &cli_command_fit,   &cli_command_trace,      &cli_command_render,
    &cli_command_export, &cli_command_study, &cli_command_experiment, &cli_command_scatter,
};

static void print_usage(FILE *stream)
{
    fputs("Usage: aifmm COMMAND [OPTION...]\n\n"
          "A fast direct solver for dense matrices whose entries belong to pairs of points.\n\n"
          "Commands:\n",
          stream);
    for (size_t i = 0; i < G_N_ELEMENTS(commands); i++)
        fprintf(stream, "  %-12s%s\n", commands[i]->name, commands[i]->summary);
    fputs("\n'aifmm COMMAND --help' lists a command's options, and 'aifmm --version' the version.\n"
          "To watch the method step by step, run aifmm-explorer.\n",
          stream);
}

static const CliCommand *find_command(const char *name, GError **error)
{
    for (size_t i = 0; i < G_N_ELEMENTS(commands); i++)
        if (g_str_equal(commands[i]->name, name))
            return commands[i];
    g_set_error(error, MODEL_ERROR, MODEL_ERROR_INPUT, "unknown command \"%s\"; 'aifmm --help' lists them",
                name);
    return NULL;
}

static bool dispatch(int argc, char **argv, GError **error)
{
    if (g_str_equal(argv[0], "--version")) {
        printf("aifmm %s\n", aifmm_version());
        return true;
    }
    const bool help = g_strv_contains((const char *[]){"help", "--help", "-h", NULL}, argv[0]);
    if (help && argc == 1) {
        print_usage(stdout);
        return true;
    }
    const CliCommand *command = find_command(argv[help ? 1 : 0], error);
    if (command && help)
        return command->run(2, (char *[]){argv[1], (char[]){"--help"}, NULL}, error);
    return command && command->run(argc, argv, error);
}

static bool flush_output(GError **error)
{
    if (fflush(stdout) == 0 && !ferror(stdout))
        return true;
    return MODEL_FAIL(error, MODEL_ERROR_IO, "cannot write standard output: %s", g_strerror(errno));
}

int main(int argc, char **argv)
{
    blas_core_restart_if_slow(argv);
    setlocale(LC_CTYPE, "");  /* numbers keep their decimal point */
    signal(SIGXFSZ, SIG_IGN); /* a limit on file sizes is then a failed write, which is cleaned up */
    g_set_prgname("aifmm");
    if (argc < 2) {
        print_usage(stderr);
        return EXIT_STATUS_USAGE;
    }

    g_autoptr(GError) error = NULL;
    const bool done = dispatch(argc - 1, argv + 1, &error) && flush_output(&error);
    if (interrupt_signal() != 0) {
        cli_note("interrupted");
        return 128 + interrupt_signal(); /* as in the shell */
    }
    if (!done)
        cli_message("error", "%s", error->message);
    return (int)model_exit_status(error);
}
