/* The Tree view: the boxes of a level where they lie, with the fill-ins between them. */
#include "draw/base/colour_map.h"

#include "draw/eliminate/tree_points.h"

enum { MOST_FAINT_ARCS = 24, LEAST_CELL = 7 };

static Rect tree_frame(const Canvas *canvas)
{
    Rect frame = canvas->area;
    rect_cut_bottom(&frame, frame.height > 150 ? VIEW_LEGEND_HEIGHT : 0);
    rect_cut_left(&frame, canvas->tree->dimension == 1 ? TREE_ROW_CAPTION : 0);
    return frame;
}

/* One row, without its last items if the pane is narrow. */
static void draw_legend(const Canvas *canvas, Rect frame)
{
    const Theme *theme = canvas->theme;
    const bool complex_x = trace_problem(scene_trace(canvas->scene))->scalar == AIFMM_COMPLEX;
    const bool solution = tree_points_show_solution(canvas);
    const bool hatching = scene_step(canvas->scene) > 0 && !canvas_event_is(canvas, AIFMM_EVENT_BASIS) &&
                          !scene_is_solved(canvas->scene);
    const char *negative = complex_x ? "Re x < 0" : "solution x < 0",
               *positive = complex_x ? "Re x > 0" : "x > 0";
    const LegendItem items[] = {
        {.label = solution ? negative : NULL, .colour = colour_map_at(COLOUR_MAP_DIVERGING, theme, 0.1)},
        {.label = solution ? positive : NULL, .colour = colour_map_at(COLOUR_MAP_DIVERGING, theme, 0.9)},
        {.label = solution ? NULL : "neighbours", .colour = colour_fade(theme->near_field, 0.4)},
        {.label = solution ? NULL : "interaction list", .colour = theme->far_field, .swatch = SWATCH_OUTLINE},
        {.label = hatching ? "eliminated" : NULL, .colour = theme->dim, .swatch = SWATCH_HATCH},
        {.label = !tree_points_show_skeleton(canvas)            ? NULL
                  : trace_is_papers(scene_trace(canvas->scene)) ? "pivots"
                                                                : "skeleton",
         .colour = theme->basis,
         .swatch = SWATCH_MARKER,
         .marker = MARKER_DIAMOND},
    };
    const Rect below = {canvas->area.x, rect_bottom(frame) + 2, canvas->area.width,
                        canvas->area.height - frame.height};
    canvas_legend_row(canvas->cr, theme, below, items, G_N_ELEMENTS(items));
}

/* The box on screen, or false. */
static bool visible_box(const TreeMap *map, int level, int box, Rect *out)
{
    *out = rect_intersection(tree_map_box(map, level, box), rect_inset(map->frame, -4, -4));
    return out->width > 0 && out->height > 0;
}

static void draw_lists(const TreeMap *map, int main_box)
{
    const Canvas *canvas = map->canvas;
    const TraceBox *box = canvas_box(canvas, canvas->level, main_box);
    const Theme *theme = canvas->theme;
    Rect rect;
    for (int i = 0; i < box->interactions.count; i++) {
        if (!visible_box(map, canvas->level, box->interactions.items[i], &rect))
            continue;
        shape_fill(canvas->cr, rect_snap(rect), colour_fade(theme->far_field, map->cell < 14 ? 0.45 : 0.16));
        if (map->cell >= 14)
            shape_outline(canvas->cr, rect_inset(rect, 2, 2),
                          (Stroke){.colour = colour_fade(theme->far_field, 0.8)});
    }
    for (int i = 0; i < box->neighbours.count; i++)
        if (box->neighbours.items[i] != main_box &&
            visible_box(map, canvas->level, box->neighbours.items[i], &rect))
            shape_fill(canvas->cr, rect_snap(rect), colour_fade(theme->near_field, map->cell < 14 ? 0.6 : 0.3));
}

