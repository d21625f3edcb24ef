#include "model/fit/judge.h"

#include "model/base/number.h"
#include "model/base/remarks.h"
#include "model/fit/process.h"
#include "model/problem/repeats.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

enum { FEW_POINTS = 20 };

static const double WORST_RESIDUAL = 1e-4;
static const double USELESS_ERROR = 0.98; /* of the values' standard deviation */
static const double LEAST_COVERAGE = 0.88;
static const double STEADY_CORRELATION = 0.9;
static const double OUTLIER = 6; /* deviations */

typedef struct {
    const Fit *fit;
    GStrvBuilder *warnings, *notes;
} Court;

static void judge_length(const Court *court, Bound bound)
{
    g_autofree char *length = fit_distance_text(court->fit, court->fit->covariance.length, number_rounded);
    if (bound == BOUND_LOWER)
        remark(court->warnings,
               "the length ran to its lower bound, %s: neighbouring values are unrelated, so between them the "
               "map shows only the trend",
               length);
    else if (bound == BOUND_UPPER)
        remark(court->warnings,
               "the length ran to its upper bound, %s: the values drift over the whole region, so the length "
               "and the scale mean little%s",
               length, court->fit->problem->spec->fit.trend == TREND_LINEAR ? "" : ". Try a linear trend");
}

static void judge_nugget(const Court *court, Bound bound)
{
    const Problem *problem = court->fit->problem;
    const NumberText nugget = number_rounded(court->fit->covariance.nugget, 2);
    g_autofree char *repeats = bound == BOUND_LOWER ? repeats_describe(problem) : NULL;
    if (bound == BOUND_UPPER)
        remark(court->warnings,
               "the nugget ran to its upper bound, %s: the values look like noise about the trend",
               nugget.text);
    else if (bound == BOUND_LOWER && problem->noise)
        remark(court->notes, "the nugget ran to its lower bound, %s: the given noise explains all the scatter",
               nugget.text);
    else if (bound == BOUND_LOWER)
        remark(court->warnings,
               "the nugget ran to its lower bound, %s: the values show no noise, so the map passes through "
               "each. If they do have errors, hold the nugget at their variance%s%s",
               nugget.text, repeats ? ". Copied rows have this effect: " : "", repeats ? repeats : "");
}

static void judge_search(const Court *court, const Found *found)
{
    const Fit *fit = court->fit;
    const Bound *bounds = found->best.bounds;
    judge_length(court, bounds[AXIS_LENGTH]);
    judge_nugget(court, bounds[AXIS_NUGGET]);
    if (bounds[AXIS_SCALE] != BOUND_NONE)
        remark(court->warnings, "the scale ran to its %s bound, %s: %s",
               bounds[AXIS_SCALE] == BOUND_LOWER ? "lower" : "upper",
               number_rounded(fit->covariance.scale, 2).text,
               bounds[AXIS_SCALE] == BOUND_LOWER
                   ? "the trend and the noise leave nothing for a field to explain"
                   : "what was held does not suit the values");
    if (found->blocked)
        remark(court->warnings,
               "the search ended beside covariances that are singular to working precision, so "
               "it may be short of the best. A larger nugget would help");
    if (!(fit->residual <= WORST_RESIDUAL))
        remark(court->warnings,
               "the weights have a residual of %s, for the covariance is nearly singular. A "
               "larger nugget would help",
               number_rounded(fit->residual, 2).text);
    for (int term = 1; term < fit->process->design->terms; term++)
        if (fit->process->dispersion[term][term] == 0)
            remark(court->notes, "the trend has no slope along %s, for the points cannot tell one",
                   fit->problem->coordinate_names[term - 1]);
}

static void suggest_slope(const Court *court)
{
    const Problem *problem = court->fit->problem;
    for (int axis = 0; problem->spec->fit.trend == TREND_CONSTANT && axis < problem->dimension; axis++) {
        const double correlation = gsl_stats_correlation(problem->points + axis, (size_t)problem->dimension,
                                                         problem->rhs, 1, (size_t)problem->n);
        if (fabs(correlation) >= STEADY_CORRELATION && problem->n >= FEW_POINTS)
            remark(court->notes,
                   "the values %s steadily with %s, but beyond the data the map returns to a constant; "
                   "a linear trend would carry on",
                   correlation > 0 ? "rise" : "fall", problem->coordinate_names[axis]);
    }
}

static void note_outliers(const Court *court)
{
    const Fit *fit = court->fit;
    int64_t count = 0, worst = 0;
    double most = 0;
    for (int64_t i = 0; i < fit->problem->n; i++) {
        const double deviations = fabs(fit->withheld[i] - fit->problem->rhs[i]) / fit->withheld_deviations[i];
        count += deviations > OUTLIER;
        worst = deviations > most ? i : worst;
        most = fmax(most, deviations);
    }
    if (count > 0)
        remark(court->notes,
               "%s %s over %s deviations from what the others predict; line %" G_GINT64_FORMAT
               " is %s away, with %s for %s",
               number_count(count).text, count == 1 ? "withheld value lies" : "withheld values lie",
               number_exact(OUTLIER).text, fit->problem->lines[worst], number_rounded(most, 2).text,
               number_exact(fit->problem->rhs[worst]).text, number_rounded(fit->withheld[worst], 8).text);
}

static void judge_validation(const Court *court)
{
    const Fit *fit = court->fit;
    const FitSettings *settings = &fit->problem->spec->fit;
    const int64_t n = fit->problem->n;
    if (n < FEW_POINTS && !(settings->holds_length && settings->holds_scale && settings->holds_nugget))
        remark(court->warnings,
               "%s points are too few to settle the model, so the deviations may be much too small",
               number_count(n).text);
    if (fit->cross_validation_rmse > USELESS_ERROR * fit->spread && fit->spread > 0)
        remark(court->warnings,
               "withheld values are predicted no better than by their mean: the error is %s, and "
               "their own deviation %s",
               number_rounded(fit->cross_validation_rmse, 3).text, number_rounded(fit->spread, 3).text);
    /* Less what chance alone may take from so few points. */
    if (fit->coverage < fmin(LEAST_COVERAGE, 0.95 - 3 * sqrt(0.95 * 0.05 / (double)n)))
        remark(court->warnings,
               "only %s of the withheld values lie within their 95%% bands, so the deviations are "
               "too small",
               number_share(fit->coverage).text);
    else
        note_outliers(court);
}

void judge_fit(Fit *fit, const Found *found)
{
    g_autoptr(GStrvBuilder) warnings = g_strv_builder_new();
    g_autoptr(GStrvBuilder) notes = g_strv_builder_new();
    const Court court = {fit, warnings, notes};
    judge_search(&court, found);
    judge_validation(&court);
    suggest_slope(&court);
    fit->warnings = g_strv_builder_end(warnings);
    fit->notes = g_strv_builder_end(notes);
}
