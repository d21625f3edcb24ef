#include "draw/eliminate/graph_map.h"

enum { CAPTION_HEIGHT = 32, PLANE_GAP = 20, LEAST_SPAN = 6 };

Rect graph_frame(const Canvas *canvas)
{
    Rect frame = canvas->area;
    rect_cut_bottom(&frame, CAPTION_HEIGHT);
    return frame;
}

static int64_t cell_of(const GraphMap *map, int box, int direction)
{
    return canvas_cell(map->canvas, map->canvas->level, box, map->axes[direction]);
}

/* In space, look along the axis on which the two boxes of the subject differ least. */
static void choose_axes(GraphMap *map)
{
    const Canvas *canvas = map->canvas;
    int dropped = 2;
    if (canvas->tree->dimension == 3 && canvas_shows(canvas, canvas->subject)) {
        int64_t least = INT64_MAX;
        for (int axis = 2; axis >= 0; axis--) {
            const int64_t apart = ABS(canvas_cell(canvas, canvas->level, canvas->subject.to, axis) -
                                      canvas_cell(canvas, canvas->level, canvas->subject.from, axis));
            dropped = apart < least ? axis : dropped;
            least = MIN(least, apart);
        }
    }
    map->axes[0] = dropped == 0 ? 1 : 0;
    map->axes[1] = dropped == 2 ? 1 : 2;
    map->axes[2] = dropped;
}

/* Low for the boxes that most deserve their column. */
static int64_t remoteness(const GraphMap *map, int box, int centre)
{
    const Canvas *canvas = map->canvas;
    if (canvas_shows(canvas, canvas->subject) && (box == canvas->subject.to || box == canvas->subject.from))
        return -1;
    return ABS(cell_of(map, box, 2) - cell_of(map, centre, 2));
}

static void choose_sites(GraphMap *map, int centre)
{
    int chosen[GRAPH_MAX_ROWS][GRAPH_MAX_COLUMNS] = {{0}}; /* index + 1 */
    for (int box = 0; box < map->canvas->tree->levels[map->canvas->level].count; box++) {
        const int64_t column = cell_of(map, box, 0) - map->origin[0],
                      row = cell_of(map, box, 1) - map->origin[1];
        if (column < 0 || column >= map->columns || row < 0 || row >= map->rows ||
            remoteness(map, box, centre) > 0)
            continue;
        int *slot = &chosen[row][column];
        if (*slot == 0 || remoteness(map, box, centre) < remoteness(map, *slot - 1, centre))
            *slot = box + 1;
    }
    for (int row = map->rows - 1; row >= 0; row--)
        for (int column = 0; column < map->columns; column++)
            if (chosen[row][column] > 0)
                map->sites[map->site_count++] = (Site){chosen[row][column] - 1, column, row};
}

/* An even number of boxes, so that families stay whole and the main box has its interaction list. */
static int span_for(double room, double pitch, int most, int64_t cells)
{
    const int span = 2 * (int)(room / pitch / 2);
    return (int)MIN(MIN(MAX(span, LEAST_SPAN), most), cells);
}

void graph_map_init(GraphMap *map, const Canvas *canvas)
{
    const Rect frame = graph_frame(canvas);
    *map = (GraphMap){.canvas = canvas,
                      .frame = frame,
                      .whole = rect_inset(viewport_apply(canvas->viewport, frame), 1, 1),
                      .main_box = canvas_main_box(canvas)};
    choose_axes(map);
    const bool line = canvas->tree->dimension == 1;
    const int64_t cells = INT64_C(1) << canvas->level;
    map->columns = span_for(frame.width, line ? 40 : 100, GRAPH_MAX_COLUMNS, cells);
    map->rows = line ? 1 : span_for(frame.height / PLANE_COUNT, 28, GRAPH_MAX_ROWS, cells);
    const int centre = MAX(map->main_box, 0);
    for (int direction = 0; direction < 2; direction++) {
        const int64_t span = direction == 0 ? map->columns : map->rows;
        const int64_t first = cell_of(map, centre, direction) / 2 * 2 - (span - 2) / 4 * 2;
        map->origin[direction] = CLAMP(first, 0, cells - span);
    }
    choose_sites(map, centre);

    const double slant = line ? 0 : 1.3;
    map->cell_width = map->whole.width / (map->columns + slant);
    map->shear = slant * map->cell_width;
    map->plane_height = fmax(map->whole.height / PLANE_COUNT - PLANE_GAP, 1);
    if (line)
        map->plane_height = fmin(map->plane_height, 96 * viewport_scale(canvas->viewport));
    map->radius =
        fmin(fmin(0.46 * map->plane_height / map->rows, 0.3 * map->cell_width), 11 + canvas->viewport.zoom);
}

Point graph_point(const GraphMap *map, Plane plane, double column, double row)
{
    const double depth = row / map->rows;
    const double rise = (map->whole.height - map->plane_height - PLANE_GAP) / (PLANE_COUNT - 1);
    return (Point){map->whole.x + column * map->cell_width + depth * map->shear,
                   rect_bottom(map->whole) - (int)plane * rise - depth * map->plane_height};
}

Point graph_node(const GraphMap *map, Plane plane, const Site *site)
{
    return graph_point(map, plane, site->column + 0.5,
                       site->row + (map->canvas->tree->dimension == 1 ? 0.25 : 0.5));
}

const Site *graph_site(const GraphMap *map, int box)
{
    for (int i = 0; i < map->site_count; i++)
        if (map->sites[i].box == box)
            return &map->sites[i];
    return NULL;
}

NumberText graph_unknown(const GraphMap *map, Plane plane, int box)
{
    static const char *const names[] = {[PLANE_X] = "x", [PLANE_Z] = "z", [PLANE_Y] = "y"};
    return canvas_box_symbol(map->canvas, names[plane], map->canvas->level, box);
}

