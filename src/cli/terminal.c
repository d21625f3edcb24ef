/* Progress, messages and Ctrl+C. */
#include "cli/cli.h"
#include "model/base/interrupt.h"

#include <unistd.h>

static const gint64 REDRAW_MICROSECONDS = 100000;

static bool progress_shown;

static bool show_progress(G_GNUC_UNUSED void *data, Progress progress)
{
    static gint64 next_redraw;
    const gint64 now = g_get_monotonic_time();
    if (now >= next_redraw) {
        next_redraw = now + REDRAW_MICROSECONDS;
        progress_shown = isatty(STDERR_FILENO) && g_strcmp0(g_getenv("TERM"), "dumb") != 0;
        if (progress_shown && progress.fraction >= 0)
            fprintf(stderr, "\r%s %.0f%%\033[K", progress.activity, 100 * progress.fraction);
        else if (progress_shown)
            fprintf(stderr, "\r%s\033[K", progress.activity);
    }
    return interrupt_signal() == 0;
}

static void show_warning(G_GNUC_UNUSED void *data, const char *message)
{
    cli_warn("%s", message);
}

Watch cli_watch(void)
{
    interrupt_catch();
    return (Watch){show_progress, .warn = show_warning};
}

void cli_progress_clear(void)
{
    if (progress_shown)
        fputs("\r\033[K", stderr);
    progress_shown = false;
}

char *cli_printable(const char *text)
{
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    GString *printable = g_string_new(NULL);
    for (const char *at = valid; *at; at = g_utf8_next_char(at)) {
        const gunichar character = g_utf8_get_char(at);
        g_string_append_unichar(printable, g_unichar_iscntrl(character) ? '?' : character);
    }
    return g_string_free(printable, false);
}

void cli_message(const char *kind, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_autofree char *printable = cli_printable(message);
    cli_progress_clear();
    fflush(stdout);
    fprintf(stderr, "aifmm: %s: %s\n", kind, printable);
}

void cli_notes(const char *const *notes)
{
    for (; *notes; notes++)
        cli_note("%s", *notes);
}

void cli_warnings(const char *const *warnings)
{
    for (; *warnings; warnings++)
        cli_warn("%s", *warnings);
}

void cli_note_strategy(AifmmForm form, AifmmStrategy asked)
{
    if (strategy_in_form(form, asked) != asked)
        cli_note("the paper's form has no batches, so the strategy is deferred, its Algorithm 2");
}

Problem *cli_load(const ProblemSpec *spec, GError **error)
{
    Problem *problem = problem_load(spec, error);
    if (!problem)
        return NULL;
    cli_notes((const char *const *)problem->notes);
    cli_warnings((const char *const *)problem->doubts);
    if (problem_spec_given(spec, "strategy"))
        cli_note_strategy(spec->form, spec->strategy);
    return problem;
}

double *cli_read_points(const Problem *problem, const char *path, int64_t *count, GError **error)
{
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    double *points = problem_read_points(problem, path, NULL, count, builder, error);
    g_auto(GStrv) notes = g_strv_builder_end(builder);
    cli_notes((const char *const *)notes);
    return points;
}
