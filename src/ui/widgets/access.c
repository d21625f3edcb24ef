#include "ui/widgets/access.h"

#include <stdbool.h>

void ui_set_accessible_name(void *widget, const char *name)
{
    gtk_accessible_update_property(widget, GTK_ACCESSIBLE_PROPERTY_LABEL, name, -1);
}

/* The focus of a menu button or a drop-down is on the button inside it. */
static void name_after_tooltip(GtkWidget *control)
{
    const char *tooltip = gtk_widget_get_tooltip_text(control);
    if (!tooltip)
        return;
    ui_set_accessible_name(control, tooltip);
    if (GTK_IS_MENU_BUTTON(control) || GTK_IS_DROP_DOWN(control))
        ui_set_accessible_name(gtk_widget_get_first_child(control), tooltip);
}

void ui_name_controls(GtkWidget *widget)
{
    const bool needs_name = (GTK_IS_BUTTON(widget) && !gtk_button_get_label(GTK_BUTTON(widget))) ||
                            GTK_IS_MENU_BUTTON(widget) || GTK_IS_DROP_DOWN(widget);
    if (needs_name && !g_object_get_data(G_OBJECT(widget), "named")) {
        g_object_set_data(G_OBJECT(widget), "named", widget);
        g_signal_connect(widget, "notify::tooltip-text", G_CALLBACK(name_after_tooltip), NULL);
        name_after_tooltip(widget);
    }
    for (GtkWidget *child = gtk_widget_get_first_child(widget); child;
         child = gtk_widget_get_next_sibling(child))
        ui_name_controls(child);
}
