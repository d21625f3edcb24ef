#include "ui/solve/solve_work.h"

#include "model/fit/run.h"
#include "ui/widgets/dialogs.h"

SolveWork *solve_work_new(Solution *solution, Fit *fit, const char *path)
{
    SolveWork *work = g_new0(SolveWork, 1);
    work->solution = solution ? solution_ref(solution) : NULL;
    work->fit = fit ? fit_ref(fit) : NULL;
    work->path = g_strdup(path);
    return work;
}

void solve_work_free(void *data)
{
    SolveWork *work = data;
    problem_spec_free(work->spec);
    problem_unref(work->problem);
    solution_unref(work->solution);
    prediction_unref(work->prediction);
    fit_unref(work->fit);
    fit_map_unref(work->map);
    g_free(work->coords);
    g_strfreev(work->notes);
    g_free(work->path);
    g_free(work);
}

bool solve_work_solve(UiJob *job, void *data, GError **error)
{
    SolveWork *work = data;
    ui_job_report(job, -1, "Loading");
    work->problem = problem_load(work->spec, error);
    if (work->problem && work->spec->fit.wanted)
        work->fit = fit_run(work->problem, ui_job_watch(job), error);
    else if (work->problem)
        work->solution = solve_run(work->problem, &work->settings, work->path, ui_job_watch(job), error);
    return work->solution || work->fit;
}

bool solve_work_raster(UiJob *job, void *data, GError **error)
{
    SolveWork *work = data;
    if (work->fit)
        return (work->map = fit_map_picture(work->fit, work->slice, ui_job_watch(job), error)) != NULL;
    work->prediction = predict_raster(work->solution, work->slice, ui_job_watch(job), error);
    return work->prediction != NULL;
}

static const Problem *problem_of(const SolveWork *work)
{
    return work->fit ? work->fit->problem : work->solution->problem;
}

bool solve_work_predict(UiJob *job, void *data, GError **error)
{
    SolveWork *work = data;
    const Solution *solution = work->solution;
    g_autoptr(GStrvBuilder) notes = g_strv_builder_new();
    int64_t count = 0;
    g_autofree double *points =
        problem_read_points(problem_of(work), work->path, work->coords, &count, notes, error);
    if (points && work->fit)
        work->map = fit_map_at(work->fit, count, points, ui_job_watch(job), error);
    else if (points)
        work->prediction = predict(solution, count, points, solution->tolerance, ui_job_watch(job), error);
    work->notes = g_strv_builder_end(notes);
    return work->prediction || work->map;
}

static bool begin_saving(UiJob *job, const SolveWork *work, GError **error)
{
    ui_job_report(job, -1, "Saving");
    return ui_check_spares_points(problem_of(work)->spec, work->path, error);
}

bool solve_work_save_solution(UiJob *job, void *data, GError **error)
{
    const SolveWork *work = data;
    g_autofree char *caption = solution_caption(work->solution);
    return begin_saving(job, work, error) && solution_write(work->solution, caption, work->path, error);
}

bool solve_work_save_prediction(UiJob *job, void *data, GError **error)
{
    const SolveWork *work = data;
    g_autofree char *caption = solution_caption(work->solution);
    return begin_saving(job, work, error) &&
           prediction_write(work->prediction, work->solution->problem, caption, work->path, error);
}

bool solve_work_save_map(UiJob *job, void *data, GError **error)
{
    const SolveWork *work = data;
    g_autofree char *caption = fit_map_caption(work->fit, work->map);
    return begin_saving(job, work, error) &&
           fit_map_save(work->map, work->fit->problem, caption, work->path, error);
}

bool solve_work_save_factorization(UiJob *job, void *data, GError **error)
{
    const SolveWork *work = data;
    return begin_saving(job, work, error) && solution_save_factorization(work->solution, work->path, error);
}
