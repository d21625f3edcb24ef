#include "draw/eliminate/tree_points.h"

#include "draw/base/colour_map.h"
#include "draw/eliminate/reading.h"

/* A leaf whose points lie closer than this many pixels becomes a tint. */
static const double least_spacing = 4;

enum { MOST_ROUND_DOTS = 1100, LARGEST_TILE = 12, SMALLEST_TILE = 3 };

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
    colour_set(canvas->cr, colour_fade(canvas->theme->dim, canvas->theme->dark ? 0.6 : 0.8));
    cairo_set_antialias(canvas->cr, CAIRO_ANTIALIAS_FAST);
    cairo_fill(canvas->cr);
    cairo_set_antialias(canvas->cr, CAIRO_ANTIALIAS_DEFAULT);
}

static const double *solution_at(const Canvas *canvas, int point)
{
    const Trace *trace = scene_trace(canvas->scene);
    return &trace_solution(trace)[(int64_t)point * problem_parts(trace_problem(trace))];
}

static Colour value_colour(const Canvas *canvas, double value, double scale)
{
    return colour_map_at(COLOUR_MAP_DIVERGING, canvas->theme, 0.5 + value / scale / 2);
}

Colour tree_points_solution_colour(const Canvas *canvas, int point, double scale)
{
    return value_colour(canvas, *solution_at(canvas, point), scale);
}

/* Twice the root mean square, so that one outlier does not wash out the rest. */
double tree_points_solution_scale(const Canvas *canvas)
{
    double sum = 0;
    for (int i = 0; i < canvas->tree->n && tree_points_show_solution(canvas); i++)
        sum += *solution_at(canvas, i) * *solution_at(canvas, i);
    return sum > 0 ? 2 * sqrt(sum / canvas->tree->n) : 1;
}

/* A mark for each point. On a line, crowded ones are thinned to what the pixels can show. */
static void draw_solved(const TreeMap *map, TraceList points, double spacing, double scale)
{
    const Canvas *canvas = map->canvas;
    const bool line = canvas->tree->dimension == 1;
    const int shown = MAX((int)(points.count / fmax(least_spacing / spacing, 1)), 1);
    const double side = CLAMP(0.85 * spacing, least_spacing, LARGEST_TILE);
    for (int k = 0; k < shown; k++) {
        const int point = points.items[tree_map_sample(k, shown, points.count)];
        Point at;
        if (tree_map_point(map, point, &at))
            shape_fill(canvas->cr, rect_snap(rect_around(at, line ? side / 2 + 1 : side, line ? 14 : side)),
                       tree_points_solution_colour(canvas, point, scale));
    }
}

typedef struct {
    double sum;
    int count;
} Tile;

/* An empty tile among filled ones is a gap between samples, not in the domain, and takes their mean. */
static Tile tile_or_surroundings(const Tile *tiles, int across, int row, int column)
{
    if (tiles[row * across + column].count > 0)
        return tiles[row * across + column];
    Tile all = {0};
    int balance = 1;
    for (int i = MAX(row - 1, 0); i <= MIN(row + 1, across - 1); i++) {
        for (int j = MAX(column - 1, 0); j <= MIN(column + 1, across - 1); j++) {
            const Tile *tile = &tiles[i * across + j];
            all = (Tile){all.sum + tile->sum, all.count + tile->count};
            balance += tile->count > 0 ? 2 : -1;
        }
    }
    return balance > 0 ? all : (Tile){0};
}

/* A leaf in the plane that is crowded, or filled as by a grid, becomes tiles that touch, each with the mean of
 * its points. False for any other. */
