#include "draw/base/colour_map.h"

#include "draw/base/axis.h"
#include "draw/base/text.h"

enum { STOP_COUNT = 9, MAP_COUNT = COLOUR_MAP_CYCLIC + 1 };

/* Evenly spaced, for the light theme and then the dark. The sequential stops sample viridis (van der Walt and
 * Smith, CC0). */
static const uint32_t stops[MAP_COUNT][2][STOP_COUNT] = {
    [COLOUR_MAP_SEQUENTIAL] = {{0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30,
                                0xfde725},
                               {0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30,
                                0xfde725}},
    [COLOUR_MAP_DIVERGING] = {{0x0b3169, 0x1f63b0, 0x5b9fd4, 0xb2d3ea, 0xf8f7f5, 0xf8c4a8, 0xe6825f, 0xc03a30,
                               0x720c20},
                              {0xc4ecff, 0x69b8f2, 0x2f7cc6, 0x264a78, 0x222226, 0x74362b, 0xc2532f, 0xf2934e,
                               0xffe0ad}},
    [COLOUR_MAP_HEAT] = {{0xfff7e3, 0xfde2ae, 0xfbc584, 0xf6a067, 0xea795c, 0xd2555f, 0xab3a66, 0x7c2966,
                          0x4a1c59},
                         {0x1d1a33, 0x3d2057, 0x66286b, 0x943670, 0xc04a68, 0xe2685b, 0xf5935e, 0xfcc27f,
                          0xfdeeb6}},
    [COLOUR_MAP_CYCLIC] = {{0xe4dce2, 0x93b4cc, 0x5f78bd, 0x55399a, 0x341a3e, 0x782550, 0xb4574f, 0xd0a184,
                            0xe4dce2},
                           {0xe4dce2, 0x93b4cc, 0x5f78bd, 0x55399a, 0x341a3e, 0x782550, 0xb4574f, 0xd0a184,
                            0xe4dce2}},
};

static Colour unpack(uint32_t hex)
{
    return (Colour){(hex >> 16) / 255.0, ((hex >> 8) & 0xff) / 255.0, (hex & 0xff) / 255.0, 1};
}

uint32_t colour_pixel(Colour colour)
{
    return 0xff000000U | (uint32_t)lround(colour.red * 255) << 16 | (uint32_t)lround(colour.green * 255) << 8 |
           (uint32_t)lround(colour.blue * 255);
}

Colour colour_map_at(ColourMap map, const Theme *theme, double fraction)
{
    if (map == COLOUR_MAP_CYCLIC)
        fraction -= floor(fraction);
    double position = fmin(fmax(fraction, 0), 1) * (STOP_COUNT - 1);
    int below = MIN((int)position, STOP_COUNT - 2);
    const uint32_t *row = stops[map][theme->dark];
    return colour_mix(unpack(row[below]), unpack(row[below + 1]), position - below);
}

const uint32_t *colour_map_pixels(ColourMap map, const Theme *theme)
{
    static uint32_t tables[MAP_COUNT][2][COLOUR_MAP_SIZE];
    static gsize filled[MAP_COUNT][2];
    uint32_t *table = tables[map][theme->dark];
    if (g_once_init_enter(&filled[map][theme->dark])) {
        for (int i = 0; i < COLOUR_MAP_SIZE; i++)
            table[i] = colour_pixel(colour_map_at(map, theme, i / (COLOUR_MAP_SIZE - 1.0)));
        g_once_init_leave(&filled[map][theme->dark], 1);
    }
    return table;
}

void colour_bar_draw(cairo_t *cr, const Theme *theme, Rect area, ColourMap map, Axis axis)
{
    if (axis.label) {
        Rect strip = rect_cut_right(&area, 16);
        TextStyle style = {
            .colour = theme->dim, .align = TEXT_CENTRE, .upwards = true, .max_width = strip.height};
        text_draw(cr, rect_centre(strip).x, rect_centre(strip).y, style, axis.label);
    }
    Rect bar = rect_snap(rect_inset((Rect){area.x, area.y, 10, area.height}, 0, 7));
    cairo_pattern_t *gradient = cairo_pattern_create_linear(0, rect_bottom(bar), 0, bar.y);
    for (int i = 0; i < STOP_COUNT; i++) {
        Colour colour = unpack(stops[map][theme->dark][i]);
        cairo_pattern_add_color_stop_rgb(gradient, i / (STOP_COUNT - 1.0), colour.red, colour.green,
                                         colour.blue);
    }
    cairo_set_source(cr, gradient);
    cairo_rectangle(cr, bar.x, bar.y, bar.width, bar.height);
    cairo_fill(cr);
    cairo_pattern_destroy(gradient);
    shape_outline(cr, bar, (Stroke){.colour = colour_fade(theme->border, 0.6)});

    axis.exact = true;
    Ticks ticks = axis_settle(&axis, bar.height / 34);
    double right = rect_right(bar), previous = INFINITY;
    for (size_t i = 0; i < ticks.count; i++) {
        double y = floor(rect_bottom(bar) - axis_fraction(&axis, ticks.values[i]) * (bar.height - 1)) - 0.5;
        if (previous - y < 14)
            continue;
        shape_line(cr, (Point){right, y}, (Point){right + 3, y}, (Stroke){.colour = theme->border});
        text_draw(cr, right + 5, y, (TextStyle){.colour = theme->dim}, ticks.labels[i].text);
        previous = y;
    }
}

/* Only what shows is filled, since a deep zoom takes the rest beyond Cairo's 24.8 fixed point. */
void image_draw(cairo_t *cr, cairo_surface_t *image, Rect rect)
{
    int width = cairo_image_surface_get_width(image), height = cairo_image_surface_get_height(image);
    if (width == 0 || height == 0 || rect.width < 0.01 || rect.height < 0.01)
        return;
    double left, top, right, bottom;
    cairo_clip_extents(cr, &left, &top, &right, &bottom);
    left = fmax(left, rect.x);
    top = fmax(top, rect.y);
    cairo_save(cr);
    cairo_rectangle(cr, left, top, fmax(fmin(right, rect_right(rect)) - left, 0),
                    fmax(fmin(bottom, rect_bottom(rect)) - top, 0));
    cairo_translate(cr, rect.x, rect.y);
    cairo_scale(cr, rect.width / width, rect.height / height);
    cairo_set_source_surface(cr, image, 0, 0);
    cairo_pattern_set_filter(cairo_get_source(cr), CAIRO_FILTER_BILINEAR);
    cairo_pattern_set_extend(cairo_get_source(cr), CAIRO_EXTEND_PAD);
    cairo_fill(cr);
    cairo_restore(cr);
}
