/* The Graph view: a node for each x, z and y of a level, and an edge for each pair of blocks. */
#include "draw/eliminate/graph_moment.h"
#include "model/eliminate/narrate.h"

#include <string.h>

/* Beyond so many nodes in a plane, or so many far fill-ins, edges away from the main box would be a hairball.
 */
enum { MOST_SITES_WITH_ALL_EDGES = 16, MOST_FAINT_FILL_INS = 40, MOST_FAR_LINKS = 24 };

typedef enum { LAYER_FAR = 0, LAYER_NEAR, LAYER_NEAR_FILL, LAYER_FAR_CROSSING, LAYER_FAR_FILL } Layer;
enum { LAYER_COUNT = LAYER_FAR_FILL + 1 };

typedef struct {
    Edge edge;
    Selection block;
    Layer layer;
    bool strong;
} Link;

static bool is_main(const GraphMap *map, int box)
{
    const Canvas *canvas = map->canvas;
    return box == map->main_box || (canvas_shows(canvas, canvas->hovered) &&
                                    canvas->hovered.kind == SELECTION_BOX && box == canvas->hovered.to);
}

static bool shows_all_edges(const GraphMap *map)
{
    const TraceTree *tree = map->canvas->tree;
    return tree->dimension == 1 ||
           (canvas_event_is(map->canvas, AIFMM_EVENT_TOP) && map->site_count <= MOST_SITES_WITH_ALL_EDGES) ||
           tree->levels[map->canvas->level].count <= MOST_SITES_WITH_ALL_EDGES;
}

/* Adds the edges between two boxes: their M2L block, and their direct one. */
static void add_links(const GraphMap *map, const Site *to, const Site *from, GArray *links)
{
    const Canvas *canvas = map->canvas;
    const SceneBlock block = scene_block(canvas->scene, canvas->level, to->box, from->box);
    const bool bases = scene_box(canvas->scene, canvas->level, to->box)->has_basis &&
                       scene_box(canvas->scene, canvas->level, from->box)->has_basis;
    const bool all_edges = shows_all_edges(map);
    Link link = {.block = selection_of_block(canvas->level, to->box, from->box),
                 .strong = is_main(map, to->box) || is_main(map, from->box)};
    if ((link.strong || all_edges) &&
        trace_list_has(canvas_box(canvas, canvas->level, to->box)->interactions, from->box)) {
        Link far = link;
        far.edge = graph_edge(map, from, bases ? PLANE_Y : PLANE_X, to, bases ? PLANE_Y : PLANE_X);

        g_array_append_val(links, far);
    }
    const bool crosses = block.kind == AIFMM_M2P || block.kind == AIFMM_P2L;
    if (!block.direct || (block.far && canvas_event_joins(canvas, to->box, from->box)) ||
        (crosses && !link.strong && !(block.far && all_edges)))
        return;
    link.edge = graph_block_edge(map, to, from);
    if (block.far)
        link.layer = crosses ? LAYER_FAR_CROSSING : LAYER_FAR_FILL;
    else
        link.layer = block.kind == AIFMM_P2P ? LAYER_NEAR : LAYER_NEAR_FILL;
    g_array_append_val(links, link);
}

/* Among many far fill-ins, only the main box keeps them and its M2L edges. Returns how many of them went. */
static int thin_out(GArray *links)
{
    int far = 0, hidden = 0;
    for (guint i = 0; i < links->len; i++)
        far += g_array_index(links, Link, i).layer >= LAYER_FAR_CROSSING;
    for (guint i = links->len; far > MOST_FAR_LINKS && i-- > 0;) {
        const Link *link = &g_array_index(links, Link, i);
        if (link->strong || link->layer == LAYER_NEAR)
            continue;
        hidden += link->layer >= LAYER_FAR_CROSSING;
        g_array_remove_index_fast(links, i);
    }
    return hidden;
}

static GArray *links_new(const GraphMap *map, int *hidden)
{
    GArray *links = g_array_new(false, false, sizeof(Link));
    for (int i = 0; i < map->site_count; i++) {
        for (int j = 0; j < i; j++) {
            const bool turned = map->sites[j].box == map->main_box;
            add_links(map, &map->sites[turned ? j : i], &map->sites[turned ? i : j], links);
        }
    }
    *hidden = canvas_event_is(map->canvas, AIFMM_EVENT_TOP) ? 0 : thin_out(links);
    return links;
}

