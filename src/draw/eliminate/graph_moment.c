#include "draw/eliminate/graph_moment.h"

enum { MOST_STOPS = 6, BAND_POINTS = 60 };

typedef struct {
    const Site *site;
    Plane plane;
} Stop;

typedef struct {
    int count;
    Stop stops[MOST_STOPS];
} Route;

static bool event_sites(const GraphMap *map, const Site **to, const Site **from)
{
    const TraceEvent *event = map->canvas->event;
    if (event->level != map->canvas->level || event->to == TRACE_NONE)
        return false;
    *to = graph_site(map, event->to);
    *from = graph_site(map, event->from);
    return *to && *from && *to != *from;
}

/* The way of a redirected fill-in: up from one box's active unknowns, across, and down to the other's. A box
 * that a batch has not projected yet stays on its own plane. */
static Route redirection_route(const GraphMap *map, const Site *to, const Site *from)
{
    const TraceEvent *event = map->canvas->event;
    const bool stays = scene_block(map->canvas->scene, event->level, event->to, event->from).direct;
    const int up = stays && event->box != from->box ? PLANE_X : PLANE_Y;
    const int down = stays && event->box != to->box ? PLANE_X : PLANE_Y;
    Route route = {0};
    for (int plane = (int)graph_active_plane(map, from->box); plane <= up; plane++)
        route.stops[route.count++] = (Stop){from, (Plane)plane};
    for (int plane = down; plane >= (int)graph_active_plane(map, to->box); plane--)
        route.stops[route.count++] = (Stop){to, (Plane)plane};
    return route;
}

static Edge leg_of(const GraphMap *map, const Route *route, int leg)
{
    const Stop *start = &route->stops[leg], *end = start + 1;
    return graph_edge(map, start->site, start->plane, end->site, end->plane);
}

static Point along(const GraphMap *map, const Route *route, double fraction)
{
    const double position = fraction * (route->count - 1);
    const int leg = MIN((int)position, route->count - 2);
    const Edge edge = leg_of(map, route, leg);
    return shape_arc_point(edge.from, edge.to, edge.bend, position - leg);
}

static Stroke leg_stroke(const Theme *theme, const Stop *start, const Stop *end)
{
    if (start->site == end->site)
        return (Stroke){start->plane == PLANE_X || end->plane == PLANE_X ? theme->basis : theme->identity, 3.5,
                        LINE_SOLID};
    if (start->plane == end->plane)
        return (Stroke){theme->far_field, 3.5, LINE_SOLID};
    return (Stroke){theme->far_fill, 3, LINE_DASHED};
}

static Edge direct_edge(const GraphMap *map, const Site *to, const Site *from)
{
    return graph_edge(map, from, graph_active_plane(map, from->box), to, graph_active_plane(map, to->box));
}

static void draw_arrow(const GraphMap *map, Edge edge, double fraction, Stroke stroke)
{
    edge = graph_edge_trimmed(map, edge);
    canvas_growing_arrow(map->canvas, edge.from, edge.to, edge.bend, fraction, stroke);
}

/* Every M2L edge of a box that has new bases. */
static void draw_refits(const GraphMap *map, const Site *site)
{
    const Canvas *canvas = map->canvas;
    const TraceList partners = canvas_box(canvas, canvas->level, site->box)->interactions;
    for (int i = 0; i < partners.count && scene_refits(canvas->scene, canvas->level, site->box); i++) {
        const Site *partner = graph_site(map, partners.items[i]);
        if (!partner)
            continue;
        const Edge edge = graph_edge_trimmed(map, graph_edge(map, site, PLANE_Y, partner, PLANE_Y));
        shape_arc_path(canvas->cr, edge.from, edge.to, edge.bend);
        shape_stroke(canvas->cr, (Stroke){colour_fade(canvas->theme->text, 0.55 * canvas_phase(canvas, 0.3, 1)),
                                          1.25, LINE_SOLID});
    }
}

