/* Turns a file into a problem: a preview of the table, the role of each column, and the kernel, the
 * stored matrix or the fit. */
#pragma once

#include "model/problem/spec.h"

#include <gtk/gtk.h>

/* The spec has loaded once without an error, unless it is a formula. It lives only during the call. */
typedef void (*FileDialogFunc)(const ProblemSpec *spec, void *data);

/* With a NULL path, it asks for the file first. The solver's options come from `current`. `done` is not called
 * if the user cancels, or if `data` is gone by then. */
void file_dialog_open(GtkWindow *parent, const char *path, const ProblemSpec *current, bool offers_fit,
                      FileDialogFunc done, GObject *data);

/* Asks for a stored matrix, and then for its points. */
void file_dialog_open_matrix(GtkWindow *parent, const ProblemSpec *current, FileDialogFunc done, GObject *data);