static Stroke layer_stroke(const GraphMap *map, Layer layer, bool strong, int count)
{
    const Theme *theme = map->canvas->theme;
    const Colour colours[] = {[LAYER_FAR] = theme->far_field,
                              [LAYER_NEAR] = theme->near_field,
                              [LAYER_NEAR_FILL] = theme->near_fill,
                              [LAYER_FAR_CROSSING] = theme->far_fill,
                              [LAYER_FAR_FILL] = theme->far_fill};
    static const double faint[] = {[LAYER_FAR] = 0.12,
                                   [LAYER_FAR_CROSSING] = 0.2,
                                   [LAYER_NEAR] = 0.4,
                                   [LAYER_NEAR_FILL] = 0.35,
                                   [LAYER_FAR_FILL] = 0.4};
    /* A fill-in's own moment must stand out from the rest of its box's edges. */
    const double lively = map->canvas->current.kind == SELECTION_BLOCK ? 0.45 : 0.9;
    const double crowding = layer >= LAYER_FAR_CROSSING && count > MOST_FAINT_FILL_INS
                                ? sqrt(MOST_FAINT_FILL_INS / (double)count)
                                : 1;
    const bool dense =
        canvas_event_is(map->canvas, AIFMM_EVENT_TOP) && map->canvas->level == TRACE_FIRST_FAR_LEVEL;
    const double alpha = (strong ? lively : dense ? 0.5 : faint[layer]) * crowding;
    return (Stroke){colour_fade(colours[layer], alpha), strong ? 1.5 : 1,
                    layer >= LAYER_FAR_CROSSING ? LINE_DASHED : LINE_SOLID};
}

static void draw_links(const GraphMap *map, const GArray *links)
{
    const Canvas *canvas = map->canvas;
    for (int strong = 0; strong < 2; strong++) {
        for (Layer layer = 0; layer < (Layer)LAYER_COUNT; layer++) {
            int count = 0;
            for (guint i = 0; i < links->len; i++) {
                const Link *link = &g_array_index(links, Link, i);
                if (link->layer != layer || link->strong != strong)
                    continue;
                shape_arc_path(canvas->cr, link->edge.from, link->edge.to, link->edge.bend);
                count++;
            }
            shape_stroke(canvas->cr, layer_stroke(map, layer, strong, count));
        }
    }
}

static bool is_gone(const GraphMap *map, int box)
{
    return scene_box_is_gone(scene_box(map->canvas->scene, map->canvas->level, box));
}

static void draw_columns(const GraphMap *map)
{
    const Canvas *canvas = map->canvas;
    for (int i = 0; i < map->site_count; i++) {
        const Site *site = &map->sites[i];
        const bool strong = is_main(map, site->box);
        if (!scene_box(canvas->scene, canvas->level, site->box)->has_basis || is_gone(map, site->box) ||
            (!strong && map->site_count > MOST_SITES_WITH_ALL_EDGES))
            continue;
        const double alpha = strong ? 0.9 : 0.25, width = strong ? 2 : 1;
        const Point middle = graph_node(map, PLANE_Z, site);
        shape_line(canvas->cr, graph_node(map, PLANE_X, site), middle,
                   (Stroke){colour_fade(canvas->theme->basis, alpha), width, LINE_SOLID});
        shape_line(canvas->cr, middle, graph_node(map, PLANE_Y, site),
                   (Stroke){colour_fade(canvas->theme->identity, alpha), width, LINE_SOLID});
    }
}

static bool has_node(const GraphMap *map, Plane plane, int box)
{
    return plane == PLANE_X || scene_box(map->canvas->scene, map->canvas->level, box)->has_basis;
}

static bool is_known(const GraphMap *map, Plane plane, int box)
{
    const Canvas *canvas = map->canvas;
    if (plane != PLANE_Y)
        return scene_box(canvas->scene, canvas->level, box)->substituted;
    if (canvas->level == TRACE_FIRST_FAR_LEVEL)
        return canvas_is_solving(canvas);
    return scene_box(canvas->scene, canvas->level - 1, canvas_box(canvas, canvas->level, box)->parent)
        ->substituted;
}

