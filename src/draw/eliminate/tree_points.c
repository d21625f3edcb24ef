#include "draw/eliminate/tree_points.h"

#include "draw/base/colour_map.h"

/* A leaf whose points lie closer than this many pixels becomes a tint. */
static const double least_spacing = 4;

enum { MOST_ROUND_DOTS = 1100 };

bool tree_points_show_solution(const Canvas *canvas)
{
    return canvas_event_is(canvas, AIFMM_EVENT_SUBSTITUTE) && trace_solution(scene_trace(canvas->scene));
}

bool tree_points_show_skeleton(const Canvas *canvas)
{
    return canvas_shows(canvas, canvas->subject) && scene_step(canvas->scene) > 0 &&
           !tree_points_show_solution(canvas) &&
           (canvas->selected.kind != SELECTION_NONE || canvas_event_is(canvas, AIFMM_EVENT_BASIS));
}

static double spacing_in(const TreeMap *map, int level, int point_count)
{
    const double width = ldexp(map->cell, map->canvas->level - level);
    if (map->canvas->tree->dimension == 1)
        return 2 * width / point_count;
    return width / sqrt(point_count);
}

/* Where a leaf's points lie. On a line that is the strip under the rows. */
static Rect extent_of(const TreeMap *map, int level, int box)
{
    if (map->canvas->tree->dimension != 1)
        return tree_map_box(map, level, box);
    const TraceLevel *root = &map->canvas->tree->levels[0];
    const double offset = canvas_box(map->canvas, level, box)->centre[0] - root->boxes[0].centre[0];
    const Point centre = {rect_centre(map->whole).x + (level > 0 ? offset / root->width * map->whole.width : 0),
                          rect_bottom(map->frame) - 11};
    return rect_around(centre, ldexp(map->whole.width, -level), 10);
}

static void dot_path(const TreeMap *map, Point at, double radius)
{
    cairo_t *cr = map->canvas->cr;
    if (map->canvas->tree->dimension == 1) {
        cairo_rectangle(cr, at.x - 0.5, at.y - 5, 1, 10);
    } else if (map->canvas->tree->n > MOST_ROUND_DOTS || radius < 1.2) {
        cairo_rectangle(cr, at.x - 0.85 * radius, at.y - 0.85 * radius, 1.7 * radius, 1.7 * radius);
    } else {
        cairo_new_sub_path(cr);
        cairo_arc(cr, at.x, at.y, radius, 0, 2 * G_PI);
    }
}

static void draw_plain(const TreeMap *map, TraceList points, Rect extent, double spacing)
{
    const Canvas *canvas = map->canvas;
    if (spacing < least_spacing) {
        shape_fill(canvas->cr, rect_snap(extent),
                   colour_fade(canvas->theme->dim, fmin(0.14 / sqrt(spacing), 0.6)));
        return;
    }
    for (int i = 0; i < points.count; i++) {
        Point at;
        if (tree_map_point(map, points.items[i], &at))
            dot_path(map, at, CLAMP(spacing / 8, 0.8, 2));
    }
    colour_set(canvas->cr, colour_fade(canvas->theme->dim, 0.8));
    cairo_fill(canvas->cr);
}

/* Crowded points are thinned to what the pixels can show. `scale` gets the strongest colour. */
static void draw_solved(const TreeMap *map, TraceList points, double spacing, double scale)
{
    const Canvas *canvas = map->canvas;
    const Trace *trace = scene_trace(canvas->scene);
    const bool line = canvas->tree->dimension == 1;
    const double crowding = fmax(least_spacing / spacing, 1);
    const int shown = MAX((int)(points.count / (line ? crowding : crowding * crowding)), 1);
    const double side = CLAMP(0.85 * spacing, least_spacing, 12);
    for (int k = 0; k < shown; k++) {
        const int place = shown == points.count ? k : (int)(fmod(k * 0.6180339887, 1) * points.count);
        const int64_t point = points.items[place];
        const double value = trace_solution(trace)[point * problem_parts(trace_problem(trace))];
        Point at;
        if (tree_map_point(map, (int)point, &at))
            shape_fill(canvas->cr, rect_snap(rect_around(at, line ? side / 2 : side, line ? 14 : side)),
                       colour_map_at(COLOUR_MAP_DIVERGING, canvas->theme, 0.5 + value / scale / 2));
    }
}

/* Twice the root mean square, so that one outlier does not wash out the rest. */
static double solution_scale(const Trace *trace)
{
    const Problem *problem = trace_problem(trace);
    const double *x = trace_solution(trace);
    double sum = 0;
    for (int64_t i = 0; i < problem->n; i++)
        sum += x[i * problem_parts(problem)] * x[i * problem_parts(problem)];
    return sum > 0 ? 2 * sqrt(sum / (double)problem->n) : 1;
}

static void draw_skeleton(const TreeMap *map, int box, double alpha)
{
    const Canvas *canvas = map->canvas;
    if (!scene_box(canvas->scene, canvas->level, box)->has_basis)
        return;
    const TraceList skeleton = canvas_box(canvas, canvas->level, box)->skeleton;
    const double room = spacing_in(map, canvas->level, MAX(skeleton.count, 1)) / 4.5;
    const double radius = fmin(canvas->tree->dimension == 1 ? fmax(room, 2) : room, 4);
    for (int i = 0; i < skeleton.count && radius >= 0.9; i++) {
        Point at;
        if (tree_map_point(map, skeleton.items[i], &at))
            shape_marker(canvas->cr, at, MARKER_DIAMOND, radius, colour_fade(canvas->theme->basis, alpha));
    }
}

static void draw_skeletons(const TreeMap *map)
{
    const Canvas *canvas = map->canvas;
    const bool choosing = canvas_event_is(canvas, AIFMM_EVENT_BASIS) && canvas->event->level == canvas->level;
    for (int box = 0; choosing && map->cell >= 48 && box < canvas->event->box; box++)
        if (rect_overlaps(tree_map_box(map, canvas->level, box), map->frame))
            draw_skeleton(map, box, 0.55);
    if (!tree_points_show_skeleton(canvas))
        return;
    draw_skeleton(map, canvas->subject.to, choosing ? canvas_phase(canvas, 0, 1) : 1);
    if (canvas->subject.from != canvas->subject.to)
        draw_skeleton(map, canvas->subject.from, 1);
}

void tree_points_draw(const TreeMap *map)
{
    const Canvas *canvas = map->canvas;
    const bool solving = tree_points_show_solution(canvas);
    const double scale = solving ? solution_scale(scene_trace(canvas->scene)) : 1;
    for (int level = 0; level <= canvas->tree->depth; level++) {
        for (int box = 0; box < canvas->tree->levels[level].count; box++) {
            const TraceBox *leaf = canvas_box(canvas, level, box);
            const Rect extent = extent_of(map, level, box);
            const bool spans_slices = canvas->tree->dimension == 3 && level < canvas->level;
            if (leaf->child_count > 0 || !(spans_slices || rect_overlaps(extent, map->frame)))
                continue;
            const double spacing = spacing_in(map, level, leaf->points.count);
            if (solving && scene_box(canvas->scene, level, box)->substituted)
                draw_solved(map, leaf->points, spacing, scale);
            else
                draw_plain(map, leaf->points, extent, spans_slices ? fmax(spacing, least_spacing) : spacing);
        }
    }
    draw_skeletons(map);
}
