/* The explorer's window: a header bar over one of the pages. */
#pragma once

#include "ui/page.h"

#define UI_APPLICATION_ID "org.aifmm.Explorer"

#define UI_TYPE_WINDOW ui_window_get_type()
G_DECLARE_FINAL_TYPE(UiWindow, ui_window, UI, WINDOW, AdwApplicationWindow)

/* `given` is the problem of the command line, and `page` the name of the first page. Both may be NULL. */
UiWindow *ui_window_new(GtkApplication *application, const ProblemSpec *given, const char *page);

/* The page that is shown. */
UiPage *ui_window_page(UiWindow *window);
