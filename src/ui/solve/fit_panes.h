/* The five panes of a fit, on the Solve page. */
#pragma once

#include "draw/fit/pictures.h"

#include <adwaita.h>

#define UI_TYPE_FIT_PANES ui_fit_panes_get_type()
G_DECLARE_FINAL_TYPE(UiFitPanes, ui_fit_panes, UI, FIT_PANES, AdwBin)

const FitView *ui_fit_panes_view(UiFitPanes *panes);

/* Keeps its own references. Either map may be NULL. */
void ui_fit_panes_show(UiFitPanes *panes, Fit *fit, FitMap *map, FitMap *prediction);
