#include "ui/solve/message_bar.h"

#include "ui/widgets/dialogs.h"

struct _UiMessageBar {
    AdwBin parent_instance;
    GtkBox *groups[SEVERITY_COUNT];
};

G_DEFINE_FINAL_TYPE(UiMessageBar, ui_message_bar, ADW_TYPE_BIN)

void ui_message_bar_clear(UiMessageBar *bar)
{
    for (Severity severity = 0; severity < SEVERITY_COUNT; severity++)
        for (GtkWidget *row; (row = gtk_widget_get_first_child(GTK_WIDGET(bar->groups[severity])));)
            gtk_box_remove(bar->groups[severity], row);
    gtk_widget_hide(GTK_WIDGET(bar));
}

void ui_message_bar_add(UiMessageBar *bar, Severity severity, const char *message)
{
    static const char *const icons[] = {"dialog-error-symbolic", "dialog-warning-symbolic",
                                        "dialog-information-symbolic"};
    static const char *const styles[] = {"error", "warning", "dim-label"};
    if (!message)
        return;
    g_autofree char *sentence = ui_sentence(message);
    GtkBox *row = g_object_new(GTK_TYPE_BOX, "spacing", 10, NULL);
    gtk_box_append(row, g_object_new(GTK_TYPE_IMAGE, "icon-name", icons[severity], "valign", GTK_ALIGN_START,
                                     "margin-top", 2, "css-classes", (const char *[]){styles[severity], NULL},
                                     NULL));
    GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "label", sentence, "xalign", 0.0F, "selectable", TRUE,
                                    "hexpand", TRUE, NULL);
    /* A note keeps to one line, which leaves the maps their room. */
    if (severity == SEVERITY_NOTE)
        g_object_set(label, "ellipsize", PANGO_ELLIPSIZE_MIDDLE, "tooltip-text", sentence, NULL);
    else
        g_object_set(label, "wrap", TRUE, "wrap-mode", PANGO_WRAP_WORD_CHAR, NULL);
    gtk_box_append(row, label);
    gtk_box_append(bar->groups[severity], GTK_WIDGET(row));
    gtk_widget_show(GTK_WIDGET(bar));
}

void ui_message_bar_add_all(UiMessageBar *bar, Severity severity, char *const *messages)
{
    for (; messages && *messages; messages++)
        ui_message_bar_add(bar, severity, *messages);
}

static void ui_message_bar_class_init(G_GNUC_UNUSED UiMessageBarClass *class)
{
}

static void ui_message_bar_init(UiMessageBar *bar)
{
    GtkBox *all = g_object_new(GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL, NULL);
    for (Severity severity = 0; severity < SEVERITY_COUNT; severity++) {
        bar->groups[severity] = g_object_new(GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL, NULL);
        gtk_box_append(all, GTK_WIDGET(bar->groups[severity]));
    }
    adw_bin_set_child(ADW_BIN(bar), GTK_WIDGET(all));
    gtk_widget_add_css_class(GTK_WIDGET(bar), "bar");
    gtk_widget_hide(GTK_WIDGET(bar));
}
