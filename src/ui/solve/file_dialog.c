#include "ui/solve/file_dialog.h"

#include "model/array/array.h"
#include "model/base/number.h"
#include "ui/solve/column_picker.h"
#include "ui/solve/fit_fields.h"
#include "ui/solve/kernel_fields.h"
#include "ui/widgets/dialogs.h"
#include "ui/widgets/field.h"
#include "ui/widgets/trial.h"

#include <string.h>

#define UI_TYPE_FILE_DIALOG ui_file_dialog_get_type()
G_DECLARE_FINAL_TYPE(UiFileDialog, ui_file_dialog, UI, FILE_DIALOG, AdwWindow)

/* Who asked, and for what. */
typedef struct {
    ProblemSpec *spec;
    char *matrix_path; /* that the points are for, or NULL */
    bool offers_fit;
    bool is_new; /* the file is not the spec's own, so its use and columns are to be guessed */
    FileDialogFunc done;
    GWeakRef data;
} Request;

struct _UiFileDialog {
    AdwWindow parent_instance;
    AdwWindowTitle *heading;
    GtkWidget *open_button, *uses;
    GtkToggleButton *fit_button, *system_button;
    GtkLabel *outcome, *remarks, *fault;
    UiColumnPicker *picker;
    GtkBox *format_fields, *kernel_fields, *fit_fields;
    FitFields fit;
    KernelFields system;
    GtkDropDown *separator, *decimal, *dates, *header;
    GtkEditable *encoding, *missing;
    GtkSpinButton *skip;
    GtkButton *rhs_file;

    Request *request;
    Table *table;
    UiJob *job;
};

G_DEFINE_FINAL_TYPE(UiFileDialog, ui_file_dialog, ADW_TYPE_WINDOW)

static void request_free(void *data)
{
    Request *request = data;
    problem_spec_free(request->spec);
    g_free(request->matrix_path);
    g_weak_ref_clear(&request->data);
    g_free(request);
}

static void show_text(GtkLabel *label, const char *text)
{
    gtk_label_set_text(label, text);
    gtk_widget_set_visible(GTK_WIDGET(label), *text != '\0');
}

static void show_fault(UiFileDialog *dialog, const GError *error)
{
    g_autofree char *sentence = ui_sentence(error ? error->message : "");
    show_text(dialog->fault, sentence);
}

static bool fits(UiFileDialog *dialog)
{
    return gtk_toggle_button_get_active(dialog->fit_button);
}

/* ---- What the choices come to ---- */

static char *describe_outcome(UiFileDialog *dialog, ColumnRoles roles)
{
    static const char *const shapes[] = {"A curve", "A map", "A field in space"};
    static const char *const places[] = {"on a line", "in the plane", "in space"};
    if (!roles.coords)
        return g_strdup("Choose one to three columns as x, y and z.");
    if (!roles.values && fits(dialog))
        return g_strdup("Choose the column of Values.");
    g_auto(GStrv) axes = g_strsplit(roles.coords, ",", 3);
    g_autofree char *coords = column_names_in_words(dialog->table, roles.coords);
    g_autofree char *values = roles.values ? column_names_in_words(dialog->table, roles.values) : NULL;
    if (fits(dialog))
        return g_strdup_printf("%s of %s over %s.%s", shapes[g_strv_length(axes) - 1], values, coords,
                               roles.second ? " Noise is each value’s standard deviation." : "");
    const ProblemSpec *spec = dialog->request->spec;
    const bool typed = gtk_drop_down_get_selected(dialog->system.kernel) == CHOICE_FORMULA;
    return g_strdup_printf("Points %s, at %s. The right-hand side is %s.%s", places[g_strv_length(axes) - 1],
                           coords,
                           values                                 ? values
                           : spec->rhs_path                       ? "that of the file"
                           : typed && spec->formulas[FORMULA_RHS] ? "a formula"
                           : spec->rhs == RHS_RANDOM              ? "made up: random numbers"
                                                                  : "made up: a few slow waves",
                           typed ? " A formula finds weights, normals and other columns by name." : "");
}

