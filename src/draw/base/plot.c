#include "draw/base/plot.h"

#include "draw/base/text.h"

enum { LINE_HEIGHT = 17, TICK_GAP = 5, X_TICK_PITCH = 58, Y_TICK_PITCH = 28 };

static double series_x(const Series *series, size_t i)
{
    return series->x ? series->x[i] : (double)i + 1;
}

static bool can_show(const Plot *plot, const Series *series, size_t i)
{
    return axis_can_show(&plot->x, series_x(series, i)) && axis_can_show(&plot->y, series->y[i]);
}

void plot_include(Plot *plot, const Series *series)
{
    for (size_t i = 0; i < series->count; i++) {
        if (can_show(plot, series, i)) {
            axis_include(&plot->x, series_x(series, i));
            axis_include(&plot->y, series->y[i]);
        }
    }
}

static void lay_out(Plot *plot, Rect area, Ticks *x_ticks, Ticks *y_ticks)
{
    rect_cut_top(&area, legend_height(plot->legend, plot->legend_count, area.width) + 8);
    rect_cut_bottom(&area, LINE_HEIGHT + 2 + (plot->x.label ? LINE_HEIGHT - 2 : 0));
    *y_ticks = axis_settle(&plot->y, area.height / Y_TICK_PITCH);

    double widest = 0;
    for (size_t i = 0; i < y_ticks->count; i++)
        widest = fmax(widest, text_width((TextStyle){0}, y_ticks->labels[i].text));
    rect_cut_left(&area, widest + TICK_GAP + (plot->y.label ? LINE_HEIGHT + 2 : 1));
    rect_cut_right(&area, 6);
    *x_ticks = axis_settle(&plot->x, area.width / X_TICK_PITCH);

    /* The last label is centred on its tick, and may reach past the frame. */
    if (x_ticks->count > 0) {
        size_t last = x_ticks->count - 1;
        double room = 3 + area.width * (1 - axis_fraction(&plot->x, x_ticks->values[last]));
        rect_cut_right(&area, fmax(text_width((TextStyle){0}, x_ticks->labels[last].text) / 2 - room, 0));
    }
    plot->frame = rect_snap(area);
    plot->frame.width = fmax(plot->frame.width, 1);
    plot->frame.height = fmax(plot->frame.height, 1);
    plot->note_count = 0;
}

void plot_layout(Plot *plot, Rect area)
{
    Ticks x_ticks, y_ticks;
    lay_out(plot, area, &x_ticks, &y_ticks);
}

Point plot_point(const Plot *plot, double x, double y)
{
    /* Cairo's coordinates wrap round at 2²³. */
    double across = fmin(fmax(axis_fraction(&plot->x, x), -1e3), 1e3);
    double up = fmin(fmax(axis_fraction(&plot->y, y), -1e3), 1e3);
    return (Point){plot->frame.x + across * plot->frame.width,
                   rect_bottom(plot->frame) - up * plot->frame.height};
}

Point plot_values_at(const Plot *plot, Point pixel)
{
    return (Point){axis_value(&plot->x, (pixel.x - plot->frame.x) / plot->frame.width),
                   axis_value(&plot->y, (rect_bottom(plot->frame) - pixel.y) / plot->frame.height)};
}

/* Draws the text unless it would touch an earlier one. */
static bool draw_if_clear(Plot *plot, Point at, TextStyle style, const char *text)
{
    Rect bounds = text_bounds(at.x, at.y, style, text);
    if (plot->note_count == PLOT_MAX_NOTES)
        return false;
    for (size_t i = 0; i < plot->note_count; i++)
        if (rect_overlaps(rect_inset(bounds, -5, 1), plot->notes[i]))
            return false;
    plot->notes[plot->note_count++] = text_draw(plot->cr, at.x, at.y, style, text);
    return true;
}

static void draw_rule_at_y(Plot *plot, double y, Stroke stroke)
{
    double row = floor(plot_point(plot, plot->x.min, y).y) + 0.5;
    shape_line(plot->cr, (Point){plot->frame.x, row}, (Point){rect_right(plot->frame), row}, stroke);
}

