#include "ui/compare/compare_page.h"

#include "model/base/names.h"
#include "model/base/number.h"
#include "model/compare/catalogue.h"
#include "model/compare/tables.h"
#include "ui/compare/chart_grid.h"
#include "ui/compare/race.h"
#include "ui/widgets/dialogs.h"
#include "ui/widgets/problem_editor.h"

enum {
    FIRST_EXPERIMENT = 4, /* the quickest of the races */
    QUICK_SIZE = 40000,   /* up to here an experiment takes seconds */
    SMALLEST_LIMIT = 2000,
    MOST_SET_ASIDE = 8,
};

/* What the page remembers of each experiment. */
typedef struct {
    const Experiment *experiment;
    int64_t max_n;
    Results *results;
    GPtrArray *set_aside; /* the Results that later races replaced, the latest last */
    bool edited;          /* the user's problem is no longer that of the results */
    char *failure;        /* why the last race stopped, or NULL */
} Entry;

struct _UiComparePage {
    UiPage parent_instance;
    GtkDropDown *experiment_chooser;
    GtkMenuButton *form_chooser;
    GtkDropDown *limit_chooser;
    GtkStack *run_or_cancel;
    GtkWidget *run_experiment;
    GtkWidget *cancel_experiment;
    GtkWidget *paper_toggle;
    UiProblemEditor *editor;
    UiChartGrid *charts;
    GtkProgressBar *progress;
    GtkLabel *status;
    GtkLabel *remark;

    GArray *entries; /* the paper's experiments, then the user's own problem */
    Entry *shown;
    Entry *racing;   /* while there is a job */
    GArray *limits;  /* the sizes that limit_chooser offers */
    Variant variant; /* of the next race */
    Comparison comparison;
    UiJob *job;
};

G_DEFINE_FINAL_TYPE(UiComparePage, ui_compare_page, UI_TYPE_PAGE)

const Results *ui_compare_page_results(UiComparePage *page)
{
    return page->shown->results;
}

static bool is_own(const Entry *entry)
{
    return entry->experiment == &experiment_own;
}

static void entry_clear(void *data)
{
    Entry *entry = data;
    g_clear_pointer(&entry->results, results_free);
    g_ptr_array_unref(entry->set_aside);
    g_clear_pointer(&entry->failure, g_free);
}

static Plan entry_plan(const Entry *entry, Variant variant)
{
    Plan plan = {.experiment = entry->experiment};
    if (!is_own(entry))
        plan_for_paper(&plan, entry->experiment, variant, entry->max_n, NULL);
    return plan;
}

/* What the next race would start from: the runs that it need not repeat, unless that leaves it none to make. */
static Results *entry_start(const Entry *entry, Variant variant, bool afresh)
{
    const Plan *shown = &entry->results->plan;
    const Plan plan = entry_plan(entry, variant);
    const bool same_problem = is_own(entry) && !entry->edited && shown->form == variant.form &&
                              shown->strategy == strategy_in_form(variant.form, variant.strategy);
    g_autoptr(Results) kept = results_carry_over(entry->results, same_problem ? shown : &plan);
    return afresh || results_missing(kept) == 0 ? results_new(&plan) : g_steal_pointer(&kept);
}

/* Takes over the results. Old ones with runs that these lack are set aside. */
static void entry_replace(Entry *entry, Results *results)
{
    if (entry->results->runs->len > results->runs->len)
        g_ptr_array_add(entry->set_aside, entry->results);
    else
        results_free(entry->results);
    if (entry->set_aside->len > MOST_SET_ASIDE)
        g_ptr_array_remove_index(entry->set_aside, 0);
    entry->results = results;
    entry->edited = false;
    g_clear_pointer(&entry->failure, g_free);
}

/* The results that are shown go to the back, so that repeating it comes round to them again. */
static void entry_restore(Entry *entry)
{
    Results *latest = g_ptr_array_steal_index(entry->set_aside, entry->set_aside->len - 1);
    if (entry->results->runs->len > 0)
        g_ptr_array_insert(entry->set_aside, 0, entry->results);
    else
        results_free(entry->results);
    entry->edited |= latest->plan.problem != NULL;
    entry->results = latest;
    g_clear_pointer(&entry->failure, g_free);
}