static void draw_outlines(const TreeMap *map, int level, bool leaves_only, Colour colour)
{
    const Canvas *canvas = map->canvas;
    Rect rect;
    for (int box = 0; box < canvas->tree->levels[level].count; box++) {
        if ((leaves_only && canvas_box(canvas, level, box)->child_count > 0) ||
            !visible_box(map, level, box, &rect))
            continue;
        /* Filled strips cost far less than strokes. */
        rect = rect_snap(rect);
        cairo_rectangle(canvas->cr, rect.x, rect.y, rect.width + 1, 1);
        cairo_rectangle(canvas->cr, rect.x, rect_bottom(rect), rect.width + 1, 1);
        cairo_rectangle(canvas->cr, rect.x, rect.y, 1, rect.height);
        cairo_rectangle(canvas->cr, rect_right(rect), rect.y, 1, rect.height);
    }
    colour_set(canvas->cr, colour);
    cairo_fill(canvas->cr);
}

static void draw_grid(const TreeMap *map)
{
    const Canvas *canvas = map->canvas;
    const Colour faint = colour_fade(canvas->theme->border, 0.5);
    const int dimension = canvas->tree->dimension;
    for (int level = 0; level <= canvas->tree->depth; level++)
        if (dimension == 1 ? level != canvas->level : dimension == 2 && level < canvas->level)
            draw_outlines(map, level, dimension == 2, faint);
    for (int panel = 0; dimension > 1 && panel < map->count; panel++)
        shape_outline(canvas->cr, rect_intersection(tree_map_panel(map, panel), rect_inset(map->frame, -4, -4)),
                      (Stroke){.colour = faint});
    if (canvas_event_is(canvas, AIFMM_EVENT_MERGE) && canvas->event->level == canvas->level && dimension == 2)
        draw_outlines(map, canvas->level + 1, false,
                      colour_fade(canvas->theme->dim, 1 - 0.8 * canvas_phase(canvas, 0.2, 1)));
    draw_outlines(map, canvas->level, false, map->cell < 12 ? faint : canvas->theme->border);
}

/* One hatching through a clip, however many boxes there are. */
static void draw_eliminated(const TreeMap *map)
{
    const Canvas *canvas = map->canvas;
    const Colour colour = colour_fade(canvas->theme->dim, 0.55);
    const bool changing =
        canvas_event_is(canvas, AIFMM_EVENT_ELIMINATE) && canvas->event->level == canvas->level;
    Rect rect;
    if (changing && visible_box(map, canvas->level, canvas->event->box, &rect))
        shape_hatch(canvas->cr, rect, colour_fade(colour, canvas_phase(canvas, 0, 1)), 7);

    const bool all_rows = canvas->tree->dimension == 1;
    for (int level = all_rows ? 0 : canvas->level; level <= (all_rows ? canvas->tree->depth : canvas->level);
         level++) {
        for (int box = 0; box < canvas->tree->levels[level].count; box++) {
            if (scene_box_is_gone(scene_box(canvas->scene, level, box)) &&
                visible_box(map, level, box, &rect) &&
                !(changing && level == canvas->level && box == canvas->event->box)) {
                rect = rect_snap(rect);
                cairo_rectangle(canvas->cr, rect.x, rect.y, rect.width, rect.height);
            }
        }
    }
    cairo_save(canvas->cr);
    cairo_clip(canvas->cr);
    shape_hatch(canvas->cr, map->frame, colour, 7);
    cairo_restore(canvas->cr);
}

