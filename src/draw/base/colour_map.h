/* Colours for values. */
#pragma once

#include "draw/base/plot.h"

#include <stdint.h>

typedef enum {
    COLOUR_MAP_SEQUENTIAL = 0, /* magnitudes: dark blue through green to yellow */
    COLOUR_MAP_DIVERGING,      /* signed values: blue to red, with the theme's background in the middle */
    COLOUR_MAP_HEAT,           /* errors: from near the background to a strong orange or purple */
    COLOUR_MAP_CYCLIC,         /* phases */
} ColourMap;

enum { COLOUR_MAP_SIZE = 256, COLOUR_BAR_WIDTH = 64 };

/* The fraction is clamped to [0, 1], or wrapped for a cyclic map; NaN counts as 0. */
Colour colour_map_at(ColourMap map, const Theme *theme, double fraction);

/* Opaque, for a Cairo image surface. */
uint32_t colour_pixel(Colour colour);

/* COLOUR_MAP_SIZE opaque pixels for a Cairo image surface, never freed. */
const uint32_t *colour_map_pixels(ColourMap map, const Theme *theme);

/* An upright bar with ticks on its right, in an area about COLOUR_BAR_WIDTH wide, or 16 more with a label. */
void colour_bar_draw(cairo_t *cr, const Theme *theme, Rect area, ColourMap map, Axis axis);

/* Stretches an image surface smoothly over the rectangle. */
void image_draw(cairo_t *cr, cairo_surface_t *image, Rect rect);