/* ---- Showing ---- */

static char *describe_state(const UiComparePage *self)
{
    const Results *results = self->shown->results;
    if (self->shown->failure)
        return g_strdup(self->shown->failure);
    if (results->runs->len == 0)
        return g_strdup("Press Run to measure on this machine.");
    g_autofree char *shortfall = results_shortfall(results);
    if (shortfall) {
        g_autoptr(Results) start = entry_start(self->shown, self->variant, false);
        return g_strconcat(shortfall, start->runs->len > 0 ? " Run continues them." : " Run starts afresh.",
                           NULL);
    }
    char *verdict = results_verdict(results, comparison_size(&self->comparison));
    return verdict ? verdict
                   : g_strdup_printf("Measured up to N = %s.", number_count(results_latest_size(results)).text);
}

/* Whose the dashed curves are, or else why a run is missing, or else what is measured. */
static char *describe_background(const UiComparePage *self)
{
    if (self->comparison.with_paper && !is_own(self->shown))
        return g_strdup(comparison_paper_credit);
    const Results *results = self->shown->results;
    for (unsigned i = 0; i < results->runs->len; i++) {
        const Run *run = results->runs->pdata[i];
        if (run->note && (self->comparison.chosen == 0 || self->comparison.chosen == run->n))
            return g_strdup_printf(
                "%s %s at N = %s: %s", results->plan.experiment->contenders[run->contender].label,
                run->outcome == RUN_SKIPPED ? "was skipped" : "failed", number_count(run->n).text, run->note);
    }
    return g_strdup(results->plan.experiment->description);
}

/* It names the form of the runs that are shown, since the menu may have moved on to another. */
static char *describe_runs(const UiComparePage *self)
{
    const Results *results = self->shown->results;
    g_autofree char *background = describe_background(self);
    g_autofree char *form = plan_describe_form(&results->plan);
    return results->runs->len > 0 ? g_strdup_printf("AIFMM in %s. %s", form, background)
                                  : g_steal_pointer(&background);
}

static void set_state(UiComparePage *self, const char *action, GVariant *state)
{
    g_simple_action_set_state(G_SIMPLE_ACTION(ui_page_action(UI_PAGE(self), action)), state);
}

static void show_variant(UiComparePage *self)
{
    const Variant variant = self->variant;
    const bool paper = variant.form == AIFMM_FORM_PAPER;
    const char *strategy = strategy_names[variant.strategy];
    g_autofree char *label =
        g_strdup_printf("%s Form, %c%s", paper ? "Paper’s" : "Fast", g_ascii_toupper(*strategy), strategy + 1);
    gtk_menu_button_set_label(self->form_chooser, label);
    set_state(self, "form", g_variant_new_printf("%s %s", form_names[variant.form], strategy));
    set_state(self, "as-published", g_variant_new_boolean(paper || variant.as_published));
    ui_page_enable(UI_PAGE(self), "as-published", !paper);
}

static void refresh(UiComparePage *self)
{
    self->comparison.results = self->shown->results;
    ui_chart_grid_show(self->charts, &self->comparison);
    g_autofree char *state = describe_state(self);
    g_autofree char *background = describe_runs(self);
    if (!self->job)
        gtk_label_set_text(self->status, state);
    gtk_label_set_text(self->remark, background);
    gtk_widget_set_visible(GTK_WIDGET(self->progress), self->job != NULL);
    gtk_stack_set_visible_child(self->run_or_cancel,
                                self->job ? self->cancel_experiment : self->run_experiment);
    gtk_widget_set_sensitive(GTK_WIDGET(self->limit_chooser), self->racing != self->shown);
    show_variant(self);

    const bool any = self->shown->results->runs->len > 0;
    ui_page_enable(UI_PAGE(self), "run", !self->job);
    ui_page_enable(UI_PAGE(self), "afresh", !self->job && any);
    ui_page_enable(UI_PAGE(self), "restore", !self->job && self->shown->set_aside->len > 0);
    ui_page_enable(UI_PAGE(self), "cancel", self->job != NULL);
    ui_page_enable(UI_PAGE(self), "paper", !is_own(self->shown));
    ui_page_enable(UI_PAGE(self), "save-table", any);
    ui_page_enable(UI_PAGE(self), "save-residuals", any && experiment_iterates(self->shown->experiment));
}

