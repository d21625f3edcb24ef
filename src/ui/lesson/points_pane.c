#include "ui/lesson/points_pane.h"

#include "draw/base/text.h"
#include "draw/lesson/points.h"
#include "ui/widgets/terms.h"

/* As shares of the reach. */
static const double MARGIN = 0.06, KEY_STEP = 0.05;

typedef struct {
    UiPane *pane;
    UiPlayer *player;
    GtkLabel *remark;
    PointsFunc edited;
    void *data;

    GArray *points; /* pairs of doubles; none if the problem's cannot be edited */
    Sandbox sandbox;
    int dragged; /* or −1 */
    bool moved;  /* since that was gripped */
} PointsPane;

static void points_pane_free(void *data)
{
    g_array_unref(((PointsPane *)data)->points);
    g_free(data);
}

static double *point_at(const PointsPane *self, int index)
{
    return (double *)self->points->data + 2 * (size_t)index;
}

static char *describe(const Sandbox *sandbox)
{
    const Selection leaf = sandbox_leaf(sandbox);
    if (!sandbox->tree || leaf.kind == SELECTION_NONE)
        return g_strdup("A click or Space places a point, and a drag or Shift and the arrows move it. A right "
                        "click or Delete removes it, and Ctrl+Z undoes.");
    const TraceBox *box = &sandbox->tree->levels[leaf.level].boxes[leaf.to];
    return g_strdup_printf(
        "This leaf is on level %d. Points: %d. Neighbours: %d. Interaction list: %d. Empty boxes are left out.",
        leaf.level, box->points.count, box->neighbours.count - 1, box->interactions.count);
}

static void refresh(PointsPane *self)
{
    self->sandbox.count = (int)self->points->len;
    self->sandbox.points = point_at(self, 0);
    g_autofree char *text = describe(&self->sandbox);
    ui_terms_set_text(self->remark, self->points->len > 0 ? text : "");
    ui_canvas_redraw(ui_pane_canvas(self->pane));
}

static bool can_edit(const Problem *problem)
{
    return !problem->adopted && !problem->spec->points_path && !problem->spec->rhs_path && !problem->curve &&
           problem->dimension == 2 && problem->n <= MOST_DRAWN_POINTS;
}

/* The square keeps still as long as it holds the points. */
static void frame(Sandbox *sandbox, const Problem *problem)
{
    bool holds = true;
    for (int axis = 0; axis < 2; axis++)
        holds &= fmax(sandbox->centre[axis] - problem->least[axis],
                      problem->most[axis] - sandbox->centre[axis]) < sandbox->reach;
    for (int axis = 0; axis < 2 && !holds; axis++)
        sandbox->centre[axis] = (problem->least[axis] + problem->most[axis]) / 2;
    sandbox->reach = holds ? sandbox->reach : (0.5 + MARGIN) * problem_extent(problem);
}

/* During a drag, the pane's points are newer than the player's. */
static void follow(UiPane *pane)
{
    PointsPane *self = g_object_get_data(G_OBJECT(pane), "points");
    const Trace *trace = ui_player_trace(self->player);
    const Problem *problem = trace ? trace_problem(trace) : NULL;
    self->sandbox.tree = problem && can_edit(problem) ? trace_tree(trace) : NULL;
    if (!self->sandbox.tree) {
        self->dragged = -1;
        g_array_set_size(self->points, 0);
    } else if (self->dragged < 0 && !ui_player_is_busy(self->player)) {
        g_array_append_vals(g_array_set_size(self->points, 0), problem->points, (guint)problem->n);
        frame(&self->sandbox, problem);
    }
    refresh(self);
}

/* ---- Editing ---- */

static void tell(PointsPane *self, bool begins)
{
    refresh(self);
    self->edited(self->data, (int)self->points->len, point_at(self, 0), begins);
}

static void place_or_remove(PointsPane *self, bool remove)
{
    const int found = sandbox_point_at(&self->sandbox, self->sandbox.cursor);
    if (remove && found >= 0 && self->points->len > 1)
        g_array_remove_index(self->points, (guint)found);
    else if (!remove && found < 0 && self->points->len < MOST_DRAWN_POINTS)
        g_array_append_vals(self->points, self->sandbox.cursor, 1);
    else
        return;
    tell(self, true);
}

static void move_to_cursor(PointsPane *self, int index, bool begins)
{
    point_at(self, index)[0] = self->sandbox.cursor[0];
    point_at(self, index)[1] = self->sandbox.cursor[1];
    tell(self, begins);
}

