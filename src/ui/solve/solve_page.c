#include "ui/solve/solve_page.h"

#include "ui/solve/fit_panes.h"
#include "ui/solve/message_bar.h"
#include "ui/solve/sites_dialog.h"
#include "ui/solve/solve_panes.h"
#include "ui/solve/solve_work.h"
#include "ui/widgets/dialogs.h"
#include "ui/widgets/pane.h"
#include "ui/widgets/problem_editor.h"

/* Those of the menu, in its order. */
static const double preconditioner_tolerances[] = {1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-8};

struct _UiSolvePage {
    UiPage parent_instance;
    UiProblemEditor *editor;
    UiSolvePanes *panes;
    UiFitPanes *fit_panes;
    UiMessageBar *messages;
    GtkButton *run_button;
    GtkDropDown *method, *preconditioner, *preconditioner_tolerance, *form;
    GtkCheckButton *refine, *transpose, *directional;
    GtkWidget *method_box, *model_button, *slice_box, *progress_box;
    GtkRange *slice;
    GtkProgressBar *progress;
    GtkLabel *activity;

    UiJob *job;       /* a solve or a fit, then its raster; or a prediction */
    bool rastering;   /* the job is the raster */
    bool owes_raster; /* none has come since the result, or since the slice moved */
    bool stale;       /* the panes show another problem than the editor names */
    UiJob *save_job;  /* which the others do not interrupt */
};

G_DEFINE_FINAL_TYPE(UiSolvePage, ui_solve_page, UI_TYPE_PAGE)

const SolveView *ui_solve_page_view(UiSolvePage *page)
{
    return ui_solve_panes_view(page->panes);
}

const FitView *ui_solve_page_fit_view(UiSolvePage *page)
{
    return ui_fit_panes_view(page->fit_panes);
}

static bool is_fitting(UiSolvePage *page)
{
    return ui_problem_editor_spec(page->editor)->fit.wanted;
}

/* At most one of these two is not NULL. */
static Fit *shown_fit(UiSolvePage *page)
{
    return is_fitting(page) ? ui_solve_page_fit_view(page)->fit : NULL;
}

static Solution *shown_solution(UiSolvePage *page)
{
    return is_fitting(page) ? NULL : ui_solve_page_view(page)->solution;
}

static Problem *shown_problem(UiSolvePage *page)
{
    return shown_fit(page)        ? shown_fit(page)->problem
           : shown_solution(page) ? shown_solution(page)->problem
                                  : NULL;
}

/* ---- Controls ---- */

static bool is_checked(GtkCheckButton *button)
{
    return gtk_widget_get_visible(GTK_WIDGET(button)) && gtk_check_button_get_active(button);
}

static SolveSettings chosen_settings(UiSolvePage *page)
{
    return (SolveSettings){
        .method = (SolveMethod)gtk_drop_down_get_selected(page->method),
        .refine = is_checked(page->refine),
        .transpose = is_checked(page->transpose),
        .product = is_checked(page->directional) ? AIFMM_PRODUCT_DIRECTIONAL : AIFMM_PRODUCT_H2,
        .preconditioner = (Factoring)gtk_drop_down_get_selected(page->preconditioner),
        .preconditioner_tolerance =
            preconditioner_tolerances[gtk_drop_down_get_selected(page->preconditioner_tolerance)],
    };
}

