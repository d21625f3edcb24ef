/* A card with a title, a canvas, and buttons that reset the zoom, save it and maximize it.
 *
 * Properties: "title", "maximized", "suffix" (a small widget beside the title) and "content" (a widget in place
 * of the canvas, set once). Put the panes of a page
 * in boxes or grids with no spacing, for they bring their own margins, and give the outermost the style class
 * "panes": a maximized pane hides all else in there. A homogeneous grid with spans gives fixed proportions. */
#pragma once

#include "model/base/csv.h"
#include "model/problem/spec.h"
#include "ui/widgets/canvas.h"

#define UI_TYPE_PANE ui_pane_get_type()
G_DECLARE_FINAL_TYPE(UiPane, ui_pane, UI, PANE, GtkWidget)

UiCanvas *ui_pane_canvas(UiPane *pane);
void ui_pane_set_title(UiPane *pane, const char *title);

/* A label under the canvas, for ui_terms_set_text. `footer`, unless NULL, gets the box that it is in. */
GtkLabel *ui_pane_add_remark(UiPane *pane, GtkBox **footer);

bool ui_pane_is_maximized(UiPane *pane);

/* Restores any other pane of its group first. */
void ui_pane_set_maximized(UiPane *pane, bool maximized);

/* A new array of the panes inside the widget, hidden ones too. */
GPtrArray *ui_panes_within(GtkWidget *widget);

/* The one of those that is maximized, or NULL. */
UiPane *ui_panes_maximized(GtkWidget *widget);

/* ---- Saving ---- */

/* How a pane saves itself. Only `caption` is required. */
typedef struct {
    /* Names the problem in plain text, for g_free. NULL says that there is nothing to save now: the menu's
     * items are then disabled, and the other functions are not called. */
    char *(*caption)(void *data);

    /* The drawing without probes, handles and hints. By default the canvas's. A pane with "content" and no
     * `draw` has no figure. */
    PictureFunc draw;
    int width, height; /* of that drawing, as in a Figure */

    /* The numbers that the pane shows, with their header. */
    CsvFunc write;

    /* The problem whose files the data must not replace, or NULL. */
    const ProblemSpec *(*spec)(void *data);
} UiPaneSaving;

/* Gives the pane its menu, with "Save Figure…" and "Save Data…". Call it once. The functions and the data must
 * outlive the pane. */
void ui_pane_set_saving(UiPane *pane, const UiPaneSaving *saving, void *data);

/* Adds a page's own items under those. */
void ui_pane_add_menu_section(UiPane *pane, GMenuModel *section);

/* Whether it was told how to save a figure. */
bool ui_pane_has_figure(UiPane *pane);

/* What the menu's items do: ask for a name, save, and report in a toast. */
void ui_pane_ask_to_save_figure(UiPane *pane);
void ui_pane_ask_to_save_data(UiPane *pane);

bool ui_pane_save_figure(UiPane *pane, const char *path, GError **error);
bool ui_pane_save_data(UiPane *pane, const char *path, GError **error);

/* The panes that are visible inside the widget as one figure, arranged as on the screen, with the caption of
 * the first that has one. */
bool ui_panes_save(GtkWidget *widget, const char *path, GError **error);
void ui_panes_ask_to_save(GtkWidget *widget, const char *name);

/* Moves a child of a GtkGrid to these columns and rows. */
void ui_grid_place(void *widget, GdkRectangle cell);
