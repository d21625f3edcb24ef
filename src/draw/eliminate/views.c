#include "draw/eliminate/views.h"

#include "draw/eliminate/canvas.h"
#include "model/eliminate/narrate.h"

/* In less room than this, a view draws nothing. */
enum { LEAST_WIDTH = 120, LEAST_HEIGHT = 80 };

static const ViewClass *const classes[VIEW_COUNT] = {
    [VIEW_TREE] = &tree_view,   [VIEW_MATRIX] = &matrix_view, [VIEW_GRAPH] = &graph_view,
    [VIEW_RANKS] = &ranks_view, [VIEW_TIME] = &time_view,     [VIEW_INSPECTOR] = &inspector_view,
};

static bool has_event(const ViewState *state)
{
    return state->scene && scene_event(state->scene);
}

static Selection if_it_fits(Selection selection, const TraceTree *tree)
{
    return selection_fits(selection, tree) ? selection : (Selection){0};
}

int view_level(const ViewState *state)
{
    if (!has_event(state))
        return 0;
    const TraceTree *tree = scene_tree(state->scene);
    if (state->has_level)
        return CLAMP(state->level, 0, tree->depth);
    if (selection_fits(state->selected, tree))
        return state->selected.level;
    return MIN(MAX(scene_event(state->scene)->level, TRACE_FIRST_FAR_LEVEL), tree->depth);
}

static bool canvas_init(Canvas *canvas, ViewKind view, Rect area, const ViewState *state)
{
    if (!has_event(state) || area.width < LEAST_WIDTH || area.height < LEAST_HEIGHT)
        return false;
    const TraceTree *tree = scene_tree(state->scene);
    *canvas = (Canvas){.theme = theme_get(false),
                       .area = area,
                       .viewport = state->viewports[view],
                       .scene = state->scene,
                       .tree = tree,
                       .event = scene_event(state->scene),
                       .level = view_level(state),
                       .progress = 1 - fmin(fmax(state->remaining, 0), 1),
                       .selected = if_it_fits(state->selected, tree),
                       .hovered = if_it_fits(state->hovered, tree),
                       .current = selection_of_event(scene_event(state->scene))};
    canvas->subject =
        canvas_marked(canvas, canvas->selected.kind != SELECTION_NONE ? MARK_SELECTED : MARK_CURRENT);
    return true;
}

void view_draw(ViewKind view, cairo_t *cr, const Theme *theme, Rect area, const ViewState *state)
{
    Canvas canvas;
    cairo_save(cr);
    shape_clip(cr, area);
    if (canvas_init(&canvas, view, area, state)) {
        canvas.cr = cr;
        canvas.theme = theme;
        classes[view]->draw(&canvas);
    } else if (!has_event(state)) {
        text_draw_placeholder(cr, theme, area, "Waiting for the solver");
    }
    cairo_restore(cr);
}

ViewHit view_hit(ViewKind view, Rect area, const ViewState *state, Point pointer)
{
    Canvas canvas;
    if (!rect_contains(area, pointer) || !canvas_init(&canvas, view, area, state))
        return hit_of((Selection){0});
    return classes[view]->hit(&canvas, pointer);
}

Rect view_zoom_area(ViewKind view, Rect area, const ViewState *state)
{
    Canvas canvas;
    if (!classes[view]->zoom_area || !canvas_init(&canvas, view, area, state))
        return (Rect){0};
    return classes[view]->zoom_area(&canvas);
}

static Point zoomed(Viewport viewport, Rect area, Point point)
{
    const Rect whole = viewport_apply(viewport, area);
    const double scale = viewport_scale(viewport);
    return (Point){whole.x + (point.x - area.x) * scale, whole.y + (point.y - area.y) * scale};
}

static void centre_on(Viewport *viewport, Rect area, Point point)
{
    const Point now = zoomed(*viewport, area, point), middle = rect_centre(area);
    viewport_pan(viewport, area, middle.x - now.x, middle.y - now.y);
}

static bool same_viewport(Viewport a, Viewport b)
{
    return a.zoom == b.zoom && a.offset.x == b.offset.x && a.offset.y == b.offset.y;
}

void view_follow(ViewKind view, Rect area, ViewState *state)
{
    Canvas canvas;
    if (!classes[view]->framing || !canvas_init(&canvas, view, area, state))
        return;
    canvas.viewport = (Viewport){0};
    const Rect frame = classes[view]->zoom_area(&canvas);
    const Framing framing = classes[view]->framing(&canvas);
    Viewport *viewport = &state->viewports[view];
    if (viewport->zoom == 0 || same_viewport(*viewport, state->framed[view])) {
        *viewport = (Viewport){0};
        if (framing.region.width > 0) {
            viewport_zoom(viewport, frame, rect_centre(frame),
                          fmin(frame.width / framing.region.width, frame.height / framing.region.height));
            centre_on(viewport, frame, rect_centre(framing.region));
        }
        state->framed[view] = *viewport;
    } else if (framing.focus.width > 0 &&
               !rect_contains(frame, zoomed(*viewport, frame, rect_centre(framing.focus)))) {
        centre_on(viewport, frame, rect_centre(framing.focus));
    }
}

static char *inspector_title(const ViewState *state)
{
    Canvas canvas;
    if (!canvas_init(&canvas, VIEW_INSPECTOR, (Rect){0, 0, LEAST_WIDTH, LEAST_HEIGHT}, state))
        return g_strdup("Inspector");
    char *name = narrate_name(state->scene, canvas.subject);
    if (name)
        return name;
    if (canvas_event_is(&canvas, AIFMM_EVENT_MERGE))
        return g_strdup_printf("Level %d", canvas.event->level);
    if (canvas_event_is(&canvas, AIFMM_EVENT_TOP))
        return g_strdup("The top system");
    return g_strdup(scene_is_solved(state->scene) ? "The solution" : "The problem");
}

char *view_title(ViewKind view, const ViewState *state)
{
    static const char *const names[VIEW_COUNT] = {
        [VIEW_TREE] = "Tree",   [VIEW_MATRIX] = "Matrix",        [VIEW_GRAPH] = "Graph",
        [VIEW_RANKS] = "Ranks", [VIEW_TIME] = "Time and memory",
    };
    if (view == VIEW_INSPECTOR)
        return inspector_title(state);
    if (!has_event(state) || view == VIEW_TIME)
        return g_strdup(names[view]);
    if (view != VIEW_MATRIX)
        return g_strdup_printf("%s · level %d", names[view], view_level(state));
    const bool dense = scene_step(state->scene) == 0 || scene_tree(state->scene)->depth < TRACE_FIRST_FAR_LEVEL;
    return g_strdup(dense ? "Dense matrix A" : "Extended sparse matrix");
}

void view_legend_draw(cairo_t *cr, const Theme *theme, Rect area)
{
    const LegendItem items[] = {
        {.label = "near field K", .colour = theme->near_field},
        {.label = "far field M2L", .colour = theme->far_field},
        {.label = "bases U, V*", .colour = theme->basis},
        {.label = "−I", .colour = theme->identity},
        {.label = "near fill-in (kept)", .colour = theme->near_fill},
        {.label = "far fill-in (hatched or dashed)", .colour = theme->far_fill, .swatch = SWATCH_HATCH},
        {.label = "this step", .colour = theme->text, .swatch = SWATCH_OUTLINE},
        {.label = "selected", .colour = theme->accent, .swatch = SWATCH_OUTLINE},
    };
    canvas_legend_row(cr, theme, area, items, G_N_ELEMENTS(items));
}
