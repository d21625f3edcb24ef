/* The panels behind pictures.h, each for a view that has what it shows. */
#pragma once

#include "draw/fit/view.h"

/* The map, the deviations and the data. */
void fit_maps_draw(cairo_t *cr, const Theme *theme, Rect area, const FitView *view, FitPanel panel);
Rect fit_maps_frame(Rect area, const FitView *view, FitPanel panel);
char *fit_maps_describe(Rect area, const FitView *view, FitPanel panel, Point pointer);

void fit_withheld_draw(cairo_t *cr, const Theme *theme, Rect area, const Fit *fit);
char *fit_withheld_describe(Rect area, const Fit *fit, Point pointer);

/* The digits that a value deserves beside its deviation. */
NumberText fit_value_text(double value, double deviation);