static bool draw_tiles(const TreeMap *map, int level, int box, double scale)
{
    const Canvas *canvas = map->canvas;
    const TraceBox *leaf = canvas_box(canvas, level, box);
    const Rect extent = tree_map_box(map, level, box);
    const int across = (int)fmax(fmin(sqrt(leaf->points.count), extent.width / SMALLEST_TILE), 1);
    const double side = extent.width / across;
    g_autofree Tile *tiles = g_new0(Tile, (size_t)across * (size_t)across);
    int filled = 0;
    for (int i = 0; i < leaf->points.count; i++) {
        Point at = {0};
        tree_map_point(map, leaf->points.items[i], &at);
        const int row = (int)((at.y - extent.y) / side), column = (int)((at.x - extent.x) / side);
        Tile *tile = &tiles[CLAMP(row, 0, across - 1) * across + CLAMP(column, 0, across - 1)];
        *tile = (Tile){tile->sum + *solution_at(canvas, leaf->points.items[i]), tile->count + 1};
        filled += tile->count == 1;
    }
    if (spacing_in(map, level, leaf->points.count) >= least_spacing &&
        (across == 1 || side > 2 * LARGEST_TILE || filled < across * across))
        return false;
    for (int row = 0; row < across; row++) {
        for (int column = 0; column < across; column++) {
            const Tile tile = tile_or_surroundings(tiles, across, row, column);
            const Rect rect = {floor(extent.x + column * side), floor(extent.y + row * side), ceil(side) + 1,
                               ceil(side) + 1};
            if (tile.count > 0 && rect_overlaps(rect, map->frame))
                shape_fill(canvas->cr, rect, value_colour(canvas, tile.sum / tile.count, scale));
        }
    }
    return true;
}

/* TRACE_NONE if no point with its solution is within reach. In space, one in front counts as nearer. */
static int solved_point_at(const TreeMap *map, Point pointer)
{
    const Canvas *canvas = map->canvas;
    const TraceTree *tree = canvas->tree;
    int found = TRACE_NONE;
    double least = INFINITY;
    for (int level = 0; level <= tree->depth; level++) {
        for (int box = 0; box < tree->levels[level].count; box++) {
            const TraceBox *leaf = canvas_box(canvas, level, box);
            if (leaf->child_count > 0 || !scene_box(canvas->scene, level, box)->substituted)
                continue;
            for (const int *point = leaf->points.items; point < leaf->points.items + leaf->points.count;
                 point++) {
                Point at;
                if (!tree_map_point(map, *point, &at) || point_distance(at, pointer) > LARGEST_TILE)
                    continue;
                const double depth =
                    tree->dimension == 3 ? tree_map_depth(map, &tree->points[3 * (int64_t)*point]) : 0;
                const double distance = point_distance(at, pointer) + LARGEST_TILE * depth;
                found = distance < least ? *point : found;
                least = fmin(least, distance);
            }
        }
    }
    return found;
}

char *tree_points_describe(const TreeMap *map, Point pointer)
{
    const Canvas *canvas = map->canvas;
    const int point = tree_points_show_solution(canvas) ? solved_point_at(map, pointer) : TRACE_NONE;
    if (point == TRACE_NONE)
        return NULL;
    const int dimension = canvas->tree->dimension;
    GString *text = g_string_new("Solution ");
    g_string_append(text, reading_number(solution_at(canvas, point),
                                         problem_parts(trace_problem(scene_trace(canvas->scene))))
                              .text);
    g_string_append_printf(text, " at %s",
                           reading_position(&canvas->tree->points[(int64_t)point * dimension], dimension).text);
    return g_string_free(text, false);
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

void tree_points_draw_skeletons(const TreeMap *map)
{
    const Canvas *canvas = map->canvas;
    const bool choosing = canvas_event_is(canvas, AIFMM_EVENT_BASIS) && canvas->event->level == canvas->level;
    for (int box = 0; choosing && canvas->tree->dimension < 3 && map->cell >= 48 && box < canvas->event->box;
         box++)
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
    const double scale = tree_points_solution_scale(canvas);
    for (int level = 0; level <= canvas->tree->depth; level++) {
        for (int box = 0; box < canvas->tree->levels[level].count; box++) {
            const TraceBox *leaf = canvas_box(canvas, level, box);
            const Rect extent = extent_of(map, level, box);
            if (leaf->child_count > 0 || !rect_overlaps(extent, map->frame))
                continue;
            const double spacing = spacing_in(map, level, leaf->points.count);
            if (!solving || !scene_box(canvas->scene, level, box)->substituted)
                draw_plain(map, leaf->points, extent, spacing);
            else if (canvas->tree->dimension == 1 || !draw_tiles(map, level, box, scale))
                draw_solved(map, leaf->points, spacing, scale);
        }
    }
}
