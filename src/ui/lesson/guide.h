/* The column beside the panes: one moment of the lesson or of the user's document, and the way to the others.
 */
#pragma once

#include "ui/lesson/course.h"

#define UI_TYPE_GUIDE ui_guide_get_type()
G_DECLARE_FINAL_TYPE(UiGuide, ui_guide, UI, GUIDE, GtkBox)

/* It is visible while the course reads something. It sets the orientation of the box that it shares with the
 * panes. */
void ui_guide_attach(UiGuide *guide, UiCourse *course, UiBench *bench);
void ui_guide_shut_down(UiGuide *guide);

void ui_guide_show_contents(UiGuide *guide);

/* Then it has only words. */
void ui_guide_set_presenting(UiGuide *guide, bool presenting);
