#include "ui/widgets/dialogs.h"

#include "model/base/output.h"

#include <adwaita.h>

/* ---- Toasts ---- */

static AdwToastOverlay *find_overlay(GtkWidget *widget)
{
    if (ADW_IS_TOAST_OVERLAY(widget))
        return ADW_TOAST_OVERLAY(widget);
    AdwToastOverlay *overlay = NULL;
    GtkWidget *child = gtk_widget_get_first_child(widget);
    for (; child && !overlay; child = gtk_widget_get_next_sibling(child))
        overlay = find_overlay(child);
    return overlay;
}

/* That of the widget's window, or of the window under its dialog. */
static AdwToastOverlay *overlay_for(GtkWidget *widget)
{
    AdwToastOverlay *overlay = NULL;
    GtkWindow *window = GTK_WINDOW(gtk_widget_get_root(widget));
    for (; window && !overlay; window = gtk_window_get_transient_for(window))
        overlay = find_overlay(GTK_WIDGET(window));
    return overlay;
}

static void forget_toast(AdwToast *toast, GObject *overlay)
{
    if (g_object_get_data(overlay, "toast") == toast)
        g_object_set_data(overlay, "toast", NULL);
}

/* A toast that is showing gets the new text. Libadwaita 1.2 crashes if one is dismissed as it slides in. */
static AdwToast *ref_toast(AdwToastOverlay *overlay)
{
    AdwToast *toast = g_object_get_data(G_OBJECT(overlay), "toast");
    if (toast)
        return g_object_ref(toast);
    GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "wrap", TRUE, "wrap-mode", PANGO_WRAP_WORD_CHAR,
                                    "max-width-chars", 72, "xalign", 0.0F, NULL);
    toast = g_object_new(ADW_TYPE_TOAST, "custom-title", label, NULL);
    g_object_set_data(G_OBJECT(overlay), "toast", toast);
    g_signal_connect_object(toast, "button-clicked", G_CALLBACK(forget_toast), overlay, 0);
    g_signal_connect_object(toast, "dismissed", G_CALLBACK(forget_toast), overlay, 0);
    return toast;
}

static void show_toast(GtkWidget *widget, const char *text, unsigned seconds, const char *undo_action)
{
    AdwToastOverlay *overlay = overlay_for(widget);
    if (!overlay)
        return;
    AdwToast *toast = ref_toast(overlay);
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    gtk_label_set_text(GTK_LABEL(adw_toast_get_custom_title(toast)), valid);
    g_object_set(toast, "timeout", seconds, "button-label", undo_action ? "_Undo" : NULL, "action-name",
                 undo_action, NULL);
    adw_toast_overlay_add_toast(overlay, toast);
}

void ui_toast_undo(GtkWidget *widget, const char *text, const char *action)
{
    show_toast(widget, text, 8, action);
}

void ui_toast(GtkWidget *widget, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    show_toast(widget, text, 3 + (unsigned)strlen(text) / 20, NULL);
}

char *ui_sentence(const char *message)
{
    static const char *const fields[][2] = {
        {"give --dates dmy or --dates mdy", "choose which under Dates"},
        {"give --dates ymd or --dates none", "choose Year First or None under Dates"},
        {"give --decimal point or --decimal comma", "choose the Decimal mark"},
        {"Give --decimal comma or --separator comma", "Choose Comma as the Decimal mark or as the Separator"},
        {"give --header yes or --skip", "set Header to Yes, or skip the line"},
        {"give --header yes", "set Header to Yes"},
        {"--header no makes", "No under Header makes"},
        {"--skip passes", "Skip lines passes"},
        {"its --encoding", "its Encoding"},
        {"--encoding names", "Encoding names"},
        {"with --missing NA", "with NA under Gaps"},
        {"name it with --missing", "type it under Gaps"},
        {"--missing none keeps", "“none” under Gaps keeps"},
        {"--lonlat measures on the Earth, in", "--lonlat measures in"},
        {"--lonlat", "“On the Earth”"},
        {"--imaginary needs one column for each of --values", "each column of Values needs an Imaginary one"},
        {"--imaginary needs --values", "an Imaginary column needs one of Values"},
        {"use 'aifmm fit'", "open the file with Fit a Map"},
        {"with --field", "under Field"},
    };
    GString *text = g_string_new(message);
    for (size_t i = 0; i < G_N_ELEMENTS(fields); i++)
        g_string_replace(text, fields[i][0], fields[i][1], 0);
    g_autofree char *worded = g_string_free(text, false);
    /* A first word with anything but letters may be the name of a file. */
    char *sentence = g_utf8_make_valid(worded, -1);
    if (sentence[strspn(sentence, G_CSET_a_2_z)] == ' ')
        sentence[0] = g_ascii_toupper(sentence[0]);
    return sentence;
}

