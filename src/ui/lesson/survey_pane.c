#include "ui/lesson/survey_pane.h"

#include "draw/base/text.h"
#include "draw/lesson/survey.h"
#include "model/base/names.h"
#include "ui/widgets/dialogs.h"
#include "ui/widgets/job.h"
#include "ui/widgets/terms.h"

typedef struct {
    UiPane *pane;
    UiPlayer *player;
    GtkLabel *status;
    void (*completed)(void *data);
    void *data;

    Survey survey;
    Problem *problem; /* that it is of, in that form; or NULL */
    AifmmForm form;
    UiJob *job;
} SurveyPane;

typedef struct {
    SurveyKind kind;
    Problem *problem;
    AifmmForm form;
} Order;

static SurveyPane *of_pane(UiPane *pane)
{
    return g_object_get_data(G_OBJECT(pane), "survey");
}

static AifmmForm form_wanted(const SurveyPane *self)
{
    return self->survey.kind == SURVEY_STRATEGIES ? trace_options(ui_player_trace(self->player))->form
                                                  : AIFMM_FORM_FAST;
}

static bool is_of(const SurveyPane *self, const Problem *problem)
{
    return self->problem && self->form == form_wanted(self) &&
           (problem == self->problem || (!problem->adopted && !self->problem->adopted &&
                                         problem_spec_equal(problem->spec, self->problem->spec)));
}

const Survey *survey_pane_result(UiPane *pane)
{
    const SurveyPane *self = of_pane(pane);
    return self->survey.complete && is_of(self, trace_problem(ui_player_trace(self->player))) ? &self->survey
                                                                                              : NULL;
}

static void show_status(SurveyPane *self, const GError *error)
{
    g_autofree char *text = error ? ui_sentence(error->message)
                                  : g_strdup_printf("%s on one thread of this computer, in %s%s",
                                                    self->survey.complete ? "Measured" : "Measuring",
                                                    form_titles[self->form], self->survey.complete ? "." : "…");
    ui_terms_set_text(self->status, text);
    ui_canvas_redraw(ui_pane_canvas(self->pane));
}

static void receive(void *owner, void *sample)
{
    SurveyPane *self = owner;
    g_array_append_vals(self->survey.samples, sample, 1);
    ui_canvas_redraw(ui_pane_canvas(self->pane));
}

static void post(void *job, const Sample *sample)
{
    ui_job_post(job, receive, g_memdup2(sample, sizeof *sample), g_free);
}

static bool run(UiJob *job, void *data, GError **error)
{
    const Order *order = data;
    return survey_run(order->kind, order->problem, order->form, post, job, ui_job_cancel_watch(job), error);
}

static void on_done(void *owner, G_GNUC_UNUSED void *data, const GError *error)
{
    SurveyPane *self = owner;
    self->survey.complete = !error;
    show_status(self, error);
    if (!error)
        self->completed(self->data);
}

static void order_free(void *data)
{
    problem_unref(((Order *)data)->problem);
    g_free(data);
}

static void forget(SurveyPane *self)
{
    ui_job_abandon(&self->job);
    g_clear_pointer(&self->problem, problem_unref);
    g_array_set_size(self->survey.samples, 0);
    self->survey.complete = false;
}

static void follow(UiPane *pane)
{
    static const UiJobFuncs funcs = {.run = run, .done = on_done, .free_data = order_free};
    SurveyPane *self = of_pane(pane);
    Problem *problem = gtk_widget_get_mapped(GTK_WIDGET(pane)) ? ui_player_settled_problem(self->player) : NULL;
    if (problem ? !is_of(self, problem) : self->job != NULL)
        forget(self);
    if (!problem || self->problem)
        return;
    self->problem = problem_ref(problem);
    self->form = form_wanted(self);
    ui_job_start(&self->job, &funcs, self,
                 g_memdup2(&(Order){self->survey.kind, problem_ref(problem), self->form}, sizeof(Order)));
    show_status(self, NULL);
}

static void draw(cairo_t *cr, const Theme *theme, Rect area, void *data)
{
    const SurveyPane *self = data;
    if (self->survey.samples->len > 0)
        survey_draw(cr, theme, area, &self->survey);
    else
        text_draw_placeholder(cr, theme, area,
                              self->job || !self->problem ? "Measuring…" : "Nothing was measured");
}

static char *caption(void *data)
{
    const SurveyPane *self = data;
    if (!self->survey.complete)
        return NULL;
    g_autofree char *problem = problem_caption_without_form(self->problem, &self->problem->options);
    return g_strdup_printf("From: %s; %s, on one thread", problem, form_titles[self->form]);
}

static void write_data(Csv *csv, void *data)
{
    survey_write(csv, &((SurveyPane *)data)->survey);
}

static const ProblemSpec *spec_of(void *data)
{
    return ((const SurveyPane *)data)->problem->spec;
}

static void survey_pane_free(void *data)
{
    forget(data);
    g_array_unref(((SurveyPane *)data)->survey.samples);
    g_free(data);
}

void survey_pane_attach(UiPane *pane, SurveyKind kind, UiPlayer *player, void (*completed)(void *data),
                        void *data)
{
    static const char *const titles[] = {"As N grows", "As the tolerance moves", "Eager and deferred"};
    static const UiCanvasFuncs funcs = {.draw = draw};
    static const UiPaneSaving saving = {caption, NULL, 760, 420, write_data, spec_of};
    SurveyPane *self = g_new(SurveyPane, 1);
    *self =
        (SurveyPane){pane,      player, ui_pane_add_remark(pane, NULL),
                     completed, data,   .survey = {kind, .samples = g_array_new(false, false, sizeof(Sample))}};
    g_object_set_data_full(G_OBJECT(pane), "survey", self, survey_pane_free);
    ui_pane_set_title(pane, titles[kind]);
    ui_pane_set_saving(pane, &saving, self);
    ui_canvas_set_funcs(ui_pane_canvas(pane), &funcs, self);
    g_signal_connect_after(pane, "map", G_CALLBACK(follow), NULL);
    g_signal_connect_after(pane, "unmap", G_CALLBACK(follow), NULL);
    g_signal_connect_object(player, "trace-changed", G_CALLBACK(follow), pane, G_CONNECT_SWAPPED);
    g_signal_connect_object(player, "grown", G_CALLBACK(follow), pane, G_CONNECT_SWAPPED);
}
