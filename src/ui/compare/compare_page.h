/* The Compare page: the paper's experiments, or the user's own problem, with curves that grow as runs end. */
#pragma once

#include "model/compare/results.h"
#include "ui/page.h"

#define UI_TYPE_COMPARE_PAGE ui_compare_page_get_type()
G_DECLARE_FINAL_TYPE(UiComparePage, ui_compare_page, UI, COMPARE_PAGE, UiPage)

/* Those that are shown. */
const Results *ui_compare_page_results(UiComparePage *page);
