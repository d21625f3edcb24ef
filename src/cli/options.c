#include "cli/cli.h"
#include "draw/base/picture.h"
#include "model/base/output.h"

static void intern_strings(const GOptionEntry *entry)
{
    for (; entry && entry->long_name; entry++)
        if (entry->arg == G_OPTION_ARG_STRING || entry->arg == G_OPTION_ARG_FILENAME) {
            g_autofree char *given = *(char **)entry->arg_data;
            *(const char **)entry->arg_data = g_intern_string(given);
        }
}

bool cli_parse(CliSyntax syntax, int argc, char **argv, GError **error)
{
    g_autofree char *program = g_strconcat("aifmm ", syntax.command->name, NULL);
    g_set_prgname(program); /* which --help shows */
    g_autoptr(GOptionContext) context = g_option_context_new(syntax.operand);
    g_option_context_set_summary(context, syntax.command->summary);
    g_option_context_set_description(context, syntax.description);
    if (syntax.entries)
        g_option_context_add_main_entries(context, syntax.entries, NULL);
    if (syntax.spec)
        g_option_context_add_group(context, problem_spec_option_group(syntax.spec));

    g_autoptr(GError) failure = NULL;
    const bool parsed = g_option_context_parse(context, &argc, &argv, &failure);
    intern_strings(syntax.entries);
    if (!parsed && failure->domain != G_OPTION_ERROR)
        return MODEL_FAIL(error, MODEL_ERROR_INPUT, "%s", failure->message);
    if (!parsed)
        return MODEL_FAIL(error, MODEL_ERROR_INPUT, "%s; see '%s --help'", failure->message, program);
    argv[argc] = NULL;
    const int words = syntax.operand ? 2 : 1;
    return argc <= words || MODEL_FAIL(error, MODEL_ERROR_INPUT, "unexpected argument \"%s\"; see '%s --help'",
                                       argv[words], program);
}

bool cli_check_output(const char *option, const char *path, size_t other_count, const char *const *others,
                      GError **error)
{
    if (!path)
        return true;
    for (size_t i = 0; i < other_count; i++)
        if (output_same_file(path, others[i]))
            return MODEL_FAIL(error, MODEL_ERROR_INPUT,
                              "%s would overwrite %s, which this command also uses; choose another name",
                              option, g_str_equal(others[i], "-") ? "the file behind -" : others[i]);
    return output_check(path, error);
}

bool cli_check_picture(const char *option, const char *path, size_t other_count, const char *const *others,
                       GError **error)
{
    g_autoptr(GError) refusal = NULL;
    if (path && !picture_check_path(path, &refusal))
        return MODEL_FAIL(error, MODEL_ERROR_INPUT, "%s: %s", option, refusal->message);
    return cli_check_output(option, path, other_count, others, error);
}

bool cli_check_rules(size_t count, const CliRule *rules, GError **error)
{
    for (size_t i = 0; i < count; i++)
        if (rules[i].broken)
            return MODEL_FAIL(error, MODEL_ERROR_INPUT, "%s", rules[i].message);
    return true;
}
