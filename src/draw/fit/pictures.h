/* The pictures of a fit. */
#pragma once

#include "draw/fit/view.h"

/* For g_free. */
char *fit_panel_title(const FitView *view, FitPanel panel);

void fit_panel_draw(cairo_t *cr, const Theme *theme, Rect area, const FitView *view, FitPanel panel);

/* The same as a PictureFunc, whose data is a slot. */
typedef struct {
    const FitView *view;
    FitPanel panel;
} FitSlot;

void fit_slot_draw(cairo_t *cr, const Theme *theme, Rect area, void *slot);

/* The part of the area that the viewport applies to. */
Rect fit_panel_frame(Rect area, const FitView *view, FitPanel panel);

/* What lies under the pointer, for g_free; or NULL. */
char *fit_panel_describe(Rect area, const FitView *view, FitPanel panel, Point pointer);

/* Whether the panel has anything to show, and so to write. */
bool fit_panel_is_ready(const FitView *view, FitPanel panel);
void fit_panel_write(Csv *csv, const FitView *view, FitPanel panel);

/* The map, its uncertainty and the cross-validation as one figure. */
bool fit_figure_save(const FitView *view, const Theme *theme, const char *path, GError **error);
