#include "draw/eliminate/tree_map.h"

enum { POINT_STRIP = 22, LEAST_ROW = 36, SLICE_CAPTION = 16, SLICE_GAP = 8, MOST_SLICES = 9 };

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

static void arrange_slices(TreeMap *map)
{
    const Canvas *canvas = map->canvas;
    const int64_t slices = INT64_C(1) << canvas->level;
    const int64_t middle = canvas_cell(canvas, canvas->level, MAX(canvas_main_box(canvas), 0), 2);
    map->count = (int)MIN(slices, MOST_SLICES);
    map->first = CLAMP(middle - map->count / 2, 0, slices - map->count);

    double side = 1;
    int rows = map->count;
    for (int columns = 1; columns <= map->count; columns++) {
        const int needed = (map->count + columns - 1) / columns;
        const double fit =
            fmin(map->frame.width / columns - SLICE_GAP, map->frame.height / needed - SLICE_CAPTION - 2);
        if (fit > side) {
            side = fit;
            map->columns = columns;
            rows = needed;
        }
    }
    const double scale = viewport_scale(canvas->viewport);
    map->panel_width = (side + SLICE_GAP) * scale;
    map->panel_height = (side + SLICE_CAPTION + 2) * scale;
    map->whole = rect_around(rect_centre(viewport_apply(canvas->viewport, map->frame)),
                             map->columns * map->panel_width, rows * map->panel_height);
}

TreeMap tree_map(const Canvas *canvas, Rect frame)
{
    TreeMap map = {.canvas = canvas, .frame = frame, .count = 1, .columns = 1};
    if (canvas->tree->dimension == 1) {
        arrange_rows(&map);
    } else if (canvas->tree->dimension == 3) {
        arrange_slices(&map);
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
    const int row = panel / map->columns, column = panel % map->columns;
    Rect rect = {map->whole.x + column * map->panel_width, map->whole.y + row * map->panel_height,
                 map->panel_width, map->panel_height};
    const double scale = viewport_scale(map->canvas->viewport);
    if (map->canvas->tree->dimension == 1)
        return rect_cut_bottom(&rect, fmin(0.5 * rect.height, 40));
    if (map->canvas->tree->dimension == 3) {
        rect_cut_top(&rect, SLICE_CAPTION * scale);
        rect = rect_inset(rect, SLICE_GAP * scale / 2, 0);
        rect.height = rect.width;
    }
    return rect;
}

/* From 0 to 1 across the root. */
static double unit(const TraceTree *tree, const double *position, int axis)
{
    const TraceLevel *root = &tree->levels[0];
    return root->width > 0 ? (position[axis] - root->boxes[0].centre[axis]) / root->width + 0.5 : 0.5;
}

static bool locate(const TreeMap *map, const double *position, int level, Point *out)
{
    const TraceTree *tree = map->canvas->tree;
    int64_t panel = tree->dimension == 1 ? level - map->first : 0;
    if (tree->dimension == 3) {
        const int64_t slices = INT64_C(1) << map->canvas->level;
        panel = MIN((int64_t)(unit(tree, position, 2) * (double)slices), slices - 1) - map->first;
    }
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
    const TraceLevel *root = &canvas->tree->levels[0];
    for (int panel = 0; panel < map->count; panel++) {
        const Rect rect = tree_map_panel(map, panel);
        const int64_t index = map->first + panel;
        TextStyle style = {.colour = canvas->theme->dim};
        if (canvas->tree->dimension == 1) {
            style.bold = index == canvas->level;
            style.colour = style.bold ? canvas->theme->text : style.colour;

            text_draw(canvas->cr, map->frame.x - TREE_ROW_CAPTION + 1, rect_centre(rect).y, style,
                      number_count(index).text);
        } else if (rect_overlaps(rect, map->frame)) {
            const double z =
                root->boxes[0].centre[2] + root->width * (ldexp((double)index + 0.5, -canvas->level) - 0.5);
            style.anchor = TEXT_BOTTOM;
            style.max_width = rect.width + SLICE_GAP;
            text_drawf(canvas->cr, rect.x, rect.y - 1, style, "z = %s",
                       number_typeset(z, 2 + canvas->level / 4).text);
        }
    }
}
