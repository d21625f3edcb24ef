#include "cli/eliminate/setup.h"

enum { EXPLORER_LEAF_SIZE = 64 };

ProblemSpec *setup_parse(const CliCommand *command, const GOptionEntry *entries, int argc, char **argv,
                         GError **error)
{
    g_autoptr(ProblemSpec) spec = problem_spec_new();
    spec->strategy = AIFMM_STRATEGY_DEFERRED;
    spec->leaf_size = EXPLORER_LEAF_SIZE;
    return cli_parse((CliSyntax){command, entries, .spec = spec}, argc, argv, error) ? g_steal_pointer(&spec)
                                                                                     : NULL;
}

bool setup_check_output(const char *option, const char *path, const ProblemSpec *spec, GError **error)
{
    const char *const inputs[] = {spec->points_path, spec->sources_path};
    if (!path)
        return MODEL_FAIL(error, MODEL_ERROR_INPUT, "%s is missing: it names the file to write", option);
    return cli_check_output(option, path, G_N_ELEMENTS(inputs), inputs, error);
}
