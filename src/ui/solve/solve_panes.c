#include "ui/solve/solve_panes.h"

#include "model/problem/presets.h"
#include "ui/widgets/dialogs.h"
#include "ui/widgets/pane.h"

enum { MAP_COUNT = SOLVE_MAP_RANKS + 1 };

/* The sizes of saved drawings. */
enum { MAP_WIDTH = 500, MAP_HEIGHT = 410, TABLE_WIDTH = 440, RESULT_HEIGHT = 230, BARS_HEIGHT = 184 };

/* The data of a map's canvas. */
typedef struct {
    const SolveView *view;
    SolveMap map;
} MapSlot;

struct _UiSolvePanes {
    AdwBin parent_instance;
    UiPane *rhs_pane, *solution_pane, *potential_pane, *ranks_pane, *result_pane, *cost_pane;
    GtkDropDown *column_menu, *part_menu, *level_menu;

    SolveView view;
    MapSlot slots[MAP_COUNT];
    UiPaneSaving cost_saving; /* taller after an iteration */
    int first_level;          /* of the menu */
    bool filling_menus;
};

G_DEFINE_FINAL_TYPE(UiSolvePanes, ui_solve_panes, ADW_TYPE_BIN)

static void draw_map(cairo_t *cr, const Theme *theme, Rect area, void *data)
{
    const MapSlot *slot = data;
    solve_map_draw(cr, theme, area, slot->view, slot->map);
}

static char *describe_map(Rect area, Point pointer, void *data)
{
    const MapSlot *slot = data;
    return solve_map_describe(area, slot->view, slot->map, pointer);
}

static Rect frame_of_map(Rect area, void *data)
{
    const MapSlot *slot = data;
    return solve_map_frame(area, slot->view, slot->map);
}

static char *caption_map(void *data)
{
    const MapSlot *slot = data;
    return solve_map_caption(slot->view, slot->map);
}

static void write_map(Csv *csv, void *data)
{
    const MapSlot *slot = data;
    solve_map_write(csv, slot->view, slot->map);
}

static const ProblemSpec *spec_of_view(void *view)
{
    return ((const SolveView *)view)->solution->problem->spec;
}

static const ProblemSpec *spec_of_map(void *data)
{
    return ((const MapSlot *)data)->view->solution->problem->spec;
}

static void redraw(UiSolvePanes *panes)
{
    g_autoptr(GPtrArray) all = ui_panes_within(GTK_WIDGET(panes));
    for (guint i = 0; i < all->len; i++)
        ui_canvas_redraw(ui_pane_canvas(all->pdata[i]));
}

static void on_choice(UiSolvePanes *panes)
{
    if (panes->filling_menus || !panes->view.solution)
        return;
    const guint level = gtk_drop_down_get_selected(panes->level_menu);
    const int64_t item = gtk_drop_down_get_selected(panes->column_menu);
    panes->view.column = item / panes->view.solution->problem->unknowns_per_point;
    panes->view.unknown = (int)(item % panes->view.solution->problem->unknowns_per_point);
    panes->view.part = (SolvePart)gtk_drop_down_get_selected(panes->part_menu);
    panes->view.level = level == GTK_INVALID_LIST_POSITION ? 0 : panes->first_level + (int)level;
    redraw(panes);
}

static void fill_column_menu(UiSolvePanes *panes, const Problem *problem)
{
    const char *const *names = problem->value_names
                                   ? (const char *const *)problem->value_names
                                   : (const char *const[]){rhs_names[problem->spec->rhs], NULL};
    const int each = problem->unknowns_per_point;
    g_autoptr(GtkStringList) list = gtk_string_list_new(each == 1 ? names : NULL);
    for (int64_t item = 0; each > 1 && item < problem->rhs_count * each; item++)
        gtk_string_list_take(list,
                             g_strdup_printf("%s, unknown %d", names[item / each], (int)(item % each) + 1));
    gtk_drop_down_set_model(panes->column_menu, G_LIST_MODEL(list));
    gtk_widget_set_visible(GTK_WIDGET(panes->column_menu), problem->rhs_count * each > 1);
    g_autofree char *title = g_strdup_printf("Right-hand side: %s", names[0]);
    ui_pane_set_title(panes->rhs_pane, problem->rhs_count * each > 1 ? "Right-hand side" : title);
}

/* Starts at the level of the largest rank, which the Result names. */
static void fill_level_menu(UiSolvePanes *panes, const Solution *solution)
{
    int first = 0;
    while (first < solution->levels && solve_level_rank(solution, first) == 0)
        first++;
    g_autoptr(GtkStringList) list = gtk_string_list_new(NULL);
    for (int level = first; level < solution->levels; level++)
        gtk_string_list_take(list, g_strdup_printf("Level %d", level));
    gtk_drop_down_set_model(panes->level_menu, G_LIST_MODEL(list));
    gtk_widget_set_visible(GTK_WIDGET(panes->level_menu), first < solution->levels);
    if (first < solution->levels)
        gtk_drop_down_set_selected(panes->level_menu,
                                   (guint)MAX(solve_level_of_largest_rank(solution) - first, 0));
    panes->first_level = first;
}

