#include "model/lesson/survey.h"

#include "model/base/clock.h"
#include "model/base/error.h"
#include "model/base/number.h"
#include "model/eliminate/trace.h"

#include <math.h>

const char *const rival_titles[] = {"dense", "no compression", "AIFMM", "eager", "deferred"};

/* Up to these sizes a run takes seconds. */
enum { MOST_CUBIC = 4608, FIRST_SIZE = 1024, LAST_SIZE = 65536 };

/* A short run is timed again, or noise would decide. */
enum { MOST_REPEATS = 3 };
static const double ENOUGH_SECONDS = 0.15;

typedef struct {
    SampleFunc taken;
    void *data;
    Watch watch;
} Surveyor;

static Sample sample_new(Rival rival, const Problem *problem, double tolerance)
{
    Sample sample = {.rival = rival};
    for (int gauge = 0; gauge < GAUGE_COUNT; gauge++)
        sample.values[gauge] = NAN;
    sample.values[GAUGE_N] = (double)problem->n;
    sample.values[GAUGE_TOLERANCE] = rival == RIVAL_DENSE ? NAN : tolerance;
    return sample;
}

/* Assembly, factorization and one solve. */
static bool solve_once(const Problem *problem, Sample *sample, double *x, Watch watch, GError **error)
{
    g_auto(Pipeline) pipeline = problem_pipeline(problem);
    const bool dense = sample->rival == RIVAL_DENSE;
    pipeline.factoring = dense ? FACTORING_DENSE : FACTORING_AIFMM;
    pipeline.factor_tolerance = dense ? 0 : sample->values[GAUGE_TOLERANCE];
    pipeline.options.form = AIFMM_FORM_FAST;
    pipeline.options.strategy = sample->rival == RIVAL_NONE ? AIFMM_STRATEGY_NONE : AIFMM_STRATEGY_BATCHED;
    pipeline.options.threads = 1;
    Effort effort = {0};
    if (!pipeline_factor(&pipeline, watch, error) ||
        !pipeline_solve(&pipeline, 1, problem_length(problem), problem->rhs, x, &effort, watch, error))
        return false;
    const AifmmReport *report = &pipeline.factor_report;
    sample->values[GAUGE_SECONDS] =
        fmin(sample->values[GAUGE_SECONDS], report->assemble_seconds + report->factor_seconds + effort.seconds);
    sample->values[GAUGE_BYTES] = (double)report->memory_bytes;
    sample->values[GAUGE_RANK] = dense ? NAN : (double)report->max_rank;
    return pipeline_check(&pipeline, 1, problem->rhs, x, &sample->values[GAUGE_RESIDUAL], watch, error);
}

/* Returns x. */
static double *solve(const Problem *problem, Sample *sample, Watch watch, GError **error)
{
    g_autofree double *x = model_new_doubles(problem_length(problem), error);
    const gint64 start = g_get_monotonic_time();
    for (int run = 0; x && run < MOST_REPEATS && seconds_since(start) < ENOUGH_SECONDS; run++)
        if (!solve_once(problem, sample, x, watch, error))
            return NULL;
    return g_steal_pointer(&x);
}

static bool survey_size(const Surveyor *surveyor, const Problem *problem, GError **error)
{
    for (Rival rival = problem->n > MOST_CUBIC ? RIVAL_AIFMM : RIVAL_DENSE; rival <= RIVAL_AIFMM; rival++) {
        Sample sample = sample_new(rival, problem, problem->options.tolerance);
        g_autofree double *x = solve(problem, &sample, surveyor->watch, error);
        if (!x)
            return false;
        surveyor->taken(surveyor->data, &sample);
    }
    return true;
}

static bool survey_growth(const Surveyor *surveyor, const Problem *problem, GError **error)
{
    if (problem->adopted || problem->spec->points_path || problem->spec->rhs_path ||
        problem_spec_is_drawn(problem->spec))
        return MODEL_FAIL(error, MODEL_ERROR_INPUT,
                          "to let N grow, choose a problem whose points are generated");
    g_autoptr(ProblemSpec) spec = problem_spec_copy(problem->spec);
    for (spec->n = FIRST_SIZE; spec->n <= LAST_SIZE >> (spec->dimension == 3 ? 2 : 0); spec->n *= 2) {
        g_autoptr(Problem) grown = problem_load(spec, error);
        if (!grown || !survey_size(surveyor, grown, error))
            return false;
    }
    return true;
}