static void draw_numbers(const TreeMap *map, int level)
{
    const Canvas *canvas = map->canvas;
    const bool line = canvas->tree->dimension == 1;
    const int count = canvas->tree->levels[level].count;
    const double cell = ldexp(map->cell, canvas->level - level);
    TextStyle style = {.colour = level == canvas->level ? canvas->theme->text : canvas->theme->dim,
                       .size = cell >= 44 ? TEXT_SMALL : TEXT_TINY,
                       .align = line ? TEXT_CENTRE : TEXT_LEFT,
                       .anchor = line ? TEXT_MIDDLE : TEXT_TOP,
                       .bold = cell >= 44 && level == canvas->level,
                       .plate = cell >= 24 ? colour_fade(canvas->theme->card, 0.8) : (Colour){0}};
    if (text_width(style, canvas_box_label(canvas, level, count - 1).text) + (line ? 3 : 12) > cell)
        return;
    for (int box = 0; box < count; box++) {
        const Rect rect = tree_map_box(map, level, box);
        const Rect seen = rect_intersection(rect, map->frame);
        const Point at = line ? rect_centre(seen.width >= 40 ? seen : rect) : (Point){rect.x + 6, rect.y + 3.5};
        const NumberText label = canvas_box_label(canvas, level, box);
        if (rect.width == 0 || !rect_contains(map->frame, at))
            continue;
        const Rect bounds = text_bounds(at.x, at.y, style, label.text);
        if (bounds.x >= map->frame.x &&
            rect_contains(map->frame, (Point){rect_right(bounds), rect_bottom(bounds)}))
            text_draw(canvas->cr, at.x, at.y, style, label.text);
    }
}

static const double BADGE_HEIGHT = 20;

typedef struct {
    Point from, to;
    double bend;
} Arc;

/* Both directions of a pair bulge to the same side: above a row, or else away from the boxes' numbers. */
static bool arc_between(const TreeMap *map, int level, int to, int from, Arc *arc)
{
    const Rect start = tree_map_box(map, level, from), end = tree_map_box(map, level, to);
    *arc = (Arc){rect_centre(start), rect_centre(end), 0.16};
    if (map->canvas->tree->dimension == 1) {
        arc->from.y = start.y;
        arc->to.y = end.y;
        arc->bend = fmin(0.5, 0.42 * map->panel_height / fmax(point_distance(arc->from, arc->to), 1));
    }
    const bool leftwards = arc->to.x < arc->from.x || (arc->to.x == arc->from.x && arc->to.y > arc->from.y);
    if (leftwards == (map->canvas->tree->dimension == 1))
        arc->bend = -arc->bend;
    return to != from && start.width > 0 && end.width > 0 &&
           (rect_overlaps(start, map->frame) || rect_overlaps(end, map->frame));
}

/* Adds the waiting far fill-ins at the box, or all the others, to the path, and counts them. */
static int pending_path(const TreeMap *map, int main_box, bool at_box, int most)
{
    const Canvas *canvas = map->canvas;
    int count = 0;
    for (int to = 0; to < canvas->tree->levels[canvas->level].count && count <= most; to++) {
        const SceneBox *box = scene_box(canvas->scene, canvas->level, to);
        for (int i = 0; i < box->link_count; i++) {
            const SceneLink *link = &box->links[i];
            Arc arc;
            if (!link->far || !link->direct || link->from < to ||
                (to == main_box || link->from == main_box) != at_box ||
                scene_box(canvas->scene, canvas->level, link->from)->eliminated ||
                canvas_event_joins(canvas, to, link->from) ||
                !arc_between(map, canvas->level, to, link->from, &arc))
                continue;
            shape_arc_path(canvas->cr, arc.from, arc.to, arc.bend);
            count++;
        }
    }
    return count;
}

static void draw_pending(const TreeMap *map, int main_box)
{
    const Canvas *canvas = map->canvas;
    const Colour colour = canvas->theme->far_fill;
    if (pending_path(map, main_box, false, MOST_FAINT_ARCS) > MOST_FAINT_ARCS)
        cairo_new_path(canvas->cr);
    shape_stroke(canvas->cr, (Stroke){colour_fade(colour, 0.45), 1, LINE_DASHED});
    const int count = pending_path(map, main_box, true, G_MAXINT - 1);
    shape_stroke(canvas->cr,
                 (Stroke){colour_fade(colour, count > MOST_FAINT_ARCS / 2 ? 0.4 : 0.8), 1.25, LINE_DASHED});
}

