#include "draw/eliminate/tree_map.h"

enum { POINT_STRIP = 22, LEAST_ROW = 36, MOST_FITTED = 1000 };

/* To the right, upwards and into the picture: a turn of 58° and a tilt of 17°, under which the rows of a grid
 * do not hide each other. */
static const double sight[3][3] = {
    {0.5299, 0, -0.8480}, {-0.2479, 0.9563, -0.1549}, {-0.8110, -0.2924, -0.5067}};

/* From 0 to 1 across the root. */
static double unit(const TraceTree *tree, const double *position, int axis)
{
    const TraceLevel *root = &tree->levels[0];
    return root->width > 0 ? (position[axis] - root->boxes[0].centre[axis]) / root->width + 0.5 : 0.5;
}

/* From the root's centre, in its widths. */
static double seen(const TraceTree *tree, const double *position, int direction)
{
    double sum = 0;
    for (int axis = 0; axis < 3; axis++)
        sum += sight[direction][axis] * (unit(tree, position, axis) - 0.5);
    return sum;
}

static void arrange_rows(TreeMap *map)
{
    const int levels = map->canvas->tree->depth + 1;
    const Rect whole = viewport_apply(map->canvas->viewport, map->frame);
    const double margin = 2 * viewport_scale(map->canvas->viewport);
    map->whole = (Rect){whole.x + margin, map->frame.y, whole.width - 2 * margin, map->frame.height};
    map->count = MIN(MAX((int)((map->whole.height - POINT_STRIP) / LEAST_ROW), 1), levels);
    map->first = MIN(MAX(map->canvas->level + 2 - map->count, 0), MIN(levels - map->count, map->canvas->level));
    map->panel_width = map->whole.width;
    map->panel_height = (map->whole.height - POINT_STRIP) / map->count;
}

/* The points fill the frame, not the root, which may be mostly empty. The margin is for the boxes round them.
 */
static void arrange_space(TreeMap *map)
{
    const TraceTree *tree = map->canvas->tree;
    double least[3] = {INFINITY, INFINITY, INFINITY}, most[3] = {-INFINITY, -INFINITY, -INFINITY};
    for (int k = 0; k < MIN(tree->n, MOST_FITTED); k++) {
        const double *position = &tree->points[3 * (int64_t)tree_map_sample(k, MOST_FITTED, tree->n)];
        for (int direction = 0; direction < 3; direction++) {
            const double value = seen(tree, position, direction);
            least[direction] = MIN(least[direction], value);
            most[direction] = MAX(most[direction], value);
        }
    }
    const double margin = 0.14, width = most[0] - least[0] + margin, height = most[1] - least[1] + margin;
    map->whole = rect_fit(viewport_apply(map->canvas->viewport, map->frame), width / height);
    map->panel_width = map->panel_height = map->whole.width / width;
    map->origin = (Point){rect_centre(map->whole).x - map->panel_width * (least[0] + most[0]) / 2,
                          rect_centre(map->whole).y + map->panel_width * (least[1] + most[1]) / 2};
    map->nearest = least[2];
    map->farthest = most[2];
}

TreeMap tree_map(const Canvas *canvas, Rect frame)
{
    TreeMap map = {.canvas = canvas, .frame = frame, .count = 1};
    if (canvas->tree->dimension == 1) {
        arrange_rows(&map);
    } else if (canvas->tree->dimension == 3) {
        arrange_space(&map);
    } else {
        const double margin = 2 * viewport_scale(canvas->viewport);
        map.whole = rect_inset(rect_fit(viewport_apply(canvas->viewport, frame), 1), margin, margin);
        map.panel_width = map.panel_height = map.whole.width;
    }
    map.cell = ldexp(tree_map_panel(&map, 0).width, -canvas->level);
    return map;
}

Rect tree_map_panel(const TreeMap *map, int panel)
{
    Rect rect = {map->whole.x, map->whole.y + panel * map->panel_height, map->panel_width, map->panel_height};
    return map->canvas->tree->dimension == 1 ? rect_cut_bottom(&rect, fmin(0.5 * rect.height, 40)) : rect;
}

int tree_map_sample(int k, int most, int count)
{
    return count <= most ? k : (int)(fmod(k * 0.6180339887, 1) * count);
}

Point tree_map_project(const TreeMap *map, const double *position)
{
    return (Point){map->origin.x + map->panel_width * seen(map->canvas->tree, position, 0),
                   map->origin.y - map->panel_width * seen(map->canvas->tree, position, 1)};
}

double tree_map_depth(const TreeMap *map, const double *position)
{
    const double depth =
        (seen(map->canvas->tree, position, 2) - map->nearest) / fmax(map->farthest - map->nearest, 1e-9);
    return CLAMP(depth, 0, 1);
}

static bool locate(const TreeMap *map, const double *position, int level, Point *out)
{
    const TraceTree *tree = map->canvas->tree;
    if (tree->dimension == 3) {
        *out = tree_map_project(map, position);
        return true;
    }
    const int64_t panel = tree->dimension == 1 ? level - map->first : 0;
    if (panel < 0 || panel >= map->count)
        return false;
    const Rect rect = tree_map_panel(map, (int)panel);
    const double up = tree->dimension == 1 ? 0.5 : unit(tree, position, 1);
    *out = (Point){rect.x + unit(tree, position, 0) * rect.width, rect_bottom(rect) - up * rect.height};
    return true;
}

Rect tree_map_box(const TreeMap *map, int level, int box)
{
    Point centre;
    if (!locate(map, canvas_box(map->canvas, level, box)->centre, level, &centre))
        return (Rect){0};
    const double width = ldexp(map->cell, map->canvas->level - level);
    return rect_around(centre, width,
                       map->canvas->tree->dimension == 1 ? tree_map_panel(map, 0).height : width);
}

bool tree_map_point(const TreeMap *map, int point, Point *out)
{
    const TraceTree *tree = map->canvas->tree;
    if (!locate(map, &tree->points[(int64_t)point * tree->dimension], map->canvas->level, out))
        return false;
    if (tree->dimension == 1)
        out->y = rect_bottom(map->frame) - POINT_STRIP / 2.0;
    return rect_contains(map->frame, *out);
}

void tree_map_draw_captions(const TreeMap *map)
{
    const Canvas *canvas = map->canvas;
    for (int panel = 0; panel < map->count; panel++) {
        const bool shown = map->first + panel == canvas->level;
        text_draw(canvas->cr, map->frame.x - TREE_ROW_CAPTION + 1, rect_centre(tree_map_panel(map, panel)).y,
                  (TextStyle){.colour = shown ? canvas->theme->text : canvas->theme->dim, .bold = shown},
                  number_count(map->first + panel).text);
    }
}