static void draw_rule_at_x(Plot *plot, double x, Stroke stroke)
{
    double column = floor(plot_point(plot, x, plot->y.min).x) + 0.5;
    shape_line(plot->cr, (Point){column, plot->frame.y}, (Point){column, rect_bottom(plot->frame)}, stroke);
}

void plot_category(Plot *plot, double x, const char *text)
{
    Point at = {plot_point(plot, x, plot->y.min).x, rect_bottom(plot->frame) + 4};
    draw_if_clear(plot, at, (TextStyle){.colour = plot->theme->dim, .align = TEXT_CENTRE, .anchor = TEXT_TOP},
                  text);
}

static void draw_ticks(Plot *plot, const Ticks *x_ticks, const Ticks *y_ticks)
{
    Stroke grid = {.colour = plot->theme->grid};
    for (size_t i = 0; i < y_ticks->count; i++) {
        Point at = {plot->frame.x - TICK_GAP, plot_point(plot, plot->x.min, y_ticks->values[i]).y};
        draw_rule_at_y(plot, y_ticks->values[i], grid);
        draw_if_clear(plot, at, (TextStyle){.colour = plot->theme->dim, .align = TEXT_RIGHT},
                      y_ticks->labels[i].text);
    }
    plot->note_count = 0;
    for (size_t i = 0; i < x_ticks->count; i++) {
        draw_rule_at_x(plot, x_ticks->values[i], grid);
        plot_category(plot, x_ticks->values[i], x_ticks->labels[i].text);
    }
    plot->note_count = 0;
}

void plot_begin(Plot *plot, cairo_t *cr, const Theme *theme, Rect area)
{
    Ticks x_ticks, y_ticks;
    lay_out(plot, area, &x_ticks, &y_ticks);
    plot->cr = cr;
    plot->theme = theme;
    legend_draw(cr, theme, area, plot->legend, plot->legend_count);
    draw_ticks(plot, &x_ticks, &y_ticks);

    Point centre = rect_centre(plot->frame);
    TextStyle style = {.colour = theme->dim, .align = TEXT_CENTRE, .anchor = TEXT_BOTTOM};
    style.max_width = fmax(2 * (rect_right(area) - centre.x), 1);
    if (plot->x.label)
        text_draw(cr, centre.x, rect_bottom(area), style, plot->x.label);
    style.anchor = TEXT_TOP;
    style.upwards = true;
    style.max_width = plot->frame.height + 14;
    if (plot->y.label)
        text_draw(cr, area.x, centre.y, style, plot->y.label);
    shape_outline(cr, rect_inset(plot->frame, -0.6, -0.6), (Stroke){.colour = theme->border});

    cairo_save(cr);
    shape_clip(cr, plot->frame);
}

void plot_end(Plot *plot)
{
    cairo_restore(plot->cr);
}

/* A marker on the frame's edge is shown whole, which needs the clip lifted. */
static void draw_markers(Plot *plot, const Series *series)
{
    double radius = (double)series->count * 8 > plot->frame.width ? 2 : 3;
    cairo_restore(plot->cr);
    for (size_t i = 0; i < series->count; i++) {
        Point point = plot_point(plot, series_x(series, i), series->y[i]);
        if (can_show(plot, series, i) && rect_contains(rect_inset(plot->frame, -0.5, -0.5), point))
            shape_marker(plot->cr, point, series->marker, radius, series->colour);
    }
    cairo_save(plot->cr);
    shape_clip(plot->cr, plot->frame);
}

void plot_series(Plot *plot, const Series *series)
{
    cairo_new_path(plot->cr);
    for (size_t i = 0; i < series->count && !series->no_line; i++) {
        Point point = plot_point(plot, series_x(series, i), series->y[i]);
        if (can_show(plot, series, i))
            cairo_line_to(plot->cr, point.x, point.y);
        else
            cairo_new_sub_path(plot->cr);
    }
    cairo_set_line_join(plot->cr, CAIRO_LINE_JOIN_ROUND);
    shape_stroke(plot->cr, (Stroke){series->colour, series->width > 0 ? series->width : 1.75, series->dash});
    if (series->marker != MARKER_NONE)
        draw_markers(plot, series);
}

