/* The first rows of a table, under a menu for each column that says what it holds. */
#pragma once

#include "model/table/table.h"

#include <adwaita.h>

#define UI_TYPE_COLUMN_PICKER ui_column_picker_get_type()
G_DECLARE_FINAL_TYPE(UiColumnPicker, ui_column_picker, UI, COLUMN_PICKER, AdwBin)

/* Lists of columns, as in a ProblemSpec; each may be NULL. */
typedef struct {
    char *coords, *values;
    char *second; /* the values' imaginary parts, or for a fit their noise */
} ColumnRoles;

void column_roles_clear(ColumnRoles *roles);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(ColumnRoles, column_roles_clear)

/* What a table seems to hold. With `wants_values`, a column that might be a coordinate is rather the values. */
ColumnRoles column_roles_guess(const Table *table, bool wants_values);

typedef enum { PICK_SYSTEM = 0, PICK_FIT, PICK_SITES } PickerUse;

/* The signal "changed" follows only what the user does. A NULL table shows nothing. */
void ui_column_picker_show(UiColumnPicker *picker, const Table *table, PickerUse use, ColumnRoles roles);

/* By the columns' numbers. */
ColumnRoles ui_column_picker_roles(UiColumnPicker *picker);

/* Such as "2,1", for g_free; NULL for no columns. */
char *column_list(const GArray *columns);

/* The names of a list's columns in words, "lon and lat", for g_free. */
char *column_names_in_words(const Table *table, const char *list);
