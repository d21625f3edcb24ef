#include "ui/solve/fit_panes.h"

#include "ui/widgets/pane.h"

struct _UiFitPanes {
    AdwBin parent_instance;
    UiPane *panes[FIT_PANEL_COUNT];
    FitSlot slots[FIT_PANEL_COUNT];
    FitView view;
};

G_DEFINE_FINAL_TYPE(UiFitPanes, ui_fit_panes, ADW_TYPE_BIN)

static char *describe(Rect area, Point pointer, void *data)
{
    const FitSlot *slot = data;
    return fit_panel_describe(area, slot->view, slot->panel, pointer);
}

static Rect find_frame(Rect area, void *data)
{
    const FitSlot *slot = data;
    return fit_panel_frame(area, slot->view, slot->panel);
}

static char *make_caption(void *data)
{
    const FitSlot *slot = data;
    return fit_panel_is_ready(slot->view, slot->panel) ? fit_map_caption(slot->view->fit, slot->view->map)
                                                       : NULL;
}

static void write_data(Csv *csv, void *data)
{
    const FitSlot *slot = data;
    fit_panel_write(csv, slot->view, slot->panel);
}

static const ProblemSpec *find_spec(void *data)
{
    return ((const FitSlot *)data)->view->fit->problem->spec;
}

static void redraw_maps(UiFitPanes *panes)
{
    for (FitPanel panel = 0; panel <= FIT_PANEL_DATA; panel++)
        ui_canvas_redraw(ui_pane_canvas(panes->panes[panel]));
}

/* A series is drawn wide, and with its data. */
static void arrange(UiFitPanes *panes)
{
    static const GdkRectangle places[2][FIT_PANEL_COUNT] = {
        {{0, 0, 10, 2}, {10, 0, 7, 1}, {10, 1, 7, 1}, {17, 1, 7, 1}, {17, 0, 7, 1}},
        {{0, 0, 17, 4}, {0, 4, 17, 2}, {0, 4, 17, 2}, {17, 3, 7, 3}, {17, 0, 7, 3}},
    };
    const bool series = panes->view.fit && panes->view.fit->problem->dimension == 1;
    for (FitPanel panel = 0; panel < FIT_PANEL_COUNT; panel++) {
        ui_pane_set_maximized(panes->panes[panel], false);
        ui_grid_place(panes->panes[panel], places[series][panel]);
    }
    gtk_widget_set_visible(GTK_WIDGET(panes->panes[FIT_PANEL_DATA]), !series);
}

static void clear_view(FitView *view)
{
    g_clear_pointer(&view->fit, fit_unref);
    g_clear_pointer(&view->map, fit_map_unref);
    g_clear_pointer(&view->prediction, fit_map_unref);
}

void ui_fit_panes_show(UiFitPanes *panes, Fit *fit, FitMap *map, FitMap *prediction)
{
    FitView before = panes->view;
    panes->view = (FitView){fit ? fit_ref(fit) : NULL, map ? fit_map_ref(map) : NULL,
                            prediction ? fit_map_ref(prediction) : NULL, before.viewport};
    if (!fit || fit != before.fit) {
        arrange(panes);
        for (FitPanel panel = 0; panel <= FIT_PANEL_DATA; panel++)
            ui_canvas_zoom(ui_pane_canvas(panes->panes[panel]), 0);
    }
    clear_view(&before);
    for (FitPanel panel = 0; panel < FIT_PANEL_COUNT; panel++) {
        g_autofree char *title = fit_panel_title(&panes->view, panel);
        ui_pane_set_title(panes->panes[panel], title);
        ui_canvas_redraw(ui_pane_canvas(panes->panes[panel]));
    }
}

const FitView *ui_fit_panes_view(UiFitPanes *panes)
{
    return &panes->view;
}

static void ui_fit_panes_dispose(GObject *object)
{
    clear_view(&UI_FIT_PANES(object)->view);
    G_OBJECT_CLASS(ui_fit_panes_parent_class)->dispose(object);
}

static void ui_fit_panes_class_init(UiFitPanesClass *class)
{
    G_OBJECT_CLASS(class)->dispose = ui_fit_panes_dispose;
}

static void ui_fit_panes_init(UiFitPanes *panes)
{
    static const char *const names[] = {"map_pane", "deviation_pane", "data_pane", "withheld_pane",
                                        "model_pane"};
    static const UiCanvasFuncs funcs = {.draw = fit_slot_draw, .tooltip = describe, .zoom_area = find_frame};
    static const UiPaneSaving saving = {make_caption, .write = write_data, .spec = find_spec};
    static const UiPaneSaving table_saving = {make_caption, NULL, 440, 290, write_data, find_spec};
    GtkGrid *grid = g_object_new(GTK_TYPE_GRID, "row-homogeneous", TRUE, "column-homogeneous", TRUE, NULL);
    adw_bin_set_child(ADW_BIN(panes), GTK_WIDGET(grid));
    for (FitPanel panel = 0; panel < FIT_PANEL_COUNT; panel++) {
        UiPane *pane = panes->panes[panel] = g_object_new(UI_TYPE_PANE, "name", names[panel], NULL);
        panes->slots[panel] = (FitSlot){&panes->view, panel};
        gtk_grid_attach(grid, GTK_WIDGET(pane), 0, 0, 1, 1);
        ui_canvas_set_funcs(ui_pane_canvas(pane), &funcs, &panes->slots[panel]);
        ui_pane_set_saving(pane, panel == FIT_PANEL_MODEL ? &table_saving : &saving, &panes->slots[panel]);
        if (panel > FIT_PANEL_DATA)
            continue;
        ui_canvas_set_viewport(ui_pane_canvas(pane), &panes->view.viewport);
        g_signal_connect_swapped(ui_pane_canvas(pane), "viewport-changed", G_CALLBACK(redraw_maps), panes);
    }
    ui_fit_panes_show(panes, NULL, NULL, NULL);
}
