#include "ui/eliminate/bench.h"

#include "draw/eliminate/arrange.h"
#include "draw/eliminate/views.h"
#include "ui/eliminate/board.h"
#include "ui/eliminate/recorder.h"
#include "ui/eliminate/view_pane.h"
#include "ui/lesson/clusters_pane.h"
#include "ui/lesson/points_pane.h"
#include "ui/lesson/problem_pane.h"
#include "ui/lesson/quiz_pane.h"
#include "ui/lesson/survey_pane.h"

enum { MOST_PRESENTED_PANES = 3 };

struct _UiBench {
    GtkBox parent;
    UiBoard *board;
    UiFillInTable *table;
    GtkWidget *parent_level, *child_level, *deselect;
    UiCanvas *legend;
    GtkLabel *pinned_run;
    GMenuModel *block_menu;
    UiTransport *transport;

    UiPlayer *player;
    Recorder *recorder;
    PaneList panes;
    bool presenting, few_panes;
};

G_DEFINE_FINAL_TYPE(UiBench, ui_bench, GTK_TYPE_BOX)

UiPlayer *ui_bench_player(UiBench *bench)
{
    return bench->player;
}

UiTransport *ui_bench_transport(UiBench *bench)
{
    return bench->transport;
}

UiFillInTable *ui_bench_table(UiBench *bench)
{
    return bench->table;
}

static UiPane *pane_of(UiBench *self, ViewKind pane)
{
    return UI_PANE(ui_board_pane(self->board, pane));
}

/* ---- Panes ---- */

static void arrange(UiBench *self)
{
    static const ViewKind first_to_go[] = {PANE_TABLE, VIEW_TIME,  VIEW_INSPECTOR,
                                           VIEW_RANKS, VIEW_GRAPH, VIEW_TREE};
    PaneList shown = self->panes;
    for (size_t i = 0; self->few_panes && shown.count > MOST_PRESENTED_PANES && i < G_N_ELEMENTS(first_to_go);
         i++)
        panes_set(&shown, first_to_go[i], false);
    ui_board_show(self->board, &shown);
    gtk_widget_set_visible(GTK_WIDGET(self->legend), arrange_needs_legend(&shown));
    gtk_widget_set_visible(GTK_WIDGET(self->transport), panes_follow_steps(&shown));
    ui_transport_show_controls(self->transport, !self->presenting);
    g_signal_emit_by_name(self, "rearranged");
}

const PaneList *ui_bench_panes(UiBench *bench)
{
    return &bench->panes;
}

PaneList ui_bench_panes_on_screen(UiBench *bench)
{
    return ui_board_shown(bench->board);
}

bool ui_bench_set_pane(UiBench *bench, ViewKind pane, bool shown)
{
    if (!panes_set(&bench->panes, pane, shown))
        return false;
    arrange(bench);
    return true;
}

void ui_bench_set_presenting(UiBench *bench, bool presenting, bool panes_are_chosen)
{
    const bool few = presenting && !panes_are_chosen;
    if (presenting == bench->presenting && few == bench->few_panes)
        return;
    bench->presenting = presenting;
    bench->few_panes = few;
    arrange(bench);
}

const Survey *ui_bench_survey(UiBench *bench, SurveyKind kind)
{
    return survey_pane_result(pane_of(bench, (ViewKind)(PANE_GROWTH + kind)));
}

/* ---- Moments ---- */

static bool has_problem(UiBench *self, const Moment *moment)
{
    const Trace *trace = ui_player_trace(self->player);
    if (!trace || moment->problem == trace_problem(trace))
        return trace != NULL;
    return !trace_problem(trace)->adopted && !(moment->problem && moment->problem->adopted) &&
           problem_spec_equal(trace_problem(trace)->spec, moment->spec);
}

bool ui_bench_has_run(UiBench *bench, const Moment *moment)
{
    const Trace *trace = ui_player_trace(bench->player);
    return has_problem(bench, moment) && trace_state(trace) == TRACE_COMPLETE &&
           trace_options(trace)->form == moment->spec->form &&
           trace_options(trace)->strategy == strategy_in_form(moment->spec->form, moment->spec->strategy);
}

/* A file may have changed, so its problem is loaded again unless the moment brings it along. */
void ui_bench_show(UiBench *bench, const Moment *moment)
{
    if (ui_bench_has_run(bench, moment) && (moment->problem || !moment->spec->points_path || *moment->name)) {
        recorder_withdraw(bench->recorder);
        ui_player_adopt(bench->player, &moment->outlook);
    } else {
        recorder_start(bench->recorder, moment);
    }
    clusters_pane_set(pane_of(bench, PANE_CLUSTERS), moment->clusters);
    bench->panes = moment->panes;
    arrange(bench);
}

Moment *ui_bench_capture(UiBench *bench)
{
    const Moment *awaited = recorder_awaited(bench->recorder);
    const Trace *trace = ui_player_trace(bench->player);
    if (!awaited && !trace)
        return NULL;
    Moment *moment = moment_new(awaited ? awaited->spec : trace_problem(trace)->spec);
    Problem *problem = awaited ? awaited->problem : (Problem *)trace_problem(trace);
    moment->problem = problem ? problem_ref(problem) : NULL;
    if (!awaited) {
        moment->spec->form = trace_options(trace)->form;
        moment->spec->strategy = trace_options(trace)->strategy;
    }
    moment->outlook = awaited ? awaited->outlook : ui_player_outlook(bench->player);
    moment->panes = bench->panes;
    moment->clusters = clusters_pane_get(pane_of(bench, PANE_CLUSTERS));
    return moment;
}

