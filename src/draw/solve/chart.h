/* The frame that the maps share: the problem's space with axes, zoomed by the viewport. */
#pragma once

#include "draw/base/colour_map.h"
#include "draw/base/viewport.h"
#include "model/problem/problem.h"

typedef enum {
    CHART_LINE,  /* values upwards over one coordinate */
    CHART_PLANE, /* the first two coordinates at one scale, and values as colours */
    CHART_SPACE, /* the same, seen obliquely */
} ChartKind;

typedef struct {
    const Problem *problem;
    Viewport viewport;
    bool nameless_axes;
    double margin;       /* around the points, as a share of their extent; 0 for a slight one */
    double surroundings; /* unless 0, a square of so many extents fills the frame instead */
} ChartScene;

typedef struct {
    ChartScene scene;
    ChartKind kind;
    Plot plot;
    Rect zoom_area; /* that the viewport applies to */
    Axis values;
    ColourMap colours;
    Rect colour_bar; /* empty for CHART_LINE */
} Chart;

Chart chart_layout(ChartScene scene, ChartKind kind, Axis values, Rect area);

/* Draws the axes and the colour bar, and clips until plot_end(&chart->plot). */
void chart_begin(Chart *chart, cairo_t *cr, const Theme *theme, Rect area);

Point chart_pixel(const Chart *chart, const double *point, double value);

/* Grows towards the viewer. */
double chart_nearness(const Chart *chart, const double *point);

double chart_pixels_per_unit(const Chart *chart);
