#include "ui/lesson/moment_dialog.h"

struct _UiMomentDialog {
    AdwWindow parent;
    GtkEditable *name_entry, *chapter_entry;
    GtkTextBuffer *note_text;

    Moment *moment;
    UiMomentFunc keep;
    void *data;
};

G_DEFINE_FINAL_TYPE(UiMomentDialog, ui_moment_dialog, ADW_TYPE_WINDOW)

static void on_keep(UiMomentDialog *self)
{
    g_autofree char *note = NULL;
    g_object_get(self->note_text, "text", &note, NULL);
    const char *name = gtk_editable_get_text(self->name_entry);
    moment_set_words(self->moment, gtk_editable_get_text(self->chapter_entry),
                     name[strspn(name, " ")] ? name : self->moment->name, note);
    self->keep(self->data, self->moment);
    gtk_window_destroy(GTK_WINDOW(self));
}

static void on_answer(UiMomentDialog *self, const char *response)
{
    if (g_str_equal(response, "discard"))
        gtk_window_destroy(GTK_WINDOW(self));
}

static gboolean close_request(GtkWindow *window)
{
    if (!gtk_text_buffer_get_modified(UI_MOMENT_DIALOG(window)->note_text))
        return GTK_WINDOW_CLASS(ui_moment_dialog_parent_class)->close_request(window);
    AdwMessageDialog *question =
        ADW_MESSAGE_DIALOG(adw_message_dialog_new(window, "Discard What You Wrote?", NULL));
    adw_message_dialog_add_responses(question, "back", "_Keep Writing", "discard", "_Discard", NULL);
    adw_message_dialog_set_response_appearance(question, "discard", ADW_RESPONSE_DESTRUCTIVE);
    g_signal_connect_object(question, "response", G_CALLBACK(on_answer), window, G_CONNECT_SWAPPED);
    gtk_window_present(GTK_WINDOW(question));
    return true;
}

void ui_moment_dialog_open(GtkWidget *widget, const char *title, const Moment *moment, UiMomentFunc keep,
                           void *data)
{
    UiMomentDialog *self =
        g_object_new(UI_TYPE_MOMENT_DIALOG, "transient-for", gtk_widget_get_root(widget), "title", title, NULL);
    self->moment = moment_copy(moment);
    self->keep = keep;
    self->data = data;
    gtk_editable_set_text(self->name_entry, moment->name);
    gtk_editable_set_text(self->chapter_entry, moment->chapter);
    gtk_text_buffer_set_text(self->note_text, moment->note, -1);
    gtk_text_buffer_set_modified(self->note_text, false);
    gtk_widget_grab_focus(GTK_WIDGET(self->name_entry));
    gtk_window_present(GTK_WINDOW(self));
}

static void finalize(GObject *object)
{
    moment_free(UI_MOMENT_DIALOG(object)->moment);
    G_OBJECT_CLASS(ui_moment_dialog_parent_class)->finalize(object);
}

static void ui_moment_dialog_init(UiMomentDialog *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}

static void ui_moment_dialog_class_init(UiMomentDialogClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = finalize;
    GTK_WINDOW_CLASS(class)->close_request = close_request;
    gtk_widget_class_add_binding_action(widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
    gtk_widget_class_set_template_from_resource(widget_class, "/org/aifmm/Explorer/lesson/moment_dialog.ui");
    gtk_widget_class_bind_template_child(widget_class, UiMomentDialog, name_entry);
    gtk_widget_class_bind_template_child(widget_class, UiMomentDialog, chapter_entry);
    gtk_widget_class_bind_template_child(widget_class, UiMomentDialog, note_text);
    gtk_widget_class_bind_template_callback(widget_class, on_keep);
}