/* A curve's answer is the field around it, which then gets the largest pane. */
static void arrange(UiSolvePanes *panes, const Problem *problem)
{
    const struct {
        UiPane *pane;
        GdkRectangle usual, with_curve;
    } places[] = {
        {panes->rhs_pane, {0, 0, 1, 1}, {11, 0, 7, 1}},
        {panes->solution_pane, {1, 0, 1, 1}, {11, 1, 7, 1}},
        {panes->potential_pane, {0, 1, 1, 1}, {0, 0, 11, 2}},
        {panes->ranks_pane, {1, 1, 1, 1}, {18, 1, 7, 1}},
        {panes->result_pane, {2, 0, 1, 1}, {18, 0, 14, 1}},
        {panes->cost_pane, {2, 1, 1, 1}, {25, 1, 7, 1}},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(places); i++)
        ui_grid_place(places[i].pane, problem->curve ? places[i].with_curve : places[i].usual);
}

static void name_panes(UiSolvePanes *panes, const Solution *solution)
{
    const Problem *problem = solution->problem;
    const Preset *preset = solution->settings.transpose ? NULL : preset_of_formulas(problem->spec);
    const char *name = preset                                 ? preset->names[SOLVE_MAP_POTENTIAL]
                       : problem->entries.interpolates        ? "Interpolant"
                       : problem->spec->kind > PROBLEM_KERNEL ? "Field"
                                                              : "Potential";
    if (preset)
        ui_pane_set_title(panes->rhs_pane, preset->names[SOLVE_MAP_RHS]);
    ui_pane_set_title(panes->solution_pane, preset ? preset->names[SOLVE_MAP_SOLUTION] : "Solution");
    const bool solid = problem->dimension == 3;
    const Prediction *raster = solid ? panes->view.raster : NULL;
    g_autofree char *slice =
        raster ? g_strdup_printf("%s, at %s = %s", name,
                                 problem->coordinate_names ? problem->coordinate_names[2] : "z",
                                 problem_coordinate_text(problem, 2, raster->points[2], 4).text)
               : NULL;
    ui_pane_set_title(panes->potential_pane, slice ? slice : name);
    ui_pane_set_title(panes->ranks_pane, solid ? "Ranks, largest along z" : "Ranks");
}

/* A few far points would leave the maps almost empty. */
static void zoom_to_bulk(UiSolvePanes *panes)
{
    static const double LEAST_GAIN = 3;
    static const Rect AREA = {0, 0, MAP_WIDTH, MAP_HEIGHT};
    SolveView *view = &panes->view;
    ui_canvas_zoom(ui_pane_canvas(panes->rhs_pane), 0);
    const Rect frame = solve_map_frame(AREA, view, SOLVE_MAP_RHS), bulk = solve_map_bulk(AREA, view);
    const double gain = fmax(frame.width, frame.height) / fmax(bulk.width, bulk.height);
    if (!(gain >= LEAST_GAIN))
        return;
    viewport_zoom(&view->viewport, frame, rect_centre(bulk), gain);
    viewport_pan(&view->viewport, frame, rect_centre(frame).x - rect_centre(bulk).x,
                 rect_centre(frame).y - rect_centre(bulk).y);
    ui_canvas_pan(ui_pane_canvas(panes->rhs_pane), 0, 0); /* which tells the panes */
}

static void clear_view(SolveView *view)
{
    g_clear_pointer(&view->solution, solution_unref);
    g_clear_pointer(&view->raster, prediction_unref);
    g_clear_pointer(&view->no_raster, g_free);
    g_clear_pointer(&view->prediction, prediction_unref);
}

void ui_solve_panes_set_solution(UiSolvePanes *panes, Solution *solution)
{
    const Problem *problem = solution->problem;
    const bool same_points =
        panes->view.solution && g_str_equal(panes->view.solution->problem->title, problem->title);
    clear_view(&panes->view);
    panes->view.solution = solution_ref(solution);
    panes->view.awaiting_raster = true;
    panes->cost_saving.height = solution->history->len > 0 ? 0 : BARS_HEIGHT;

    panes->filling_menus = true;
    fill_column_menu(panes, problem);
    fill_level_menu(panes, solution);
    gtk_widget_set_visible(GTK_WIDGET(panes->part_menu), problem->scalar == AIFMM_COMPLEX);
    panes->filling_menus = false;
    name_panes(panes, solution);
    arrange(panes, problem);
    on_choice(panes);
    if (!same_points)
        zoom_to_bulk(panes);
}

void ui_solve_panes_take_raster(UiSolvePanes *panes, Prediction *raster, const GError *error)
{
    g_clear_pointer(&panes->view.no_raster, g_free);
    if (error && !model_error_is_cancelled(error))
        panes->view.no_raster = ui_sentence(error->message);
    prediction_unref(panes->view.raster);
    panes->view.raster = raster;
    panes->view.awaiting_raster = false;
    name_panes(panes, panes->view.solution);
    ui_canvas_redraw(ui_pane_canvas(panes->potential_pane));
}