/* Round, or longer for a number of more than two digits. */
static Rect node_rect(const GraphMap *map, Plane plane, const Site *site)
{
    const double radius = plane == PLANE_Z ? 0.6 * map->radius : map->radius;
    const NumberText label = canvas_box_label(map->canvas, map->canvas->level, site->box);
    const double needed = plane == PLANE_Z || radius < 7 ? 0 : 6.2 * (double)g_utf8_strlen(label.text, -1) + 7;
    return rect_around(graph_node(map, plane, site), fmax(2 * radius, needed), 2 * radius);
}

static void draw_node(const GraphMap *map, Plane plane, const Site *site)
{
    const Canvas *canvas = map->canvas;
    const Theme *theme = canvas->theme;
    const Rect rect = node_rect(map, plane, site);
    const bool gone = plane != PLANE_Y && is_gone(map, site->box);
    const bool lit = graph_moment_touches(map, plane, site->box), known = is_known(map, plane, site->box);
    const Colour fill = lit     ? theme->text
                        : known ? theme->identity
                        : gone  ? colour_fade(theme->shade, plane == PLANE_X)
                                : theme->card;
    shape_rounded_path(canvas->cr, rect, rect.height / 2);
    colour_set(canvas->cr, fill);
    cairo_fill_preserve(canvas->cr);
    shape_stroke(canvas->cr, (Stroke){gone           ? (theme->dark ? theme->dim : colour_fade(theme->dim, 0.7))
                                      : lit || known ? fill
                                                     : theme->dim,
                                      1, gone ? LINE_DOTTED : LINE_SOLID});
    if (plane == PLANE_Z || map->radius < 7)
        return;
    const NumberText label = canvas_box_label(canvas, canvas->level, site->box);
    const TextStyle style = {.colour = gone && !lit ? colour_fade(theme->dim, theme->dark ? 1 : 0.8)
                                                    : colour_readable_on(fill),
                             .size = map->radius >= 10 && strlen(label.text) < 3 ? TEXT_SMALL : TEXT_TINY,
                             .align = TEXT_CENTRE,
                             .bold = lit};
    text_draw(canvas->cr, rect_centre(rect).x, rect_centre(rect).y, style, label.text);
}

static bool is_clear(const GraphMap *map, Plane plane, Rect rect)
{
    for (int i = 0; i < map->site_count; i++)
        if (rect_overlaps(rect, rect_inset(node_rect(map, plane, &map->sites[i]), 1, 1)))
            return false;
    return rect.x >= map->frame.x && rect_right(rect) <= rect_right(map->frame) &&
           rect_bottom(rect) <= fmin(rect_bottom(map->frame), graph_point(map, plane, 0, 0).y + 6);
}

/* Beside the node, on the given side if that hides no other node, or else below or above it. */
static Point name_place(const GraphMap *map, Plane plane, Rect node, double width, int side)
{
    const Point centre = rect_centre(node);
    const double across = side * ((node.width + width) / 2 + (plane == PLANE_Z ? 8 : 3)),
                 down = node.height / 2 + 9;
    const double slant = side * (width / 2 + 3);
    const Point offsets[] = {{across, 0},    {-across, 0},   {slant, down},
                             {-slant, down}, {slant, -down}, {-slant, -down}};
    for (size_t i = 0; i < G_N_ELEMENTS(offsets); i++) {
        const Point at = {centre.x + offsets[i].x, centre.y + offsets[i].y};
        if (is_clear(map, plane, rect_around(at, width, 14)))
            return at;
    }
    return (Point){centre.x + (centre.x < rect_centre(map->frame).x ? 1 : -1) * fabs(across), centre.y};
}

/* The nodes that the step lights have their names, facing away from its other box. */
static void name_lit_nodes(const GraphMap *map, const Site *site, const Site *other)
{
    const Theme *theme = map->canvas->theme;
    const TextStyle style = {
        .colour = theme->text, .align = TEXT_CENTRE, .bold = true, .plate = colour_fade(theme->card, 0.85)};
    for (Plane plane = 0; site && plane < (Plane)PLANE_COUNT; plane++) {
        const Rect node = node_rect(map, plane, site);
        if (!has_node(map, plane, site->box) || !graph_moment_touches(map, plane, site->box) ||
            !rect_overlaps(node, map->frame))
            continue;
        g_autofree char *name = g_strdup_printf("%s · %s", graph_unknown(map, plane, site->box).text,
                                                graph_equation(map, plane, site->box).text);
        const bool left = other && graph_node(map, plane, other).x > rect_centre(node).x;
        const Point at = name_place(map, plane, node, text_width(style, name) + 6, left ? -1 : 1);
        text_draw(map->canvas->cr, at.x, at.y, style, name);
    }
}