NumberText graph_equation(const GraphMap *map, Plane plane, int box)
{
    static const char *const names[] = {[PLANE_X] = "X", [PLANE_Z] = "Y", [PLANE_Y] = "Z"};
    return canvas_box_symbol(map->canvas, names[plane], map->canvas->level, box);
}

Plane graph_active_plane(const GraphMap *map, int box)
{
    return scene_box(map->canvas->scene, map->canvas->level, box)->eliminated ? PLANE_Y : PLANE_X;
}

Edge graph_edge(const GraphMap *map, const Site *from, Plane from_plane, const Site *to, Plane to_plane)
{
    Edge edge = {graph_node(map, from_plane, from), graph_node(map, to_plane, to), 0};
    const int across = ABS(to->column - from->column), deep = ABS(to->row - from->row);
    const bool blocked = MAX(across, deep) > 1 && (across == 0 || deep == 0 || across == deep);
    if (from_plane != to_plane || !blocked)
        return edge;
    const double length = fmax(point_distance(edge.from, edge.to), 1);
    const double rise = map->canvas->tree->dimension == 1
                            ? fmin(0.4 * length, map->plane_height * across / (across + 2.5))
                            : 1.5 * map->radius;
    edge.bend = (edge.to.x >= edge.from.x ? 1 : -1) * rise / length;
    return edge;
}

Edge graph_block_edge(const GraphMap *map, const Site *to, const Site *from)
{
    const Canvas *canvas = map->canvas;
    const bool through_bases = !scene_block(canvas->scene, canvas->level, to->box, from->box).direct &&
                               scene_box(canvas->scene, canvas->level, to->box)->has_basis &&
                               scene_box(canvas->scene, canvas->level, from->box)->has_basis;
    return graph_edge(map, from, through_bases ? PLANE_Y : graph_active_plane(map, from->box), to,
                      through_bases ? PLANE_Y : graph_active_plane(map, to->box));
}

Edge graph_edge_trimmed(const GraphMap *map, Edge edge)
{
    const double length = fmax(point_distance(edge.from, edge.to), 1) * hypot(1, 4 * edge.bend);
    const double cut = fmin((map->radius + 1) / length, 0.4);
    return (Edge){shape_arc_point(edge.from, edge.to, edge.bend, cut),
                  shape_arc_point(edge.from, edge.to, edge.bend, 1 - cut), edge.bend * (1 - 2 * cut)};
}

static void patch_path(const GraphMap *map, Plane plane, Rect cells)
{
    const Point corners[] = {{cells.x, cells.y},
                             {rect_right(cells), cells.y},
                             {rect_right(cells), rect_bottom(cells)},
                             {cells.x, rect_bottom(cells)}};
    cairo_new_sub_path(map->canvas->cr);
    for (size_t i = 0; i < G_N_ELEMENTS(corners); i++) {
        const Point at = graph_point(map, plane, corners[i].x, corners[i].y);
        cairo_line_to(map->canvas->cr, at.x, at.y);
    }
    cairo_close_path(map->canvas->cr);
}

/* The top plane falls into one patch per parent, whose particles its multipoles are. */
static void family_paths(const GraphMap *map)
{
    bool drawn[GRAPH_MAX_ROWS][GRAPH_MAX_COLUMNS] = {{false}};
    for (int i = 0; i < map->site_count; i++) {
        const int column = map->sites[i].column / 2 * 2, row = map->sites[i].row / 2 * 2;
        if (!drawn[row][column])
            patch_path(map, PLANE_Y,
                       rect_inset((Rect){column, row, 2, MIN(map->rows, 2)}, 0.05, map->rows > 1 ? 0.06 : 0));
        drawn[row][column] = true;
    }
}

void graph_map_draw_planes(const GraphMap *map)
{
    const Canvas *canvas = map->canvas;
    for (Plane plane = 0; plane < (Plane)PLANE_COUNT; plane++) {
        patch_path(map, plane, (Rect){0, 0, map->columns, map->rows});
        if (plane == PLANE_Y && canvas->level > TRACE_FIRST_FAR_LEVEL) {
            shape_stroke(canvas->cr, (Stroke){.colour = canvas->theme->grid});
            family_paths(map);
        }
        colour_set(canvas->cr, canvas->theme->shade);
        cairo_fill_preserve(canvas->cr);
        shape_stroke(canvas->cr, (Stroke){.colour = colour_fade(canvas->theme->border, 0.5)});
    }
}

void graph_map_draw_names(const GraphMap *map)
{
    const Canvas *canvas = map->canvas;
    const char *names[] = {
        [PLANE_X] = "particles x, equations X",
        [PLANE_Z] = "locals z, equations Y",
        [PLANE_Y] = "multipoles y, equations Z",
    };
    g_autofree char *grouped =
        g_strdup_printf("%s; by parent, the particles of level %d", names[PLANE_Y], canvas->level - 1);
    const TextStyle style = {.colour = canvas->theme->dim,
                             .anchor = TEXT_BOTTOM,
                             .max_width = map->frame.width - 6,
                             .plate = colour_fade(canvas->theme->card, 0.85)};
    if (canvas->level > TRACE_FIRST_FAR_LEVEL && text_width((TextStyle){0}, grouped) <= style.max_width)
        names[PLANE_Y] = grouped;
    for (Plane plane = 0; plane < (Plane)PLANE_COUNT; plane++) {
        const double y = graph_point(map, plane, 0, map->rows).y - 2;
        if (y - 15 >= map->frame.y && y <= rect_bottom(map->frame))
            text_draw(canvas->cr, map->frame.x + 3, y, style, names[plane]);
    }
}
