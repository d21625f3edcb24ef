/* The benchmark's options, and its loop over the sections. */
#include "sections.h"

#include <errno.h>
#include <locale.h>
#include <stdio.h>

static const Section *section_named(const char *name)
{
    for (const Section *section = sections; section->name; section++)
        if (g_str_equal(section->name, name))
            return section;
    return NULL;
}

static bool choose_solvers(Settings *settings, const char *list, GError **error)
{
    g_auto(GStrv) names = list ? g_strsplit(list, ",", -1) : g_strdupv((char **)solver_names);
    for (char **name = names; *name; name++)
        if (!g_strv_contains(solver_names, *name))
            return MODEL_FAIL(error, MODEL_ERROR_INPUT, "there is no solver “%s”; see --help", *name);
    for (Solver solver = 0; solver < SOLVER_COUNT; solver++)
        settings->solvers[solver] = g_strv_contains((const char *const *)names, solver_names[solver]);
    if (!HAVE_HMAT) {
        fputs("This build has no hmat-oss (Debian: libhmat-oss-dev), so the races go without it.\n", stderr);
        settings->solvers[SOLVER_HMAT_BLOCK] = settings->solvers[SOLVER_HMAT_PLAIN] = false;
    }
    return true;
}

static bool parse(int *argc, char ***argv, const GOptionEntry *entries, GError **error)
{
    g_autoptr(GString) description = g_string_new("Sections, all of them by default:\n");
    for (const Section *section = sections; section->name; section++)
        g_string_append_printf(description, "  %-10s %s\n", section->name, section->description);
    g_string_append(description, "\nscripts/bench scatter, directional and views run benchmarks of their own.");
    g_autoptr(GOptionContext) context = g_option_context_new("[SECTION…]");
    g_option_context_set_summary(
        context, "Races libaifmm against hmat-oss and dense LAPACK. Tables go to standard output.");
    g_option_context_set_description(context, description->str);
    g_option_context_add_main_entries(context, entries, NULL);
    if (!g_option_context_parse(context, argc, argv, error))
        return false;
    for (int i = 1; i < *argc; i++)
        if (!section_named((*argv)[i]))
            return MODEL_FAIL(error, MODEL_ERROR_INPUT, "there is no section “%s”; see --help", (*argv)[i]);
    return true;
}

static bool run_sections(const Settings *settings, const char *const *names, const char *folder, GError **error)
{
    if (g_mkdir_with_parents(folder, 0777) != 0)
        return MODEL_FAIL(error, MODEL_ERROR_INPUT, "cannot make %s: %s", folder, g_strerror(errno));
    const Machine machine = machine_measure();
    int failures = 0;
    for (const Section *section = sections; section->name; section++) {
        if (names[0] && !g_strv_contains(names, section->name))
            continue;
        Report report;
        report_begin(&report, section->name, section->description, &machine);
        section->run(settings, &report);
        for (guint i = 0; i < report.rows->len; i++) {
            const Row *row = &g_array_index(report.rows, Row, i);
            failures += is_ours(row->trial.solver) && (row->missed || row->outcome.failure[0]);
        }
        if (!report_end(&report, folder, error))
            return false;
    }
    fprintf(stderr, "The tables and plots are in %s\n", folder);
    return failures == 0 || MODEL_FAIL(error, MODEL_ERROR_INACCURATE,
                                       "libaifmm failed or missed the residual in %d runs", failures);
}

int main(int argc, char **argv)
{
    setlocale(LC_CTYPE, "");
    Settings settings = {.max_n = INT64_MAX};
    gboolean quick = false;
    g_autofree char *solvers = NULL, *problem = NULL, *data = NULL, *folder = NULL, *build = NULL,
                    *release = NULL;
    const GOptionEntry entries[] = {
        {"quick", 0, 0, G_OPTION_ARG_NONE, &quick, "Small sizes: a few minutes in all", NULL},
        {"min-n", 0, 0, G_OPTION_ARG_INT64, &settings.min_n, "Leave out problems with fewer points", "N"},
        {"max-n", 0, 0, G_OPTION_ARG_INT64, &settings.max_n, "Leave out problems with more points", "N"},
        {"problem", 0, 0, G_OPTION_ARG_STRING, &problem, "Only problems whose names start so", "NAME"},
        {"solvers", 0, 0, G_OPTION_ARG_STRING, &solvers,
         "Race only these of aifmm,aifmm-plain,hmat-block,hmat-plain,dense", "LIST"},
        {"data", 0, 0, G_OPTION_ARG_FILENAME, &data, "Where the real point sets are", "FOLDER"},
        {"build", 0, 0, G_OPTION_ARG_FILENAME, &build, "Today's build, for the section release", "FOLDER"},
        {"release-build", 0, 0, G_OPTION_ARG_FILENAME, &release, "That of release 0.1.0", "FOLDER"},
        {"out", 0, 0, G_OPTION_ARG_FILENAME, &folder, "Where the tables and plots go", "FOLDER"},
        {0},
    };
    g_autoptr(GError) error = NULL;
    if (parse(&argc, &argv, entries, &error) && choose_solvers(&settings, solvers, &error)) {
        settings.quick = quick;
        settings.data_folder = data ? data : ".";
        settings.problem = problem;
        settings.build = build;
        settings.release_build = release;
        run_sections(&settings, (const char *const *)argv + 1, folder ? folder : "results", &error);
    }
    if (error)
        fprintf(stderr, "bench: %s\n", error->message);
    return (int)model_exit_status(error);
}