/* On a long arc; else above it, or below where the frame leaves no room, clear of the badges at its ends. */
static Point rank_badge_place(const TreeMap *map, Arc arc)
{
    Point place = shape_arc_point(arc.from, arc.to, arc.bend, 0.5);
    if (point_distance(arc.from, arc.to) >= 100)
        return place;
    const double above = fmin(fmin(arc.from.y, arc.to.y), place.y) - BADGE_HEIGHT;
    const bool fits = above >= map->frame.y + BADGE_HEIGHT / 2 || map->canvas->tree->dimension == 1;
    place.y = fits ? above : fmax(fmax(arc.from.y, arc.to.y), place.y) + BADGE_HEIGHT;
    return place;
}

static void draw_compression(const TreeMap *map, Arc arc, double weight)
{
    const Canvas *canvas = map->canvas;
    const Theme *theme = canvas->theme;
    const double squeezed = canvas_phase(canvas, 0, 0.6);
    shape_arrow(canvas->cr, arc.from, arc.to, arc.bend,
                (Stroke){theme->far_fill, weight * (2.2 - 1.4 * squeezed), LINE_DASHED});
    g_autofree char *rank = g_strdup_printf("rank %d at the threshold", canvas->event->rank);
    canvas_badge(canvas, map->frame, rank_badge_place(map, arc), colour_fade(theme->far_fill, squeezed), rank);
    for (int end = 0; end < 2 && map->cell >= 24; end++) {
        const int growth = canvas_growth(canvas, end ? canvas->event->to : canvas->event->from);
        const Point at = end ? arc.to : arc.from, other = end ? arc.from : arc.to;
        const double aside = canvas->tree->dimension == 1 ? 0 : at.x < other.x ? -14 : 14;
        g_autofree char *text = g_strdup_printf("+%d", growth);
        if (growth > 0)
            canvas_badge(canvas, map->frame,
                         (Point){at.x + aside, at.y + (canvas->tree->dimension == 1 ? 34 : 0)},
                         colour_fade(theme->basis, canvas_phase(canvas, 0.4, 1)), text);
    }
}

static void draw_moment(const TreeMap *map)
{
    const Canvas *canvas = map->canvas;
    const TraceEvent *event = canvas->event;
    const Theme *theme = canvas->theme;
    const double weight = map->cell < 20 ? 2 : 3;
    Arc arc;
    if (event->to == TRACE_NONE || event->level != canvas->level ||
        !arc_between(map, event->level, event->to, event->from, &arc))
        return;
    if (event->event == AIFMM_EVENT_FILL_IN) {
        const Stroke stroke = {event->far ? theme->far_fill : theme->near_fill, weight,
                               event->far ? LINE_DASHED : LINE_SOLID};
        canvas_growing_arrow(canvas, arc.from, arc.to, arc.bend, canvas_phase(canvas, 0, 1), stroke);
    } else if (event->event == AIFMM_EVENT_COMPRESS) {
        draw_compression(map, arc, weight);
    } else {
        const double moved = canvas_phase(canvas, 0.1, 0.95);
        const bool stays = scene_block(canvas->scene, event->level, event->to, event->from).direct;
        const Stroke stroke = {stays ? theme->far_fill : theme->far_field, weight,
                               stays ? LINE_DASHED : LINE_SOLID};
        shape_arrow(canvas->cr, arc.from, arc.to, arc.bend,
                    (Stroke){colour_fade(theme->far_fill, 1 - moved), 0.8 * weight, LINE_DASHED});
        canvas_growing_arrow(canvas, arc.from, arc.to, arc.bend, moved, stroke);
        if (moved < 1)
            canvas_token(canvas, shape_arc_point(arc.from, arc.to, arc.bend, moved), theme->far_fill);
        if (!stays && point_distance(arc.from, arc.to) >= 100)
            canvas_badge(canvas, map->frame, shape_arc_point(arc.from, arc.to, arc.bend, 0.5),
                         colour_fade(theme->far_field, canvas_phase(canvas, 0.8, 1)), "M2L");
    }
}

