/* aifmm study: ranks, costs and the residual as one setting varies. */
#include "cli/eliminate/setup.h"
#include "draw/eliminate/study_charts.h"
#include "model/base/interrupt.h"
#include "model/base/number.h"

#define ROW_FORMAT "%10s%11s%8s%10s%11s%10s%10s%10s\n"

typedef struct {
    Study *study;
    const char *path;
} Session;

static bool save_table(const Session *session, GError **error)
{
    g_autofree char *caption = study_caption(session->study);
    return csv_save(session->path, caption, study_write, session->study, error);
}

static void print_run(const Study *study, const StudyRun *run)
{
    int basis = 0, ranks[RANK_MEASURE_COUNT] = {0};
    for (int level = 0; level <= run->depth; level++) {
        basis = MAX(basis, run->levels[level].bases.largest[RANK_AT_THRESHOLD]);
        for (int kind = 0; kind < FILL_IN_KINDS; kind++)
            for (int measure = 0; measure < RANK_MEASURE_COUNT; measure++)
                ranks[measure] = MAX(ranks[measure], run->levels[level].fill_ins[kind].largest[measure]);
    }
    if (study->runs->len == 1) {
        g_autofree char *caption = study_caption(study);
        g_autofree char *printable = cli_printable(caption);
        printf("%s\n\n%29s%21s\n" ROW_FORMAT, printable, "largest", "largest fill-in", study->name, "N",
               "basis", "relative", "threshold", "time", "memory", "residual");
    }
    printf(ROW_FORMAT, number_rounded(run->value, 6).text, number_count(run->n).text, number_count(basis).text,
           number_count(ranks[RANK_RELATIVE]).text, number_count(ranks[RANK_AT_THRESHOLD]).text,
           number_seconds(run->seconds).text, number_bytes(run->peak_bytes).text,
           number_rounded(run->residual, 2).text);
    fflush(stdout);
}

/* A file is rewritten after each run, so that Ctrl+C keeps what has finished. A stream gets the table once. */
static bool on_run_ended(void *data, const StudyRun *run, GError **error)
{
    const Session *session = data;
    const Study *study = session->study;
    g_array_append_vals(study->runs, run, 1);
    cli_progress_clear();
    if (!output_is_stdout(session->path))
        print_run(study, run);
    g_autofree char *where = g_strdup_printf("at %s = %s ", study->name, number_rounded(run->value, 6).text);
    setup_warn_of_residual(where, run->residual,
                           &(AifmmOptions){.tolerance = run->tolerance, .form = study->spec->form});
    const bool streams =
        output_is_stdout(session->path) ||
        (g_file_test(session->path, G_FILE_TEST_EXISTS) && !g_file_test(session->path, G_FILE_TEST_IS_REGULAR));
    return (streams && study->values[study->runs->len]) || save_table(session, error);
}

static bool check_arguments(const ProblemSpec *spec, const char *vary, const char *path, const char *image,
                            GError **error)
{
    const char *const taken[] = {path, PROBLEM_INPUTS(spec)};
    if (!vary)
        return MODEL_FAIL(error, MODEL_ERROR_INPUT,
                          "--vary is missing: it names a setting and its values, such as tol=1e-4,1e-6");
    return setup_check_output("--out", path, spec, error) &&
           cli_check_picture("--image", image, G_N_ELEMENTS(taken), taken, error);
}

static bool run(int argc, char **argv, GError **error)
{
    const char *vary = NULL, *path = NULL, *image = NULL;
    const GOptionEntry entries[] = {
        {"vary", 0, 0, G_OPTION_ARG_STRING, &vary,
         "n, tol, leaf-size, wavenumber, length, per-leaf or a parameter, and its values", "NAME=V1,V2,..."},
        {"out", 0, 0, G_OPTION_ARG_FILENAME, &path, "Write a row for each value, level and kind", "FILE.csv"},
        {"image", 0, 0, G_OPTION_ARG_FILENAME, &image, "Plot them: .png, .svg or .pdf", "FILE"},
        G_OPTION_ENTRY_NULL,
    };
    g_autoptr(ProblemSpec) spec = setup_parse(&cli_command_study, entries, argc, argv, error);
    if (!spec || !check_arguments(spec, vary, path, image, error))
        return false;
    g_autoptr(Study) study = study_new(spec, NULL, vary, error);
    if (!study || (spec->points_path && !(study->problem = cli_load(study->spec, error))))
        return false;
    if (!spec->points_path)
        cli_note_strategy(spec->form, spec->strategy);
    const Watch watch = cli_watch();
    interrupt_allow_writing();
    return study_run(study, on_run_ended, &(Session){study, path}, watch, error) &&
           (!image || study_save_figure(study, theme_get(false), image, error));
}

const CliCommand cli_command_study = {"study", "Vary one setting, and tabulate the ranks of bases and fill-ins",
                                      run};
