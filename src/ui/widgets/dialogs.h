/* Messages and file choosers, over the window of any widget. All text is plain, never markup. */
#pragma once

#include "model/problem/spec.h"

#include <gtk/gtk.h>

/* A toast, which replaces the one before. */
void ui_toast(GtkWidget *widget, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* With a button for the action that takes it back. */
void ui_toast_undo(GtkWidget *widget, const char *text, const char *action);

/* The message with a capital, and the file dialog's fields in place of options. For g_free. */
char *ui_sentence(const char *message);

/* One on each line. The list ends with NULL. */
char *ui_sentences(const char *const *messages);

/* A toast that wraps, and stays for longer. A cancellation shows nothing. */
void ui_toast_error(GtkWidget *widget, const GError *error);

/* "Saved name.csv", or the error if there is one. */
void ui_toast_saved(GtkWidget *widget, const char *path, const GError *error);

/* Not called if the user cancels, or the window closes first. */
typedef void (*UiFileFunc)(GtkWidget *widget, const char *path);

void ui_choose_file_to_open(GtkWidget *widget, const char *title, UiFileFunc chosen);

/* `name` is the suggestion, such as "solution.csv". */
void ui_choose_file_to_save(GtkWidget *widget, const char *title, const char *name, UiFileFunc chosen);

/* Offers PNG, SVG and PDF. That choice gives its ending to a name that has none, or still has .png. */
void ui_choose_figure_to_save(GtkWidget *widget, const char *name, UiFileFunc chosen);

/* Fails if the path is a file that the problem comes from. The spec may be NULL. For any thread. */
bool ui_check_spares_points(const ProblemSpec *spec, const char *path, GError **error);
