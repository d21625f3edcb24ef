/* The Tree view: the boxes of a level where they lie, with the fill-ins between them. */
#include "draw/base/colour_map.h"

#include "draw/eliminate/tree_points.h"
#include "draw/eliminate/tree_space.h"
#include "model/eliminate/narrate.h"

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
    const bool space = canvas->tree->dimension == 3;
    const bool hatching = scene_step(canvas->scene) > 0 && !canvas_event_is(canvas, AIFMM_EVENT_BASIS) &&
                          !scene_is_solved(canvas->scene);
    const char *negative = complex_x ? "Re x < 0" : "solution x < 0",
               *positive = complex_x ? "Re x > 0" : "x > 0";
    const LegendItem items[] = {
        {.label = solution ? negative : NULL, .colour = colour_map_at(COLOUR_MAP_DIVERGING, theme, 0.1)},
        {.label = solution ? positive : NULL, .colour = colour_map_at(COLOUR_MAP_DIVERGING, theme, 0.9)},
        {solution ? NULL : "neighbours", colour_fade(theme->near_field, space || theme->dark ? 1 : 0.4),
         space         ? SWATCH_MARKER
         : theme->dark ? SWATCH_OUTLINE
                       : SWATCH_FILL,
         .marker = MARKER_SQUARE},
        {solution ? NULL : "interaction list", theme->far_field, space ? SWATCH_MARKER : SWATCH_OUTLINE,
         .marker = MARKER_SQUARE},
        {hatching && !(space && solution) ? "eliminated" : NULL,
         space ? tree_space_gone_colour(theme) : theme->dim, space ? SWATCH_MARKER : SWATCH_HATCH,
         .marker = MARKER_SQUARE},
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

/* A pale orange over a dark grey is mud. So the dark style outlines large boxes, and fills small ones strongly.
 */
static void draw_lists(const TreeMap *map, int main_box)
{
    const Canvas *canvas = map->canvas;
    const TraceBox *box = canvas_box(canvas, canvas->level, main_box);
    const Theme *theme = canvas->theme;
    const bool small = map->cell < 14;
    const double far_alpha = theme->dark ? (small ? 0.8 : 0) : (small ? 0.45 : 0.16),
                 near_alpha = theme->dark ? (small ? 0.9 : 0) : (small ? 0.6 : 0.3);
    Rect rect;
    for (int i = 0; i < box->interactions.count; i++) {
        if (!visible_box(map, canvas->level, box->interactions.items[i], &rect))
            continue;
        shape_fill(canvas->cr, rect_snap(rect), colour_fade(theme->far_field, far_alpha));
        if (!small)
            shape_outline(canvas->cr, rect_inset(rect, 2, 2),
                          (Stroke){.colour = colour_fade(theme->far_field, 0.8)});
    }
    for (int i = 0; i < box->neighbours.count; i++) {
        if (box->neighbours.items[i] == main_box ||
            !visible_box(map, canvas->level, box->neighbours.items[i], &rect))
            continue;
        shape_fill(canvas->cr, rect_snap(rect), colour_fade(theme->near_field, near_alpha));
        if (!small && theme->dark)
            shape_outline(canvas->cr, rect_inset(rect, 2, 2),
                          (Stroke){.colour = theme->near_field, .width = 3});
    }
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
    const int dimension = canvas->tree->dimension;
    const bool over_colours = dimension == 2 && tree_points_show_solution(canvas);
    const Colour faint = over_colours ? (Colour){.alpha = 0.12} : colour_fade(canvas->theme->border, 0.5);
    for (int level = 0; level <= canvas->tree->depth; level++)
        if (dimension == 1 ? level != canvas->level : dimension == 2 && level < canvas->level)
            draw_outlines(map, level, dimension == 2, faint);
    for (int panel = 0; dimension > 1 && panel < map->count; panel++)
        shape_outline(canvas->cr, rect_intersection(tree_map_panel(map, panel), rect_inset(map->frame, -4, -4)),
                      (Stroke){.colour = faint});
    if (canvas_event_is(canvas, AIFMM_EVENT_MERGE) && canvas->event->level == canvas->level && dimension == 2)
        draw_outlines(map, canvas->level + 1, false,
                      colour_fade(canvas->theme->dim, 1 - 0.8 * canvas_phase(canvas, 0.2, 1)));
    draw_outlines(map, canvas->level, false, map->cell < 12 || over_colours ? faint : canvas->theme->border);
}

/* One hatching through a clip, however many boxes there are. */
static void draw_eliminated(const TreeMap *map)
{
    const Canvas *canvas = map->canvas;
    const Colour colour = colour_fade(canvas->theme->dim, canvas->theme->dark ? 0.4 : 0.55);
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

/* False if the boxes are too small for them. */
static bool draw_numbers(const TreeMap *map, int level)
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
        return false;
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
    return true;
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
    if (canvas->tree->dimension == 3) {
        /* A clearing among the points, which have the arrow's colours. */
        shape_arc_path(canvas->cr, arc.from, arc.to, arc.bend);
        shape_stroke(canvas->cr, (Stroke){.colour = colour_fade(theme->card, 0.9), .width = 3.5 * weight});
    }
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
        for (int end = 0; end < 2 && marked.kind != SELECTION_NONE; end++) {
            const int box = end ? marked.to : marked.from;
            Stroke edge = canvas_mark_stroke(canvas, mark);
            edge.width *= 0.6;
            if (canvas->tree->dimension == 3)
                tree_space_draw_box(map, marked.level, box, edge);
            else if (visible_box(map, marked.level, box, &rect))
                canvas_mark_rect(canvas, rect_inset(rect, 1, 1), mark);
        }
        if (marked.kind == SELECTION_BLOCK && !selection_equal(marked, canvas->current) &&
            arc_between(map, marked.level, marked.to, marked.from, &arc))
            shape_arrow(canvas->cr, arc.from, arc.to, arc.bend, canvas_mark_stroke(canvas, mark));
    }
}

