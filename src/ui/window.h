/* The explorer's window: a header bar over one of the pages. */
#pragma once

#include "ui/opening.h"
#include "ui/page.h"

#define UI_APPLICATION_ID "org.aifmm.Explorer"

#define UI_TYPE_WINDOW ui_window_get_type()
G_DECLARE_FINAL_TYPE(UiWindow, ui_window, UI, WINDOW, AdwApplicationWindow)

UiWindow *ui_window_new(GtkApplication *application, const UiOpening *opening);

/* The page that is shown. */
UiPage *ui_window_page(UiWindow *window);