static void update_methods(UiSolvePage *page)
{
    const ProblemSpec *spec = ui_problem_editor_spec(page->editor);
    const SolveSettings settings = chosen_settings(page);
    const bool gmres = settings.method == SOLVE_GMRES;
    const SolveView *view = ui_solve_page_view(page);
    /* What formulas and files hold is known once they have been loaded. */
    const bool loaded = view->solution && spec->kind > PROBLEM_KERNEL;
    const bool waves = loaded ? view->solution->problem->entries.wavenumber > 0
                              : spec->kind == PROBLEM_KERNEL && spec->kernel.kind == AIFMM_KERNEL_HELMHOLTZ;
    const bool general = spec->sources_path ||
                         (loaded && matrix_symmetry(view->solution->problem->entries.matrix) == AIFMM_GENERAL);
    gtk_widget_set_visible(GTK_WIDGET(page->preconditioner), gmres);
    gtk_widget_set_visible(GTK_WIDGET(page->preconditioner_tolerance),
                           gmres && settings.preconditioner >= FACTORING_HODLR);
    gtk_widget_set_visible(GTK_WIDGET(page->form), solve_uses_aifmm(&settings));
    gtk_widget_set_visible(GTK_WIDGET(page->refine), !gmres && settings.method != SOLVE_DENSE);
    gtk_widget_set_visible(GTK_WIDGET(page->directional), gmres && waves);
    gtk_widget_set_visible(GTK_WIDGET(page->transpose), general);
}

static void update_panes(UiSolvePage *page)
{
    static const double STALE_OPACITY = 0.3;
    GtkWidget *shown = is_fitting(page) ? GTK_WIDGET(page->fit_panes) : GTK_WIDGET(page->panes);
    GtkWidget *other = is_fitting(page) ? GTK_WIDGET(page->panes) : GTK_WIDGET(page->fit_panes);
    if (ui_panes_maximized(other))
        ui_pane_set_maximized(ui_panes_maximized(other), false);
    gtk_widget_hide(other);
    gtk_widget_show(shown);
    gtk_widget_set_opacity(shown, page->stale && shown_problem(page) ? STALE_OPACITY : 1);
}

static void update_controls(UiSolvePage *page)
{
    const Solution *solution = shown_solution(page);
    const FitView *fit = ui_solve_page_fit_view(page);
    const bool fitting = is_fitting(page), solved = solution && !solution->failure;
    const bool predicts = !page->stale && (shown_fit(page) || (solved && solution->problem->entries.field));
    update_methods(page);
    update_panes(page);
    gtk_widget_set_visible(page->method_box, !fitting);
    gtk_widget_set_visible(page->model_button, fitting);
    gtk_widget_set_visible(page->slice_box, predicts && shown_problem(page)->dimension == 3);

    const bool may_save = !page->save_job && !page->stale;
    ui_page_enable(UI_PAGE(page), "cancel", page->job != NULL);
    ui_page_enable(UI_PAGE(page), "eliminate", solution != NULL);
    ui_page_enable(UI_PAGE(page), "load-factorization", !fitting);
    ui_page_enable(UI_PAGE(page), "predict", predicts);
    ui_page_enable(UI_PAGE(page), "save", may_save && (fitting ? fit->map != NULL : solved));
    ui_page_enable(UI_PAGE(page), "save-prediction",
                   may_save &&
                       (fitting ? fit->prediction != NULL : ui_solve_page_view(page)->prediction != NULL));
    ui_page_enable(UI_PAGE(page), "save-factorization",
                   may_save && solved && solve_uses_aifmm(&solution->settings));

    gtk_widget_set_visible(page->progress_box, page->job != NULL);
    gtk_button_set_label(page->run_button, page->job ? "Cancel" : fitting ? "Fit" : "Solve");
    gtk_actionable_set_action_name(GTK_ACTIONABLE(page->run_button), page->job ? "solve.cancel" : "solve.run");
    (page->job ? gtk_widget_remove_css_class : gtk_widget_add_css_class)(GTK_WIDGET(page->run_button),
                                                                         "suggested-action");
}

