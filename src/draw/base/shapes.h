/* Small shapes that several pictures share. Each leaves no current path and no dash pattern. */
#pragma once

#include "draw/base/rect.h"
#include "draw/base/theme.h"

typedef enum { LINE_SOLID = 0, LINE_DASHED, LINE_DOTTED } LineDash;

typedef struct {
    Colour colour;
    double width; /* default 1 */
    LineDash dash;
} Stroke;

typedef enum {
    MARKER_NONE = 0,
    MARKER_CIRCLE,
    MARKER_SQUARE,
    MARKER_TRIANGLE,
    MARKER_DIAMOND,
    MARKER_CROSS,
    MARKER_RING,
} Marker;

/* Strokes the current path. */
void shape_stroke(cairo_t *cr, Stroke stroke);

void shape_rounded_path(cairo_t *cr, Rect rect, double radius);
void shape_clip(cairo_t *cr, Rect rect);
void shape_fill(cairo_t *cr, Rect rect, Colour colour);

/* Along the inside of the rectangle, on whole pixels. */
void shape_outline(cairo_t *cr, Rect rect, Stroke stroke);

void shape_line(cairo_t *cr, Point from, Point to, Stroke stroke);

/* Diagonal lines `spacing` apart, which continue from one rectangle into the next. */
void shape_hatch(cairo_t *cr, Rect rect, Colour colour, double spacing);

void shape_marker(cairo_t *cr, Point centre, Marker marker, double radius, Colour colour);

/* An arc bulges to the left of its direction by `bend` times its length; 0 is straight. */
Point shape_arc_point(Point from, Point to, double bend, double fraction);
void shape_arc_path(cairo_t *cr, Point from, Point to, double bend);
void shape_arrow(cairo_t *cr, Point from, Point to, double bend, Stroke stroke);