static void place_points(void *data, int count, const double *points, bool begins)
{
    UiBench *self = data;
    if (begins)
        g_signal_emit_by_name(self, "replacing");
    g_autoptr(Moment) moment = ui_bench_capture(self);
    g_clear_pointer(&moment->problem, problem_unref);
    problem_spec_draw(moment->spec, count, 2, points);
    moment->outlook = (Outlook){0};
    recorder_start(self->recorder, moment);
}

static void on_failed(void *self, const GError *error)
{
    g_signal_emit_by_name(self, "failed", error);
}

static void on_surveyed(void *self)
{
    g_signal_emit_by_name(self, "surveyed");
}

void ui_bench_set_pinned(UiBench *bench, bool pinned)
{
    g_autofree char *caption = pinned ? trace_caption(ui_player_trace(bench->player)) : NULL;
    g_autofree char *text = g_strconcat("Pinned: ", caption, NULL);
    ui_player_set_pinned(bench->player, pinned);
    gtk_label_set_text(bench->pinned_run, text);
    gtk_widget_set_visible(GTK_WIDGET(bench->pinned_run), pinned);
}

void ui_bench_stop(UiBench *bench)
{
    recorder_stop(bench->recorder);
}

/* ---- Life ---- */

static void on_changed(UiBench *self)
{
    const ViewState *state = ui_player_state(self->player);
    const int level = state->scene ? view_level(state) : 0,
              depth = state->scene ? scene_tree(state->scene)->depth : 0;
    gtk_widget_set_sensitive(self->parent_level, level > 0);
    gtk_widget_set_sensitive(self->child_level, level < depth);
    gtk_widget_set_visible(self->deselect, state->selected.kind != SELECTION_NONE);
}

static void draw_legend(cairo_t *cr, const Theme *theme, Rect area, void *player)
{
    view_legend_draw(cr, theme, area, ui_player_state(player));
}

/* The panes' own workers stop when they are unmapped. */
void ui_bench_shut_down(UiBench *bench)
{
    g_clear_pointer(&bench->recorder, recorder_free);
    ui_player_shut_down(bench->player);
}

static void finalize(GObject *object)
{
    g_clear_pointer(&UI_BENCH(object)->recorder, recorder_free);
    g_object_unref(UI_BENCH(object)->player);
    G_OBJECT_CLASS(ui_bench_parent_class)->finalize(object);
}

static void ui_bench_init(UiBench *self)
{
    static const UiCanvasFuncs legend_funcs = {.draw = draw_legend};
    self->player = ui_player_new(GTK_WIDGET(self));
    self->recorder = recorder_new(self->player, on_failed, self);
    self->panes = panes_default();
    gtk_widget_init_template(GTK_WIDGET(self));

    for (ViewKind view = VIEW_TREE; view <= VIEW_ALGEBRA; view++)
        view_pane_attach(pane_of(self, view), view, self->player);
    problem_pane_attach(pane_of(self, PANE_PROBLEM), self->player);
    points_pane_attach(pane_of(self, PANE_POINTS), self->player, place_points, self);
    clusters_pane_attach(pane_of(self, PANE_CLUSTERS), self->player);
    quiz_pane_attach(pane_of(self, PANE_QUIZ), self->player);
    for (SurveyKind kind = SURVEY_GROWTH; kind <= SURVEY_STRATEGIES; kind++)
        survey_pane_attach(pane_of(self, (ViewKind)(PANE_GROWTH + kind)), kind, self->player, on_surveyed,
                           self);
    ui_pane_add_menu_section(pane_of(self, VIEW_INSPECTOR), self->block_menu);
    ui_transport_attach(self->transport, self->player);
    ui_fill_in_table_attach(self->table, self->player);
    ui_canvas_set_funcs(self->legend, &legend_funcs, self->player);
    gtk_widget_set_size_request(GTK_WIDGET(self->legend), -1, VIEW_LEGEND_HEIGHT);

    g_signal_connect_object(self->player, "changed", G_CALLBACK(on_changed), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(self->player, "moved", G_CALLBACK(ui_canvas_redraw), self->legend,
                            G_CONNECT_SWAPPED);
    on_changed(self);
    arrange(self);
}

static void ui_bench_class_init(UiBenchClass *class)
{
    G_OBJECT_CLASS(class)->finalize = finalize;
    g_signal_new("failed", UI_TYPE_BENCH, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 1,
                 G_TYPE_POINTER);
    for (const char *const *name = (const char *const[]){"replacing", "rearranged", "surveyed", NULL}; *name;
         name++)
        g_signal_new(*name, UI_TYPE_BENCH, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);

    g_type_ensure(UI_TYPE_BOARD);
    g_type_ensure(UI_TYPE_FILL_IN_TABLE);
    g_type_ensure(UI_TYPE_TRANSPORT);
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    gtk_widget_class_set_template_from_resource(widget_class, "/org/aifmm/Explorer/eliminate/bench.ui");
    gtk_widget_class_bind_template_child(widget_class, UiBench, board);
    gtk_widget_class_bind_template_child(widget_class, UiBench, table);
    gtk_widget_class_bind_template_child(widget_class, UiBench, parent_level);
    gtk_widget_class_bind_template_child(widget_class, UiBench, child_level);
    gtk_widget_class_bind_template_child(widget_class, UiBench, deselect);
    gtk_widget_class_bind_template_child(widget_class, UiBench, legend);
    gtk_widget_class_bind_template_child(widget_class, UiBench, pinned_run);
    gtk_widget_class_bind_template_child(widget_class, UiBench, block_menu);
    gtk_widget_class_bind_template_child(widget_class, UiBench, transport);
}