static void show_outcome(UiFileDialog *dialog)
{
    g_auto(ColumnRoles) roles = ui_column_picker_roles(dialog->picker);
    g_autofree char *outcome = dialog->table ? describe_outcome(dialog, roles) : g_strdup("");
    gtk_label_set_text(dialog->outcome, outcome);
    gtk_widget_set_sensitive(dialog->open_button, roles.coords && (roles.values || !fits(dialog)));
    gtk_button_set_label(GTK_BUTTON(dialog->open_button),
                         fits(dialog)                                                          ? "Fi_t"
                         : gtk_drop_down_get_selected(dialog->system.kernel) == CHOICE_FORMULA ? "_Next"
                                                                                               : "_Open");
}

static void on_columns_changed(UiFileDialog *dialog)
{
    g_auto(ColumnRoles) roles = ui_column_picker_roles(dialog->picker);
    show_outcome(dialog);
    if (roles.coords)
        kernel_fields_suit(&dialog->system, dialog->table, roles.coords);
}

/* ---- Reading the table, and trying the problem ---- */

static void keep_columns(UiFileDialog *dialog, ColumnRoles roles, bool of_fit)
{
    ProblemSpec *spec = dialog->request->spec;
    char **second = of_fit ? &spec->noise : &spec->imaginary;
    column_roles_clear(&(ColumnRoles){spec->coords, spec->values, *second});
    spec->coords = roles.coords;
    spec->values = roles.values;
    *second = roles.second;
}

static void take_columns(UiFileDialog *dialog)
{
    keep_columns(dialog, ui_column_picker_roles(dialog->picker), fits(dialog));
}

static void show_columns(UiFileDialog *dialog)
{
    const ProblemSpec *spec = dialog->request->spec;
    ui_column_picker_show(
        dialog->picker, dialog->table, fits(dialog) ? PICK_FIT : PICK_SYSTEM,
        (ColumnRoles){spec->coords, spec->values, fits(dialog) ? spec->noise : spec->imaginary});
    on_columns_changed(dialog);
}

static void on_use_chosen(UiFileDialog *dialog)
{
    gtk_entry_set_placeholder_text(GTK_ENTRY(dialog->missing), fits(dialog) ? "Detect" : "None");
    if (!dialog->table)
        return;
    keep_columns(dialog, ui_column_picker_roles(dialog->picker), !fits(dialog));
    if (fits(dialog) && !dialog->request->spec->values)
        keep_columns(dialog, column_roles_guess(dialog->table, true), true);
    show_fault(dialog, NULL);
    show_columns(dialog);
}

/* A table is for a fit if it has values beside its coordinates, or no names that say otherwise. Formulas and
 * matrices bring their own use for the columns. */
static void guess_columns(UiFileDialog *dialog, const Table *table)
{
    Request *request = dialog->request;
    const ProblemSpec *spec = request->spec;
    const bool plain = spec->kind != PROBLEM_FORMULA && !spec->matrix_path && !spec->rhs_path;
    g_autoptr(GArray) named = table_guess_coordinates(table, NULL);
    const bool may_fit = request->is_new && request->offers_fit && plain;
    ColumnRoles roles = column_roles_guess(
        table, may_fit ? !named && !g_str_has_suffix(spec->points_path, ".xyz") : fits(dialog));
    if (!plain || (!request->is_new && !fits(dialog)))
        g_clear_pointer(&roles.values, g_free);
    if (may_fit && roles.values)
        gtk_toggle_button_set_active(dialog->fit_button, true);
    if (request->is_new)
        fit_fields_suit(&dialog->fit, table, roles.coords);
    request->is_new = false;
    keep_columns(dialog, roles, fits(dialog));
}

