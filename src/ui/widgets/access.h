/* Names for screen readers. */
#pragma once

#include <gtk/gtk.h>

/* GTK 4.8 leaves a button that shows only an icon without a name. This names each control inside the widget
 * after its tooltip, now and whenever that changes. */
void ui_name_controls(GtkWidget *widget);

void ui_set_accessible_name(void *widget, const char *name);
