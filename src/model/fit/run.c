#include "model/fit/run.h"

#include "model/base/clock.h"
#include "model/fit/judge.h"
#include "model/fit/process.h"
#include "model/fit/validate.h"
#include "model/problem/repeats.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

/* Their squares, and those of what the search makes of them, must be doubles. */
static const double LARGEST_SIZE = 1e100;

static bool is_moderate(double size)
{
    return size >= 1 / LARGEST_SIZE && size <= LARGEST_SIZE;
}

static bool check_design(const Problem *problem, const Design *design, GError **error)
{
    const FitSettings *settings = &problem->spec->fit;
    const int least = MAX(design->terms, 1) + 2;
    const double extent = design_extent(design);
    double low = 0, high = 0;
    gsl_stats_minmax(&low, &high, problem->rhs, 1, (size_t)problem->n);
    if (problem->n < least)
        return MODEL_FAIL(error, MODEL_ERROR_INPUT, "a fit%s needs at least %d measurements, and has %s",
                          settings->trend == TREND_LINEAR ? " with a linear trend" : "", least,
                          number_count(problem->n).text);
    if (extent == 0)
        return MODEL_FAIL(error, MODEL_ERROR_INPUT,
                          "all measurements are at one site; are the coordinates right?");
    if (low == high && !settings->holds_scale)
        return MODEL_FAIL(error, MODEL_ERROR_INPUT, "every value of %s is %s, so there is nothing to fit",
                          problem->value_names[0], number_exact(low).text);
    if (!is_moderate(extent) || (low < high && !is_moderate(high - low)))
        return MODEL_FAIL(error, MODEL_ERROR_INPUT, "the %s span too %s a range to square; change their unit",
                          is_moderate(extent) ? "values" : "coordinates",
                          (is_moderate(extent) ? high - low : extent) > 1 ? "large" : "small");
    return true;
}

/* Two lengths, beyond which a measurement tells little; or less, if that is both a tenth of the region and
 * twice the spacing that the points would have if they filled it. */
static double find_reach(const Fit *fit)
{
    const double extent = design_extent(fit->design);
    const double spacing = extent * pow((double)fit->problem->n, -1.0 / fit->problem->dimension);
    return fmin(2 * fit->covariance.length, fmax(extent / 10, 2 * spacing));
}

static bool try_covariance(Fit *fit, Covariance covariance, Watch watch, GError **error)
{
    fit->covariance = covariance;
    return validate(fit, watch, error) &&
           (fit->process = process_new(fit->design, covariance, fit->problem->options, watch, error));
}

static bool settle(Fit *fit, Found *found, Watch watch, GError **error)
{
    enum { MOST_RETREATS = 6 };
    for (int i = 0; i < MOST_RETREATS && found->landscape.searched[AXIS_LENGTH]; i++) {
        g_autoptr(GError) failure = NULL;
        if (isfinite(found->best.height) && try_covariance(fit, found->best.covariance, watch, &failure))
            return true;
        if (failure && !g_error_matches(failure, MODEL_ERROR, MODEL_ERROR_SINGULAR)) {
            g_propagate_error(error, g_steal_pointer(&failure));
            return false;
        }
        if (!search_retreat(fit->design, found, watch, error))
            return false;
    }
    return try_covariance(fit, found->best.covariance, watch, error);
}

static bool run(Fit *fit, Watch watch, GError **error)
{
    const Problem *problem = fit->problem;
    Found found = {0};
    if (!(fit->design = design_new(problem, error)) || !check_design(problem, fit->design, error) ||
        !search_run(problem, fit->design, &found, watch, error) || !settle(fit, &found, watch, error) ||
        !process_check(fit->process, &fit->residual, watch, error))
        return false;
    fit->evaluations = found.evaluations;
    fit->log_likelihood = process_log_likelihood(fit->process, fit->covariance.scale);
    design_explain_trend(problem, fit->process->coefficients, fit->trend);
    fit->spread = gsl_stats_sd(problem->rhs, 1, (size_t)problem->n);
    fit->reach = find_reach(fit);
    judge_fit(fit, &found);
    return true;
}

Fit *fit_run(Problem *problem, Watch watch, GError **error)
{
    g_return_val_if_fail(problem->spec->fit.wanted, NULL);
    const gint64 start = g_get_monotonic_time();
    g_autoptr(Fit) fit = g_atomic_rc_box_new0(Fit);
    g_autoptr(GError) failure = NULL;
    fit->problem = problem_ref(problem);
    if (run(fit, watch, &failure)) {
        fit->seconds = seconds_since(start);
        return g_steal_pointer(&fit);
    }
    if (!g_error_matches(failure, MODEL_ERROR, MODEL_ERROR_SINGULAR)) {
        g_propagate_error(error, g_steal_pointer(&failure));
        return NULL;
    }
    g_autofree char *repeats = repeats_describe(problem);
    g_set_error(error, MODEL_ERROR, MODEL_ERROR_SINGULAR,
                "the covariance is singular to working precision%s%s. Hold a larger nugget, or leave it free",
                repeats ? ": " : "", repeats ? repeats : "");
    return NULL;
}
