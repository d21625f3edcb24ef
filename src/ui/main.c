#include "model/base/blas_core.h"
#include "ui/application.h"
#include "ui/widgets/job.h"

#include <locale.h>
#include <stdlib.h>

/* scripts/run then saves a picture instead. */
enum { EXIT_STATUS_NO_DISPLAY = 3 };

static void on_activate(GtkApplication *application, const UiArguments *arguments)
{
    gtk_window_present(GTK_WINDOW(ui_window_new(application, &arguments->opening)));
}

/* Gives cancelled workers a moment to finish, for one may be writing a file. */
static bool workers_have_stopped(void)
{
    gint64 deadline = g_get_monotonic_time() + 3 * G_TIME_SPAN_SECOND;
    while (ui_job_count() > 0 && g_get_monotonic_time() < deadline)
        g_main_context_iteration(NULL, true);
    return ui_job_count() == 0;
}

int main(G_GNUC_UNUSED int argc, char **argv)
{
    blas_core_restart_if_slow(argv);
    setlocale(LC_ALL, "");
    g_set_application_name("AIFMM Explorer");

    g_auto(GStrv) words = g_strdupv(argv);
    g_auto(UiArguments) arguments = {0};
    g_autoptr(GError) error = NULL;
    if (!ui_arguments_parse(&arguments, &words, &error)) {
        g_printerr("aifmm-explorer: %s\n", error->message);
        return EXIT_STATUS_USAGE;
    }
    if (arguments.version) {
        g_print("aifmm-explorer %s\n", aifmm_version());
        return EXIT_STATUS_DONE;
    }
    if (!gtk_init_check()) {
        g_printerr("aifmm-explorer: cannot open a display; “aifmm render” draws the views without one\n");
        return EXIT_STATUS_NO_DISPLAY;
    }

    g_autoptr(GtkApplication) application = ui_application_new();
    g_signal_connect(application, "activate", G_CALLBACK(on_activate), &arguments);
    int status = g_application_run(G_APPLICATION(application), 1, argv);

    /* OpenBLAS's exit handler would free the memory that a worker still computes in. */
    if (!workers_have_stopped())
        _Exit(status);
    return status;
}