static void on_table_read(void *owner, Table *table, const GError *error)
{
    UiFileDialog *dialog = owner;
    const ProblemSpec *spec = dialog->request->spec;
    g_clear_pointer(&dialog->table, table_free);
    g_autoptr(GArray) values = table && spec->values ? table_select(table, spec->values, NULL) : NULL;
    g_autoptr(GArray) axes =
        table && !dialog->request->is_new ? table_select_coordinates(table, spec->coords, values, NULL) : NULL;
    if (axes && !spec->coords)
        dialog->request->spec->coords = column_list(axes);
    else if (table && !axes)
        guess_columns(dialog, table);
    dialog->table = table;
    g_autofree char *size =
        table ? g_strdup_printf("%s rows", number_count(table_row_count(table)).text) : NULL;
    g_autofree char *remarks = table ? ui_sentences(table_notes(table)) : g_strdup("");
    adw_window_title_set_subtitle(dialog->heading, size ? size : "");
    show_text(dialog->remarks, remarks);
    show_fault(dialog, error);
    show_columns(dialog);
}

static void on_format_changed(UiFileDialog *dialog)
{
    if (!dialog->request)
        return;
    if (dialog->table)
        take_columns(dialog);
    TableFormat *format = &dialog->request->spec->format;
    format->separator = (TableSeparator)gtk_drop_down_get_selected(dialog->separator);
    format->decimal = (TableDecimal)gtk_drop_down_get_selected(dialog->decimal);
    format->dates = (TableDates)gtk_drop_down_get_selected(dialog->dates);
    format->header = (TableHeader)gtk_drop_down_get_selected(dialog->header);
    format->skip = gtk_spin_button_get_value_as_int(dialog->skip);
    g_strlcpy(format->encoding, gtk_editable_get_text(dialog->encoding), sizeof format->encoding);
    gtk_widget_set_sensitive(dialog->open_button, false);
    trial_read_table(&dialog->job, dialog->request->spec, on_table_read, dialog);
}

static void show_format(UiFileDialog *dialog, const TableFormat *format)
{
    gtk_drop_down_set_selected(dialog->separator, format->separator);
    gtk_drop_down_set_selected(dialog->decimal, format->decimal);
    gtk_drop_down_set_selected(dialog->dates, format->dates);
    gtk_drop_down_set_selected(dialog->header, format->header);
    gtk_spin_button_set_value(dialog->skip, (double)format->skip);
    gtk_editable_set_text(dialog->encoding, format->encoding);
}

static void on_problem_tried(void *owner, const ProblemSpec *spec, const GError *error)
{
    UiFileDialog *dialog = owner;
    show_fault(dialog, error);
    if (error)
        return;
    g_autoptr(GObject) asker = g_weak_ref_get(&dialog->request->data);
    if (asker)
        dialog->request->done(spec, asker);
    gtk_window_destroy(GTK_WINDOW(dialog));
}

static void open_fit(UiFileDialog *dialog, ProblemSpec *spec)
{
    g_autoptr(GError) error = NULL;
    problem_spec_forget_formulas(spec);
    char **const unused[] = {&spec->matrix_path, &spec->rhs_path, &spec->sources_path, &spec->imaginary};
    for (size_t i = 0; i < G_N_ELEMENTS(unused); i++)
        g_clear_pointer(unused[i], g_free);
    spec->kind = PROBLEM_KERNEL;
    if (fit_fields_take(&dialog->fit, &spec->fit, &error))
        trial_load_problem(&dialog->job, spec, on_problem_tried, dialog);
    show_fault(dialog, error);
}

