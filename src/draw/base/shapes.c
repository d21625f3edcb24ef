#include "draw/base/shapes.h"

#include <glib.h>

enum { HATCH_TILE_LINES = 8 };

static double width_of(Stroke stroke)
{
    return stroke.width > 0 ? stroke.width : 1;
}

void shape_stroke(cairo_t *cr, Stroke stroke)
{
    double width = width_of(stroke);
    const double dashes[][2] = {
        [LINE_DASHED] = {3 + 1.5 * width, 2 + width}, [LINE_DOTTED] = {width, 1 + width}};
    colour_set(cr, stroke.colour);
    cairo_set_line_width(cr, width);
    cairo_set_dash(cr, dashes[stroke.dash], stroke.dash == LINE_SOLID ? 0 : 2, 0);
    /* Faint and broken lines come in crowds, and show no gain from the finer smoothing that takes twice as
     * long. */
    const bool coarse = stroke.colour.alpha < 0.6 || (stroke.dash != LINE_SOLID && width < 2);
    cairo_set_antialias(cr, coarse ? CAIRO_ANTIALIAS_FAST : CAIRO_ANTIALIAS_DEFAULT);
    cairo_stroke(cr);
    cairo_set_antialias(cr, CAIRO_ANTIALIAS_DEFAULT);
    cairo_set_dash(cr, NULL, 0, 0);
}

void shape_rounded_path(cairo_t *cr, Rect rect, double radius)
{
    radius = fmin(radius, fmin(rect.width, rect.height) / 2);
    Rect inner = rect_inset(rect, radius, radius);
    cairo_new_sub_path(cr);
    cairo_arc(cr, rect_right(inner), inner.y, radius, -G_PI / 2, 0);
    cairo_arc(cr, rect_right(inner), rect_bottom(inner), radius, 0, G_PI / 2);
    cairo_arc(cr, inner.x, rect_bottom(inner), radius, G_PI / 2, G_PI);
    cairo_arc(cr, inner.x, inner.y, radius, G_PI, 3 * G_PI / 2);
    cairo_close_path(cr);
}

static void rectangle_path(cairo_t *cr, Rect rect)
{
    cairo_rectangle(cr, rect.x, rect.y, rect.width, rect.height);
}

void shape_clip(cairo_t *cr, Rect rect)
{
    rectangle_path(cr, rect);
    cairo_clip(cr);
}

void shape_fill(cairo_t *cr, Rect rect, Colour colour)
{
    rectangle_path(cr, rect);
    colour_set(cr, colour);
    cairo_fill(cr);
}

void shape_outline(cairo_t *cr, Rect rect, Stroke stroke)
{
    double half = width_of(stroke) / 2;
    rectangle_path(cr, rect_inset(rect_snap(rect), half, half));
    shape_stroke(cr, stroke);
}

void shape_line(cairo_t *cr, Point from, Point to, Stroke stroke)
{
    cairo_move_to(cr, from.x, from.y);
    cairo_line_to(cr, to.x, to.y);
    shape_stroke(cr, stroke);
}

/* The lines are x + y = sum. */
static void stroke_diagonals(cairo_t *cr, Rect rect, Colour colour, double spacing)
{
    const double right = rect_right(rect), bottom = rect_bottom(rect);
    for (long line = lround(ceil((rect.x + rect.y) / spacing)); (double)line * spacing < right + bottom;
         line++) {
        double sum = (double)line * spacing;
        double first = fmax(rect.x, sum - bottom), last = fmin(right, sum - rect.y);
        cairo_move_to(cr, first, sum - first);
        cairo_line_to(cr, last, sum - last);
    }
    shape_stroke(cr, (Stroke){.colour = colour});
}

/* On pixels, copying a tile is many times faster than stroking a large hatch. */
static void tile_diagonals(cairo_t *cr, Rect rect, Colour colour, double spacing)
{
    double density, unused;
    cairo_surface_get_device_scale(cairo_get_target(cr), &density, &unused);
    const int side = (int)lround(HATCH_TILE_LINES * spacing * density);
    cairo_surface_t *tile = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, side, side);
    cairo_surface_set_device_scale(tile, density, density);
    cairo_t *inside = cairo_create(tile);
    stroke_diagonals(inside, rect_inset((Rect){0, 0, side / density, side / density}, -2, -2), colour,
                     side / density / HATCH_TILE_LINES);
    cairo_destroy(inside);
    cairo_set_source_surface(cr, tile, 0, 0);
    cairo_pattern_set_extend(cairo_get_source(cr), CAIRO_EXTEND_REPEAT);
    cairo_pattern_set_filter(cairo_get_source(cr), CAIRO_FILTER_NEAREST);
    rectangle_path(cr, rect);
    cairo_fill(cr);
    cairo_surface_destroy(tile);
}