enum { MOST_TAGS = 5 };

/* The numbers that stand beside their boxes, and what they must keep clear of. */
typedef struct {
    int box_count, taken_count;
    int boxes[MOST_TAGS];
    Colour colours[MOST_TAGS];
    Rect taken[2 * MOST_TAGS + 2];
} Tags;

static void add_tag(const TreeMap *map, Tags *tags, int box, Colour colour)
{
    for (int i = 0; i < tags->box_count; i++)
        if (tags->boxes[i] == box)
            return;
    const Rect rect = box == TRACE_NONE ? (Rect){0} : tree_map_box(map, map->canvas->level, box);
    if (rect.width == 0 || !rect_contains(map->frame, rect_centre(rect)))
        return;
    tags->colours[tags->box_count] = colour;
    tags->boxes[tags->box_count++] = box;
    tags->taken[tags->taken_count++] = rect_inset(rect, 0.25 * rect.width, 0.25 * rect.height);
}

/* The first free place on rings round the box, from below it. */
static Rect place_tag(const TreeMap *map, const Tags *tags, Rect box, double width)
{
    static const Point sides[] = {{0, 1}, {-1, 0}, {1, 0}, {0, -1}, {-1, 1}, {1, 1}, {-1, -1}, {1, -1}};
    const Point centre = rect_centre(box);
    for (int gap = 5; gap < 70; gap += 20) {
        for (size_t k = 0; k < G_N_ELEMENTS(sides); k++) {
            const Rect place = rect_around((Point){centre.x + sides[k].x * ((box.width + width) / 2 + gap),
                                                   centre.y + sides[k].y * ((box.height + 18) / 2 + gap)},
                                           width, 18);
            bool clear = rect_contains(rect_inset(map->frame, width / 2, 9), rect_centre(place));
            for (int i = 0; i < tags->taken_count; i++)
                clear = clear && !rect_overlaps(place, tags->taken[i]);
            if (clear)
                return place;
        }
    }
    return rect_around(centre, width, 18);
}

