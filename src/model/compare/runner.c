#include "model/compare/runner.h"

#include "model/base/number.h"

#include <math.h>

typedef struct {
    const Plan *plan;
    const Results *earlier;
    RunFunc ended;
    void *data;
    Watch watch;
    int64_t too_large[EXPERIMENT_MAX_CONTENDERS]; /* the size at which each ran out of memory, or 0 */

    int64_t n;
    double product_seconds; /* of plain GMRES at this size */
    Run *run;               /* NULL while the problem is being set up */
    double done;            /* the share of the plan before this run */
    double share;           /* of this run */
    double fraction;        /* of this run; it never falls */
} Runner;

static bool on_progress(void *data, Progress progress)
{
    static const char *const ACTIVITIES[] = {"assembling", "factoring", "solving"};
    static const double PHASE_STARTS[] = {0, 0.45, 0.9, 1};
    Runner *runner = data;
    const AifmmPhase phase = progress.phase;
    g_autofree char *activity = NULL;
    if (runner->run) {
        const double start = PHASE_STARTS[phase];
        runner->fraction =
            fmax(runner->fraction, start + (PHASE_STARTS[phase + 1] - start) * progress.fraction);
        activity = g_strdup_printf("N = %s, %s: %s", number_count(runner->n).text,
                                   runner->plan->experiment->contenders[runner->run->contender].label,
                                   ACTIVITIES[phase]);
    } else {
        activity = g_strdup_printf("N = %s: setting up", number_count(runner->n).text);
    }
    return watch_announce(runner->watch, activity, runner->done + runner->share * runner->fraction, NULL);
}

static void note_failure(Runner *runner, const GError *failure)
{
    Run *run = runner->run;
    run->outcome = g_error_matches(failure, MODEL_ERROR, MODEL_ERROR_MEMORY) ? RUN_SKIPPED : RUN_FAILED;
    run->note = g_strdup(failure->message);
}

/* Keeps what later runs need to know of one that has ended, now or earlier. */
static void pass(Runner *runner, const Run *run)
{
    const Contender *contender = &runner->plan->experiment->contenders[run->contender];
    if (run->outcome == RUN_SKIPPED && runner->too_large[run->contender] == 0)
        runner->too_large[run->contender] = run->n;
    if (contender->iterates && !contender->factors)
        runner->product_seconds = fmax(run->values[METRIC_ASSEMBLE], 0);
    runner->done += runner->share;
    runner->fraction = 0;
}

/* `instance` is NULL if the problem itself did not fit, and `no_room` then says why. */
static bool run_contender(Runner *runner, void *instance, const GError *no_room, int index, GError **error)
{
    const Experiment *experiment = runner->plan->experiment;
    g_autoptr(Run) run = run_new(runner->n, index);
    g_autoptr(GError) failure = NULL;
    runner->run = run;
    if (runner->too_large[index] > 0) {
        run->outcome = RUN_SKIPPED;
        run->note =
            g_strdup_printf("it did not fit in memory at N = %s", number_count(runner->too_large[index]).text);
    } else if (!instance) {
        note_failure(runner, no_room);
    } else if (!experiment->measure(instance, &experiment->contenders[index], run->values, run->history,
                                    (Watch){on_progress, .data = runner}, &failure)) {
        note_failure(runner, failure);
    }
    const Contender *contender = &experiment->contenders[index];
    if (contender->iterates && contender->factors)
        run->product_seconds = runner->product_seconds;
    runner->run = NULL;
    pass(runner, run);
    if (failure && model_error_is_cancelled(failure)) {
        g_propagate_error(error, g_steal_pointer(&failure));
        return false;
    }
    return runner->ended(runner->data, g_steal_pointer(&run), error);
}

static bool run_size(Runner *runner, GError **error)
{
    const Experiment *experiment = runner->plan->experiment;
    const int count = experiment_contender_count(experiment);
    int next = 0;
    for (const Run *run; next < count && (run = results_find(runner->earlier, runner->n, next)); next++)
        pass(runner, run);
    if (next == count)
        return true;
    g_autoptr(GError) failure = NULL;
    void *instance = experiment->open(runner->plan, runner->n, (Watch){on_progress, .data = runner}, &failure);
    if (!instance && !g_error_matches(failure, MODEL_ERROR, MODEL_ERROR_MEMORY)) {
        g_propagate_error(error, g_steal_pointer(&failure));
        return false;
    }
    bool going = true;
    for (int i = next; going && i < count; i++)
        going = run_contender(runner, instance, failure, i, error);
    if (instance)
        experiment->close(instance);
    return going;
}

/* Between AIFMM's N and HODLR's N². */
static double expected_work(int64_t n)
{
    return pow((double)n, 1.5);
}

bool plan_continue(const Results *results, RunFunc ended, void *data, Watch watch, GError **error)
{
    const Plan *plan = &results->plan;
    Runner runner = {plan, results, ended, data, .watch = watch};
    double work = 0;
    for (int i = 0; i < plan->size_count; i++)
        work += expected_work(plan->sizes[i]) * experiment_contender_count(plan->experiment);
    for (int i = 0; i < plan->size_count; i++) {
        runner.n = plan->sizes[i];
        runner.share = expected_work(runner.n) / work;
        if (!run_size(&runner, error))
            return false;
    }
    return true;
}

bool plan_run(const Plan *plan, RunFunc ended, void *data, Watch watch, GError **error)
{
    g_autoptr(Results) none = results_new(plan);
    return plan_continue(none, ended, data, watch, error);
}