static void on_limit_chosen(UiComparePage *self)
{
    const unsigned index = gtk_drop_down_get_selected(self->limit_chooser);
    if (index < self->limits->len)
        self->shown->max_n = g_array_index(self->limits, int64_t, index);
    refresh(self);
}

static void offer_limits(UiComparePage *self)
{
    const Experiment *experiment = self->shown->experiment;
    g_autoptr(GtkStringList) names = gtk_string_list_new(NULL);
    unsigned selected = 0;
    g_array_set_size(self->limits, 0);
    for (int i = 0; i < 2 * EXPERIMENT_MAX_SIZES; i++) {
        const int64_t n =
            (i < EXPERIMENT_MAX_SIZES ? experiment->small_sizes : experiment->sizes)[i % EXPERIMENT_MAX_SIZES];
        if (n < SMALLEST_LIMIT)
            continue;
        selected = n <= self->shown->max_n ? self->limits->len : selected;
        g_array_append_val(self->limits, n);
        gtk_string_list_take(names, g_strconcat("Up to N = ", number_count(n).text, NULL));
    }
    gtk_drop_down_set_model(self->limit_chooser, G_LIST_MODEL(names));
    gtk_drop_down_set_selected(self->limit_chooser, selected);
}

static void on_experiment_chosen(UiComparePage *self)
{
    const unsigned index = gtk_drop_down_get_selected(self->experiment_chooser);
    if (index >= self->entries->len)
        return;
    self->shown = &g_array_index(self->entries, Entry, index);
    self->comparison.chosen = 0;
    const bool own = is_own(self->shown);
    gtk_widget_set_visible(GTK_WIDGET(self->editor), own);
    gtk_widget_set_visible(GTK_WIDGET(self->limit_chooser), !own);
    gtk_widget_set_visible(self->paper_toggle, !own);
    offer_limits(self);
    refresh(self);
}

/* ---- Racing ---- */

static void on_planned(void *owner, Results *start)
{
    UiComparePage *self = owner;
    entry_replace(self->racing, start);
    if (self->racing == self->shown)
        self->comparison.chosen = 0;
    refresh(self);
}

static void on_run_ended(void *owner, Run *run)
{
    UiComparePage *self = owner;
    results_add(self->racing->results, run);
    refresh(self);
}

static void on_progress(void *owner, double fraction, const char *activity)
{
    UiComparePage *self = owner;
    g_autofree char *text = g_strjoin(" · ", self->racing->experiment->title, activity, NULL);
    gtk_progress_bar_set_fraction(self->progress, fraction);
    gtk_label_set_text(self->status, self->racing == self->shown ? activity : text);
}

static void on_race_done(void *owner, const GError *error)
{
    UiComparePage *self = owner;
    Entry *entry = g_steal_pointer(&self->racing);
    if (error && !model_error_is_cancelled(error)) {
        g_free(entry->failure);
        entry->failure = g_strdup(error->message);
        ui_toast_error(GTK_WIDGET(self), error);
    }
    refresh(self);
}

static void start_race(UiComparePage *self, bool afresh)
{
    static const RaceFuncs FUNCS = {on_planned, on_run_ended, on_progress, on_race_done};
    g_autoptr(Results) start = entry_start(self->shown, self->variant, afresh);
    g_autoptr(ProblemSpec) spec = problem_spec_copy(ui_problem_editor_spec(self->editor));
    spec->form = self->variant.form;
    spec->strategy = self->variant.strategy;
    self->racing = self->shown;
    race_start(&self->job, start, is_own(self->shown) && start->runs->len == 0 ? spec : NULL, &FUNCS, self);
    on_progress(self, 0, "Starting");
    refresh(self);
}