/* The point of the edge nearest to its middle that is clear of the nodes, or else the clearest. */
static Point clear_point(const GraphMap *map, Edge edge)
{
    static const double fractions[] = {0.5, 0.42, 0.58, 0.34, 0.66, 0.26, 0.74};
    Point best = edge.from;
    double most_room = -1;
    for (size_t k = 0; k < G_N_ELEMENTS(fractions) && most_room < map->radius + 9; k++) {
        const Point at = shape_arc_point(edge.from, edge.to, edge.bend, fractions[k]);
        double room = INFINITY;
        for (Plane plane = 0; plane < (Plane)PLANE_COUNT; plane++)
            for (int i = 0; i < map->site_count; i++)
                room = fmin(room, point_distance(at, graph_node(map, plane, &map->sites[i])));
        best = room > most_room ? at : best;
        most_room = fmax(most_room, room);
    }
    return best;
}

/* The direct edge is drawn up on to the route like a rubber band, and then the route lights up leg by leg. */
static void draw_redirection(const GraphMap *map, const Site *to, const Site *from)
{
    const Canvas *canvas = map->canvas;
    const Route route = redirection_route(map, to, from);
    const Edge direct = direct_edge(map, to, from);
    draw_refits(map, to);
    draw_refits(map, from);
    const double lifted = canvas_phase(canvas, 0, 0.4), travelled = canvas_phase(canvas, 0.35, 1);
    shape_arc_path(canvas->cr, direct.from, direct.to, direct.bend);
    shape_stroke(canvas->cr, (Stroke){colour_fade(canvas->theme->far_fill, 0.6), 1.5, LINE_DOTTED});
    shape_marker(canvas->cr, clear_point(map, direct), MARKER_CROSS, 4.5,
                 colour_fade(canvas->theme->far_fill, lifted));
    for (int i = 0; i <= BAND_POINTS && travelled < 1; i++) {
        const double fraction = travelled + (1 - travelled) * i / BAND_POINTS;
        const Point at = point_mix(shape_arc_point(direct.from, direct.to, direct.bend, fraction),
                                   along(map, &route, fraction), lifted);
        cairo_line_to(canvas->cr, at.x, at.y);
    }
    shape_stroke(canvas->cr, (Stroke){canvas->theme->far_fill, 3, LINE_DASHED});
    for (int leg = 0; leg + 1 < route.count; leg++)
        draw_arrow(map, leg_of(map, &route, leg), fmin(travelled * (route.count - 1) - leg, 1),
                   leg_stroke(canvas->theme, &route.stops[leg], &route.stops[leg + 1]));
}

/* The way through the eliminated box snaps into the new edge. */
static void draw_creation(const GraphMap *map, const Site *to, const Site *from)
{
    const Canvas *canvas = map->canvas;
    const TraceEvent *event = canvas->event;
    const Edge direct = direct_edge(map, to, from);
    const Site *maker = graph_site(map, event->box);
    if (maker && maker != to && maker != from) {
        const Point via = graph_node(map, PLANE_X, maker);
        const Stroke old = {colour_fade(canvas->theme->near_field, 1 - 0.4 * canvas_phase(canvas, 0.3, 1)), 2.5,
                            LINE_DOTTED};
        shape_line(canvas->cr, direct.from, via, old);
        shape_line(canvas->cr, via, direct.to, old);
    }
    const Stroke stroke = {event->far ? canvas->theme->far_fill : canvas->theme->near_fill, 3,
                           event->far ? LINE_DASHED : LINE_SOLID};
    draw_arrow(map, direct, canvas_phase(canvas, 0.1, 1), stroke);
}

static void draw_column(const GraphMap *map, const Site *site, double strength)
{
    const Canvas *canvas = map->canvas;
    const Point middle = graph_node(map, PLANE_Z, site);
    shape_line(canvas->cr, graph_node(map, PLANE_X, site), middle,
               (Stroke){.colour = colour_fade(canvas->theme->basis, strength), .width = 3.5});
    shape_line(canvas->cr, middle, graph_node(map, PLANE_Y, site),
               (Stroke){.colour = colour_fade(canvas->theme->identity, strength), .width = 3.5});
}

