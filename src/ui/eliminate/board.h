/* Holds every pane of the Eliminate page, and tiles itself with those that are wanted. */
#pragma once

#include "model/eliminate/panes.h"

#include <gtk/gtk.h>

#define UI_TYPE_BOARD ui_board_get_type()
G_DECLARE_FINAL_TYPE(UiBoard, ui_board, UI, BOARD, GtkWidget)

/* The child whose id is the pane's name. */
GtkWidget *ui_board_pane(UiBoard *board, ViewKind pane);

void ui_board_show(UiBoard *board, const PaneList *panes);

/* Those that are on the screen: only one, while it is maximized. */
PaneList ui_board_shown(UiBoard *board);
