#include "ui/compare/race.h"

#include "model/compare/catalogue.h"
#include "model/compare/runner.h"

#include <stdatomic.h>

enum { WAIT_MICROSECONDS = 20000 };

typedef struct {
    const RaceFuncs *funcs;
    ProblemSpec *spec;
    Results *results; /* the worker's own */
    UiJob *job;
    atomic_bool crowded;   /* there are other jobs now */
    atomic_bool disturbed; /* there have been since the last wait */
} Race;

/* From the worker to the main thread: one of the two. */
typedef struct {
    const RaceFuncs *funcs;
    Results *start;
    Run *run;
} News;

static void race_free(void *data)
{
    Race *race = data;
    g_clear_pointer(&race->spec, problem_spec_free);
    results_free(race->results);
    g_free(race);
}

static void news_free(void *item)
{
    News *news = item;
    g_clear_pointer(&news->start, results_free);
    g_clear_pointer(&news->run, run_free);
    g_free(news);
}

static void receive(void *owner, void *item)
{
    News *news = item;
    if (news->run)
        news->funcs->ended(owner, g_steal_pointer(&news->run));
    else
        news->funcs->planned(owner, g_steal_pointer(&news->start));
}

static void post(const Race *race, News news)
{
    news.funcs = race->funcs;
    ui_job_post(race->job, receive, g_memdup2(&news, sizeof news), news_free);
}

static bool keep_run(void *data, Run *run, GError **error)
{
    Race *race = data;
    if (race->disturbed) {
        run_free(run);
        model_fail_cancelled(error);
        return false;
    }
    results_add(race->results, run_copy(run));
    post(race, (News){.run = run});
    return true;
}

static bool report(void *data, Progress progress)
{
    Race *race = data;
    return ui_job_report(race->job, progress.fraction, progress.activity) && !race->disturbed;
}

/* False once the job is cancelled. */
static bool wait_for_quiet(Race *race)
{
    while (race->crowded && ui_job_report(race->job, 0, "Waiting for other work, which would spoil the times"))
        g_usleep(WAIT_MICROSECONDS);
    race->disturbed = false;
    return ui_job_report(race->job, 0, "Starting");
}

static bool plan_own_problem(Race *race, GError **error)
{
    ui_job_report(race->job, 0, "Loading the problem");
    g_autoptr(Problem) problem = problem_load(race->spec, error);
    if (!problem)
        return false;
    Plan plan = race->results->plan;
    plan_for_problem(&plan, problem);
    results_free(race->results);
    race->results = results_new(&plan);
    return true;
}

static bool run_race(UiJob *job, void *data, GError **error)
{
    Race *race = data;
    race->job = job;
    if (race->spec && !plan_own_problem(race, error))
        return false;
    post(race, (News){.start = results_carry_over(race->results, &race->results->plan)});
    while (wait_for_quiet(race)) {
        g_autoptr(GError) failure = NULL;
        if (plan_continue(race->results, keep_run, race, (Watch){report, .data = race}, &failure))
            return true;
        if (!model_error_is_cancelled(failure)) {
            g_propagate_error(error, g_steal_pointer(&failure));
            break;
        }
    }
    return false;
}

static void on_progress(void *owner, void *data, double fraction, const char *text)
{
    Race *race = data;
    race->crowded = ui_job_count() > 1;
    if (race->crowded)
        race->disturbed = true;
    race->funcs->progress(owner, fraction, text);
}

static void on_done(void *owner, void *data, const GError *error)
{
    ((Race *)data)->funcs->done(owner, error);
}

void race_start(UiJob **slot, const Results *start, const ProblemSpec *spec, const RaceFuncs *funcs,
                void *owner)
{
    static const UiJobFuncs JOB = {run_race, on_progress, on_done, race_free};
    Race *race = g_new(Race, 1);
    *race = (Race){.funcs = funcs,
                   .spec = spec ? problem_spec_copy(spec) : NULL,
                   .results = results_carry_over(start, &start->plan),
                   .crowded = ui_job_count() > 0};
    ui_job_start(slot, &JOB, owner, race);
}
