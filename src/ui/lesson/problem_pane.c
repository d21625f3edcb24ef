#include "ui/lesson/problem_pane.h"

#include "draw/lesson/problem.h"
#include "model/base/error.h"
#include "ui/widgets/dialogs.h"
#include "ui/widgets/job.h"
#include "ui/widgets/terms.h"

typedef struct {
    UiPane *pane;
    UiPlayer *player;
    GtkLabel *warning;
    Problem *problem; /* that is solved, or being solved; or NULL */
    SolveView view;
    UiJob *job;
} ProblemPane;

typedef struct {
    Problem *problem;
    SolveView view;
} Solving;

static void view_clear(SolveView *view)
{
    g_clear_pointer(&view->solution, solution_unref);
    g_clear_pointer(&view->raster, prediction_unref);
    g_clear_pointer(&view->no_raster, g_free);
}

static void solving_free(void *data)
{
    Solving *solving = data;
    problem_unref(solving->problem);
    view_clear(&solving->view);
    g_free(solving);
}

static bool solve(UiJob *job, void *data, GError **error)
{
    Solving *solving = data;
    SolveView *view = &solving->view;
    view->solution = solve_run(solving->problem, &(SolveSettings){0}, NULL, ui_job_cancel_watch(job), error);
    if (view->solution && view->solution->failure) {
        g_propagate_error(error, g_error_copy(view->solution->failure));
        g_clear_pointer(&view->solution, solution_unref);
    }
    return view->solution &&
           (view->raster = predict_raster(view->solution, 0.5, ui_job_cancel_watch(job), error));
}

static void show_warning(ProblemPane *self)
{
    const char *warning = self->view.solution ? self->view.solution->warning : NULL;
    g_autofree char *sentence = ui_sentence(warning ? warning : "");
    ui_terms_set_text(self->warning, sentence);
    gtk_widget_set_visible(gtk_widget_get_parent(GTK_WIDGET(self->warning)), warning != NULL);
    ui_canvas_redraw(ui_pane_canvas(self->pane));
}

static void on_solved(void *owner, void *data, const GError *error)
{
    ProblemPane *self = owner;
    self->view = ((Solving *)data)->view;
    ((Solving *)data)->view = (SolveView){0};
    self->view.no_raster = error ? ui_sentence(error->message) : NULL;
    show_warning(self);
}

static void forget(ProblemPane *self)
{
    ui_job_abandon(&self->job);
    g_clear_pointer(&self->problem, problem_unref);
    view_clear(&self->view);
}

/* It holds a factorization, so it keeps nothing while it is out of sight. */
static void follow(UiPane *pane)
{
    static const UiJobFuncs funcs = {.run = solve, .done = on_solved, .free_data = solving_free};
    ProblemPane *self = g_object_get_data(G_OBJECT(pane), "problem");
    Problem *problem = ui_player_settled_problem(self->player);
    if (!gtk_widget_get_mapped(GTK_WIDGET(pane))) {
        forget(self);
    } else if (problem && problem != self->problem) {
        forget(self);
        self->problem = problem_ref(problem);
        ui_job_start(&self->job, &funcs, self,
                     g_memdup2(&(Solving){problem_ref(problem), {.nameless_axes = true}}, sizeof(Solving)));
        show_warning(self);
    }
}

static void draw(cairo_t *cr, const Theme *theme, Rect area, void *data)
{
    problem_draw(cr, theme, area, &((const ProblemPane *)data)->view);
}

static char *tooltip(Rect area, Point pointer, void *data)
{
    return problem_describe(area, &((const ProblemPane *)data)->view, pointer);
}

static char *caption(void *data)
{
    return solve_map_caption(&((const ProblemPane *)data)->view, SOLVE_MAP_SOLUTION);
}

static void write_data(Csv *csv, void *data)
{
    solve_map_write(csv, &((const ProblemPane *)data)->view, SOLVE_MAP_SOLUTION);
}

static const ProblemSpec *spec_of(void *data)
{
    return ((const ProblemPane *)data)->problem->spec;
}

static void problem_pane_free(void *data)
{
    forget(data);
    g_free(data);
}

void problem_pane_attach(UiPane *pane, UiPlayer *player)
{
    static const UiCanvasFuncs funcs = {.draw = draw, .tooltip = tooltip};
    static const UiPaneSaving saving = {caption, NULL, 820, 540, write_data, spec_of};
    ProblemPane *self = g_new(ProblemPane, 1);
    *self = (ProblemPane){pane, player, .warning = ui_pane_add_remark(pane, NULL)};
    g_object_set_data_full(G_OBJECT(pane), "problem", self, problem_pane_free);
    gtk_widget_add_css_class(GTK_WIDGET(self->warning), "warning");
    show_warning(self);
    ui_pane_set_title(pane, "What is being solved");
    ui_pane_set_saving(pane, &saving, self);
    ui_canvas_set_funcs(ui_pane_canvas(pane), &funcs, self);
    g_signal_connect_after(pane, "map", G_CALLBACK(follow), NULL);
    g_signal_connect_after(pane, "unmap", G_CALLBACK(follow), NULL);
    g_signal_connect_object(player, "trace-changed", G_CALLBACK(follow), pane, G_CONNECT_SWAPPED);
    g_signal_connect_object(player, "grown", G_CALLBACK(follow), pane, G_CONNECT_SWAPPED);
}
