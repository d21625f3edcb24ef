/* Where any few panes go, in the window and in saved sheets alike. */
#pragma once

#include "draw/base/rect.h"
#include "model/eliminate/panes.h"

/* Tiles the area, in the list's order, by the columns or the rows that give the panes most of the room they
 * want.
 */
void arrange_panes(const PaneList *panes, Rect area, Rect *places);

/* Whether any of them uses the colours of view_legend_draw. */
bool arrange_needs_legend(const PaneList *panes);