/* Those of what is shown, in place of all others. */
static void show_messages(UiSolvePage *page)
{
    UiMessageBar *bar = page->messages;
    const Solution *solution = shown_solution(page);
    const Fit *fit = shown_fit(page);
    const Problem *problem = shown_problem(page);
    ui_message_bar_clear(bar);
    if (!problem || page->stale)
        return;
    g_autofree char *mean = fit ? NULL : predict_doubt_mean(problem);
    ui_message_bar_add(bar, SEVERITY_ERROR, solution && solution->failure ? solution->failure->message : NULL);
    ui_message_bar_add_all(bar, SEVERITY_WARNING, problem->doubts);
    ui_message_bar_add(bar, SEVERITY_WARNING, solution ? solution->warning : NULL);
    ui_message_bar_add(bar, SEVERITY_WARNING, mean);
    ui_message_bar_add_all(bar, SEVERITY_WARNING, fit ? fit->warnings : NULL);
    const FitMap *map = fit ? ui_solve_page_fit_view(page)->map : NULL;
    ui_message_bar_add_all(bar, SEVERITY_WARNING, map ? map->warnings : NULL);
    ui_message_bar_add_all(bar, SEVERITY_NOTE, problem->notes);
    ui_message_bar_add_all(bar, SEVERITY_NOTE, fit ? fit->notes : solution ? solution->notes : NULL);
}

static void show_error(UiSolvePage *page, const GError *error)
{
    show_messages(page);
    if (model_error_is_cancelled(error))
        ui_toast(GTK_WIDGET(page), "Cancelled");
    else
        ui_message_bar_add(page->messages, SEVERITY_ERROR, error->message);
}

/* ---- Jobs ---- */

static void on_progress(void *owner, G_GNUC_UNUSED void *data, double fraction, const char *text)
{
    UiSolvePage *page = owner;
    gtk_label_set_text(page->activity, text);
    if (fraction < 0)
        gtk_progress_bar_pulse(page->progress);
    else
        gtk_progress_bar_set_fraction(page->progress, fraction);
}

static SolveWork *work_on_shown(UiSolvePage *page, const char *path)
{
    return solve_work_new(shown_solution(page), shown_fit(page), path);
}

static void start_job(UiSolvePage *page, const UiJobFuncs *funcs, SolveWork *work)
{
    page->rastering = funcs->run == solve_work_raster;
    if (ui_solve_page_view(page)->awaiting_raster && !page->rastering)
        ui_solve_panes_take_raster(page->panes, NULL, NULL);
    ui_job_start(&page->job, funcs, page, work);
    update_controls(page);
}

static void on_raster(void *owner, void *data, const GError *error)
{
    UiSolvePage *page = owner;
    SolveWork *work = data;
    page->owes_raster = error != NULL;
    if (!work->fit)
        ui_solve_panes_take_raster(page->panes, g_steal_pointer(&work->prediction), error);
    else if (error)
        show_error(page, error);
    else
        ui_fit_panes_show(page->fit_panes, work->fit, work->map, ui_solve_page_fit_view(page)->prediction);
    if (work->map && *work->map->warnings)
        show_messages(page);
    update_controls(page);
}

static void start_raster(UiSolvePage *page)
{
    static const UiJobFuncs funcs = {solve_work_raster, on_progress, on_raster, solve_work_free};
    SolveWork *work = work_on_shown(page, NULL);
    page->owes_raster = true;
    work->slice = gtk_range_get_value(page->slice);
    start_job(page, &funcs, work);
}

static void on_slice_moved(UiSolvePage *page)
{
    page->owes_raster = true;
    if (shown_problem(page) && (!page->job || page->rastering))
        start_raster(page);
}

static void show_result(UiSolvePage *page, const SolveWork *work)
{
    if (work->fit)
        ui_fit_panes_show(page->fit_panes, work->fit, NULL, NULL);
    else
        ui_solve_panes_set_solution(page->panes, work->solution);
    show_messages(page);
    if (work->solution && work->solution->failure)
        ui_solve_panes_take_raster(page->panes, NULL, NULL);
    else
        start_raster(page);
}

static void on_solved(void *owner, void *data, const GError *error)
{
    UiSolvePage *page = owner;
    const SolveWork *work = data;
    const Problem *named = work->problem ? work->problem : shown_problem(page);
    if (named)
        ui_problem_editor_set_spec(page->editor, named->spec);
    page->stale &= error && work->problem;
    if (error)
        show_error(page, error);
    else
        show_result(page, work);
    update_controls(page);
}