/* The whole numbers of the boxes that the captions name. */
static void draw_tags(const TreeMap *map)
{
    const Canvas *canvas = map->canvas;
    const Theme *theme = canvas->theme;
    Tags tags = {0};
    for (Mark mark = MARK_CURRENT; mark <= MARK_SELECTED; mark++) {
        const Selection marked = canvas_marked(canvas, mark);
        for (int end = 0; end < 2 && canvas_shows(canvas, marked); end++)
            add_tag(map, &tags, end ? marked.from : marked.to, canvas_mark_stroke(canvas, mark).colour);
    }
    Arc arc;
    if (canvas_shows(canvas, canvas->current) && canvas_event_is(canvas, AIFMM_EVENT_FILL_IN))
        add_tag(map, &tags, canvas->event->box, theme->dim);
    if (canvas_shows(canvas, canvas->current) &&
        arc_between(map, canvas->level, canvas->current.to, canvas->current.from, &arc)) {
        const double side = fmin(point_distance(arc.from, arc.to) / 2, 50);
        tags.taken[tags.taken_count++] =
            rect_around(shape_arc_point(arc.from, arc.to, arc.bend, 0.5), side, side);
        if (canvas_event_is(canvas, AIFMM_EVENT_COMPRESS))
            tags.taken[tags.taken_count++] = rect_around(rank_badge_place(map, arc), 200, BADGE_HEIGHT);
    }
    for (int i = 0; i < tags.box_count; i++) {
        const NumberText number = canvas_box_number(canvas, canvas->level, tags.boxes[i]);
        const Rect box = tree_map_box(map, canvas->level, tags.boxes[i]);
        const Rect place = place_tag(map, &tags, box, text_width((TextStyle){.bold = true}, number.text) + 10);
        const Point centre = rect_centre(place);
        const Point edge = {CLAMP(centre.x, box.x, rect_right(box)), CLAMP(centre.y, box.y, rect_bottom(box))};
        tags.taken[tags.taken_count++] = place;
        shape_line(canvas->cr, edge, centre, (Stroke){.colour = tags.colours[i]});
        canvas_badge(canvas, map->frame, centre, tags.colours[i], number.text);
    }
}

/* A line or the plane. Returns whether the level's boxes carry their whole numbers. */
static bool draw_flat(const TreeMap *map, int listed_box, int main_box)
{
    const Canvas *canvas = map->canvas;
    if (listed_box != TRACE_NONE)
        draw_lists(map, listed_box);
    tree_points_draw(map);
    tree_points_draw_skeletons(map);
    draw_eliminated(map);
    draw_grid(map);
    if (!canvas_is_solving(canvas))
        draw_pending(map, main_box);
    for (int level = 0; level <= canvas->tree->depth && canvas->tree->dimension == 1; level++)
        if (level != canvas->level)
            draw_numbers(map, level);
    const int last = canvas->tree->levels[canvas->level].count - 1;
    return draw_numbers(map, canvas->level) && g_str_equal(canvas_box_label(canvas, canvas->level, last).text,
                                                           canvas_box_number(canvas, canvas->level, last).text);
}

static void tree_draw(const Canvas *canvas)
{
    const TreeMap map = tree_map(canvas, tree_frame(canvas));
    const int main_box = canvas_main_box(canvas);
    const int listed_box = tree_points_show_solution(canvas) ? TRACE_NONE : main_box;
    draw_legend(canvas, map.frame);
    if (canvas->tree->dimension == 1)
        tree_map_draw_captions(&map);
    shape_clip(canvas->cr, map.frame);
    bool numbered = false;
    if (canvas->tree->dimension == 3) {
        tree_space_draw(&map, listed_box);
        tree_points_draw_skeletons(&map);
    } else {
        numbered = draw_flat(&map, listed_box, main_box);
    }
    draw_marks(&map);
    draw_moment(&map);
    if (!numbered)
        draw_tags(&map);
}

static ViewHit tree_hit(const Canvas *canvas, Point pointer)
{
    const TreeMap map = tree_map(canvas, tree_frame(canvas));
    if (!rect_contains(map.frame, pointer))
        return hit_of((Selection){0});
    const int dimension = canvas->tree->dimension;
    if (dimension == 3)
        return hit_of(tree_space_hit(&map, pointer));
    for (int level = dimension == 1 ? canvas->tree->depth : canvas->level; level >= 0; level--)
        for (int box = 0; box < canvas->tree->levels[level].count; box++)
            if ((dimension == 1 || level == canvas->level ||
                 canvas_box(canvas, level, box)->child_count == 0) &&
                rect_contains(tree_map_box(&map, level, box), pointer))
                return hit_of(selection_of_box(level, box));
    return hit_of((Selection){0});
}

static char *tree_describe(const Canvas *canvas, Point pointer)
{
    const TreeMap map = tree_map(canvas, tree_frame(canvas));
    g_autofree char *value = rect_contains(map.frame, pointer) ? tree_points_describe(&map, pointer) : NULL;
    g_autofree char *box = value ? narrate_name(canvas->scene, tree_hit(canvas, pointer).selection) : NULL;
    return value ? g_strjoin("\n", value, box, NULL) : NULL;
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

const ViewClass tree_view = {.draw = tree_draw,
                             .hit = tree_hit,
                             .zoom_area = tree_frame,
                             .framing = tree_framing,
                             .describe = tree_describe};
