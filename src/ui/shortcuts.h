/* One table of keys serves both to run actions and to list them. */
#pragma once

#include "ui/page.h"

/* Which keys the focused widget needs for itself. */
typedef enum {
    UI_FOCUS_IDLE,       /* none */
    UI_FOCUS_NAVIGATING, /* the user came by Tab: arrows, Space, Return and the like */
    UI_FOCUS_SCROLLING,  /* those, and Page Up and Page Down */
    UI_FOCUS_TYPING,     /* all that write or edit text */
} UiFocus;

/* Activates the action that the table has for a key press, and says whether there was one. */
bool ui_shortcuts_activate(const UiShortcut *shortcuts, GtkWidget *widget, GdkEvent *event, GdkKeyMatch match,
                           UiFocus focus);

/* Opens a window that lists the page's keys, and then the general ones. */
void ui_shortcuts_show(GtkWindow *parent, UiPage *page, const UiShortcut *general);