static double relative_distance(int64_t length, const double *x, const double *exact)
{
    double distance = 0, norm = 0;
    for (int64_t i = 0; i < length; i++) {
        distance = hypot(distance, x[i] - exact[i]);
        norm = hypot(norm, exact[i]);
    }
    return distance / norm;
}

static bool survey_tolerance(const Surveyor *surveyor, const Problem *problem, GError **error)
{
    static const double tolerances[] = {1e-2, 1e-4, 1e-6, 1e-8, 1e-10, 1e-12};
    if (problem->n > MOST_CUBIC)
        return MODEL_FAIL(error, MODEL_ERROR_INPUT,
                          "the error is measured against dense elimination, so choose at most %s points",
                          number_count(MOST_CUBIC).text);
    Sample dense = sample_new(RIVAL_DENSE, problem, 0);
    g_autofree double *exact = solve(problem, &dense, surveyor->watch, error);
    if (!exact)
        return false;
    for (size_t i = 0; i < G_N_ELEMENTS(tolerances); i++) {
        for (Rival rival = RIVAL_NONE; rival <= RIVAL_AIFMM; rival++) {
            Sample sample = sample_new(rival, problem, tolerances[i]);
            g_autofree double *x = solve(problem, &sample, surveyor->watch, error);
            if (!x)
                return false;
            sample.values[GAUGE_ERROR] = relative_distance(problem_length(problem), x, exact);
            surveyor->taken(surveyor->data, &sample);
        }
    }
    return true;
}

static bool survey_strategies(const Surveyor *surveyor, Problem *problem, AifmmForm form, GError **error)
{
    for (Rival rival = RIVAL_EAGER; rival <= RIVAL_DEFERRED; rival++) {
        AifmmOptions options = problem->options;
        options.form = form;
        options.strategy = rival == RIVAL_EAGER ? AIFMM_STRATEGY_EAGER : AIFMM_STRATEGY_DEFERRED;
        g_autoptr(Trace) trace = trace_new(problem, &options);
        if (!trace_record(trace, surveyor->watch, error))
            return false;
        const TraceTotals totals = trace_totals(trace);
        Sample sample = sample_new(rival, problem, options.tolerance);
        sample.values[GAUGE_SECONDS] = totals.seconds;
        sample.values[GAUGE_BYTES] = totals.peak_bytes;
        sample.values[GAUGE_RANK] = totals.max_rank;
        sample.values[GAUGE_COMPRESSIONS] = totals.compressions;
        sample.values[GAUGE_RESIDUAL] = trace_residual(trace);
        surveyor->taken(surveyor->data, &sample);
    }
    return true;
}

bool survey_run(SurveyKind kind, Problem *problem, AifmmForm form, SampleFunc taken, void *data, Watch watch,
                GError **error)
{
    const Surveyor surveyor = {taken, data, watch};
    if (kind == SURVEY_STRATEGIES)
        return survey_strategies(&surveyor, problem, form, error);
    return (kind == SURVEY_GROWTH ? survey_growth : survey_tolerance)(&surveyor, problem, error);
}

const Sample *survey_end(const Survey *survey, Rival rival, bool last)
{
    const Sample *found = NULL;
    for (guint i = 0; i < survey->samples->len && (last || !found); i++)
        if (g_array_index(survey->samples, Sample, i).rival == rival)
            found = &g_array_index(survey->samples, Sample, i);
    return found;
}

double survey_power(const Survey *survey, Rival rival, Gauge gauge)
{
    const Sample *first = survey_end(survey, rival, false), *last = survey_end(survey, rival, true);
    if (first == last)
        return NAN;
    return log(last->values[gauge] / first->values[gauge]) /
           log(last->values[GAUGE_N] / first->values[GAUGE_N]);
}

void survey_write(Csv *csv, void *data)
{
    const Survey *survey = data;
    csv_header(csv, "method,n,tolerance,seconds,bytes,error,residual,max_rank,compressions");
    for (guint i = 0; i < survey->samples->len; i++) {
        const Sample *sample = &g_array_index(survey->samples, Sample, i);
        csv_text(csv, rival_titles[sample->rival]);
        csv_numbers(csv, GAUGE_COUNT, sample->values);
        csv_end_row(csv);
    }
}
