/* Controls with captions, for forms whose rows are alike. */
#pragma once

#include <gtk/gtk.h>

/* Appends the control, and returns it. In a row of fields its caption stands above it, in a column beside it,
 * and both go when it is hidden. An underscore marks the caption's mnemonic. */
void *ui_field_add(GtkBox *fields, const char *name, const char *caption, GtkWidget *control);
