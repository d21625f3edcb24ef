#include "draw/eliminate/views.h"

#include "draw/eliminate/canvas.h"
#include "draw/eliminate/dossier.h"
#include "model/eliminate/narrate.h"

#include <string.h>

/* In less room than this, a view draws nothing. */
enum { LEAST_WIDTH = 120, LEAST_HEIGHT = 80 };

/* In pixels. Curves cost by their segments, and the eye cannot tell this from Cairo's 0.1. */
static const double CURVE_TOLERANCE = 0.25;

static const ViewClass *const classes[VIEW_COUNT] = {
    [VIEW_TREE] = &tree_view,       [VIEW_MATRIX] = &matrix_view, [VIEW_GRAPH] = &graph_view,
    [VIEW_RANKS] = &ranks_view,     [VIEW_TIME] = &time_view,     [VIEW_INSPECTOR] = &inspector_view,
    [VIEW_ALGEBRA] = &algebra_view,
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

Selection view_subject(const ViewState *state)
{
    if (!has_event(state))
        return (Selection){0};
    if (selection_fits(state->selected, scene_tree(state->scene)))
        return state->selected;
    return scene_is_solved(state->scene) ? (Selection){0} : selection_of_event(scene_event(state->scene));
}

bool view_look_request(const ViewState *state, LookRequest *request)
{
    const Selection subject = view_subject(state);
    if (subject.kind != SELECTION_BLOCK ||
        dossier_lists_updates(state->scene, subject, state->selected.kind != SELECTION_NONE))
        return false;
    *request = look_request(state->scene, subject, true);
    return true;
}

const Look *view_fresh_look(const ViewState *state)
{
    LookRequest request;
    const bool fresh =
        state->look && view_look_request(state, &request) && look_request_equal(request, state->look->request);
    return fresh ? state->look : NULL;
}

const Look *view_look(const ViewState *state)
{
    const Look *look = view_fresh_look(state);
    return look && look->count > 0 ? look : NULL;
}

char *view_caption(const ViewState *state)
{
    if (!has_event(state))
        return NULL;
    g_autofree char *run = trace_caption(scene_trace(state->scene));
    g_autofree char *pinned = state->pinned ? trace_caption(scene_trace(state->pinned)) : NULL;
    return g_strdup_printf("%s; step %s%s%s", run, number_count(scene_step(state->scene)).text,
                           pinned ? ". Pinned: " : "", pinned ? pinned : "");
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
                       .state = state,
                       .tree = tree,
                       .event = scene_event(state->scene),
                       .level = view_level(state),
                       .progress = state->figure ? 1 : 1 - fmin(fmax(state->remaining, 0), 1),
                       .selected = if_it_fits(state->selected, tree),
                       .hovered = state->figure ? (Selection){0} : if_it_fits(state->hovered, tree),
                       .pointed = state->figure || !selection_fits(spot_selection(state->pointed), tree)
                                      ? (Spot){0}
                                      : state->pointed,
                       .current = selection_of_event(scene_event(state->scene))};
    canvas->subject = view_subject(state);
    return true;
}