static void solve(UiSolvePage *page, const char *load_path)
{
    static const UiJobFuncs funcs = {solve_work_solve, on_progress, on_solved, solve_work_free};
    const ProblemSpec *spec = ui_problem_editor_spec(page->editor);
    const Problem *shown = shown_problem(page);
    page->stale =
        !shown || !(spec->fit.wanted ? problem_spec_equal : problem_spec_same_points)(spec, shown->spec);
    if (page->stale)
        show_messages(page);
    update_controls(page);
    SolveWork *work = solve_work_new(NULL, NULL, load_path);
    work->spec = problem_spec_copy(spec);
    work->settings = chosen_settings(page);
    work->spec->form =
        solve_uses_aifmm(&work->settings) ? (AifmmForm)gtk_drop_down_get_selected(page->form) : AIFMM_FORM_FAST;
    start_job(page, &funcs, work);
}

static void on_problem_changed(UiSolvePage *page)
{
    solve(page, NULL);
}

static void load_factorization(GtkWidget *widget, const char *path)
{
    UiSolvePage *page = UI_SOLVE_PAGE(widget);
    const SolveSettings settings = chosen_settings(page);
    if (!solve_uses_aifmm(&settings))
        gtk_drop_down_set_selected(page->method, SOLVE_AIFMM);
    gtk_drop_down_set_selected(page->form, AIFMM_FORM_FAST); /* the only one that is ever saved */
    solve(page, path);
}

static void on_predicted(void *owner, void *data, const GError *error)
{
    UiSolvePage *page = owner;
    SolveWork *work = data;
    if (error) {
        show_error(page, error);
        update_controls(page);
        return;
    }
    show_messages(page);
    ui_message_bar_add_all(page->messages, SEVERITY_NOTE, work->notes);
    if (work->fit) {
        ui_message_bar_add_all(page->messages, SEVERITY_WARNING, work->map->warnings);
        ui_message_bar_add_all(page->messages, SEVERITY_NOTE, work->map->notes);
        ui_fit_panes_show(page->fit_panes, work->fit, ui_solve_page_fit_view(page)->map, work->map);
    } else {
        ui_message_bar_add(page->messages, SEVERITY_WARNING, work->prediction->warning);
        ui_solve_panes_take_prediction(page->panes, g_steal_pointer(&work->prediction));
    }
    if (page->owes_raster)
        start_raster(page);
    update_controls(page);
    gtk_widget_activate_action(GTK_WIDGET(page), "solve.save-prediction", NULL);
}

/* The result may have changed while a dialog was open. */
static bool still_allows(UiSolvePage *page, const char *action)
{
    const bool enabled = g_action_get_enabled(G_ACTION(ui_page_action(UI_PAGE(page), action)));
    if (!enabled)
        ui_toast(GTK_WIDGET(page), "Nothing was %s, for the result has changed",
                 g_str_has_prefix(action, "save") ? "saved" : "predicted");
    return enabled;
}

static void predict_at(GtkWidget *widget, const char *path, const char *coords)
{
    static const UiJobFuncs funcs = {solve_work_predict, on_progress, on_predicted, solve_work_free};
    UiSolvePage *page = UI_SOLVE_PAGE(widget);
    if (!still_allows(page, "predict"))
        return;
    SolveWork *work = work_on_shown(page, path);
    work->coords = g_strdup(coords);
    start_job(page, &funcs, work);
}

static void ask_for_columns(GtkWidget *widget, const char *path)
{
    if (still_allows(UI_SOLVE_PAGE(widget), "predict"))
        sites_dialog_open(widget, shown_problem(UI_SOLVE_PAGE(widget)), path, predict_at);
}

static void on_saved(void *owner, void *data, const GError *error)
{
    ui_toast_saved(owner, ((SolveWork *)data)->path, error);
    update_controls(owner);
}