static void show_own_problem(UiComparePage *self)
{
    gtk_drop_down_set_selected(self->experiment_chooser, self->entries->len - 1);
}

static void on_problem_changed(UiComparePage *self)
{
    show_own_problem(self);
    self->shown->edited = true;
    start_race(self, true);
}

static void stop_race(UiComparePage *self)
{
    ui_job_cancel(self->job);
}

/* ---- Actions ---- */

static void on_paper(GSimpleAction *action, GVariant *state, void *page)
{
    g_simple_action_set_state(action, state);
    UI_COMPARE_PAGE(page)->comparison.with_paper = g_variant_get_boolean(state);
    refresh(page);
}

/* The state is such as "paper eager". */
static void on_form(G_GNUC_UNUSED GSimpleAction *action, GVariant *state, void *page)
{
    UiComparePage *self = page;
    g_auto(GStrv) words = g_strsplit(g_variant_get_string(state, NULL), " ", 2);
    int form = 0, strategy = 0;
    if (names_parse("form", words[0], form_names, &form, NULL) &&
        names_parse("strategy", words[1], strategy_names, &strategy, NULL))
        self->variant = (Variant){(AifmmForm)form, (AifmmStrategy)strategy, self->variant.as_published};
    refresh(self);
}

static void on_as_published(G_GNUC_UNUSED GSimpleAction *action, GVariant *state, void *page)
{
    UI_COMPARE_PAGE(page)->variant.as_published = g_variant_get_boolean(state);
    refresh(page);
}

static void step_size(UiComparePage *self, GVariant *step)
{
    const Results *results = self->shown->results;
    const int64_t n = comparison_size(&self->comparison);
    for (int i = 0; i < results->plan.size_count; i++) {
        const int next = CLAMP(i + g_variant_get_int32(step), 0, results->plan.size_count - 1);
        if (results->plan.sizes[i] == n && results_find(results, results->plan.sizes[next], 0))
            self->comparison.chosen = results->plan.sizes[next];
    }
    refresh(self);
}

static void step_chooser(GtkDropDown *chooser, GVariant *step)
{
    const int last = (int)g_list_model_get_n_items(gtk_drop_down_get_model(chooser)) - 1;
    const int wanted = (int)gtk_drop_down_get_selected(chooser) + g_variant_get_int32(step);
    if (gtk_widget_is_sensitive(GTK_WIDGET(chooser)) && wanted >= 0 && wanted <= last)
        gtk_drop_down_set_selected(chooser, (unsigned)wanted);
}

static void save_table(GtkWidget *page, const char *path)
{
    ui_chart_grid_save_table(UI_COMPARE_PAGE(page)->charts, tables_write_runs, path);
}

static void save_residuals(GtkWidget *page, const char *path)
{
    ui_chart_grid_save_table(UI_COMPARE_PAGE(page)->charts, tables_write_histories, path);
}

static void choose_csv(UiComparePage *self, const char *title, const char *ending, UiFileFunc save)
{
    g_autofree char *name = is_own(self->shown)
                                ? g_strconcat("comparison", ending, NULL)
                                : g_strdup_printf("experiment%d%s", self->shown->experiment->number, ending);
    ui_choose_file_to_save(GTK_WIDGET(self), title, name, save);
}

static void run_command(void *page, const char *name, GVariant *step)
{
    UiComparePage *self = page;
    if (g_str_equal(name, "run") || g_str_equal(name, "afresh")) {
        start_race(self, g_str_equal(name, "afresh"));
    } else if (g_str_equal(name, "restore")) {
        entry_restore(self->shown);
        self->comparison.chosen = 0;
        refresh(self);
    } else if (g_str_equal(name, "cancel")) {
        stop_race(self);
    } else if (g_str_equal(name, "size")) {
        step_size(self, step);
    } else if (g_str_equal(name, "experiment") || g_str_equal(name, "limit")) {
        step_chooser(g_str_equal(name, "limit") ? self->limit_chooser : self->experiment_chooser, step);
    } else if (g_str_equal(name, "choose-form")) {
        gtk_menu_button_popup(self->form_chooser);
    } else if (g_str_equal(name, "edit")) {
        show_own_problem(self);
        ui_problem_editor_popup(self->editor);
    } else if (g_str_equal(name, "save-table")) {
        choose_csv(self, "Save Table", ".csv", save_table);
    } else {
        choose_csv(self, "Save Residuals", "_residuals.csv", save_residuals);
    }
}

