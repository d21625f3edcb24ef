#include "draw/eliminate/canvas.h"

#include <inttypes.h>

int canvas_main_box(const Canvas *canvas)
{
    if (canvas_shows(canvas, canvas->selected))
        return canvas->selected.to;
    if (!canvas_shows(canvas, canvas->current) || scene_is_solved(canvas->scene))
        return TRACE_NONE;
    return canvas->event->box != TRACE_NONE ? canvas->event->box : canvas->event->to;
}

double canvas_phase(const Canvas *canvas, double start, double end)
{
    const double t = fmin(fmax((canvas->progress - start) / (end - start), 0), 1);
    return t * t * (3 - 2 * t);
}

bool canvas_event_joins(const Canvas *canvas, int a, int b)
{
    const TraceEvent *event = canvas->event;
    return event->level == canvas->level &&
           ((event->to == a && event->from == b) || (event->to == b && event->from == a));
}

int canvas_growth(const Canvas *canvas, int box)
{
    const TraceEvent *event = canvas->event;
    if (event->event != AIFMM_EVENT_COMPRESS)
        return 0;
    if (box == event->to)
        return MAX(event->to_rank - event->to_rank_before, 0);
    return box == event->from ? MAX(event->from_rank - event->from_rank_before, 0) : 0;
}

NumberText canvas_box_number(const Canvas *canvas, int level, int box)
{
    NumberText label;
    g_snprintf(label.text, sizeof label.text, "%" PRId64, canvas_box(canvas, level, box)->number);
    return label;
}

NumberText canvas_box_label(const Canvas *canvas, int level, int box)
{
    const int64_t number = canvas_box(canvas, level, box)->number;
    NumberText label = canvas_box_number(canvas, level, box);
    if (number >= 10000)
        g_snprintf(label.text, sizeof label.text, "…%02" PRId64, number % 100);
    return label;
}

NumberText canvas_box_symbol(const Canvas *canvas, const char *name, int level, int box)
{
    return number_indexed(name, canvas_box(canvas, level, box)->number);
}

int64_t canvas_cell(const Canvas *canvas, int level, int box, int axis)
{
    if (axis >= canvas->tree->dimension || level == 0)
        return 0;
    const TraceLevel *root = &canvas->tree->levels[0];
    const double offset = canvas_box(canvas, level, box)->centre[axis] - root->boxes[0].centre[axis];
    return (int64_t)floor((offset + root->width / 2) / canvas->tree->levels[level].width);
}

Colour role_colour(const Theme *theme, BlockRole role)
{
    switch (role) {
    case ROLE_NEAR:
        return theme->near_field;
    case ROLE_FAR:
        return colour_mix(theme->card, theme->far_field, 0.5);
    case ROLE_M2L:
        return theme->far_field;
    case ROLE_IDENTITY:
        return theme->identity;
    case ROLE_NEAR_FILL:
        return theme->near_fill;
    case ROLE_FAR_FILL:
        return theme->far_fill;
    default:
        return theme->basis;
    }
}

Selection canvas_marked(const Canvas *canvas, Mark mark)
{
    if (mark == MARK_CURRENT)
        return scene_is_solved(canvas->scene) ? (Selection){0} : canvas->current;
    return mark == MARK_SELECTED ? canvas->selected : canvas->hovered;
}

Stroke canvas_mark_stroke(const Canvas *canvas, Mark mark)
{
    if (mark == MARK_CURRENT)
        return (Stroke){canvas->theme->text, 2, LINE_SOLID};
    return mark == MARK_SELECTED ? (Stroke){canvas->theme->accent, 3, LINE_SOLID}
                                 : (Stroke){canvas->theme->accent, 2, LINE_DOTTED};
}

void canvas_mark_rect(const Canvas *canvas, Rect rect, Mark mark)
{
    rect = rect_around(rect_centre(rect), fmax(rect.width + 3, 9), fmax(rect.height + 3, 9));
    rect = rect_intersection(rect, rect_inset(canvas->area, -8, -8));
    if (rect.width > 0 && rect.height > 0)
        shape_outline(canvas->cr, rect, canvas_mark_stroke(canvas, mark));
}

void canvas_badge(const Canvas *canvas, Rect bounds, Point centre, Colour colour, const char *text)
{
    if (colour.alpha <= 0 || !rect_contains(rect_inset(bounds, -24, -24), centre))
        return;
    const TextStyle style = {.colour = colour_fade(colour_readable_on(colour), colour.alpha),
                             .align = TEXT_CENTRE,
                             .bold = true,
                             .plate = colour};
    const Rect room = rect_inset(bounds, text_width(style, text) / 2 + 4, 9);
    text_draw(canvas->cr, fmax(fmin(centre.x, rect_right(room)), room.x),
              fmax(fmin(centre.y, rect_bottom(room)), room.y), style, text);
}

void canvas_token(const Canvas *canvas, Point centre, Colour colour)
{
    shape_marker(canvas->cr, centre, MARKER_CIRCLE, 8, canvas->theme->card);
    shape_marker(canvas->cr, centre, MARKER_CIRCLE, 6, colour);
}

void canvas_growing_arrow(const Canvas *canvas, Point from, Point to, double bend, double fraction,
                          Stroke stroke)
{
    if (fraction > 0)
        shape_arrow(canvas->cr, from, shape_arc_point(from, to, bend, fraction), bend * fraction, stroke);
}

void canvas_legend_row(cairo_t *cr, const Theme *theme, Rect area, const LegendItem *items, size_t count)
{
    while (count > 0 && legend_height(items, count, area.width) > fmin(area.height, VIEW_LEGEND_HEIGHT))
        count--;
    legend_draw(cr, theme, area, items, count);
}

Rect rect_intersection(Rect a, Rect b)
{
    const double left = fmax(a.x, b.x), top = fmax(a.y, b.y);
    return (Rect){left, top, fmax(fmin(rect_right(a), rect_right(b)) - left, 0),
                  fmax(fmin(rect_bottom(a), rect_bottom(b)) - top, 0)};
}

Rect rect_around(Point centre, double width, double height)
{
    return (Rect){centre.x - width / 2, centre.y - height / 2, width, height};
}