static void save(GtkWidget *widget, const char *action, const UiJobFuncs *funcs, const char *path)
{
    static const UiJobFuncs map_funcs = {solve_work_save_map, NULL, on_saved, solve_work_free};
    UiSolvePage *page = UI_SOLVE_PAGE(widget);
    const SolveView *view = ui_solve_page_view(page);
    const FitView *fit = ui_solve_page_fit_view(page);
    if (!still_allows(page, action))
        return;
    SolveWork *work = work_on_shown(page, path);
    if (work->fit)
        work->map = fit_map_ref(g_str_equal(action, "save") ? fit->map : fit->prediction);
    else if (view->prediction)
        work->prediction = prediction_ref(view->prediction);
    ui_job_start(&page->save_job, work->fit ? &map_funcs : funcs, page, work);
    update_controls(page);
}

static void save_solution(GtkWidget *widget, const char *path)
{
    static const UiJobFuncs funcs = {solve_work_save_solution, NULL, on_saved, solve_work_free};
    save(widget, "save", &funcs, path);
}

static void save_prediction(GtkWidget *widget, const char *path)
{
    static const UiJobFuncs funcs = {solve_work_save_prediction, NULL, on_saved, solve_work_free};
    save(widget, "save-prediction", &funcs, path);
}

static void save_factorization(GtkWidget *widget, const char *path)
{
    static const UiJobFuncs funcs = {solve_work_save_factorization, NULL, on_saved, solve_work_free};
    save(widget, "save-factorization", &funcs, path);
}

/* ---- Actions ---- */

static void run_command(void *data, const char *name, G_GNUC_UNUSED GVariant *parameter)
{
    UiSolvePage *page = data;
    if (g_str_equal(name, "run"))
        solve(page, NULL);
    else if (g_str_equal(name, "cancel"))
        ui_job_cancel(page->job);
    else if (g_str_equal(name, "edit") && is_fitting(page))
        ui_problem_editor_open_file(page->editor, ui_problem_editor_spec(page->editor)->points_path);
    else if (g_str_equal(name, "edit"))
        ui_problem_editor_popup(page->editor);
    else if (g_str_equal(name, "eliminate"))
        ui_page_eliminate(data, ui_solve_page_view(page)->solution->problem);
    else if (g_str_equal(name, "predict"))
        ui_choose_file_to_open(data, "Open Points to Predict At", ask_for_columns);
    else if (g_str_equal(name, "load-factorization"))
        ui_choose_file_to_open(data, "Load a Factorization", load_factorization);
    else if (g_str_equal(name, "save") && is_fitting(page))
        ui_choose_file_to_save(data, "Save the Map", "map.csv", save_solution);
    else if (g_str_equal(name, "save"))
        ui_choose_file_to_save(data, "Save the Solution", "solution.csv", save_solution);
    else if (g_str_equal(name, "save-prediction"))
        ui_choose_file_to_save(data, "Save the Prediction", "prediction.csv", save_prediction);
    else if (solve_uses_paper_form(ui_solve_page_view(page)->solution))
        ui_toast(data, "A factorization in the paper’s form cannot be saved: use the fast form");
    else
        ui_choose_file_to_save(data, "Save the Factorization", "factorization.aifmm", save_factorization);
}

static const UiShortcut shortcuts[] = {
    {"<Control>Return", "solve.run", "Solve or fit", "Solving"},
    {"Escape", "solve.cancel", "Cancel", NULL},
    {"<Control>e", "solve.edit", "Change the problem", NULL},
    {"<Control>r", "solve.predict", "Predict at new points", NULL},
    {"<Control>t", "solve.eliminate", "Step through this problem", NULL},
    {"<Control>s", "solve.save", "Save the solution or the map", "Files"},
    {"<Control><Shift>r", "solve.save-prediction", "Save the prediction", NULL},
    {"<Control><Shift>s", "solve.save-factorization", "Save the factorization", NULL},
    {"<Control><Shift>o", "solve.load-factorization", "Load a factorization", NULL},
    {0},
};

/* ---- The page ---- */

