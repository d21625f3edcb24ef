#include "ui/widgets/field.h"

void *ui_field_add(GtkBox *fields, const char *name, const char *caption, GtkWidget *control)
{
    const gboolean above = gtk_orientable_get_orientation(GTK_ORIENTABLE(fields)) == GTK_ORIENTATION_HORIZONTAL;
    GtkWidget *field =
        gtk_box_new(above ? GTK_ORIENTATION_VERTICAL : GTK_ORIENTATION_HORIZONTAL, above ? 4 : 10);
    GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "label", caption, "use-underline", TRUE, "mnemonic-widget",
                                    control, "xalign", 0.0F, "hexpand", !gtk_widget_get_hexpand(control), NULL);
    if (above)
        gtk_widget_add_css_class(label, "caption-heading");
    gtk_widget_set_name(control, name);
    g_object_bind_property(control, "visible", field, "visible", G_BINDING_SYNC_CREATE);
    gtk_box_append(GTK_BOX(field), label);
    gtk_box_append(GTK_BOX(field), control);
    gtk_box_append(fields, field);
    return control;
}