static void draw_mark(const GraphMap *map, Mark mark)
{
    const Canvas *canvas = map->canvas;
    const Selection marked = canvas_marked(canvas, mark);
    if (!canvas_shows(canvas, marked))
        return;
    const Stroke stroke = canvas_mark_stroke(canvas, mark);
    const Site *to = graph_site(map, marked.to), *from = graph_site(map, marked.from);
    if (to && from && to != from) {
        const Edge edge = graph_edge_trimmed(map, graph_block_edge(map, to, from));
        shape_arrow(canvas->cr, edge.from, edge.to, edge.bend, stroke);
        return;
    }
    const Site *site = to ? to : from;
    for (Plane plane = 0; site && plane < (Plane)PLANE_COUNT; plane++) {
        const Rect ring = rect_inset(node_rect(map, plane, site), -2, -2);
        if (has_node(map, plane, site->box))
            shape_rounded_path(canvas->cr, ring, ring.height / 2);
    }
    shape_stroke(canvas->cr, stroke);
}

/* Says why the upper planes are empty. */
static void draw_absence(const GraphMap *map)
{
    const Canvas *canvas = map->canvas;
    if (scene_box(canvas->scene, canvas->level, 0)->has_basis)
        return;
    const TextStyle style = {
        .colour = canvas->theme->dim, .align = TEXT_CENTRE, .max_width = map->columns * map->cell_width};
    for (Plane plane = PLANE_Z; plane <= PLANE_Y; plane++) {
        const Point centre = graph_point(map, plane, map->columns / 2.0, map->rows / 2.0);
        text_draw(canvas->cr, centre.x, centre.y, style,
                  canvas->level < TRACE_FIRST_FAR_LEVEL ? "none on this level" : "these come with the bases");
    }
}

static void draw_caption(const GraphMap *map)
{
    const Canvas *canvas = map->canvas;
    g_autofree char *caption = graph_moment_caption(map);
    if (!caption)
        return;
    const bool of_block = canvas->current.kind == SELECTION_BLOCK;
    TextStyle style = {.colour = of_block ? canvas->theme->text : canvas->theme->dim,
                       .size = TEXT_TITLE,
                       .align = TEXT_CENTRE};
    if (!of_block || text_width(style, caption) > canvas->area.width)
        style.size = TEXT_SMALL;
    style.max_width = canvas->area.width;
    style.max_lines = 2;
    text_draw(canvas->cr, rect_centre(map->frame).x, (rect_bottom(map->frame) + rect_bottom(canvas->area)) / 2,
              style, caption);
}

/* Opposite the name of the lowest plane. */
static void draw_hidden_count(const GraphMap *map, int hidden)
{
    const Theme *theme = map->canvas->theme;
    const TextStyle style = {.colour = theme->far_fill,
                             .align = TEXT_RIGHT,
                             .anchor = TEXT_BOTTOM,
                             .plate = colour_fade(theme->card, 0.85)};
    if (hidden > 0 && map->frame.width >= 300)
        text_drawf(map->canvas->cr, rect_right(map->frame) - 3, graph_point(map, PLANE_X, 0, map->rows).y - 2,
                   style, "%d far edge%s not drawn", hidden, hidden == 1 ? "" : "s");
}

static void graph_draw(const Canvas *canvas)
{
    GraphMap map;
    graph_map_init(&map, canvas);
    int hidden = 0;
    g_autoptr(GArray) links = links_new(&map, &hidden);
    draw_caption(&map);
    shape_clip(canvas->cr, map.frame);
    graph_map_draw_planes(&map);
    draw_columns(&map);
    draw_links(&map, links);
    graph_moment_draw_under(&map);
    graph_map_draw_names(&map);
    draw_hidden_count(&map, hidden);
    for (Plane plane = 0; plane < (Plane)PLANE_COUNT; plane++)
        for (int i = 0; i < map.site_count; i++)
            if (has_node(&map, plane, map.sites[i].box))
                draw_node(&map, plane, &map.sites[i]);
    draw_absence(&map);
    draw_mark(&map, MARK_SELECTED);
    draw_mark(&map, MARK_HOVERED);
    const Site *to = graph_site(&map, canvas->current.to), *from = graph_site(&map, canvas->current.from);
    name_lit_nodes(&map, to, from);
    name_lit_nodes(&map, from == to ? NULL : from, to);
    graph_moment_draw_over(&map);
}

