#include "ui/eliminate/strategy_chooser.h"

#include "model/base/names.h"
#include "model/base/number.h"
#include "ui/widgets/dialogs.h"
#include "ui/widgets/job.h"

enum { ROW_COUNT = 4, FIGURE_COUNT = 6, MOST_RUNS = 5 };

static const struct {
    AifmmStrategy strategy;
    const char *title, *summary;
} rows[ROW_COUNT] = {
    {AIFMM_STRATEGY_NONE, "No Compression", "Far fill-ins stay, and breed"},
    {AIFMM_STRATEGY_EAGER, "Eager", "As soon as one appears"},
    {AIFMM_STRATEGY_DEFERRED, "Deferred", "Just before either box goes"},
    {AIFMM_STRATEGY_BATCHED, "Batched", "All of a box’s at once"},
};

static const char *const headings[FIGURE_COUNT] = {"New far blocks", "Compressions", "Largest rank",
                                                   "Best time",      "Peak memory",  "Residual"};

static const char *const notes[] = {
    "Eager and Deferred are Algorithms 1 and 2 of the paper that introduced AIFMM, by Gujjula and Ambikasaran.",
    "A far block that was compressed away counts again when it reappears, so Eager can make the most.",
    "The residuals are alike: all start from the same bases, and compression keeps to their tolerance.",
    "Best time is of a run on its own. The Time pane has the recorded run, which other work can slow.",
};

struct _UiStrategyChooser {
    AdwBin parent;
    GtkMenuButton *button;
    GtkWidget *choices[ROW_COUNT];
    GtkLabel *figures[ROW_COUNT][FIGURE_COUNT];
    GtkLabel *remarks[ROW_COUNT]; /* in place of the figures */

    UiPlayer *player;
    Problem *problem; /* that the figures belong to, in that form */
    AifmmForm form;
    bool known[ROW_COUNT];
    UiJob *job;
};

G_DEFINE_FINAL_TYPE(UiStrategyChooser, ui_strategy_chooser, ADW_TYPE_BIN)

static void show_remark(UiStrategyChooser *self, int row, const char *remark)
{
    gtk_label_set_text(self->remarks[row], remark);
    gtk_widget_show(GTK_WIDGET(self->remarks[row]));
    for (int i = 0; i < FIGURE_COUNT; i++)
        gtk_label_set_text(self->figures[row][i], "");
}

static void show_figures(UiStrategyChooser *self, int row, TraceTotals totals, double residual)
{
    const NumberText figures[FIGURE_COUNT] = {
        number_count(totals.far_fill_ins), number_count(totals.compressions),
        number_count(totals.max_rank),     number_typeset_seconds(totals.seconds),
        number_bytes(totals.peak_bytes),   number_typeset(residual, 2)};
    gtk_widget_hide(GTK_WIDGET(self->remarks[row]));
    for (int i = 0; i < FIGURE_COUNT; i++)
        gtk_label_set_text(self->figures[row][i], figures[i].text);
}

/* ---- Trying the strategies, one after another so that their times compare ---- */

typedef struct {
    Problem *problem;
    AifmmForm form;
    int row;
    TraceTotals totals;
    double residual;
} Trial;

static void try_next(UiStrategyChooser *self);

static void trial_free(void *data)
{
    problem_unref(((Trial *)data)->problem);
    g_free(data);
}

static bool run_trial(UiJob *job, void *data, GError **error)
{
    Trial *trial = data;
    AifmmOptions options = trial->problem->options;
    options.form = trial->form;
    options.strategy = rows[trial->row].strategy;
    double fastest = INFINITY, spent = 0;

    /* A run of a few milliseconds is timed several times, or noise would decide the ranking. */
    for (int run = 0; run < MOST_RUNS && spent < 0.2; run++) {
        g_autoptr(Trace) trace = trace_new(trial->problem, &options);
        if (!trace_record(trace, ui_job_cancel_watch(job), error))
            return false;
        trial->totals = trace_totals(trace);
        trial->residual = trace_residual(trace);
        spent += trial->totals.seconds;
        trial->totals.seconds = fastest = fmin(fastest, trial->totals.seconds);
    }
    return true;
}

static void on_trial_done(void *owner, void *data, const GError *error)
{
    UiStrategyChooser *self = owner;
    const Trial *trial = data;
    self->known[trial->row] = true;
    g_autofree char *refusal = error ? ui_sentence(error->message) : NULL;
    if (refusal)
        show_remark(self, trial->row, refusal);
    else
        show_figures(self, trial->row, trial->totals, trial->residual);
    try_next(self);
}

/* From the cheapest up, and only while someone looks. */
static void try_next(UiStrategyChooser *self)
{
    static const UiJobFuncs funcs = {.run = run_trial, .done = on_trial_done, .free_data = trial_free};
    int row = ROW_COUNT - 1;
    while (row >= 0 && self->known[row])
        row--;
    if (row < 0 || !self->problem ||
        !gtk_widget_get_mapped(GTK_WIDGET(gtk_menu_button_get_popover(self->button))))
        return;
    Trial *trial = g_new(Trial, 1);
    *trial = (Trial){.problem = problem_ref(self->problem), .form = self->form, .row = row};
    show_remark(self, row, "Running…");
    ui_job_start(&self->job, &funcs, self, trial);
}

static void stop_trying(UiStrategyChooser *self)
{
    ui_job_abandon(&self->job);
}

