/* The explorer as a program. */
#pragma once

#include "ui/window.h"

/* What the command line asks for. */
typedef struct {
    UiOpening opening;
    gboolean version;
} UiArguments;

bool ui_arguments_parse(UiArguments *arguments, char ***argv, GError **error);
void ui_arguments_clear(UiArguments *arguments);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(UiArguments, ui_arguments_clear)

/* Every run is its own process with its own window. */
GtkApplication *ui_application_new(void);