/* The formulas that were there stay, for the new points. */
static void on_open(UiFileDialog *dialog)
{
    ProblemSpec *spec = dialog->request->spec;
    const unsigned choice = gtk_drop_down_get_selected(dialog->system.kernel);
    g_autoptr(GError) error = NULL;
    take_columns(dialog);
    g_autoptr(ProblemSpec) chosen = problem_spec_copy(spec);
    const char *missing = gtk_editable_get_text(dialog->missing);
    g_free(chosen->missing);
    chosen->missing = *missing != '\0' ? g_strdup(missing) : NULL;
    if (fits(dialog)) {
        open_fit(dialog, chosen);
        return;
    }
    chosen->fit.wanted = false;
    if (choice != CHOICE_FORMULA || chosen->kind != PROBLEM_FORMULA)
        problem_spec_forget_formulas(chosen);
    if (choice != CHOICE_MATRIX)
        g_clear_pointer(&chosen->matrix_path, g_free);
    if (chosen->values)
        g_clear_pointer(&chosen->rhs_path, g_free);
    if (chosen->values || chosen->rhs_path)
        g_clear_pointer(&chosen->formulas[FORMULA_RHS], g_free);
    if (choice == CHOICE_MATRIX)
        chosen->kind = PROBLEM_MATRIX;
    else if (!chosen->formulas[FORMULA_ENTRY])
        kernel_fields_take(&dialog->system, chosen, &error);
    show_fault(dialog, error);
    if (!error && choice == CHOICE_FORMULA) {
        problem_spec_make_formula(chosen);
        on_problem_tried(dialog, chosen, NULL);
    } else if (!error) {
        trial_load_problem(&dialog->job, chosen, on_problem_tried, dialog);
    }
}

static void show_rhs_file(UiFileDialog *dialog, const char *path)
{
    g_autofree char *name = path ? g_filename_display_basename(path) : g_strdup("From a File…");
    gtk_label_set_text(GTK_LABEL(gtk_button_get_child(dialog->rhs_file)), name);
}

static void on_rhs_chosen(GtkWidget *widget, const char *path)
{
    UiFileDialog *dialog = UI_FILE_DIALOG(widget);
    if (!dialog->request)
        return;
    ProblemSpec *spec = dialog->request->spec;
    take_columns(dialog);
    g_free(spec->rhs_path);
    spec->rhs_path = g_strdup(path);
    g_clear_pointer(&spec->values, g_free);
    g_clear_pointer(&spec->imaginary, g_free);
    show_columns(dialog);
    show_rhs_file(dialog, path);
}

static void ask_for_rhs(GtkWidget *dialog)
{
    ui_choose_file_to_open(dialog, "Open Right-Hand Sides, as .npy or .mtx", on_rhs_chosen);
}

/* ---- The widget ---- */

static void ui_file_dialog_dispose(GObject *object)
{
    UiFileDialog *dialog = UI_FILE_DIALOG(object);
    ui_job_abandon(&dialog->job);
    g_clear_pointer(&dialog->request, request_free);
    g_clear_pointer(&dialog->table, table_free);
    G_OBJECT_CLASS(ui_file_dialog_parent_class)->dispose(object);
}