void shape_hatch(cairo_t *cr, Rect rect, Colour colour, double spacing)
{
    /* Only the visible part: zoomed in, a rectangle can be millions of pixels wide. */
    double left, top, right, bottom;
    cairo_clip_extents(cr, &left, &top, &right, &bottom);
    left = fmax(left, rect.x);
    top = fmax(top, rect.y);
    right = fmin(right, rect_right(rect));
    bottom = fmin(bottom, rect_bottom(rect));
    if (!(left < right && top < bottom && spacing > 0))
        return;

    const Rect seen = {left, top, right - left, bottom - top};
    const bool large = fmin(seen.width, seen.height) > 2 * HATCH_TILE_LINES * spacing;
    (large && cairo_surface_get_type(cairo_get_target(cr)) == CAIRO_SURFACE_TYPE_IMAGE
         ? tile_diagonals
         : stroke_diagonals)(cr, seen, colour, spacing);
}

static void regular_polygon_path(cairo_t *cr, Point centre, double radius, int corners)
{
    cairo_new_sub_path(cr);
    for (int corner = 0; corner < corners; corner++) {
        double angle = 2 * G_PI * corner / corners;
        cairo_line_to(cr, centre.x + radius * sin(angle), centre.y - radius * cos(angle));
    }
    cairo_close_path(cr);
}

void shape_marker(cairo_t *cr, Point centre, Marker marker, double radius, Colour colour)
{
    switch (marker) {
    case MARKER_NONE:
        return;
    case MARKER_CIRCLE:
    case MARKER_RING:
        cairo_new_sub_path(cr);
        cairo_arc(cr, centre.x, centre.y, radius, 0, 2 * G_PI);
        break;
    case MARKER_SQUARE:
        rectangle_path(cr, rect_inset((Rect){centre.x, centre.y, 0, 0}, -0.9 * radius, -0.9 * radius));
        break;
    case MARKER_TRIANGLE:
        regular_polygon_path(cr, centre, 1.35 * radius, 3);
        break;
    case MARKER_DIAMOND:
        regular_polygon_path(cr, centre, 1.3 * radius, 4);
        break;
    case MARKER_CROSS:
        for (int side = -1; side <= 1; side += 2) {
            cairo_move_to(cr, centre.x - radius, centre.y - side * radius);
            cairo_line_to(cr, centre.x + radius, centre.y + side * radius);
        }
        break;
    }
    if (marker == MARKER_CROSS || marker == MARKER_RING) {
        shape_stroke(cr, (Stroke){.colour = colour, .width = 1.5});
    } else {
        colour_set(cr, colour);
        cairo_fill(cr);
    }
}

/* An arc is a quadratic Bézier curve, which passes halfway between its chord and this point. */
static Point arc_control(Point from, Point to, double bend)
{
    Point middle = point_mix(from, to, 0.5);
    return (Point){middle.x + 2 * bend * (to.y - from.y), middle.y - 2 * bend * (to.x - from.x)};
}

Point shape_arc_point(Point from, Point to, double bend, double fraction)
{
    Point control = arc_control(from, to, bend);
    return point_mix(point_mix(from, control, fraction), point_mix(control, to, fraction), fraction);
}

static void quadratic_path(cairo_t *cr, Point from, Point control, Point to)
{
    Point first = point_mix(from, control, 2.0 / 3), second = point_mix(to, control, 2.0 / 3);
    cairo_move_to(cr, from.x, from.y);
    cairo_curve_to(cr, first.x, first.y, second.x, second.y, to.x, to.y);
}

void shape_arc_path(cairo_t *cr, Point from, Point to, double bend)
{
    quadratic_path(cr, from, arc_control(from, to, bend), to);
}

void shape_arrow(cairo_t *cr, Point from, Point to, double bend, Stroke stroke)
{
    Point control = arc_control(from, to, bend);
    double reach = point_distance(control, to);
    if (reach < 0.5)
        return;
    double head = fmin(5 + 2.2 * width_of(stroke), reach);
    Point base = point_mix(to, control, head / reach);
    Point wing = {0.45 * (to.y - base.y), -0.45 * (to.x - base.x)};

    quadratic_path(cr, from, control, base);
    shape_stroke(cr, stroke);
    cairo_move_to(cr, to.x, to.y);
    cairo_line_to(cr, base.x + wing.x, base.y + wing.y);
    cairo_line_to(cr, base.x - wing.x, base.y - wing.y);
    cairo_fill(cr);
}
