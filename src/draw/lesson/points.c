#include "draw/lesson/points.h"

#include "draw/eliminate/canvas.h"

/* As a share of the reach. */
static const double GRIP = 0.04;

static Rect stage_of(Rect area)
{
    rect_cut_bottom(&area, VIEW_LEGEND_HEIGHT + 2);
    return rect_fit(area, 1);
}

static Point pixel_of(Rect stage, const Sandbox *sandbox, const double *point)
{
    const double scale = stage.width / (2 * sandbox->reach);
    return (Point){rect_centre(stage).x + (point[0] - sandbox->centre[0]) * scale,
                   rect_centre(stage).y - (point[1] - sandbox->centre[1]) * scale};
}

bool sandbox_locate(Rect area, const Sandbox *sandbox, Point pointer, double *place)
{
    const Rect stage = stage_of(area);
    const double offsets[] = {pointer.x - rect_centre(stage).x, rect_centre(stage).y - pointer.y};
    for (int axis = 0; axis < 2; axis++)
        place[axis] =
            sandbox->centre[axis] + sandbox->reach * CLAMP(2 * offsets[axis] / stage.width, -0.98, 0.98);
    return rect_contains(stage, pointer);
}

int sandbox_point_at(const Sandbox *sandbox, const double *place)
{
    int found = -1;
    double least = GRIP * sandbox->reach;
    for (int i = 0; i < sandbox->count; i++) {
        const double *point = sandbox->points + 2 * (size_t)i,
                     distance = hypot(point[0] - place[0], point[1] - place[1]);
        found = distance < least ? i : found;
        least = fmin(least, distance);
    }
    return found;
}

Selection sandbox_leaf(const Sandbox *sandbox)
{
    for (int level = sandbox->tree && sandbox->has_cursor ? sandbox->tree->depth : -1; level >= 0; level--) {
        const TraceLevel *boxes = &sandbox->tree->levels[level];
        for (int i = 0; i < boxes->count; i++)
            if (boxes->boxes[i].child_count == 0 &&
                fmax(fabs(sandbox->cursor[0] - boxes->boxes[i].centre[0]),
                     fabs(sandbox->cursor[1] - boxes->boxes[i].centre[1])) <= 0.5001 * boxes->width)
                return selection_of_box(level, i);
    }
    return (Selection){0};
}

static Rect box_rect(Rect stage, const Sandbox *sandbox, int level, int box)
{
    const double width = sandbox->tree->levels[level].width * stage.width / (2 * sandbox->reach);
    return rect_snap(
        rect_around(pixel_of(stage, sandbox, sandbox->tree->levels[level].boxes[box].centre), width, width));
}

/* The lists of its ancestors take care of all that is farther away. */
static void draw_lists(cairo_t *cr, const Theme *theme, Rect stage, const Sandbox *sandbox, Selection leaf)
{
    for (int level = leaf.level, box = leaf.to; level >= 0;
         box = sandbox->tree->levels[level--].boxes[box].parent) {
        const TraceBox *own = &sandbox->tree->levels[level].boxes[box];
        for (int i = 0; i < own->interactions.count; i++)
            shape_fill(cr, rect_inset(box_rect(stage, sandbox, level, own->interactions.items[i]), 2, 2),
                       colour_fade(theme->far_field, level == leaf.level ? 0.42 : 0.13));
        for (int i = 0; level == leaf.level && i < own->neighbours.count; i++)
            if (own->neighbours.items[i] != box)
                shape_fill(cr, box_rect(stage, sandbox, level, own->neighbours.items[i]),
                           colour_fade(theme->near_field, 0.45));
    }
}

static void draw_boxes(cairo_t *cr, const Theme *theme, Rect stage, const Sandbox *sandbox)
{
    const Selection leaf = sandbox_leaf(sandbox);
    shape_fill(cr, box_rect(stage, sandbox, 0, 0), theme->card);
    if (leaf.kind != SELECTION_NONE)
        draw_lists(cr, theme, stage, sandbox, leaf);
    for (int level = 0; level <= sandbox->tree->depth; level++) {
        for (int box = 0; box < sandbox->tree->levels[level].count; box++) {
            const Rect rect = box_rect(stage, sandbox, level, box);
            shape_outline(cr, (Rect){rect.x, rect.y, rect.width + 1, rect.height + 1},
                          (Stroke){.colour = theme->border});
        }
    }
    if (leaf.kind != SELECTION_NONE)
        shape_outline(cr, box_rect(stage, sandbox, leaf.level, leaf.to),
                      (Stroke){.colour = theme->accent, .width = 2.5});
}

void sandbox_draw(cairo_t *cr, const Theme *theme, Rect area, const Sandbox *sandbox)
{
    const Rect stage = stage_of(area);
    const LegendItem legend[] = {
        {.label = "neighbours", .colour = colour_fade(theme->near_field, 0.45)},
        {.label = "interaction list", .colour = colour_fade(theme->far_field, 0.42)},
        {.label = "its ancestors’ lists", .colour = colour_fade(theme->far_field, 0.13)}};
    canvas_legend_row(cr, theme, rect_cut_bottom(&area, VIEW_LEGEND_HEIGHT), legend, G_N_ELEMENTS(legend));
    cairo_save(cr);
    shape_clip(cr, stage);
    shape_fill(cr, stage, theme->shade);
    if (sandbox->tree)
        draw_boxes(cr, theme, stage, sandbox);

    const int gripped = sandbox->has_cursor ? sandbox_point_at(sandbox, sandbox->cursor) : -1;
    const double radius = sandbox->count > 300 ? 1.8 : 3.5;
    for (int i = 0; i < sandbox->count; i++)
        shape_marker(cr, pixel_of(stage, sandbox, sandbox->points + 2 * (size_t)i), MARKER_CIRCLE,
                     i == gripped ? 6 : radius, i == gripped ? theme->accent : theme->text);
    if (sandbox->keyboard && sandbox->has_cursor)
        shape_marker(cr, pixel_of(stage, sandbox, sandbox->cursor), MARKER_RING, 10, theme->accent);
    cairo_restore(cr);
}