static void ui_file_dialog_class_init(UiFileDialogClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = ui_file_dialog_dispose;
    g_type_ensure(UI_TYPE_COLUMN_PICKER);
    gtk_widget_class_set_template_from_resource(widget_class, "/org/aifmm/Explorer/solve/file_dialog.ui");
    gtk_widget_class_add_binding_action(widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
    gtk_widget_class_bind_template_child(widget_class, UiFileDialog, heading);
    gtk_widget_class_bind_template_child(widget_class, UiFileDialog, open_button);
    gtk_widget_class_bind_template_child(widget_class, UiFileDialog, remarks);
    gtk_widget_class_bind_template_child(widget_class, UiFileDialog, fault);
    gtk_widget_class_bind_template_child(widget_class, UiFileDialog, picker);
    gtk_widget_class_bind_template_child(widget_class, UiFileDialog, format_fields);
    gtk_widget_class_bind_template_child(widget_class, UiFileDialog, kernel_fields);
    gtk_widget_class_bind_template_callback(widget_class, on_columns_changed);
    gtk_widget_class_bind_template_child(widget_class, UiFileDialog, fit_fields);
    gtk_widget_class_bind_template_child(widget_class, UiFileDialog, uses);
    gtk_widget_class_bind_template_child(widget_class, UiFileDialog, fit_button);
    gtk_widget_class_bind_template_child(widget_class, UiFileDialog, system_button);
    gtk_widget_class_bind_template_child(widget_class, UiFileDialog, outcome);
    gtk_widget_class_bind_template_callback(widget_class, on_use_chosen);
    gtk_widget_class_bind_template_callback(widget_class, on_open);
}

static void *add_format(UiFileDialog *dialog, const char *name, const char *caption, GtkWidget *control)
{
    g_signal_connect_swapped(control,
                             GTK_IS_DROP_DOWN(control)     ? "notify::selected"
                             : GTK_IS_SPIN_BUTTON(control) ? "value-changed"
                                                           : "changed",
                             G_CALLBACK(on_format_changed), dialog);
    return ui_field_add(dialog->format_fields, name, caption, control);
}

static void ui_file_dialog_init(UiFileDialog *dialog)
{
    static const char *const separators[] = {"Detect", "Comma", "Semicolon", "Tab", "Bar", "Blanks", NULL};
    static const char *const marks[] = {"Detect", "Point", "Comma", NULL};
    static const char *const orders[] = {"Detect", "Day First", "Month First", "Year First", "None", NULL};
    static const char *const answers[] = {"Detect", "Yes", "No", NULL};
    gtk_widget_init_template(GTK_WIDGET(dialog));
    dialog->separator =
        add_format(dialog, "separator", "_Separator", gtk_drop_down_new_from_strings(separators));
    dialog->decimal = add_format(dialog, "decimal", "Decimal _mark", gtk_drop_down_new_from_strings(marks));
    dialog->dates = add_format(dialog, "dates", "D_ates", gtk_drop_down_new_from_strings(orders));
    dialog->header = add_format(dialog, "header", "_Header", gtk_drop_down_new_from_strings(answers));
    dialog->skip = add_format(dialog, "skip", "Sk_ip lines", gtk_spin_button_new_with_range(0, 1e6, 1));
    dialog->encoding = add_format(dialog, "encoding", "_Encoding", gtk_entry_new());
    g_object_set(dialog->skip, "width-chars", 2, "max-width-chars", 2, NULL);
    g_object_set(dialog->encoding, "placeholder-text", "Detect", "width-chars", 6, "max-width-chars", 6,
                 "max-length", 31, "activates-default", TRUE, NULL);

    dialog->missing = ui_field_add(dialog->format_fields, "missing", "_Gaps",
                                   g_object_new(GTK_TYPE_ENTRY, "placeholder-text", "None", "width-chars", 6,
                                                "max-width-chars", 6, "tooltip-text",
                                                "Marks for a Missing Value, Such as NA,-999",
                                                "activates-default", TRUE, NULL));
    dialog->fit = fit_fields_add(dialog->fit_fields);

    kernel_fields_add(&dialog->system, dialog->kernel_fields);
    GtkWidget *name = g_object_new(GTK_TYPE_LABEL, "ellipsize", PANGO_ELLIPSIZE_MIDDLE, NULL);
    dialog->rhs_file = ui_field_add(dialog->kernel_fields, "rhs_file", "_Right-hand sides",
                                    g_object_new(GTK_TYPE_BUTTON, "child", name, NULL));
    g_signal_connect_swapped(dialog->rhs_file, "clicked", G_CALLBACK(ask_for_rhs), dialog);
    g_signal_connect_swapped(dialog->system.kernel, "notify::selected", G_CALLBACK(show_outcome), dialog);
}

/* ---- Opening it ---- */

static const char request_key[] = "file-dialog-request";

/* A table of points may be an array too, but a narrow one. Mapping an .npy file reads only its header. */
static bool holds_matrix(const char *path)
{
    char start[32] = "";
    FILE *file = g_file_test(path, G_FILE_TEST_IS_REGULAR) ? fopen(path, "rbe") : NULL;
    const size_t size = file ? fread(start, 1, sizeof start, file) : 0;
    if (file)
        fclose(file);
    if (!array_has_signature(start, size))
        return false;
    g_autoptr(Array) array = memchr(start, '%', size) ? NULL : array_open(path, NULL);
    return !array || (array_rows(array) == array_columns(array) && array_rows(array) > 3);
}

static void present(GtkWidget *parent, const char *path)
{
    Request *request = g_object_steal_data(G_OBJECT(parent), request_key);
    if (!request)
        return;
    ProblemSpec *spec = request->spec;
    g_autofree char *name = g_filename_display_basename(path);
    UiFileDialog *dialog = g_object_new(UI_TYPE_FILE_DIALOG, "transient-for", parent, "title", name, NULL);
    adw_window_title_set_title(dialog->heading, name);
    kernel_fields_show(&dialog->system, spec);
    request->is_new = g_strcmp0(spec->points_path, path) != 0;
    if (request->is_new) {
        problem_spec_forget_files(spec);
        spec->points_path = g_strdup(path);
    } else if (!spec->fit.wanted) {
        gtk_editable_set_text(dialog->system.length, number_exact(spec->kernel.length).text);
    }
    gtk_widget_set_visible(dialog->uses, request->offers_fit && !request->matrix_path);
    gtk_toggle_button_set_active(
        spec->fit.wanted && !request->matrix_path ? dialog->fit_button : dialog->system_button, true);
    fit_fields_show(&dialog->fit, &spec->fit);
    gtk_editable_set_text(dialog->missing, spec->missing ? spec->missing : "");
    if (request->matrix_path) {
        g_free(spec->matrix_path);
        spec->matrix_path = g_steal_pointer(&request->matrix_path);
    }
    if (spec->matrix_path) {
        gtk_string_list_take(GTK_STRING_LIST(gtk_drop_down_get_model(dialog->system.kernel)),
                             g_filename_display_basename(spec->matrix_path));
        gtk_drop_down_set_selected(dialog->system.kernel, CHOICE_MATRIX);
    }
    show_rhs_file(dialog, spec->rhs_path);
    show_format(dialog, &spec->format);
    dialog->request = request;
    /* Where Return opens, rather than cancels. */
    gtk_widget_grab_focus(GTK_WIDGET(dialog->missing));
    on_format_changed(dialog);
    gtk_window_present(GTK_WINDOW(dialog));
}

static void ask_for_points(GtkWidget *parent, const char *matrix_path)
{
    Request *request = g_object_get_data(G_OBJECT(parent), request_key);
    if (!request)
        return;
    request->matrix_path = g_strdup(matrix_path);
    g_autofree char *name = g_filename_display_basename(matrix_path);
    g_autofree char *title = g_strdup_printf("Open the Points of %s", name);
    ui_choose_file_to_open(parent, title, present);
}

static void open_either(GtkWidget *parent, const char *path)
{
    (holds_matrix(path) ? ask_for_points : present)(parent, path);
}

/* The parent holds the request while a chooser is open, and frees it if nothing comes of that. */
static Request *make_request(GtkWindow *parent, const ProblemSpec *current, FileDialogFunc done, GObject *data)
{
    Request *request = g_new0(Request, 1);
    request->spec = problem_spec_copy(current);
    request->done = done;
    g_weak_ref_init(&request->data, data);
    g_object_set_data_full(G_OBJECT(parent), request_key, request, request_free);
    return request;
}

void file_dialog_open(GtkWindow *parent, const char *path, const ProblemSpec *current, bool offers_fit,
                      FileDialogFunc done, GObject *data)
{
    make_request(parent, current, done, data)->offers_fit = offers_fit;
    if (path)
        open_either(GTK_WIDGET(parent), path);
    else
        ui_choose_file_to_open(GTK_WIDGET(parent), "Open a Table of Points", open_either);
}

void file_dialog_open_matrix(GtkWindow *parent, const ProblemSpec *current, FileDialogFunc done, GObject *data)
{
    make_request(parent, current, done, data);
    ui_choose_file_to_open(GTK_WIDGET(parent), "Open a Matrix, as .npy or .mtx", ask_for_points);
}