static void hover(Rect area, const Point *pointer, void *data)
{
    PointsPane *self = data;
    self->sandbox.keyboard = false;
    self->sandbox.has_cursor = pointer && sandbox_locate(area, &self->sandbox, *pointer, self->sandbox.cursor);
    refresh(self);
}

static void click(Rect area, Point pointer, unsigned button, G_GNUC_UNUSED int presses, void *data)
{
    PointsPane *self = data;
    hover(area, &pointer, self);
    if (self->sandbox.has_cursor && self->points->len > 0)
        place_or_remove(self, button == GDK_BUTTON_SECONDARY);
}

static bool drag(Rect area, Point pointer, UiDragPhase phase, void *data)
{
    PointsPane *self = data;
    sandbox_locate(area, &self->sandbox, pointer, self->sandbox.cursor);
    if (phase == UI_DRAG_MOVE && self->dragged >= 0)
        move_to_cursor(self, self->dragged, !self->moved);
    else
        self->dragged = phase == UI_DRAG_BEGIN ? sandbox_point_at(&self->sandbox, self->sandbox.cursor) : -1;
    self->moved = phase == UI_DRAG_MOVE;
    return self->dragged >= 0;
}

static bool key(G_GNUC_UNUSED Rect area, unsigned name, GdkModifierType modifiers, void *data)
{
    PointsPane *self = data;
    Sandbox *sandbox = &self->sandbox;
    const Point direction = ui_arrow_direction(name);
    const bool removes = name == GDK_KEY_Delete || name == GDK_KEY_BackSpace,
               places = name == GDK_KEY_space || name == GDK_KEY_Return;
    if (self->points->len == 0 || !(removes || places || direction.x != 0 || direction.y != 0))
        return false;
    const int carried = modifiers & GDK_SHIFT_MASK ? sandbox_point_at(sandbox, sandbox->cursor) : -1;
    for (int axis = 0; axis < 2; axis++) {
        const double offset =
            sandbox->has_cursor ? (sandbox->cursor[axis] - sandbox->centre[axis]) / sandbox->reach : 0;
        sandbox->cursor[axis] =
            sandbox->centre[axis] +
            sandbox->reach * CLAMP(offset + KEY_STEP * (axis ? direction.y : direction.x), -0.98, 0.98);
    }
    sandbox->has_cursor = sandbox->keyboard = true;
    if (removes || places)
        place_or_remove(self, removes);
    else if (carried >= 0)
        move_to_cursor(self, carried, true);
    refresh(self);
    return true;
}

static void draw(cairo_t *cr, const Theme *theme, Rect area, void *data)
{
    const PointsPane *self = data;
    g_autofree char *refusal = g_strdup_printf(
        "Points can be placed in a problem with at most %s generated points in the plane, and no curve",
        number_count(MOST_DRAWN_POINTS).text);
    if (self->points->len > 0)
        sandbox_draw(cr, theme, area, &self->sandbox);
    else if (!ui_player_is_busy(self->player))
        text_draw_placeholder(cr, theme, area, refusal);
}

static char *caption(void *data)
{
    const PointsPane *self = data;
    return self->points->len > 0 ? trace_caption(ui_player_trace(self->player)) : NULL;
}

static void write_data(Csv *csv, void *data)
{
    const PointsPane *self = data;
    csv_header(csv, "x,y");
    for (int i = 0; i < (int)self->points->len; i++) {
        csv_numbers(csv, 2, point_at(self, i));
        csv_end_row(csv);
    }
}

void points_pane_attach(UiPane *pane, UiPlayer *player, PointsFunc edited, void *data)
{
    static const UiCanvasFuncs funcs = {.draw = draw, .hover = hover, .click = click, .drag = drag, .key = key};
    static const UiPaneSaving saving = {caption, .width = 460, .height = 480, .write = write_data};
    PointsPane *self = g_new(PointsPane, 1);
    *self = (PointsPane){pane,
                         player,
                         ui_pane_add_remark(pane, NULL),
                         edited,
                         data,
                         g_array_sized_new(false, false, 2 * sizeof(double), 1),
                         .sandbox.reach = 1 + MARGIN,
                         .dragged = -1};
    g_object_set_data_full(G_OBJECT(pane), "points", self, points_pane_free);
    ui_pane_set_title(pane, "Your points, and their tree");
    ui_pane_set_saving(pane, &saving, self);
    ui_canvas_set_funcs(ui_pane_canvas(pane), &funcs, self);
    g_signal_connect_object(player, "trace-changed", G_CALLBACK(follow), pane, G_CONNECT_SWAPPED);
    g_signal_connect_object(player, "grown", G_CALLBACK(follow), pane, G_CONNECT_SWAPPED);
}
