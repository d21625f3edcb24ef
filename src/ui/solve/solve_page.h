/* The Solve page: a preset or the user's file, at full speed. */
#pragma once

#include "draw/fit/view.h"
#include "draw/solve/solve_view.h"
#include "ui/page.h"

#define UI_TYPE_SOLVE_PAGE ui_solve_page_get_type()
G_DECLARE_FINAL_TYPE(UiSolvePage, ui_solve_page, UI, SOLVE_PAGE, UiPage)

/* What the page shows. */
const SolveView *ui_solve_page_view(UiSolvePage *page);
const FitView *ui_solve_page_fit_view(UiSolvePage *page);