static void start(UiPage *base, const ProblemSpec *given)
{
    UiSolvePage *page = UI_SOLVE_PAGE(base);
    if (given) {
        ui_problem_editor_set_spec(page->editor, given);
        gtk_drop_down_set_selected(page->form, given->form);
    }
    solve(page, NULL);
}

static void shut_down(UiPage *base)
{
    ui_job_abandon(&UI_SOLVE_PAGE(base)->job);
    ui_job_abandon(&UI_SOLVE_PAGE(base)->save_job);
}

static void open_file(UiPage *base, const char *path)
{
    if (path && g_str_has_suffix(path, ".aifmm") && !is_fitting(UI_SOLVE_PAGE(base)))
        load_factorization(GTK_WIDGET(base), path);
    else
        ui_problem_editor_open_file(UI_SOLVE_PAGE(base)->editor, path);
}

static void ui_solve_page_class_init(UiSolvePageClass *class)
{
    UiPageClass *page_class = UI_PAGE_CLASS(class);
    page_class->name = "solve";
    page_class->title = "Solve";
    page_class->icon_name = "accessories-calculator-symbolic";
    page_class->shortcuts = shortcuts;
    page_class->start = start;
    page_class->shutdown = shut_down;
    page_class->open_file = open_file;

    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    g_type_ensure(UI_TYPE_PROBLEM_EDITOR);
    g_type_ensure(UI_TYPE_SOLVE_PANES);
    g_type_ensure(UI_TYPE_FIT_PANES);
    g_type_ensure(UI_TYPE_MESSAGE_BAR);
    gtk_widget_class_set_template_from_resource(widget_class, "/org/aifmm/Explorer/solve/solve_page.ui");
    gtk_widget_class_bind_template_child(widget_class, UiSolvePage, editor);
    gtk_widget_class_bind_template_child(widget_class, UiSolvePage, panes);
    gtk_widget_class_bind_template_child(widget_class, UiSolvePage, run_button);
    gtk_widget_class_bind_template_child(widget_class, UiSolvePage, method);
    gtk_widget_class_bind_template_child(widget_class, UiSolvePage, preconditioner);
    gtk_widget_class_bind_template_child(widget_class, UiSolvePage, preconditioner_tolerance);
    gtk_widget_class_bind_template_child(widget_class, UiSolvePage, form);
    gtk_widget_class_bind_template_child(widget_class, UiSolvePage, refine);
    gtk_widget_class_bind_template_child(widget_class, UiSolvePage, transpose);
    gtk_widget_class_bind_template_child(widget_class, UiSolvePage, directional);
    gtk_widget_class_bind_template_child(widget_class, UiSolvePage, progress_box);
    gtk_widget_class_bind_template_child(widget_class, UiSolvePage, progress);
    gtk_widget_class_bind_template_child(widget_class, UiSolvePage, activity);
    gtk_widget_class_bind_template_child(widget_class, UiSolvePage, messages);
    gtk_widget_class_bind_template_child(widget_class, UiSolvePage, fit_panes);
    gtk_widget_class_bind_template_child(widget_class, UiSolvePage, method_box);
    gtk_widget_class_bind_template_child(widget_class, UiSolvePage, model_button);
    gtk_widget_class_bind_template_child(widget_class, UiSolvePage, slice_box);
    gtk_widget_class_bind_template_child(widget_class, UiSolvePage, slice);
    gtk_widget_class_bind_template_callback(widget_class, on_slice_moved);
    gtk_widget_class_bind_template_callback(widget_class, on_problem_changed);
}

static void ui_solve_page_init(UiSolvePage *page)
{
    gtk_widget_init_template(GTK_WIDGET(page));
    ui_page_add_commands(UI_PAGE(page), shortcuts, run_command, page);
    g_signal_connect_swapped(page->method, "notify::selected", G_CALLBACK(update_controls), page);
    g_signal_connect_swapped(page->preconditioner, "notify::selected", G_CALLBACK(update_controls), page);
}