static const GActionEntry ACTIONS[] = {
    {.name = "paper", .state = "false", .change_state = on_paper},
    {.name = "form", .parameter_type = "s", .state = "''", .change_state = on_form},
    {.name = "as-published", .state = "false", .change_state = on_as_published},
};

static const UiShortcut SHORTCUTS[] = {
    {"<Control>Return", "compare.run", "Run the experiment, or continue it", "Experiments"},
    {"<Control><Shift>Return", "compare.afresh", "Start afresh", NULL},
    {"Escape", "compare.cancel", "Cancel, and keep the finished runs", NULL},
    {"Page_Down", "compare.experiment(1)", "Next experiment", NULL},
    {"Page_Up", "compare.experiment(-1)", "Previous experiment", NULL},
    {"plus equal KP_Add", "compare.limit(1)", "Run up to a larger N", NULL},
    {"minus KP_Subtract", "compare.limit(-1)", "Run up to a smaller N", NULL},
    {"f", "compare.choose-form", "Choose the form and the strategy", NULL},
    {"<Control>e", "compare.edit", "Compare on your own problem", NULL},
    {"Right", "compare.size(1)", "Details of the next size", "Results"},
    {"Left", "compare.size(-1)", "Details of the previous size", NULL},
    {"<Control>z", "compare.restore", "Bring back earlier runs", NULL},
    {"p", "compare.paper", "Overlay the paper’s figures", NULL},
    {"<Control>s", "compare.save-table", "Save the table", NULL},
    {"<Control><Shift>s", "compare.save-residuals", "Save GMRES’s residuals", NULL},
    {0},
};

/* ---- The page ---- */

static void start(UiPage *page, const ProblemSpec *given)
{
    UiComparePage *self = UI_COMPARE_PAGE(page);
    if (given)
        self->variant = (Variant){given->form, .strategy = strategy_in_form(given->form, given->strategy)};
    /* The form and the strategy alone are for the paper's experiments. */
    if (given && problem_spec_given_more_than_algorithm(given)) {
        ui_problem_editor_set_spec(self->editor, given);
        show_own_problem(self);
    }
    start_race(self, true);
}

static void shut_down(UiPage *page)
{
    ui_job_abandon(&UI_COMPARE_PAGE(page)->job);
}

static void open_file(UiPage *page, const char *path)
{
    ui_problem_editor_open_file(UI_COMPARE_PAGE(page)->editor, path);
}

static void finalize(GObject *object)
{
    UiComparePage *self = UI_COMPARE_PAGE(object);
    g_array_unref(self->entries);
    g_array_unref(self->limits);
    G_OBJECT_CLASS(ui_compare_page_parent_class)->finalize(object);
}

static void ui_compare_page_class_init(UiComparePageClass *class)
{
    G_OBJECT_CLASS(class)->finalize = finalize;

    UiPageClass *page_class = UI_PAGE_CLASS(class);
    page_class->name = "compare";
    page_class->title = "Compare";
    page_class->icon_name = "view-dual-symbolic";
    page_class->shortcuts = SHORTCUTS;
    page_class->start = start;
    page_class->shutdown = shut_down;
    page_class->open_file = open_file;

    g_type_ensure(UI_TYPE_CHART_GRID);
    g_type_ensure(UI_TYPE_PROBLEM_EDITOR);
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    gtk_widget_class_set_template_from_resource(widget_class, "/org/aifmm/Explorer/compare/compare_page.ui");
    gtk_widget_class_bind_template_child(widget_class, UiComparePage, experiment_chooser);
    gtk_widget_class_bind_template_child(widget_class, UiComparePage, form_chooser);
    gtk_widget_class_bind_template_child(widget_class, UiComparePage, limit_chooser);
    gtk_widget_class_bind_template_child(widget_class, UiComparePage, run_or_cancel);
    gtk_widget_class_bind_template_child(widget_class, UiComparePage, run_experiment);
    gtk_widget_class_bind_template_child(widget_class, UiComparePage, cancel_experiment);
    gtk_widget_class_bind_template_child(widget_class, UiComparePage, paper_toggle);
    gtk_widget_class_bind_template_child(widget_class, UiComparePage, editor);
    gtk_widget_class_bind_template_child(widget_class, UiComparePage, charts);
    gtk_widget_class_bind_template_child(widget_class, UiComparePage, progress);
    gtk_widget_class_bind_template_child(widget_class, UiComparePage, status);
    gtk_widget_class_bind_template_child(widget_class, UiComparePage, remark);
}