static void draw_marks(const TreeMap *map)
{
    const Canvas *canvas = map->canvas;
    for (Mark mark = 0; mark < (Mark)MARK_COUNT; mark++) {
        const Selection marked = canvas_marked(canvas, mark);
        Rect rect;
        Arc arc;
        for (int end = 0; end < 2 && marked.kind != SELECTION_NONE; end++)
            if (visible_box(map, marked.level, end ? marked.to : marked.from, &rect))
                canvas_mark_rect(canvas, rect_inset(rect, 1, 1), mark);
        if (marked.kind == SELECTION_BLOCK && !selection_equal(marked, canvas->current) &&
            arc_between(map, marked.level, marked.to, marked.from, &arc))
            shape_arrow(canvas->cr, arc.from, arc.to, arc.bend, canvas_mark_stroke(canvas, mark));
    }
}

static void tree_draw(const Canvas *canvas)
{
    const TreeMap map = tree_map(canvas, tree_frame(canvas));
    const int main_box = canvas_main_box(canvas);
    draw_legend(canvas, map.frame);
    if (canvas->tree->dimension == 1)
        tree_map_draw_captions(&map);
    shape_clip(canvas->cr, map.frame);
    if (main_box != TRACE_NONE && !tree_points_show_solution(canvas))
        draw_lists(&map, main_box);
    tree_points_draw(&map);
    draw_eliminated(&map);
    draw_grid(&map);
    if (!canvas_is_solving(canvas))
        draw_pending(&map, main_box);
    for (int level = 0; level <= canvas->tree->depth; level++)
        if (level == canvas->level || canvas->tree->dimension == 1)
            draw_numbers(&map, level);
    if (canvas->tree->dimension == 3)
        tree_map_draw_captions(&map);
    draw_marks(&map);
    draw_moment(&map);
}

static ViewHit tree_hit(const Canvas *canvas, Point pointer)
{
    const TreeMap map = tree_map(canvas, tree_frame(canvas));
    if (!rect_contains(map.frame, pointer))
        return hit_of((Selection){0});
    const int dimension = canvas->tree->dimension;
    for (int level = dimension == 1 ? canvas->tree->depth : canvas->level; level >= 0; level--)
        for (int box = 0; box < canvas->tree->levels[level].count; box++)
            if ((dimension == 1 || level == canvas->level ||
                 canvas_box(canvas, level, box)->child_count == 0) &&
                rect_contains(tree_map_box(&map, level, box), pointer))
                return hit_of(selection_of_box(level, box));
    return hit_of((Selection){0});
}

/* Where boxes would be specks, it shows the surroundings of an ancestor, so that it moves only now and then. */
static Framing tree_framing(const Canvas *canvas)
{
    const TreeMap map = tree_map(canvas, tree_frame(canvas));
    int box = canvas_main_box(canvas);
    if (box == TRACE_NONE)
        return (Framing){0};
    Framing framing = {.focus = tree_map_box(&map, canvas->level, box)};
    if (map.cell >= (canvas->tree->dimension == 3 ? LEAST_CELL / 2.0 : LEAST_CELL) || canvas_is_solving(canvas))
        return framing;
    Point centre = rect_centre(framing.focus);
    const bool line = canvas->tree->dimension == 1;
    const double stride = (line ? 4 : 8) * map.cell;
    centre.x = map.whole.x + (floor((centre.x - map.whole.x) / stride) + 0.5) * stride;
    centre.y = map.whole.y + (floor((centre.y - map.whole.y) / stride) + 0.5) * stride;
    framing.region =
        line ? rect_around(centre, 3 * stride, stride / 64) : rect_around(centre, 2 * stride, 2 * stride);
    return framing;
}

const ViewClass tree_view = {
    .draw = tree_draw, .hit = tree_hit, .zoom_area = tree_frame, .framing = tree_framing};
