#include "ui/widgets/problem_editor.h"

#include "model/problem/presets.h"
#include "model/problem/title.h"
#include "ui/solve/file_dialog.h"
#include "ui/widgets/problem_form.h"

enum { PROP_PRESETS = 1 };
enum { MOST_EARLIER = 20 };

struct _UiProblemEditor {
    AdwBin parent;
    GtkMenuButton *problem_button;
    GtkLabel *title;
    GtkListBox *presets;
    GtkButton *earlier_problem;
    ProblemSpec *spec;
    bool offers_fit;
    GQueue earlier; /* the user's own specs that others have replaced, the latest first */
};

G_DEFINE_FINAL_TYPE(UiProblemEditor, ui_problem_editor, ADW_TYPE_BIN)

static unsigned changed_signal, shown_signal;

const ProblemSpec *ui_problem_editor_spec(UiProblemEditor *editor)
{
    return editor->spec;
}

void ui_problem_editor_set_title(UiProblemEditor *editor, const char *title)
{
    gtk_label_set_text(editor->title, title);
}

void ui_problem_editor_set_spec(UiProblemEditor *editor, const ProblemSpec *spec)
{
    ProblemSpec *copy = problem_spec_copy(spec);
    problem_spec_free(editor->spec);
    editor->spec = copy;
    g_autofree char *title = problem_spec_title(copy);
    ui_problem_editor_set_title(editor, title);

    GtkListBoxRow *row;
    for (int i = 0; (row = gtk_list_box_get_row_at_index(editor->presets, i)); i++) {
        bool current = preset_matches(g_object_get_data(G_OBJECT(row), "preset"), copy);
        gtk_widget_set_opacity(gtk_widget_get_last_child(gtk_list_box_row_get_child(row)), current);
    }
    g_signal_emit(editor, shown_signal, 0);
}

static bool is_preset(const ProblemSpec *spec)
{
    const Preset *preset = presets_all();
    while (preset->id && !preset_matches(preset, spec))
        preset++;
    return preset->id != NULL;
}

/* The moves of a slider are not worth going back through. */
static void keep_earlier(UiProblemEditor *self, const ProblemSpec *next)
{
    ProblemSpec moved = *self->spec;
    moved.parameters = next->parameters;
    if (!is_preset(self->spec) && !problem_spec_equal(&moved, next))
        g_queue_push_head(&self->earlier, problem_spec_copy(self->spec));
    if (self->earlier.length > MOST_EARLIER)
        problem_spec_free(g_queue_pop_tail(&self->earlier));
    g_autofree char *title = self->earlier.head ? problem_spec_title(self->earlier.head->data) : NULL;
    g_autofree char *label = g_strconcat("Back to ", title, NULL);
    gtk_label_set_text(GTK_LABEL(gtk_button_get_child(self->earlier_problem)), label);
    gtk_widget_set_visible(GTK_WIDGET(self->earlier_problem), title != NULL);
}

/* The one that is left goes to the far end, so that going back again and again visits them all. */
static void on_earlier(UiProblemEditor *self)
{
    g_autoptr(ProblemSpec) spec = g_queue_pop_head(&self->earlier);
    if (!is_preset(self->spec))
        g_queue_push_tail(&self->earlier, problem_spec_copy(self->spec));
    gtk_menu_button_popdown(self->problem_button);
    ui_problem_editor_set_spec(self, spec);
    ui_problem_editor_choose(self, spec);
}

void ui_problem_editor_choose(UiProblemEditor *editor, const ProblemSpec *spec)
{
    keep_earlier(editor, spec);
    ui_problem_editor_set_spec(editor, spec);
    g_signal_emit(editor, changed_signal, 0);
}

static void choose(const ProblemSpec *spec, void *editor)
{
    ui_problem_editor_choose(editor, spec);
}

static GtkWindow *window_of(UiProblemEditor *self)
{
    return GTK_WINDOW(gtk_widget_get_root(GTK_WIDGET(self)));
}

void ui_problem_editor_popup(UiProblemEditor *editor)
{
    gtk_menu_button_popup(editor->problem_button);
}

/* A formula for new points has yet to be typed or checked. */
static void on_file_opened(const ProblemSpec *spec, void *editor)
{
    if (spec->kind == PROBLEM_FORMULA)
        ui_problem_form_open(window_of(editor), spec, choose, editor);
    else
        choose(spec, editor);
}

void ui_problem_editor_edit_formula(UiProblemEditor *editor)
{
    g_autoptr(ProblemSpec) spec = problem_spec_copy(editor->spec);
    problem_spec_make_formula(spec);
    gtk_menu_button_popdown(editor->problem_button);
    ui_problem_form_open(window_of(editor), spec, choose, editor);
}

void ui_problem_editor_open_file(UiProblemEditor *editor, const char *path)
{
    gtk_menu_button_popdown(editor->problem_button);
    file_dialog_open(window_of(editor), path, editor->spec, editor->offers_fit, on_file_opened,
                     G_OBJECT(editor));
}

static void on_open(UiProblemEditor *self)
{
    ui_problem_editor_open_file(self, NULL);
}

static void on_open_matrix(UiProblemEditor *self)
{
    gtk_menu_button_popdown(self->problem_button);
    file_dialog_open_matrix(window_of(self), self->spec, on_file_opened, G_OBJECT(self));
}

