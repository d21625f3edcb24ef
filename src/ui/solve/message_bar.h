/* A bar of errors, warnings and notes, the gravest first. It hides while it has none. */
#pragma once

#include <adwaita.h>

typedef enum { SEVERITY_ERROR = 0, SEVERITY_WARNING, SEVERITY_NOTE, SEVERITY_COUNT } Severity;

#define UI_TYPE_MESSAGE_BAR ui_message_bar_get_type()
G_DECLARE_FINAL_TYPE(UiMessageBar, ui_message_bar, UI, MESSAGE_BAR, AdwBin)

void ui_message_bar_clear(UiMessageBar *bar);

/* NULL adds nothing. */
void ui_message_bar_add(UiMessageBar *bar, Severity severity, const char *message);
void ui_message_bar_add_all(UiMessageBar *bar, Severity severity, char *const *messages);
