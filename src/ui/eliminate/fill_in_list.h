/* Fill-ins as a list model. A large trace has hundreds of thousands, so it holds plain rows, and makes objects
 * only for those that are asked for. */
#pragma once

#include "model/eliminate/fill_ins.h"

#include <gtk/gtk.h>

#define UI_TYPE_FILL_IN ui_fill_in_get_type()
G_DECLARE_FINAL_TYPE(UiFillIn, ui_fill_in, UI, FILL_IN, GObject)

const FillInRow *ui_fill_in_row(UiFillIn *fill_in);

#define UI_TYPE_FILL_IN_LIST ui_fill_in_list_get_type()
G_DECLARE_FINAL_TYPE(UiFillInList, ui_fill_in_list, UI, FILL_IN_LIST, GObject)

/* Keeps a reference to an array of FillInRow. NULL empties the list. */
void ui_fill_in_list_show(UiFillInList *list, GArray *rows);

/* What it shows, as FillInRow. */
const GArray *ui_fill_in_list_rows(UiFillInList *list);
