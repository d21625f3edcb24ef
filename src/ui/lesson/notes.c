#include "ui/lesson/notes.h"

#include "model/lesson/facts.h"
#include "ui/widgets/job.h"

#include <string.h>

struct Notes {
    UiBench *bench;
    void (*changed)(void *data);
    void *data;

    Moment *moment; /* NULL if there is none */
    Facts *facts;
    bool asked; /* for those of the trace */
    bool surveyed[SURVEY_COUNT];
    UiJob *job;
};

typedef struct {
    Trace *trace;
    Outlook outlook;
    Facts *facts;
} Gathering;

static void gathering_free(void *data)
{
    Gathering *gathering = data;
    trace_unref(gathering->trace);
    g_hash_table_unref(gathering->facts);
    g_free(gathering);
}

static bool gather(UiJob *job, void *data, GError **error)
{
    Gathering *gathering = data;
    return facts_add_of_trace(gathering->facts, gathering->trace, &gathering->outlook, ui_job_cancel_watch(job),
                              error);
}

static void copy_fact(void *name, void *text, void *facts)
{
    g_hash_table_insert(facts, g_strdup(name), g_strdup(text));
}

static void on_gathered(void *owner, void *data, G_GNUC_UNUSED const GError *error)
{
    Notes *self = owner;
    g_hash_table_foreach(((Gathering *)data)->facts, copy_fact, self->facts);
    self->changed(self->data);
}

static void refresh(Notes *self)
{
    static const UiJobFuncs funcs = {.run = gather, .done = on_gathered, .free_data = gathering_free};
    if (!self->moment || !strchr(self->moment->note, '{') || !ui_bench_has_run(self->bench, self->moment))
        return;
    if (!self->asked) {
        const Gathering gathering = {trace_ref(ui_player_trace(ui_bench_player(self->bench))),
                                     self->moment->outlook, facts_new()};
        ui_job_start(&self->job, &funcs, self, g_memdup2(&gathering, sizeof gathering));
    }
    self->asked = true;
    for (SurveyKind kind = SURVEY_GROWTH; kind <= SURVEY_STRATEGIES; kind++) {
        const Survey *survey = ui_bench_survey(self->bench, kind);
        if (survey)
            facts_add_of_survey(self->facts, survey);
        self->surveyed[kind] |= survey != NULL;
    }
    self->changed(self->data);
}

void notes_follow(Notes *notes, const Moment *moment)
{
    ui_job_abandon(&notes->job);
    moment_free(notes->moment);
    notes->moment = moment ? moment_copy(moment) : NULL;
    notes->asked = false;
    memset(notes->surveyed, 0, sizeof notes->surveyed);
    g_hash_table_remove_all(notes->facts);
    refresh(notes);
}

char *notes_text(const Notes *notes)
{
    if (!notes->moment)
        return g_strdup("");
    bool waits = false;
    for (SurveyKind kind = SURVEY_GROWTH; kind <= SURVEY_STRATEGIES; kind++)
        waits |= panes_have(&notes->moment->panes, (ViewKind)(PANE_GROWTH + kind)) && !notes->surveyed[kind];
    return (waits && strchr(notes->moment->note, '{') ? facts_fill_early : facts_fill)(notes->facts,
                                                                                       notes->moment->note);
}

Notes *notes_new(UiBench *bench, void (*changed)(void *data), void *data)
{
    Notes *notes = g_new(Notes, 1);
    *notes = (Notes){bench, changed, data, .facts = facts_new()};
    g_signal_connect_swapped(ui_bench_player(bench), "trace-changed", G_CALLBACK(refresh), notes);
    g_signal_connect_swapped(bench, "surveyed", G_CALLBACK(refresh), notes);
    return notes;
}

void notes_free(Notes *notes)
{
    g_signal_handlers_disconnect_by_data(ui_bench_player(notes->bench), notes);
    g_signal_handlers_disconnect_by_data(notes->bench, notes);
    ui_job_abandon(&notes->job);
    moment_free(notes->moment);
    g_hash_table_unref(notes->facts);
    g_free(notes);
}
