#include "draw/eliminate/tree_space.h"

#include "draw/eliminate/tree_points.h"

enum { MOST_DOTS = 4200, DEPTH_LAYERS = 5, CORNERS = 8 };

typedef enum { PART_OTHER = 0, PART_GONE, PART_FAR, PART_NEAR, PART_MAIN, PART_SOLVED } Part;

typedef struct {
    Point at;
    int point, layer;
    Part part;
} Dot;

/* Each bit of `corner` stands for an axis. */
static Point corner_of(const TreeMap *map, int level, int box, int corner)
{
    const double *centre = canvas_box(map->canvas, level, box)->centre;
    double position[3];
    for (int axis = 0; axis < 3; axis++)
        position[axis] = centre[axis] + ((corner >> axis & 1) - 0.5) * map->canvas->tree->levels[level].width;
    return tree_map_project(map, position);
}

/* Cairo is slow over a path that reaches far beyond the picture. */
static bool is_drawable(const TreeMap *map, int level, int box)
{
    const Rect rect = tree_map_box(map, level, box);
    return rect.width < 20 * map->frame.width &&
           rect_overlaps(rect_inset(rect, -rect.width / 4, -rect.width / 4), map->frame);
}

void tree_space_draw_box(const TreeMap *map, int level, int box, Stroke stroke)
{
    cairo_t *cr = map->canvas->cr;
    for (int corner = 0; corner < CORNERS && is_drawable(map, level, box); corner++) {
        for (int bit = 1; bit < CORNERS; bit *= 2) {
            if (corner & bit)
                continue;
            const Point from = corner_of(map, level, box, corner),
                        to = corner_of(map, level, box, corner | bit);
            cairo_move_to(cr, from.x, from.y);
            cairo_line_to(cr, to.x, to.y);
        }
    }
    shape_stroke(cr, stroke);
}

/* One tint over all that the boxes cover. Corners 0 and 7 appear inside a box's outline. */
static void tint_boxes(const TreeMap *map, TraceList boxes, Colour colour)
{
    static const int outline[] = {1, 3, 2, 6, 4, 5};
    const Canvas *canvas = map->canvas;
    for (int i = 0; i < boxes.count; i++) {
        if (!is_drawable(map, canvas->level, boxes.items[i]))
            continue;
        cairo_new_sub_path(canvas->cr);
        for (size_t k = 0; k < G_N_ELEMENTS(outline); k++) {
            const Point at = corner_of(map, canvas->level, boxes.items[i], outline[k]);
            cairo_line_to(canvas->cr, at.x, at.y);
        }
    }
    colour_set(canvas->cr, colour);
    cairo_fill(canvas->cr);
}

static void cast(guint8 *parts, const TraceBox *box, Part part)
{
    for (int i = 0; i < box->points.count; i++)
        parts[box->points.items[i]] = (guint8)part;
}

/* A Part for each point. */
static guint8 *parts_new(const Canvas *canvas, int main_box)
{
    guint8 *parts = g_new0(guint8, (size_t)canvas->tree->n);
    const bool solving = tree_points_show_solution(canvas);
    for (int level = 0; level <= canvas->tree->depth; level++) {
        for (int box = 0; box < canvas->tree->levels[level].count; box++) {
            const SceneBox *state = scene_box(canvas->scene, level, box);
            if (solving && state->substituted && canvas_box(canvas, level, box)->child_count == 0)
                cast(parts, canvas_box(canvas, level, box), PART_SOLVED);
            else if (!solving && level == canvas->level && scene_box_is_gone(state))
                cast(parts, canvas_box(canvas, level, box), PART_GONE);
        }
    }
    if (main_box == TRACE_NONE)
        return parts;
    const TraceBox *own = canvas_box(canvas, canvas->level, main_box);
    for (int i = 0; i < own->interactions.count; i++)
        cast(parts, canvas_box(canvas, canvas->level, own->interactions.items[i]), PART_FAR);
    for (int i = 0; i < own->neighbours.count; i++)
        cast(parts, canvas_box(canvas, canvas->level, own->neighbours.items[i]), PART_NEAR);
    cast(parts, own, PART_MAIN);
    return parts;
}

static Colour dot_colour(const Canvas *canvas, const Dot *dot, double scale)
{
    const Theme *theme = canvas->theme;
    if (dot->part == PART_SOLVED)
        return tree_points_solution_colour(canvas, dot->point, scale);
    const Colour colours[] = {[PART_OTHER] = theme->dim,
                              [PART_GONE] = tree_space_gone_colour(theme),
                              [PART_FAR] = theme->far_field,
                              [PART_NEAR] = theme->near_field,
                              [PART_MAIN] = theme->text};
    return colour_mix(colours[dot->part], theme->card, (dot->part >= PART_FAR ? 0.06 : 0.13) * dot->layer);
}

Colour tree_space_gone_colour(const Theme *theme)
{
    return colour_mix(theme->dim, theme->card, 0.5);
}

void tree_space_draw(const TreeMap *map, int main_box)
{
    const Canvas *canvas = map->canvas;
    const TraceTree *tree = canvas->tree;
    if (main_box != TRACE_NONE)
        tint_boxes(map, canvas_box(canvas, canvas->level, main_box)->neighbours,
                   colour_fade(canvas->theme->near_field, 0.13));
    g_autofree guint8 *parts = parts_new(canvas, main_box);
    g_autofree Dot *dots = g_new(Dot, MOST_DOTS);
    const double zoom = viewport_scale(canvas->viewport);
    const int tried = (int)fmin(MOST_DOTS * zoom * zoom, tree->n);
    int count = 0;
    for (int k = 0; k < tried && count < MOST_DOTS; k++) {
        const int point = tree_map_sample(k, tried, tree->n);
        const double depth = tree_map_depth(map, &tree->points[3 * (int64_t)point]);
        dots[count] =
            (Dot){.point = point, .layer = (int)(depth * (DEPTH_LAYERS - 0.01)), .part = parts[point]};
        count += tree_map_point(map, point, &dots[count].at);
    }
    const double scale = tree_points_solution_scale(canvas);
    const double spacing = sqrt(map->frame.width * map->frame.height / MAX(count, 1));
    for (int layer = DEPTH_LAYERS - 1; layer >= 0; layer--) {
        for (const Dot *dot = dots; dot < dots + count; dot++) {
            if (dot->layer != layer)
                continue;
            const double share = dot->part == PART_SOLVED ? 0.7 : dot->part >= PART_NEAR ? 0.42 : 0.28;
            const double side = round(CLAMP(share * spacing, 2, 14 * share));
            shape_fill(canvas->cr, (Rect){round(dot->at.x - side / 2), round(dot->at.y - side / 2), side, side},
                       dot_colour(canvas, dot, scale));
        }
    }
}

Selection tree_space_hit(const TreeMap *map, Point pointer)
{
    const Canvas *canvas = map->canvas;
    Selection found = {0};
    double nearest = INFINITY;
    for (int level = 0; level <= canvas->level; level++) {
        for (int box = 0; box < canvas->tree->levels[level].count; box++) {
            if (level < canvas->level && canvas_box(canvas, level, box)->child_count > 0)
                continue;
            const Rect rect = tree_map_box(map, level, box);
            const double distance = point_distance(pointer, rect_centre(rect));
            if (distance < nearest && distance < 0.7 * rect.width) {
                nearest = distance;
                found = selection_of_box(level, box);
            }
        }
    }
    return found;
}