static void on_edit(UiProblemEditor *self)
{
    gtk_menu_button_popdown(self->problem_button);
    if (self->spec->fit.wanted)
        ui_problem_editor_open_file(self, self->spec->points_path);
    else
        ui_problem_form_open(window_of(self), self->spec, choose, self);
}

static void on_preset(UiProblemEditor *self, GObject *row)
{
    const Preset *preset = g_object_get_data(row, "preset");
    g_autoptr(ProblemSpec) spec = problem_spec_copy(preset->spec);
    spec->threads = self->spec->threads;
    gtk_menu_button_popdown(self->problem_button);
    choose(spec, self);
}

static GtkWidget *preset_row_new(const Preset *preset)
{
    GtkBox *lines = g_object_new(GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL, "hexpand", TRUE, NULL);
    gtk_box_append(lines, g_object_new(GTK_TYPE_LABEL, "label", preset->name, "xalign", 0.0F, NULL));
    gtk_box_append(lines, g_object_new(GTK_TYPE_LABEL, "label", preset->summary, "xalign", 0.0F, "css-classes",
                                       (const char *[]){"caption", "dim-label", NULL}, NULL));
    GtkBox *box = g_object_new(GTK_TYPE_BOX, "spacing", 12, NULL);
    gtk_box_append(box, GTK_WIDGET(lines));
    gtk_box_append(box, gtk_image_new_from_icon_name("object-select-symbolic"));

    GtkWidget *row = g_object_new(GTK_TYPE_LIST_BOX_ROW, "child", box, NULL);
    g_object_set_data(G_OBJECT(row), "preset", (void *)preset);
    return row;
}

static bool is_in_gallery(GtkListBoxRow *row)
{
    return row && ((const Preset *)g_object_get_data(G_OBJECT(row), "preset"))->spec->kind == PROBLEM_FORMULA;
}

static void head_gallery(GtkListBoxRow *row, GtkListBoxRow *before, G_GNUC_UNUSED void *data)
{
    if (is_in_gallery(row) && !is_in_gallery(before))
        gtk_list_box_row_set_header(
            row, g_object_new(GTK_TYPE_LABEL, "label", "Real Problems, as Formulas", "xalign", 0.0F,
                              "css-classes", (const char *[]){"caption-heading", "gallery", NULL}, NULL));
}

static void set_property(GObject *object, G_GNUC_UNUSED unsigned id, const GValue *page,
                         G_GNUC_UNUSED GParamSpec *property)
{
    UiProblemEditor *self = UI_PROBLEM_EDITOR(object);
    const Preset *first = NULL;
    self->offers_fit = g_strcmp0(g_value_get_string(page), "solve") == 0;
    for (const Preset *preset = presets_all(); preset->id; preset++) {
        if (g_strcmp0(preset->page, g_value_get_string(page)) == 0 || g_str_equal(preset->page, "gallery")) {
            gtk_list_box_append(self->presets, preset_row_new(preset));
            first = first ? first : preset;
        }
    }
    gtk_list_box_set_header_func(self->presets, head_gallery, NULL, NULL);
    if (first)
        ui_problem_editor_set_spec(self, first->spec);
}

static void finalize(GObject *object)
{
    problem_spec_free(UI_PROBLEM_EDITOR(object)->spec);
    g_queue_clear_full(&UI_PROBLEM_EDITOR(object)->earlier, (GDestroyNotify)problem_spec_free);
    G_OBJECT_CLASS(ui_problem_editor_parent_class)->finalize(object);
}

static void ui_problem_editor_init(UiProblemEditor *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    self->spec = problem_spec_new();
}

static void ui_problem_editor_class_init(UiProblemEditorClass *class)
{
    GObjectClass *object_class = G_OBJECT_CLASS(class);
    object_class->set_property = set_property;
    object_class->finalize = finalize;
    g_object_class_install_property(object_class, PROP_PRESETS,
                                    g_param_spec_string("presets", NULL, NULL, NULL, G_PARAM_WRITABLE));
    changed_signal =
        g_signal_new("changed", UI_TYPE_PROBLEM_EDITOR, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
    shown_signal = g_signal_new("spec-shown", UI_TYPE_PROBLEM_EDITOR, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                G_TYPE_NONE, 0);

    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    gtk_widget_class_set_template_from_resource(widget_class, "/org/aifmm/Explorer/widgets/problem_editor.ui");
    gtk_widget_class_bind_template_child(widget_class, UiProblemEditor, problem_button);
    gtk_widget_class_bind_template_child(widget_class, UiProblemEditor, title);
    gtk_widget_class_bind_template_child(widget_class, UiProblemEditor, presets);
    gtk_widget_class_bind_template_child(widget_class, UiProblemEditor, earlier_problem);
    gtk_widget_class_bind_template_callback(widget_class, on_earlier);
    gtk_widget_class_bind_template_callback(widget_class, on_edit);
    gtk_widget_class_bind_template_callback(widget_class, on_open);
    gtk_widget_class_bind_template_callback(widget_class, on_open_matrix);
    gtk_widget_class_bind_template_callback(widget_class, ui_problem_editor_edit_formula);
    gtk_widget_class_bind_template_callback(widget_class, on_preset);
}