static void draw_compression(const GraphMap *map, const Site *to, const Site *from)
{
    const Canvas *canvas = map->canvas;
    for (int end = 0; end < 2; end++)
        if (canvas_growth(canvas, (end ? to : from)->box) > 0)
            draw_column(map, end ? to : from, canvas_phase(canvas, 0.4, 1));
    const double width = 7 - 4.5 * canvas_phase(canvas, 0, 0.6);
    draw_arrow(map, direct_edge(map, to, from), 1, (Stroke){canvas->theme->far_fill, width, LINE_DASHED});
}

static void draw_box_event(const GraphMap *map, const Site *site)
{
    const Canvas *canvas = map->canvas;
    const bool downwards = canvas_event_is(canvas, AIFMM_EVENT_SUBSTITUTE);
    const Route route = {
        3, {{site, downwards ? PLANE_Y : PLANE_X}, {site, PLANE_Z}, {site, downwards ? PLANE_X : PLANE_Y}}};
    if (canvas_event_is(canvas, AIFMM_EVENT_ELIMINATE)) {
        draw_column(map, site, 1 - canvas_phase(canvas, 0, 1));
        return;
    }
    for (int leg = 0; leg < 2; leg++)
        draw_arrow(map, leg_of(map, &route, leg), fmin(2 * canvas_phase(canvas, 0, 1) - leg, 1),
                   leg_stroke(canvas->theme, &route.stops[leg], &route.stops[leg + 1]));
}

/* The children's multipoles come down from the top plane and gather round their parent's particles. */
static void draw_merge(const GraphMap *map)
{
    const Canvas *canvas = map->canvas;
    const double moved = canvas_phase(canvas, 0, 0.85);
    for (int i = 0; i < map->site_count; i++) {
        const Site *site = &map->sites[i];
        const TraceBox *parent = canvas_box(canvas, canvas->level, site->box);
        const Point centre = graph_node(map, PLANE_X, site);
        for (int child = parent->first_child; child < parent->first_child + parent->child_count; child++) {
            const double across =
                (double)(canvas_cell(canvas, canvas->level + 1, child, map->axes[0]) % 2) - 0.5;
            const double deep =
                canvas->tree->dimension == 1
                    ? -0.5
                    : (double)(canvas_cell(canvas, canvas->level + 1, child, map->axes[1]) % 2) - 0.5;
            const Point start =
                graph_point(map, PLANE_Y, site->column + 0.5 + across / 2, site->row + 0.5 + deep / 2);
            const Point end = {centre.x + 2.2 * across * map->radius, centre.y - 1.5 * deep * map->radius};
            shape_marker(canvas->cr, point_mix(start, end, moved), MARKER_CIRCLE, 0.35 * map->radius,
                         canvas->theme->identity);
        }
    }
}

void graph_moment_draw_under(const GraphMap *map)
{
    const Canvas *canvas = map->canvas;
    const Site *to = NULL, *from = NULL;
    if (canvas->event->level != canvas->level || canvas->level < TRACE_FIRST_FAR_LEVEL ||
        scene_is_solved(canvas->scene))
        return;
    if (canvas_event_is(canvas, AIFMM_EVENT_MERGE)) {
        draw_merge(map);
    } else if (canvas->current.kind == SELECTION_BOX && graph_site(map, canvas->event->box)) {
        draw_box_event(map, graph_site(map, canvas->event->box));
    } else if (event_sites(map, &to, &from)) {
        if (canvas_event_is(canvas, AIFMM_EVENT_FILL_IN))
            draw_creation(map, to, from);
        else if (canvas_event_is(canvas, AIFMM_EVENT_COMPRESS))
            draw_compression(map, to, from);
        else
            draw_redirection(map, to, from);
    }
}

