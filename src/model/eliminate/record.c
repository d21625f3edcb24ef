/* Drives the stepper and writes down what it reports. The recorder keeps a scene of its own at the end of the
 * trace, which tells it what each event replaces. */
#include "model/eliminate/forecast.h"
#include "model/eliminate/trace_private.h"

typedef struct {
    Trace *trace;
    Pipeline pipeline;
    Watch watch;
    AifmmStepper *stepper;
    Scene *scene;
    Forecast *forecast;
    double seconds[WORK_COUNT];
} Recorder;

static Work work_of(AifmmEventKind event)
{
    switch (event) {
    case AIFMM_EVENT_TREE:
    case AIFMM_EVENT_BASIS:
        return WORK_ASSEMBLE;
    case AIFMM_EVENT_COMPRESS:
    case AIFMM_EVENT_REDIRECT:
        return WORK_COMPRESS;
    case AIFMM_EVENT_SUBSTITUTE:
        return WORK_SOLVE;
    default:
        return WORK_ELIMINATE;
    }
}

static void describe_block(const Scene *scene, const AifmmEvent *seen, TraceEvent *event)
{
    const SceneBox *to = scene_box(scene, event->level, event->to);
    const SceneLink *link = scene_link(scene, event->level, event->to, event->from);
    const TraceEvent *last = scene_event(scene);
    event->link = link ? (int)(link - to->links) : to->link_count;
    event->previous = link ? link->last_step : TRACE_NONE;
    event->was_direct = link ? link->direct : !event->far;
    event->was_redirected = link && link->redirected;
    event->mirror =
        !last->mirror && last->event == event->event && last->to == event->from && last->from == event->to;
    event->to_rank_before = to->rank;
    event->from_rank_before = scene_box(scene, event->level, event->from)->rank;
    event->to_rank = (int)seen->to_rank;
    event->from_rank = (int)seen->from_rank;
}

/* What the event itself does not tell. */
static bool look_at_solver(Recorder *recorder, const AifmmEvent *seen, TraceEvent *event, GError **error)
{
    Trace *trace = recorder->trace;
    const AifmmSolver *solver = aifmm_stepper_solver(recorder->stepper);
    switch (event->event) {
    case AIFMM_EVENT_TREE:
        return trace_store_tree(trace, solver, seen->threshold, error);
    case AIFMM_EVENT_BASIS:
        return trace_store_skeleton(trace, solver, event->level, event->box, error) &&
               (!trace_event_ends_bases(trace_tree(trace), event) ||
                trace_store_first_ranks(trace, solver, trace_tree(trace)->depth, error));
    case AIFMM_EVENT_MERGE:
        return trace_store_first_ranks(trace, solver, event->level, error);
    default:
        return true;
    }
}

static bool record_event(Recorder *recorder, const AifmmEvent *seen, GError **error)
{
    Trace *trace = recorder->trace;
    if (trace_length(trace) == TRACE_MAX_EVENTS)
        return MODEL_FAIL(error, MODEL_ERROR_MEMORY,
                          "this factorization has more than two million steps, which is too many to keep; "
                          "use fewer points or larger leaves");
    TraceEvent event = {.event = seen->event,
                        .kind = seen->kind,
                        .level = seen->level,
                        .box = (int)seen->box,
                        .size = (int)seen->size,
                        .rank = (int)seen->rank,
                        .relative_rank = (int)seen->relative_rank,
                        .to = (int)seen->to,
                        .from = (int)seen->from,
                        .previous = TRACE_NONE,
                        .far = seen->far,
                        .discarded = (float)seen->discarded,
                        .added = (float)stepper_added_norm(recorder->stepper),
                        .numbers_held = (float)seen->numbers_held,
                        .kept = stepper_kept(recorder->stepper)};
    recorder->seconds[work_of(seen->event)] += seen->seconds;
    for (int work = 0; work < WORK_COUNT; work++)
        event.seconds[work] = (float)recorder->seconds[work];

    if (event.to != TRACE_NONE) {
        describe_block(recorder->scene, seen, &event);
    } else if (event.box != TRACE_NONE) {
        event.to_rank_before = scene_box(recorder->scene, event.level, event.box)->rank;
        event.to_rank = event.rank;
    }
    if (!look_at_solver(recorder, seen, &event, error) ||
        !replay_witness(trace_replay(trace), recorder->stepper, seen, error))
        return false;
    event.numbers_uncompressed = (float)forecast_advance(recorder->forecast, recorder->scene, &event);

    trace_store_event(trace, &event);
    scene_seek(recorder->scene, G_MAXINT);
    return true;
}

static bool on_event(void *data, AifmmStepper *stepper, const AifmmEvent *event, GError **error)
{
    Recorder *recorder = data;
    recorder->stepper = stepper;
    if (event)
        return record_event(recorder, event, error);
    const double *x = aifmm_stepper_solution(stepper);
    double residual = 0;
    if (!pipeline_check(&recorder->pipeline, 1, trace_problem(recorder->trace)->rhs, x, &residual,
                        recorder->watch, error))
        return false;
    trace_store_solution(recorder->trace, x, residual);
    return true;
}

bool trace_record(Trace *trace, Watch watch, GError **error)
{
    const Problem *problem = trace_problem(trace);
    g_autoptr(Scene) scene = scene_new(trace);
    g_autoptr(Forecast) forecast =
        forecast_new(trace_options(trace)->form, matrix_symmetry(problem->entries.matrix));
    Recorder recorder = {trace,
                         {problem->entries.matrix, .options = *trace_options(trace)},
                         watch,
                         .scene = scene,
                         .forecast = forecast};
    GError *failure = NULL;
    const bool complete = pipeline_step(&recorder.pipeline, problem->rhs, on_event, &recorder, watch, &failure);
    trace_store_state(trace, complete                            ? TRACE_COMPLETE
                             : model_error_is_cancelled(failure) ? TRACE_CANCELLED
                                                                 : TRACE_FAILED);
    if (failure)
        g_propagate_error(error, failure);
    return complete;
}