void plot_area(Plot *plot, const Series *series, const double *lower)
{
    cairo_new_path(plot->cr);
    for (size_t k = 0; k < 2 * series->count; k++) {
        bool returning = k >= series->count;
        size_t i = returning ? 2 * series->count - 1 - k : k;
        double floor_value = lower ? lower[i] : plot->y.min;
        Point point = plot_point(plot, series_x(series, i), returning ? floor_value : series->y[i]);
        if (can_show(plot, series, i))
            cairo_line_to(plot->cr, point.x, point.y);
    }
    colour_set(plot->cr, series->colour);
    cairo_fill(plot->cr);
}

static bool note_near(Plot *plot, Point point, Colour colour, const char *text)
{
    static const struct {
        TextAlign align;
        TextAnchor anchor;
        Point offset;
    } places[] = {
        {TEXT_LEFT, TEXT_BOTTOM, {5, -2}}, {TEXT_RIGHT, TEXT_BOTTOM, {-5, -2}}, {TEXT_LEFT, TEXT_TOP, {5, 3}},
        {TEXT_RIGHT, TEXT_TOP, {-5, 3}},   {TEXT_CENTRE, TEXT_BOTTOM, {0, -4}}, {TEXT_CENTRE, TEXT_TOP, {0, 5}},
        {TEXT_LEFT, TEXT_TOP, {5, 20}},    {TEXT_RIGHT, TEXT_TOP, {-5, 20}},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(places); i++) {
        TextStyle style = {.colour = colour,
                           .align = places[i].align,
                           .anchor = places[i].anchor,
                           .plate = colour_fade(plot->theme->card, 0.75)};
        Point at = {point.x + places[i].offset.x, point.y + places[i].offset.y};
        Rect bounds = text_bounds(at.x, at.y, style, text);
        bool inside = rect_contains(plot->frame, (Point){bounds.x, bounds.y}) &&
                      rect_contains(plot->frame, (Point){rect_right(bounds), rect_bottom(bounds)});
        if (inside && draw_if_clear(plot, at, style, text))
            return true;
    }
    return false;
}

bool plot_note(Plot *plot, double x, double y, Colour colour, const char *text)
{
    return axis_can_show(&plot->x, x) && axis_can_show(&plot->y, y) &&
           note_near(plot, plot_point(plot, x, y), colour, text);
}

void plot_horizontal(Plot *plot, double y, Stroke stroke, const char *label)
{
    if (!axis_can_show(&plot->y, y))
        return;
    draw_rule_at_y(plot, y, stroke);
    if (label && !plot_note(plot, plot->x.max, y, stroke.colour, label))
        plot_note(plot, plot->x.min, y, stroke.colour, label);
}

void plot_vertical(Plot *plot, double x, Stroke stroke, const char *label)
{
    if (!axis_can_show(&plot->x, x))
        return;
    draw_rule_at_x(plot, x, stroke);
    if (label && !plot_note(plot, x, plot->y.max, stroke.colour, label))
        plot_note(plot, x, plot->y.min, stroke.colour, label);
}

void plot_slope(Plot *plot, double x, double y, double slope, const char *label)
{
    if (!axis_can_show(&plot->x, x) || !axis_can_show(&plot->y, y))
        return;
    Point left = plot_point(plot, plot->x.min, y * pow(plot->x.min / x, slope));
    Point right = plot_point(plot, plot->x.max, y * pow(plot->x.max / x, slope));
    shape_line(plot->cr, left, right, (Stroke){plot->theme->dim, 1, LINE_DOTTED});
    for (int tenths = 9; label && tenths > 0; tenths--) {
        Point point = point_mix(left, right, tenths / 10.0);
        if (rect_contains(plot->frame, point) && note_near(plot, point, plot->theme->dim, label))
            return;
    }
}