void ui_toast_error(GtkWidget *widget, const GError *error)
{
    if (g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
        return;
    g_autofree char *sentence = ui_sentence(error->message);
    show_toast(widget, sentence, 15, NULL);
}

void ui_toast_saved(GtkWidget *widget, const char *path, const GError *error)
{
    g_autofree char *name = g_filename_display_basename(path);
    if (error)
        ui_toast_error(widget, error);
    else
        ui_toast(widget, "Saved %s", name);
}

/* ---- File choosers ---- */

typedef struct {
    GtkFileChooserNative *chooser;
    GtkWidget *widget;
    UiFileFunc chosen;
} Question;

static void question_free(void *data)
{
    Question *question = data;
    gtk_native_dialog_destroy(GTK_NATIVE_DIALOG(question->chooser));
    g_object_unref(question->chooser);
    g_free(question);
}

/* A native chooser does not tell when its filter changes, so the suggested ending is replaced only now. Returns
 * NULL if the path stands. */
static char *with_ending_of_filter(GtkFileChooser *chooser, const char *path)
{
    GtkFileFilter *filter = gtk_file_chooser_get_filter(chooser);
    const char *ending = filter ? g_object_get_data(G_OBJECT(filter), "ending") : NULL;
    const char *dot = strrchr(strrchr(path, G_DIR_SEPARATOR), '.');
    if (!ending || (dot && (!g_str_equal(dot + 1, "png") || g_str_equal(dot + 1, ending))))
        return NULL;
    return g_strdup_printf("%.*s.%s", (int)(strlen(path) - (dot ? strlen(dot) : 0)), path, ending);
}

static void on_response(GtkFileChooser *chooser, int response, Question *question)
{
    g_autoptr(GFile) file = response == GTK_RESPONSE_ACCEPT ? gtk_file_chooser_get_file(chooser) : NULL;
    g_autofree char *path = file ? g_file_get_path(file) : NULL;
    g_autofree char *renamed = path ? with_ending_of_filter(chooser, path) : NULL;
    if (renamed && g_file_test(renamed, G_FILE_TEST_EXISTS)) { /* the chooser has not asked about this one */
        g_autofree char *name = g_filename_display_basename(renamed);
        ui_toast(question->widget, "Nothing was saved, for %s exists. Choose it by name to replace it", name);
    } else if (path) {
        question->chosen(question->widget, renamed ? renamed : path);
    } else if (file) {
        ui_toast(question->widget, "Only files on this computer can be used");
    }
}

/* The widget owns its latest question, so that none outlives it. */
static GtkFileChooserNative *question_new(GtkWidget *widget, const char *title, const char *name,
                                          UiFileFunc chosen)
{
    GtkFileChooserNative *chooser = gtk_file_chooser_native_new(
        title, GTK_WINDOW(gtk_widget_get_root(widget)),
        name ? GTK_FILE_CHOOSER_ACTION_SAVE : GTK_FILE_CHOOSER_ACTION_OPEN, NULL, NULL);
    if (name)
        gtk_file_chooser_set_current_name(GTK_FILE_CHOOSER(chooser), name);

    Question *question = g_new(Question, 1);
    *question = (Question){chooser, widget, chosen};
    g_object_set_data_full(G_OBJECT(widget), "file-question", question, question_free);
    g_signal_connect(chooser, "response", G_CALLBACK(on_response), question);
    gtk_native_dialog_set_modal(GTK_NATIVE_DIALOG(chooser), true);
    return chooser;
}

void ui_choose_file_to_open(GtkWidget *widget, const char *title, UiFileFunc chosen)
{
    gtk_native_dialog_show(GTK_NATIVE_DIALOG(question_new(widget, title, NULL, chosen)));
}

void ui_choose_file_to_save(GtkWidget *widget, const char *title, const char *name, UiFileFunc chosen)
{
    gtk_native_dialog_show(GTK_NATIVE_DIALOG(question_new(widget, title, name, chosen)));
}

void ui_choose_figure_to_save(GtkWidget *widget, const char *name, UiFileFunc chosen)
{
    static const char *const formats[][2] = {{"PNG", "png"}, {"SVG", "svg"}, {"PDF", "pdf"}};
    GtkFileChooserNative *chooser = question_new(widget, "Save Figure", name, chosen);
    for (size_t i = 0; i < G_N_ELEMENTS(formats); i++) {
        g_autoptr(GtkFileFilter) filter = gtk_file_filter_new();
        gtk_file_filter_set_name(filter, formats[i][0]);
        gtk_file_filter_add_suffix(filter, formats[i][1]);
        g_object_set_data(G_OBJECT(filter), "ending", (void *)formats[i][1]);
        gtk_file_chooser_add_filter(GTK_FILE_CHOOSER(chooser), filter);
    }
    gtk_native_dialog_show(GTK_NATIVE_DIALOG(chooser));
}

bool ui_check_spares_points(const ProblemSpec *spec, const char *path, GError **error)
{
    if (!spec)
        return true;
    const char *const inputs[] = {PROBLEM_INPUTS(spec)};
    for (size_t i = 0; i < G_N_ELEMENTS(inputs); i++)
        if (output_same_file(path, inputs[i]))
            return MODEL_FAIL(error, MODEL_ERROR_INPUT, "that file holds the %s; choose another name",
                              inputs[i] == spec->matrix_path ? "matrix"
                              : inputs[i] == spec->rhs_path  ? "values"
                                                             : "points");
    return true;
}

char *ui_sentences(const char *const *messages)
{
    GString *text = g_string_new(NULL);
    for (; *messages; messages++) {
        g_autofree char *sentence = ui_sentence(*messages);
        g_string_append_printf(text, "%s%s", text->len > 0 ? "\n" : "", sentence);
    }
    return g_string_free(text, false);
}