void view_draw(ViewKind view, cairo_t *cr, const Theme *theme, Rect area, const ViewState *state)
{
    Canvas canvas;
    cairo_save(cr);
    shape_clip(cr, area);
    if (canvas_init(&canvas, view, area, state)) {
        cairo_set_tolerance(cr, CURVE_TOLERANCE);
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

char *view_describe(ViewKind view, Rect area, const ViewState *state, Point pointer)
{
    Canvas canvas;
    if (!rect_contains(area, pointer) || !canvas_init(&canvas, view, area, state))
        return NULL;
    char *text = classes[view]->describe ? classes[view]->describe(&canvas, pointer) : NULL;
    return text || view == VIEW_ALGEBRA
               ? text
               : narrate_summary(state->scene, classes[view]->hit(&canvas, pointer).selection);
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

bool view_is_zoomed_by_user(ViewKind view, const ViewState *state)
{
    const Viewport now = state->viewports[view], framed = state->framed[view];
    return now.zoom != 0 &&
           (now.zoom != framed.zoom || now.offset.x != framed.offset.x || now.offset.y != framed.offset.y);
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
    if (!view_is_zoomed_by_user(view, state)) {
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
    if (!has_event(state))
        return g_strdup("Inspector");
    const TraceEvent *event = scene_event(state->scene);
    char *name = narrate_name(state->scene, view_subject(state));
    if (name)
        return name;
    if (event->event == AIFMM_EVENT_MERGE)
        return g_strdup_printf("Level %d", event->level);
    if (event->event == AIFMM_EVENT_TOP)
        return g_strdup("The top system");
    return g_strdup(scene_is_solved(state->scene) ? "The solution" : "The problem");
}

char *view_title(ViewKind view, const ViewState *state)
{
    static const char *const names[VIEW_COUNT] = {
        [VIEW_TREE] = "Tree",   [VIEW_MATRIX] = "Matrix",        [VIEW_GRAPH] = "Graph",
        [VIEW_RANKS] = "Ranks", [VIEW_TIME] = "Time and memory", [VIEW_ALGEBRA] = "Algebra",
    };
    if (view == VIEW_INSPECTOR)
        return inspector_title(state);
    if (!has_event(state) || view == VIEW_TIME || view == VIEW_ALGEBRA)
        return g_strdup(names[view]);
    if (view != VIEW_MATRIX)
        return g_strdup_printf("%s · level %d", names[view], view_level(state));
    const bool dense = scene_step(state->scene) == 0 || scene_tree(state->scene)->depth < TRACE_FIRST_FAR_LEVEL;
    return g_strdup(dense ? "Dense matrix A" : "Extended sparse matrix");
}

enum { LEGEND_ITEMS = 10 };

/* The dense matrix has only two kinds of block. */
static void make_legend(const Theme *theme, const ViewState *state, LegendItem *legend)
{
    const LegendItem items[LEGEND_ITEMS] = {
        {.label = "near field K", .colour = theme->near_field},
        {.label = "far field M2L", .colour = theme->far_field},
        {.label = "bases U, V*", .colour = theme->basis},
        {.label = "−I", .colour = theme->identity},
        {.label = "near fill-in (kept)", .colour = theme->near_fill},
        {.label = "far fill-in", .colour = theme->far_fill, .swatch = SWATCH_HATCH},
        {.label = "fill-in to come", .colour = theme->near_fill, .swatch = SWATCH_OUTLINE, .dash = LINE_DOTTED},
        {.label = "refitted", .colour = colour_mix(theme->far_field, theme->text, 0.6)},
        {.label = "this step", .colour = theme->text, .swatch = SWATCH_OUTLINE},
        {.label = "selected", .colour = theme->accent, .swatch = SWATCH_OUTLINE},
    };
    memcpy(legend, items, sizeof items);
    if (has_event(state) && scene_step(state->scene) > 0)
        return;
    legend[1] = (LegendItem){"far field", .colour = role_colour(theme, ROLE_FAR)};
    for (int i = 2; i < LEGEND_ITEMS - 1; i++)
        legend[i].label = NULL;
}

void view_legend_draw(cairo_t *cr, const Theme *theme, Rect area, const ViewState *state)
{
    LegendItem items[LEGEND_ITEMS];
    make_legend(theme, state, items);
    canvas_legend_row(cr, theme, area, items, LEGEND_ITEMS);
}

void view_draw_figure(ViewKind view, cairo_t *cr, const Theme *theme, Rect area, const ViewState *state)
{
    ViewState still = *state;
    still.figure = true;
    if (view == VIEW_MATRIX || view == VIEW_GRAPH) {
        LegendItem items[LEGEND_ITEMS];
        make_legend(theme, state, items);
        const size_t count = LEGEND_ITEMS - (state->selected.kind == SELECTION_NONE);
        legend_draw(cr, theme, rect_cut_bottom(&area, legend_height(items, count, area.width)), items, count);
    }
    view_follow(view, area, &still);
    view_draw(view, cr, theme, area, &still);
}
