#include "ui/eliminate/view_pane.h"

#include "draw/eliminate/data.h"

typedef struct {
    UiPane *pane;
    ViewKind view;
    UiPlayer *player;

    /* What the view was last framed for. */
    Rect area;
    Selection selected;
    int level;
} ViewPane;

static ViewState *state_of(const ViewPane *self)
{
    return ui_player_state(self->player);
}

static ViewHit hit_at(const ViewPane *self, Rect area, const Point *pointer)
{
    if (!pointer || !state_of(self)->scene)
        return (ViewHit){.step = TRACE_NONE};
    return view_hit(self->view, area, state_of(self), *pointer);
}

static void draw(cairo_t *cr, const Theme *theme, Rect area, void *data)
{
    ViewPane *self = data;
    if ((area.width != self->area.width || area.height != self->area.height) &&
        !view_is_zoomed_by_user(self->view, state_of(self)))
        view_follow(self->view, area, state_of(self));
    self->area = area;
    view_draw(self->view, cr, theme, area, state_of(self));
}

static void hover(Rect area, const Point *pointer, void *data)
{
    const ViewPane *self = data;
    ViewHit hit = hit_at(self, area, pointer);
    bool clickable = hit.selection.kind != SELECTION_NONE || hit.step != TRACE_NONE;
    gtk_widget_set_cursor_from_name(GTK_WIDGET(ui_pane_canvas(self->pane)), clickable ? "pointer" : NULL);
    ui_player_point(self->player, hit.selection, hit.spot);
}

static char *tooltip(Rect area, Point pointer, void *data)
{
    return view_describe(((const ViewPane *)data)->view, area, state_of(data), pointer);
}

static void click(Rect area, Point pointer, unsigned button, G_GNUC_UNUSED int presses, void *data)
{
    const ViewPane *self = data;
    ViewHit hit = hit_at(self, area, &pointer);
    if (button != GDK_BUTTON_PRIMARY)
        return;
    if (hit.step != TRACE_NONE)
        ui_player_seek(self->player, hit.step, true);
    else if (selection_equal(hit.selection, state_of(self)->selected))
        ui_player_select(self->player, (Selection){0});
    else if (self->view < VIEW_INSPECTOR || hit.selection.kind != SELECTION_NONE)
        ui_player_select(self->player, hit.selection);
}

static Rect zoom_area(Rect area, void *data)
{
    const ViewPane *self = data;
    return state_of(self)->scene ? view_zoom_area(self->view, area, state_of(self)) : (Rect){0};
}

static void follow(UiPane *pane)
{
    ViewPane *self = g_object_get_data(G_OBJECT(pane), "view");
    self->selected = state_of(self)->selected;
    self->level = view_level(state_of(self));
    view_follow(self->view, self->area, state_of(self));
}

static void on_changed(UiPane *pane)
{
    const ViewPane *self = g_object_get_data(G_OBJECT(pane), "view");
    const ViewState *state = state_of(self);
    if (state->scene && (!selection_equal(state->selected, self->selected) || view_level(state) != self->level))
        follow(pane);
    g_autofree char *title = view_title(self->view, state);
    ui_pane_set_title(pane, title);
    ui_canvas_redraw(ui_pane_canvas(pane));
    g_signal_emit_by_name(ui_pane_canvas(pane), "viewport-changed");
}

static char *caption(void *data)
{
    return view_caption(state_of(data));
}

static void draw_figure(cairo_t *cr, const Theme *theme, Rect area, void *data)
{
    view_draw_figure(((const ViewPane *)data)->view, cr, theme, area, state_of(data));
}

static void write_data(Csv *csv, void *data)
{
    view_write(((const ViewPane *)data)->view, csv, state_of(data));
}

static const ProblemSpec *spec_of(void *data)
{
    return trace_problem(scene_trace(state_of(data)->scene))->spec;
}

static void view_pane_free(void *data)
{
    g_object_unref(((ViewPane *)data)->player);
    g_free(data);
}

void view_pane_attach(UiPane *pane, ViewKind view, UiPlayer *player)
{
    static const UiCanvasFuncs funcs = {
        .draw = draw, .hover = hover, .tooltip = tooltip, .click = click, .zoom_area = zoom_area};
    static const UiPaneSaving savings[VIEW_COUNT] = {
        [VIEW_TREE] = {caption, draw_figure, 460, 480, write_data, spec_of},
        [VIEW_MATRIX] = {caption, draw_figure, 540, 540, write_data, spec_of},
        [VIEW_GRAPH] = {caption, draw_figure, 500, 620, write_data, spec_of},
        [VIEW_RANKS] = {caption, draw_figure, 720, 340, write_data, spec_of},
        [VIEW_TIME] = {caption, draw_figure, 660, 400, write_data, spec_of},
        [VIEW_INSPECTOR] = {caption, draw_figure, 760, 440, write_data, spec_of},
        [VIEW_ALGEBRA] = {caption, draw_figure, 520, 420, write_data, spec_of},
    };
    ViewPane *self = g_new(ViewPane, 1);
    *self = (ViewPane){.pane = pane, .view = view, .player = g_object_ref(player)};
    g_object_set_data_full(G_OBJECT(pane), "view", self, view_pane_free);
    ui_canvas_set_funcs(ui_pane_canvas(pane), &funcs, self);
    ui_pane_set_saving(pane, &savings[view], self);
    ui_canvas_set_viewport(ui_pane_canvas(pane), &ui_player_state(player)->viewports[view]);
    g_signal_connect_object(player, "changed", G_CALLBACK(on_changed), pane, G_CONNECT_SWAPPED);
    g_signal_connect_object(player, "moved", G_CALLBACK(follow), pane, G_CONNECT_SWAPPED);
    if (view == VIEW_TIME) /* the only one that shows what lies ahead */
        g_signal_connect_object(player, "grown", G_CALLBACK(on_changed), pane, G_CONNECT_SWAPPED);
    on_changed(pane);
}