static void list_experiments(UiComparePage *self)
{
    g_autoptr(GtkStringList) names = gtk_string_list_new(NULL);
    self->entries = g_array_new(false, true, sizeof(Entry));
    g_array_set_clear_func(self->entries, entry_clear);
    for (bool last = false; !last;) {
        const Experiment *paper = experiment_get((int)self->entries->len + 1);
        Entry entry = {.experiment = paper ? paper : &experiment_own,
                       .max_n = QUICK_SIZE,
                       .set_aside = g_ptr_array_new_with_free_func((GDestroyNotify)results_free)};
        const Plan plan = entry_plan(&entry, self->variant);
        entry.results = results_new(&plan);
        g_array_append_val(self->entries, entry);
        gtk_string_list_take(names, paper ? g_strdup_printf("Experiment %d: %s", paper->number, paper->title)
                                          : g_strdup(experiment_own.title));
        last = !paper;
    }
    gtk_drop_down_set_model(self->experiment_chooser, G_LIST_MODEL(names));
    gtk_drop_down_set_selected(self->experiment_chooser, FIRST_EXPERIMENT - 1);
}

static void set_up_title(G_GNUC_UNUSED GtkListItemFactory *factory, GtkListItem *item)
{
    gtk_list_item_set_child(item, g_object_new(GTK_TYPE_LABEL, "xalign", 0.0, "ellipsize", PANGO_ELLIPSIZE_END,
                                               "width-chars", 12, NULL));
}

static void bind_title(G_GNUC_UNUSED GtkListItemFactory *factory, GtkListItem *item)
{
    gtk_label_set_text(GTK_LABEL(gtk_list_item_get_child(item)),
                       gtk_string_object_get_string(gtk_list_item_get_item(item)));
}

/* The button shortens its title in a narrow window, while the list keeps the whole ones. */
static void let_shrink(GtkDropDown *chooser)
{
    g_autoptr(GtkListItemFactory) factory = gtk_signal_list_item_factory_new();
    g_signal_connect(factory, "setup", G_CALLBACK(set_up_title), NULL);
    g_signal_connect(factory, "bind", G_CALLBACK(bind_title), NULL);
    gtk_drop_down_set_list_factory(chooser, gtk_drop_down_get_factory(chooser));
    gtk_drop_down_set_factory(chooser, factory);
}

static void ui_compare_page_init(UiComparePage *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    ui_page_add_actions(UI_PAGE(self), ACTIONS, G_N_ELEMENTS(ACTIONS));
    ui_page_add_commands(UI_PAGE(self), SHORTCUTS, run_command, self);
    self->limits = g_array_new(false, false, sizeof(int64_t));
    list_experiments(self);
    let_shrink(self->experiment_chooser);
    g_signal_connect(self, "unmap", G_CALLBACK(stop_race), NULL);
    g_signal_connect_object(self->experiment_chooser, "notify::selected", G_CALLBACK(on_experiment_chosen),
                            self, G_CONNECT_SWAPPED);
    g_signal_connect_object(self->limit_chooser, "notify::selected", G_CALLBACK(on_limit_chosen), self,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(self->editor, "changed", G_CALLBACK(on_problem_changed), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(self->charts, "chosen", G_CALLBACK(refresh), self, G_CONNECT_SWAPPED);
    on_experiment_chosen(self);
}
