#include "ui/application.h"

#include "model/base/names.h"
#include "model/lesson/document.h"
#include "ui/widgets/formula_bar.h"
#include "ui/widgets/pane.h"
#include "ui/widgets/problem_editor.h"
#include "ui/widgets/scaler.h"

static const char *const page_names[] = {"eliminate", "solve", "compare", "scatter", NULL};

bool ui_arguments_parse(UiArguments *arguments, char ***argv, GError **error)
{
    g_autofree char *page = NULL, *step = NULL, *panes = NULL;
    const GOptionEntry entries[] = {
        {"page", 0, 0, G_OPTION_ARG_STRING, &page, "Open on eliminate, solve, compare or scatter", "NAME"},
        {"step", 0, 0, G_OPTION_ARG_STRING, &step,
         "Open on a step: a number, last, or an event such as redirect", "K"},
        {"panes", 0, 0, G_OPTION_ARG_STRING, &panes, "Show these panes, such as tree,algebra,matrix; or all",
         "NAME[,NAME...]"},
        {"version", 0, 0, G_OPTION_ARG_NONE, &arguments->version, "Print the version", NULL},
        G_OPTION_ENTRY_NULL,
    };
    g_autoptr(ProblemSpec) spec = problem_spec_new();
    g_autoptr(GOptionContext) context = g_option_context_new("[PROBLEM | DOCUMENT]");
    g_option_context_set_summary(context, "Watch the algebraic inverse fast multipole method, step by step.");
    g_option_context_set_main_group(context, problem_spec_option_group(spec));
    g_option_context_add_main_entries(context, entries, NULL);
    if (!g_option_context_parse_strv(context, argv, error))
        return false;
    UiOpening *opening = &arguments->opening;
    char *const *word = *argv + ((*argv)[0] != NULL);
    if (*word && document_is_at(*word))
        opening->document = g_strdup(*word++);
    if (*word)
        return MODEL_FAIL(error, MODEL_ERROR_INPUT, "unexpected argument “%s”; a file goes after --points",
                          *word);
    if (opening->document && problem_spec_given(spec, NULL))
        return MODEL_FAIL(error, MODEL_ERROR_INPUT, "a document has its own problem, so give either, not both");

    int index;
    if (page && !names_parse("--page", page, page_names, &index, error))
        return false;
    opening->page = page ? g_strdup(page_names[index]) : NULL;
    opening->given = problem_spec_given(spec, NULL) ? problem_spec_copy(spec) : NULL;
    opening->has_place = step != NULL;
    return (!step || place_parse(step, &opening->place, error)) &&
           (!panes || panes_parse(panes, &opening->panes, error));
}

void ui_arguments_clear(UiArguments *arguments)
{
    g_clear_pointer(&arguments->opening.given, problem_spec_free);
    g_clear_pointer(&arguments->opening.page, g_free);
    g_clear_pointer(&arguments->opening.document, g_free);
}

/* Without a compositor, whatever is transparent around a popover would come out black. */
static void fill_transparent_parts(void)
{
    g_autoptr(GtkCssProvider) style = gtk_css_provider_new();
    gtk_css_provider_load_from_resource(style, "/org/aifmm/Explorer/uncomposited.css");
    gtk_style_context_add_provider_for_display(gdk_display_get_default(), GTK_STYLE_PROVIDER(style),
                                               GTK_STYLE_PROVIDER_PRIORITY_APPLICATION);
}

static void on_startup(void)
{
    if (!gdk_display_is_composited(gdk_display_get_default()))
        fill_transparent_parts();
    g_type_ensure(UI_TYPE_CANVAS);
    g_type_ensure(UI_TYPE_FORMULA_BAR);
    g_type_ensure(UI_TYPE_PANE);
    g_type_ensure(UI_TYPE_PROBLEM_EDITOR);
    g_type_ensure(UI_TYPE_SCALER);
    gtk_window_set_default_icon_name(UI_APPLICATION_ID);
}

GtkApplication *ui_application_new(void)
{
    AdwApplication *application = adw_application_new(UI_APPLICATION_ID, G_APPLICATION_NON_UNIQUE);
    g_signal_connect(application, "startup", on_startup, NULL);
    return GTK_APPLICATION(application);
}