void graph_moment_draw_over(const GraphMap *map)
{
    const Canvas *canvas = map->canvas;
    const Site *to = NULL, *from = NULL;
    if (!event_sites(map, &to, &from))
        return;
    const double travelled = canvas_phase(canvas, 0.35, 1);
    if (canvas_event_is(canvas, AIFMM_EVENT_REDIRECT) && travelled > 0 && travelled < 1) {
        const Route route = redirection_route(map, to, from);
        canvas_token(canvas, along(map, &route, travelled), canvas->theme->far_fill);
    }
    for (int end = 0; end < 2; end++) {
        const Site *site = end ? to : from;
        g_autofree char *growth = g_strdup_printf("+%d", canvas_growth(canvas, site->box));
        if (canvas_growth(canvas, site->box) > 0)
            canvas_badge(canvas, map->frame, graph_node(map, PLANE_Z, site),
                         colour_fade(canvas->theme->basis, canvas_phase(canvas, 0.4, 1)), growth);
    }
}

/* Each equation on the way takes in one unknown, and all but the last give the next. */
static char *tell_route(const GraphMap *map, const Route *route)
{
    GString *text = g_string_new(NULL);
    for (int i = 0; i + 1 < route->count; i += 2) {
        const Stop *start = &route->stops[i], *middle = start + 1;
        const NumberText taken = graph_unknown(map, start->plane, start->site->box),
                         equation = graph_equation(map, middle->plane, middle->site->box);
        g_string_append(text, i > 0 ? ";  " : "");
        if (i + 2 < route->count)
            g_string_append_printf(text, "%s turns %s into %s", equation.text, taken.text,
                                   graph_unknown(map, middle[1].plane, middle[1].site->box).text);
        else
            g_string_append_printf(text, "%s takes in %s", equation.text, taken.text);
    }
    return g_string_free(text, false);
}

char *graph_moment_caption(const GraphMap *map)
{
    const Canvas *canvas = map->canvas;
    const Site *to = NULL, *from = NULL;
    if (!event_sites(map, &to, &from)) {
        const int count = canvas->tree->levels[canvas->level].count;
        if (map->site_count == count)
            return NULL;
        return g_strdup_printf("%s%d of the level’s %s boxes",
                               canvas->tree->dimension == 3 ? "one slice: " : "", map->site_count,
                               number_count(count).text);
    }
    if (canvas_event_is(canvas, AIFMM_EVENT_REDIRECT)) {
        const Route route = redirection_route(map, to, from);
        return tell_route(map, &route);
    }
    const NumberText unknown = graph_unknown(map, graph_active_plane(map, from->box), from->box),
                     equation = graph_equation(map, graph_active_plane(map, to->box), to->box);
    if (canvas_event_is(canvas, AIFMM_EVENT_COMPRESS))
        return g_strdup_printf("the block of %s in %s has rank %d at the threshold", unknown.text,
                               equation.text, canvas->event->rank);
    return g_strdup_printf("%s takes in %s directly, not through %s", equation.text, unknown.text,
                           graph_unknown(map, PLANE_X, canvas->event->box).text);
}

bool graph_moment_touches(const GraphMap *map, Plane plane, int box)
{
    const Canvas *canvas = map->canvas;
    const Site *to = NULL, *from = NULL;
    if (!canvas_shows(canvas, canvas_marked(canvas, MARK_CURRENT)) ||
        (box != canvas->current.to && box != canvas->current.from))
        return false;
    if (canvas->current.kind == SELECTION_BOX)
        return !canvas_event_is(canvas, AIFMM_EVENT_ELIMINATE) || plane == PLANE_Y;
    if (!canvas_event_is(canvas, AIFMM_EVENT_REDIRECT) || !event_sites(map, &to, &from))
        return plane == graph_active_plane(map, box);
    const Route route = redirection_route(map, to, from);
    for (int i = 0; i < route.count; i++)
        if (route.stops[i].plane == plane && route.stops[i].site->box == box)
            return true;
    return false;
}
