/* Asks for a moment's name, chapter and note. */
#pragma once

#include "model/lesson/document.h"

#include <adwaita.h>

#define UI_TYPE_MOMENT_DIALOG ui_moment_dialog_get_type()
G_DECLARE_FINAL_TYPE(UiMomentDialog, ui_moment_dialog, UI, MOMENT_DIALOG, AdwWindow)

/* `keep` gets a copy of the moment with the new words, unless the user cancels. */
typedef void (*UiMomentFunc)(void *data, const Moment *moment);
void ui_moment_dialog_open(GtkWidget *widget, const char *title, const Moment *moment, UiMomentFunc keep,
                           void *data);
