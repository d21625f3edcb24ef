#include "ui/eliminate/recorder.h"

#include "model/base/number.h"
#include "ui/widgets/job.h"

/* Stepping holds some ten kilobytes for each point, and the strategies are compared beside it. */
enum { MOST_POINTS = 1 << 18 };

struct Recorder {
    UiPlayer *player;
    void (*failed)(void *data, const GError *error);
    void *data;

    UiJob *jobs[2]; /* that of the shown trace, and that of the next */
    int shown;
    Moment *awaited;

    Trace *fallback; /* the last finished trace, while its successor is recorded */
    int fallback_step;
};

typedef struct {
    Moment *moment;
    Trace *trace; /* atomic: the worker sets it */
    bool shown;
} Take;

static void take_free(void *data)
{
    Take *take = data;
    g_clear_pointer(&take->trace, trace_unref);
    moment_free(take->moment);
    g_free(take);
}

static bool record(UiJob *job, void *data, GError **error)
{
    Take *take = data;
    const Moment *moment = take->moment;
    g_autoptr(Problem) problem =
        moment->problem ? problem_ref(moment->problem) : problem_load(moment->spec, error);
    if (!problem)
        return false;
    if (problem->n > MOST_POINTS)
        return MODEL_FAIL(error, MODEL_ERROR_MEMORY,
                          "%s points are too many to step through; the limit is %s. The Solve page takes more.",
                          number_count(problem->n).text, number_count(MOST_POINTS).text);
    AifmmOptions options = problem->options;
    options.form = moment->spec->form;
    options.strategy = moment->spec->strategy;
    Trace *trace = trace_new(problem, &options);
    trace_prepare_for_looks(trace);
    g_atomic_pointer_set(&take->trace, trace);
    return trace_record(trace, ui_job_watch(job), error);
}

static void await(Recorder *self, const Moment *moment)
{
    Moment *copy = moment ? moment_copy(moment) : NULL;
    g_clear_pointer(&self->awaited, moment_free);
    self->awaited = copy;
    ui_player_set_awaiting(self->player, copy != NULL);
}

const Moment *recorder_awaited(const Recorder *recorder)
{
    return recorder->awaited;
}

static void show(Recorder *self, Take *take)
{
    Trace *old = ui_player_trace(self->player);
    if (old && trace_state(old) != TRACE_RECORDING) {
        g_clear_pointer(&self->fallback, trace_unref);
        self->fallback = trace_ref(old);
        self->fallback_step = ui_player_step(self->player);
    }
    ui_job_abandon(&self->jobs[self->shown]);
    self->shown = !self->shown;
    take->shown = true;
    ui_player_set_trace(self->player, take->trace);
    ui_player_adopt(self->player, &take->moment->outlook);
    await(self, NULL);
}

static void on_progress(void *owner, void *data, G_GNUC_UNUSED double fraction, G_GNUC_UNUSED const char *text)
{
    Recorder *self = owner;
    Take *take = data;
    Trace *trace = g_atomic_pointer_get(&take->trace);
    if (take->shown)
        ui_player_refresh(self->player);
    else if (trace && trace_length(trace) > 0)
        show(self, take);
}

static void on_done(void *owner, void *data, const GError *error)
{
    Recorder *self = owner;
    Take *take = data;
    if (!error || take->shown)
        on_progress(self, take, 1, "");
    bool failed = error && !model_error_is_cancelled(error);
    if (take->shown) {
        g_autoptr(Trace) fallback = g_steal_pointer(&self->fallback);
        if (failed && fallback) {
            ui_player_set_trace(self->player, fallback);
            ui_player_seek(self->player, self->fallback_step, false);
        }
    } else {
        await(self, NULL);
    }
    if (failed)
        self->failed(self->data, error);
}

void recorder_start(Recorder *recorder, const Moment *moment)
{
    static const UiJobFuncs funcs = {record, on_progress, on_done, take_free};
    Take *take = g_new(Take, 1);
    *take = (Take){.moment = moment_copy(moment)};
    ui_job_start(&recorder->jobs[!recorder->shown], &funcs, recorder, take);
    await(recorder, moment);
}

void recorder_withdraw(Recorder *recorder)
{
    ui_job_abandon(&recorder->jobs[!recorder->shown]);
    await(recorder, NULL);
}

void recorder_stop(Recorder *recorder)
{
    recorder_withdraw(recorder);
    ui_job_cancel(recorder->jobs[recorder->shown]);
}

Recorder *recorder_new(UiPlayer *player, void (*failed)(void *data, const GError *error), void *data)
{
    Recorder *recorder = g_new(Recorder, 1);
    *recorder = (Recorder){.player = player, .failed = failed, .data = data};
    return recorder;
}

void recorder_free(Recorder *recorder)
{
    ui_job_abandon(&recorder->jobs[0]);
    ui_job_abandon(&recorder->jobs[1]);
    g_clear_pointer(&recorder->fallback, trace_unref);
    moment_free(recorder->awaited);
    g_free(recorder);
}