static double distance_to_edge(Edge edge, Point pointer)
{
    const int samples = (int)fmin(point_distance(edge.from, edge.to) / 3, 400) + 1;
    double least = INFINITY;
    for (int i = 0; i <= samples; i++)
        least =
            fmin(least,
                 point_distance(pointer, shape_arc_point(edge.from, edge.to, edge.bend, (double)i / samples)));
    return least;
}

/* NULL if the pointer is on no node. */
static const Site *node_at(const GraphMap *map, Point pointer, Plane *plane)
{
    for (*plane = 0; *plane < (Plane)PLANE_COUNT && rect_contains(map->frame, pointer); ++*plane)
        for (int i = 0; i < map->site_count; i++)
            if (has_node(map, *plane, map->sites[i].box) &&
                rect_contains(rect_inset(node_rect(map, *plane, &map->sites[i]), -2, -2), pointer))
                return &map->sites[i];
    return NULL;
}

static char *graph_describe(const Canvas *canvas, Point pointer)
{
    static const char *const unknowns[] = {
        [PLANE_X] = "particles", [PLANE_Z] = "locals", [PLANE_Y] = "multipoles"};
    static const char *const equations[] = {[PLANE_X] = "the near field and U z add up to the right-hand side",
                                            [PLANE_Z] = "V* x = y, what the box sends",
                                            [PLANE_Y] =
                                                "z is what the box receives from the multipoles of far boxes"};
    GraphMap map;
    graph_map_init(&map, canvas);
    Plane plane = PLANE_X;
    const Site *site = node_at(&map, pointer, &plane);
    if (!site)
        return NULL;
    g_autofree char *box = narrate_summary(canvas->scene, selection_of_box(canvas->level, site->box));
    return g_strdup_printf("Unknown %s: the %s\nEquation %s: %s\n%s",
                           graph_unknown(&map, plane, site->box).text, unknowns[plane],
                           graph_equation(&map, plane, site->box).text, equations[plane], box);
}

static ViewHit graph_hit(const Canvas *canvas, Point pointer)
{
    /* What is hovered must not change what can be. */
    Canvas plain = *canvas;
    plain.hovered = (Selection){0};
    GraphMap map;
    graph_map_init(&map, &plain);
    if (!rect_contains(map.frame, pointer))
        return hit_of((Selection){0});
    Plane plane = PLANE_X;
    const Site *site = node_at(&map, pointer, &plane);
    if (site)
        return hit_of(selection_of_box(canvas->level, site->box));

    const Site *to = graph_site(&map, canvas->current.to), *from = graph_site(&map, canvas->current.from);
    if (canvas_shows(canvas, canvas->current) && to && from && to != from &&
        distance_to_edge(graph_block_edge(&map, to, from), pointer) < 5)
        return hit_of(canvas->current);
    int hidden = 0;
    g_autoptr(GArray) links = links_new(&map, &hidden);
    Selection found = {0};
    double nearest = 4;
    for (guint i = 0; i < links->len; i++) {
        const Link *link = &g_array_index(links, Link, i);
        const double distance =
            distance_to_edge(link->edge, pointer) - (link->strong || link->layer == LAYER_FAR_FILL);
        if (distance < nearest) {
            nearest = distance;
            found = link->block;
        }
    }
    return hit_of(found);
}

static Framing graph_framing(const Canvas *canvas)
{
    GraphMap map;
    graph_map_init(&map, canvas);
    const Site *site = graph_site(&map, map.main_box);
    return (Framing){.focus = site ? node_rect(&map, graph_active_plane(&map, site->box), site) : (Rect){0}};
}

const ViewClass graph_view = {.draw = graph_draw,
                              .hit = graph_hit,
                              .zoom_area = graph_frame,
                              .framing = graph_framing,
                              .describe = graph_describe};