void ui_solve_panes_take_prediction(UiSolvePanes *panes, Prediction *prediction)
{
    prediction_unref(panes->view.prediction);
    panes->view.prediction = prediction;
    ui_canvas_redraw(ui_pane_canvas(panes->potential_pane));
}

const SolveView *ui_solve_panes_view(UiSolvePanes *panes)
{
    return &panes->view;
}

static void ui_solve_panes_dispose(GObject *object)
{
    clear_view(&UI_SOLVE_PANES(object)->view);
    G_OBJECT_CLASS(ui_solve_panes_parent_class)->dispose(object);
}

static void ui_solve_panes_class_init(UiSolvePanesClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = ui_solve_panes_dispose;
    g_type_ensure(UI_TYPE_PANE);
    gtk_widget_class_set_template_from_resource(widget_class, "/org/aifmm/Explorer/solve/solve_panes.ui");
    gtk_widget_class_bind_template_child(widget_class, UiSolvePanes, rhs_pane);
    gtk_widget_class_bind_template_child(widget_class, UiSolvePanes, solution_pane);
    gtk_widget_class_bind_template_child(widget_class, UiSolvePanes, potential_pane);
    gtk_widget_class_bind_template_child(widget_class, UiSolvePanes, ranks_pane);
    gtk_widget_class_bind_template_child(widget_class, UiSolvePanes, result_pane);
    gtk_widget_class_bind_template_child(widget_class, UiSolvePanes, cost_pane);
    gtk_widget_class_bind_template_child(widget_class, UiSolvePanes, column_menu);
    gtk_widget_class_bind_template_child(widget_class, UiSolvePanes, part_menu);
    gtk_widget_class_bind_template_child(widget_class, UiSolvePanes, level_menu);
    gtk_widget_class_bind_template_callback(widget_class, on_choice);
}

/* The menu's own labels cannot shrink, so a column's long name would widen the window. */
static void set_up_name(G_GNUC_UNUSED GtkListItemFactory *factory, GtkListItem *item)
{
    GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "xalign", 0.0F, "ellipsize", PANGO_ELLIPSIZE_MIDDLE, NULL);
    GtkExpression *shown = gtk_property_expression_new(GTK_TYPE_LIST_ITEM, NULL, "item");
    gtk_expression_bind(gtk_property_expression_new(GTK_TYPE_STRING_OBJECT, shown, "string"), label, "label",
                        item);
    gtk_list_item_set_child(item, label);
}

static void ui_solve_panes_init(UiSolvePanes *panes)
{
    static const UiCanvasFuncs map_funcs = {
        .draw = draw_map, .tooltip = describe_map, .zoom_area = frame_of_map};
    static const UiCanvasFuncs result_funcs = {.draw = solve_result_draw};
    static const UiCanvasFuncs cost_funcs = {.draw = solve_cost_draw};
    static const UiPaneSaving map_saving = {caption_map, NULL, MAP_WIDTH, MAP_HEIGHT, write_map, spec_of_map};
    static const UiPaneSaving result_saving = {solve_result_caption, solve_result_draw_figure, TABLE_WIDTH,
                                               RESULT_HEIGHT,        solve_result_write,       spec_of_view};
    panes->cost_saving =
        (UiPaneSaving){solve_result_caption, NULL, TABLE_WIDTH, BARS_HEIGHT, solve_cost_write, spec_of_view};
    gtk_widget_init_template(GTK_WIDGET(panes));
    GtkListItemFactory *names = gtk_signal_list_item_factory_new();
    g_signal_connect(names, "setup", G_CALLBACK(set_up_name), NULL);
    gtk_drop_down_set_list_factory(panes->column_menu, gtk_drop_down_get_factory(panes->column_menu));
    gtk_drop_down_set_factory(panes->column_menu, names);
    g_object_unref(names);
    UiPane *const maps[MAP_COUNT] = {panes->rhs_pane, panes->solution_pane, panes->potential_pane,
                                     panes->ranks_pane};
    for (int map = 0; map < MAP_COUNT; map++) {
        UiCanvas *canvas = ui_pane_canvas(maps[map]);
        panes->slots[map] = (MapSlot){&panes->view, (SolveMap)map};
        ui_canvas_set_funcs(canvas, &map_funcs, &panes->slots[map]);
        ui_pane_set_saving(maps[map], &map_saving, &panes->slots[map]);
        ui_canvas_set_viewport(canvas, &panes->view.viewport);
        g_signal_connect_swapped(canvas, "viewport-changed", G_CALLBACK(redraw), panes);
    }
    ui_canvas_set_funcs(ui_pane_canvas(panes->result_pane), &result_funcs, &panes->view);
    ui_canvas_set_funcs(ui_pane_canvas(panes->cost_pane), &cost_funcs, &panes->view);
    ui_pane_set_saving(panes->result_pane, &result_saving, &panes->view);
    ui_pane_set_saving(panes->cost_pane, &panes->cost_saving, &panes->view);
}
