#include "ui/compare/race.h"

#include "model/compare/catalogue.h"
#include "model/compare/runner.h"

typedef struct {
    const RaceFuncs *funcs;
    ProblemSpec *spec;
    Problem *problem;
    Plan plan;
    UiJob *job;
} Race;

/* From the worker to the main thread. Without a run it announces the plan. */
typedef struct {
    const Race *race;
    Run *run;
} News;

static void race_free(void *data)
{
    Race *race = data;
    g_clear_pointer(&race->spec, problem_spec_free);
    g_clear_pointer(&race->problem, problem_unref);
    g_free(race);
}

static void news_free(void *item)
{
    News *news = item;
    g_clear_pointer(&news->run, run_free);
    g_free(news);
}

static void receive(void *owner, void *item)
{
    News *news = item;
    if (news->run)
        news->race->funcs->ended(owner, g_steal_pointer(&news->run));
    else
        news->race->funcs->planned(owner, &news->race->plan);
}

static bool post(void *data, Run *run, G_GNUC_UNUSED GError **error)
{
    const Race *race = data;
    News *news = g_new(News, 1);
    *news = (News){race, run};
    ui_job_post(race->job, receive, news, news_free);
    return true;
}

static bool run_race(UiJob *job, void *data, GError **error)
{
    Race *race = data;
    race->job = job;
    if (race->spec) {
        ui_job_report(job, 0, "Loading the problem");
        race->problem = problem_load(race->spec, error);
        if (!race->problem)
            return false;
        plan_for_problem(&race->plan, race->problem);
    }
    return post(race, NULL, error) && plan_run(&race->plan, post, race, ui_job_watch(job), error);
}

static void on_progress(void *owner, void *data, double fraction, const char *text)
{
    ((Race *)data)->funcs->progress(owner, fraction, text);
}

static void on_done(void *owner, void *data, const GError *error)
{
    ((Race *)data)->funcs->done(owner, error);
}

void race_start(UiJob **slot, const Plan *plan, const ProblemSpec *spec, const RaceFuncs *funcs, void *owner)
{
    static const UiJobFuncs JOB = {run_race, on_progress, on_done, race_free};
    Race *race = g_new(Race, 1);
    *race = (Race){.funcs = funcs, .spec = spec ? problem_spec_copy(spec) : NULL, .plan = *plan};
    ui_job_start(slot, &JOB, owner, race);
}