static void on_trace_changed(UiStrategyChooser *self)
{
    Trace *trace = ui_player_trace(self->player);
    for (int row = 0; row < ROW_COUNT; row++)
        if (rows[row].strategy == trace_options(trace)->strategy)
            gtk_menu_button_set_label(self->button, rows[row].title);
    if (self->problem == trace_problem(trace) && self->form == trace_options(trace)->form)
        return;

    problem_unref(self->problem);
    self->problem = problem_ref((Problem *)trace_problem(trace));
    self->form = trace_options(trace)->form;
    for (int row = 0; row < ROW_COUNT; row++) {
        self->known[row] = strategy_in_form(self->form, rows[row].strategy) != rows[row].strategy;
        show_remark(self, row,
                    self->known[row] ? "Only in the fast form, to which choosing it switches" : "Waiting");
    }
    stop_trying(self);
    try_next(self);
}

/* ---- Widgets ---- */

static GtkLabel *label_new(const char *text, float align, const char *style)
{
    GtkLabel *label = g_object_new(GTK_TYPE_LABEL, "label", text, "xalign", align, NULL);
    if (style)
        gtk_widget_add_css_class(GTK_WIDGET(label), style);
    return label;
}

static GtkWidget *choice_new(int row)
{
    GtkBox *lines =
        g_object_new(GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL, "margin-start", 6, NULL);
    GtkWidget *summary = GTK_WIDGET(label_new(rows[row].summary, 0, "caption"));
    gtk_widget_add_css_class(summary, "dim-label");
    gtk_box_append(lines, GTK_WIDGET(label_new(rows[row].title, 0, NULL)));
    gtk_box_append(lines, summary);
    return g_object_new(GTK_TYPE_CHECK_BUTTON, "child", lines, "action-name", "eliminate.strategy",
                        "action-target", g_variant_new_string(strategy_names[rows[row].strategy]), NULL);
}

static GtkWidget *notes_new(void)
{
    GtkBox *box = g_object_new(GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL, "spacing", 3, NULL);
    gtk_box_append(box, g_object_new(GTK_TYPE_SEPARATOR, "margin-bottom", 5, NULL));
    for (size_t i = 0; i < G_N_ELEMENTS(notes); i++) {
        GtkLabel *note = label_new(notes[i], 0, "caption");
        g_object_set(note, "wrap", TRUE, "width-chars", 90, "max-width-chars", 90, NULL);
        gtk_box_append(box, GTK_WIDGET(note));
    }
    return GTK_WIDGET(box);
}

static GtkWidget *table_new(UiStrategyChooser *self)
{
    GtkGrid *grid = g_object_new(GTK_TYPE_GRID, "column-spacing", 14, "row-spacing", 6, NULL);
    gtk_widget_add_css_class(GTK_WIDGET(grid), "strategies");
    gtk_grid_attach(grid, GTK_WIDGET(label_new("When to compress a far fill-in", 0, "heading")), 0, 0, 1, 1);
    for (int i = 0; i < FIGURE_COUNT; i++)
        gtk_grid_attach(grid, GTK_WIDGET(label_new(headings[i], 1, "dim-label")), i + 1, 0, 1, 1);
    for (int row = 0; row < ROW_COUNT; row++) {
        self->choices[row] = choice_new(row);
        gtk_grid_attach(grid, self->choices[row], 0, row + 1, 1, 1);
        for (int i = 0; i < FIGURE_COUNT; i++) {
            self->figures[row][i] = label_new("", 1, "numeric");
            gtk_label_set_width_chars(self->figures[row][i], 8);
            gtk_grid_attach(grid, GTK_WIDGET(self->figures[row][i]), i + 1, row + 1, 1, 1);
        }
        self->remarks[row] = label_new("", 0, "dim-label");
        g_object_set(self->remarks[row], "wrap", TRUE, "max-width-chars", 1, NULL);
        gtk_grid_attach(grid, GTK_WIDGET(self->remarks[row]), 1, row + 1, FIGURE_COUNT, 1);
    }
    gtk_grid_attach(grid, notes_new(), 0, ROW_COUNT + 1, FIGURE_COUNT + 1, 1);
    return GTK_WIDGET(grid);
}

void ui_strategy_chooser_attach(UiStrategyChooser *chooser, UiPlayer *player)
{
    chooser->player = g_object_ref(player);
    g_signal_connect_object(player, "trace-changed", G_CALLBACK(on_trace_changed), chooser, G_CONNECT_SWAPPED);
}

void ui_strategy_chooser_popup(UiStrategyChooser *chooser)
{
    gtk_menu_button_popup(chooser->button);
    for (int row = 0; row < ROW_COUNT; row++)
        if (gtk_check_button_get_active(GTK_CHECK_BUTTON(chooser->choices[row])))
            gtk_widget_grab_focus(chooser->choices[row]);
}

static void finalize(GObject *object)
{
    UiStrategyChooser *self = UI_STRATEGY_CHOOSER(object);
    problem_unref(self->problem);
    g_clear_object(&self->player);
    G_OBJECT_CLASS(ui_strategy_chooser_parent_class)->finalize(object);
}

static void ui_strategy_chooser_init(UiStrategyChooser *self)
{
    GtkWidget *popover = g_object_new(GTK_TYPE_POPOVER, "child", table_new(self), NULL);
    g_signal_connect_swapped(popover, "map", G_CALLBACK(try_next), self);
    g_signal_connect_swapped(popover, "unmap", G_CALLBACK(stop_trying), self);
    self->button = g_object_new(GTK_TYPE_MENU_BUTTON, "label", "Deferred", "popover", popover, "tooltip-text",
                                "Compare Strategies (C)", NULL);
    adw_bin_set_child(ADW_BIN(self), GTK_WIDGET(self->button));
}

static void ui_strategy_chooser_class_init(UiStrategyChooserClass *class)
{
    G_OBJECT_CLASS(class)->finalize = finalize;
}
