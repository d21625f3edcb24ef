#include "ui/solve/sites_dialog.h"

#include "ui/solve/column_picker.h"
#include "ui/widgets/dialogs.h"
#include "ui/widgets/trial.h"

#define UI_TYPE_SITES_DIALOG ui_sites_dialog_get_type()
G_DECLARE_FINAL_TYPE(UiSitesDialog, ui_sites_dialog, UI, SITES_DIALOG, AdwWindow)

struct _UiSitesDialog {
    AdwWindow parent_instance;
    AdwWindowTitle *heading;
    GtkWidget *predict_button;
    GtkLabel *pairing;
    UiColumnPicker *picker;

    GtkWidget *asker;
    SitesFunc chosen;
    Problem *problem;
    char *path;
    Table *table;
    UiJob *job;
};

G_DEFINE_FINAL_TYPE(UiSitesDialog, ui_sites_dialog, ADW_TYPE_WINDOW)

static void on_columns_changed(UiSitesDialog *dialog)
{
    static const char *const axes[] = {"x", "y", "z"};
    const Problem *problem = dialog->problem;
    g_auto(ColumnRoles) roles = ui_column_picker_roles(dialog->picker);
    g_auto(GStrv) columns = g_strsplit(roles.coords ? roles.coords : "", ",", -1);
    const bool complete = (int)g_strv_length(columns) == problem->dimension;
    g_autoptr(GString) text = g_string_new(complete ? "It pairs" : "Choose a column as");
    for (int axis = 0; axis < MIN(problem->dimension, 3); axis++) {
        g_autofree char *own =
            complete ? column_names_in_words(dialog->table, columns[axis]) : g_strdup(axes[axis]);
        g_string_append_printf(text, "%s %s", axis == 0 ? "" : ", and", own);
        if (complete || problem->coordinate_names)
            g_string_append_printf(text, " %s the data’s %s", complete ? "with" : "for",
                                   problem->coordinate_names ? problem->coordinate_names[axis] : axes[axis]);
    }
    gtk_label_set_text(dialog->pairing, g_string_append_c(text, '.')->str);
    gtk_widget_set_sensitive(dialog->predict_button, complete);
}

static void on_table_read(void *owner, Table *table, const GError *error)
{
    UiSitesDialog *dialog = owner;
    if (error) {
        g_autofree char *sentence = ui_sentence(error->message);
        gtk_label_set_text(dialog->pairing, sentence);
        gtk_widget_add_css_class(GTK_WIDGET(dialog->pairing), "error");
        return;
    }
    dialog->table = table;
    g_autofree char *size = g_strdup_printf("%s rows", number_count(table_row_count(table)).text);
    adw_window_title_set_subtitle(dialog->heading, size);
    g_autoptr(GArray) paired = problem_pair_columns(dialog->problem, table, NULL, NULL);
    g_auto(ColumnRoles) roles = {.coords = paired ? column_list(paired) : NULL};
    ui_column_picker_show(dialog->picker, table, PICK_SITES, roles);
    on_columns_changed(dialog);
    gtk_widget_grab_focus(dialog->predict_button);
}

static void on_predict(UiSitesDialog *dialog)
{
    g_auto(ColumnRoles) roles = ui_column_picker_roles(dialog->picker);
    dialog->chosen(dialog->asker, dialog->path, roles.coords);
    gtk_window_destroy(GTK_WINDOW(dialog));
}

static void ui_sites_dialog_dispose(GObject *object)
{
    UiSitesDialog *dialog = UI_SITES_DIALOG(object);
    ui_job_abandon(&dialog->job);
    g_clear_pointer(&dialog->problem, problem_unref);
    g_clear_pointer(&dialog->path, g_free);
    g_clear_pointer(&dialog->table, table_free);
    G_OBJECT_CLASS(ui_sites_dialog_parent_class)->dispose(object);
}

static void ui_sites_dialog_class_init(UiSitesDialogClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = ui_sites_dialog_dispose;
    g_type_ensure(UI_TYPE_COLUMN_PICKER);
    gtk_widget_class_set_template_from_resource(widget_class, "/org/aifmm/Explorer/solve/sites_dialog.ui");
    gtk_widget_class_add_binding_action(widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
    gtk_widget_class_bind_template_child(widget_class, UiSitesDialog, heading);
    gtk_widget_class_bind_template_child(widget_class, UiSitesDialog, predict_button);
    gtk_widget_class_bind_template_child(widget_class, UiSitesDialog, pairing);
    gtk_widget_class_bind_template_child(widget_class, UiSitesDialog, picker);
    gtk_widget_class_bind_template_callback(widget_class, on_columns_changed);
    gtk_widget_class_bind_template_callback(widget_class, on_predict);
}

static void ui_sites_dialog_init(UiSitesDialog *dialog)
{
    gtk_widget_init_template(GTK_WIDGET(dialog));
}

void sites_dialog_open(GtkWidget *asker, Problem *problem, const char *path, SitesFunc chosen)
{
    g_autofree char *name = g_filename_display_basename(path);
    UiSitesDialog *dialog =
        g_object_new(UI_TYPE_SITES_DIALOG, "transient-for", gtk_widget_get_root(asker), "title", name, NULL);
    adw_window_title_set_title(dialog->heading, name);
    dialog->asker = asker;
    dialog->chosen = chosen;
    dialog->problem = problem_ref(problem);
    dialog->path = g_strdup(path);
    const ProblemSpec file = {.points_path = dialog->path, .format = problem_companion_format(problem->spec)};
    trial_read_table(&dialog->job, &file, on_table_read, dialog);
    gtk_window_present(GTK_WINDOW(dialog));
}
