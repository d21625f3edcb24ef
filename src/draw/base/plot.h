/* Plots. Fill in a Plot, then:
 *
 *     Plot plot = {.x = {.label = "N", .log = true}, .y = {.label = "time", .unit = UNIT_SECONDS}};
 *     plot_include(&plot, &series);       // or set min and max
 *     plot_begin(&plot, cr, theme, area); // legend, grid, ticks and labels; clips to plot.frame
 *     plot_series(&plot, &series);
 *     plot_end(&plot);
 *
 * Values that an axis cannot show (NaN, or at most 0 on a log axis) leave a gap. */
#pragma once

#include "draw/base/axis.h"
#include "draw/base/legend.h"

typedef struct {
    const double *x; /* NULL counts 1, 2, 3, … */
    const double *y;
    size_t count;
    Colour colour;
    double width; /* default 1.75 */
    LineDash dash;
    Marker marker;
    bool no_line;
} Series;

enum { PLOT_MAX_NOTES = 48 };

typedef struct {
    Axis x, y;
    const LegendItem *legend; /* above the frame */
    size_t legend_count;

    /* Set by plot_layout and plot_begin. */
    Rect frame;
    cairo_t *cr;
    const Theme *theme;
    Rect notes[PLOT_MAX_NOTES];
    size_t note_count;
} Plot;

void plot_include(Plot *plot, const Series *series);

/* Settles the ranges and the frame without drawing: enough for a hit test. plot_begin calls it. */
void plot_layout(Plot *plot, Rect area);

void plot_begin(Plot *plot, cairo_t *cr, const Theme *theme, Rect area);
void plot_end(Plot *plot);

/* From values to pixels, and back. */
Point plot_point(const Plot *plot, double x, double y);
Point plot_values_at(const Plot *plot, Point pixel);

void plot_series(Plot *plot, const Series *series);

/* Fills from the series down to `lower`, or to the bottom of the frame if that is NULL. */
void plot_area(Plot *plot, const Series *series, const double *lower);

/* Lines across the frame. The label may be NULL. */
void plot_horizontal(Plot *plot, double y, Stroke stroke, const char *label);
void plot_vertical(Plot *plot, double x, Stroke stroke, const char *label);

/* On log axes, the guide y ∝ x^slope through (x, y). */
void plot_slope(Plot *plot, double x, double y, double slope, const char *label);

/* Text beside (x, y), inside the frame and clear of earlier notes; left out, with false, if there is no room.
 */
bool plot_note(Plot *plot, double x, double y, Colour colour, const char *text);

/* A name under the x axis, left out if it would touch an earlier one. Call it after plot_end. */
void plot_category(Plot *plot, double x, const char *text);
