#include "model/solve/predict.h"

#include "model/base/number.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

enum { RASTER_SIDE = 150, CURVE_RASTER_SIDE = 360, RASTER_LINE_CELLS = 2000 };
static const double RASTER_MARGIN =
    0.0271; /* no round number, which would put cell centres on a grid's points */
static const double RASTER_TOLERANCE = 1e-4;
static const double FAR_MEAN = 2;      /* standard deviations */
static const double CURVE_SLACK = 100; /* tolerances by which a quadrature may be off without a warning */

static char *find_warning(const Solution *solution, FieldReport report, double tolerance)
{
    const char *remedy = solution->problem->entries.remedy;
    if (!isfinite(report.error))
        return g_strdup("some predicted values are not finite: they overflow, or the kernel is infinite there");
    if (residual_is_far_above(report.error, tolerance))
        return g_strdup_printf(
            "the predicted values have a relative error of about %s, for the solution's large "
            "weights cancel%s%s",
            number_rounded(report.error, 1).text, remedy ? ". " : "", remedy ? remedy : "");
    if (report.too_near > 0)
        return g_strdup_printf("%s of the new points %s almost, but not quite, on a site, where the kernel is "
                               "infinite. If a site is meant, give its coordinates with all their digits",
                               number_count(report.too_near).text, report.too_near == 1 ? "lies" : "lie");
    return NULL;
}

/* The trapezoidal rule is off by about exp(−2π d / w) at a distance d from the curve. */
static char *doubt_near_curve(const ClosedCurve *curve, const Prediction *prediction, double tolerance)
{
    const double spacings = fmax(-log(CURVE_SLACK * tolerance) / (2 * G_PI), 1);
    g_autofree bool *near = curve_find_near(curve, prediction->count, prediction->points, spacings);
    int64_t count = 0;
    for (int64_t i = 0; i < prediction->count; i++)
        count += near[i];
    if (count == 0)
        return NULL;
    return g_strdup_printf("%s of the new points %s within %s spacings of the curve, where the sum is a poor "
                           "quadrature. More points on the curve would help",
                           number_count(count).text, count == 1 ? "lies" : "lie",
                           number_rounded(spacings, 2).text);
}

static char *doubt_far_points(const Problem *problem, const Prediction *prediction)
{
    const PointSet sites = {problem->n, problem->dimension, problem->points};
    const double reach = problem_extent(problem);
    g_autofree bool *far = g_new(bool, (gsize)prediction->count);
    int64_t count = 0;
    if (points_find_far(sites, reach, prediction->count, prediction->points, far) == AIFMM_OK)
        for (int64_t i = 0; i < prediction->count; i++)
            count += far[i];
    if (count == 0)
        return NULL;
    return g_strdup_printf("%s of the %s new points %s far from all data, over %s away%s",
                           number_count(count).text, number_count(prediction->count).text,
                           count == 1 ? "lies" : "lie", number_rounded(reach, 3).text,
                           count == prediction->count && problem->dimension > 1
                               ? ". Are their columns in the same order as the data's?"
                               : "");
}

static bool interpolates_measurements(const Problem *problem)
{
    return problem->entries.interpolates && problem->lines && problem->spec->values && problem->n > 1 &&
           problem->scalar == AIFMM_REAL && !problem->formulas.of[FORMULA_BACKGROUND];
}

char *predict_doubt_mean(const Problem *problem)
{
    for (int64_t i = 0; interpolates_measurements(problem) && i < problem->rhs_count; i++) {
        const double *values = problem->rhs + i * problem->n;
        const double mean = gsl_stats_mean(values, 1, (size_t)problem->n);
        const double deviation = gsl_stats_sd_m(values, 1, (size_t)problem->n, mean);
        if (fabs(mean) > FAR_MEAN * deviation)
            return g_strdup_printf(
                "the mean of %s, %s, is far from zero for a spread of %s, and between and beyond "
                "the points the predictions fall towards zero. Subtract it, or use 'aifmm fit'",
                problem->value_names[i], number_rounded(mean, 6).text, number_rounded(deviation, 3).text);
    }
    return NULL;
}

static bool add_background(const Problem *problem, Prediction *prediction, FieldReport *report, GError **error)
{
    const Formula *formula = problem->formulas.of[FORMULA_BACKGROUND];
    const int64_t length = prediction->count * problem_parts(problem);
    g_autofree double *values = formula ? model_new_doubles(length, error) : NULL;
    if (!values)
        return !formula;
    formula_fill_diagonal(formula, problem->scalar, prediction->count, prediction->points, prediction->points,
                          values);
    for (int64_t i = 0; i < length * problem->rhs_count; i++) {
        prediction->values[i] += values[i % length];
        report->error = isfinite(values[i % length]) ? report->error : INFINITY;
    }
    return true;
}

static Prediction *sum_at(const Solution *solution, int64_t count, const double *points, double tolerance,
                          Watch watch, GError **error)
{
    const Problem *problem = solution->problem;
    KernelField field;
    if (!problem_field(problem, solution->pipeline.operation, &field, error))
        return NULL;
    g_autoptr(Prediction) prediction = g_atomic_rc_box_new0(Prediction);
    prediction->count = count;
    prediction->points = g_memdup2(points, sizeof *points * (gsize)(count * problem->dimension));
    prediction->values = model_new_doubles(count * problem->rhs_count * problem_parts(problem), error);

    watch.activity = "Predicting";
    AifmmOptions options = watch_options(&watch, problem->options);
    options.tolerance = tolerance;
    FieldReport report;
    if (!prediction->values ||
        !model_check(field_sum(&field, &options, (Numbers){problem->n, problem->rhs_count, solution->x}, count,
                               points, prediction->values, &report),
                     error))
        return NULL;
    prediction->error = report.error;
    if (!add_background(problem, prediction, &report, error))
        return NULL;
    prediction->warning = find_warning(solution, report, tolerance);
    if (!prediction->warning && problem->curve && field.singular)
        prediction->warning = doubt_near_curve(problem->curve, prediction, tolerance);
    return g_steal_pointer(&prediction);
}

Prediction *predict(const Solution *solution, int64_t count, const double *points, double tolerance,
                    Watch watch, GError **error)
{
    Prediction *prediction = sum_at(solution, count, points, tolerance, watch, error);
    if (prediction && !prediction->warning && interpolates_measurements(solution->problem))
        prediction->warning = doubt_far_points(solution->problem, prediction);
    return prediction;
}

Prediction *predict_raster(const Solution *solution, double slice, Watch watch, GError **error)
{
    const Problem *problem = solution->problem;
    const int dimension = MIN(problem->dimension, 3);
    const double extent = problem_extent(problem);
    double spans[3] = {0, 0, 0};
    for (int axis = 0; axis < MIN(dimension, 2); axis++)
        spans[axis] = problem->curve ? CURVE_SURROUNDINGS * extent
                                     : fmin(problem->most[axis] - problem->least[axis], extent) +
                                           2 * RASTER_MARGIN * extent;
    const double aspect = dimension == 1 ? 0 : spans[0] / spans[1];
    const int side = problem->curve ? CURVE_RASTER_SIDE : RASTER_SIDE;
    const int columns = dimension == 1 ? RASTER_LINE_CELLS : (int)ceil(side * sqrt(aspect));
    const int rows = dimension == 1 ? 1 : (int)ceil(side / sqrt(aspect));

    if (dimension == 3)
        spans[2] = problem->most[2] - problem->least[2];

    const int64_t count = (int64_t)columns * rows;
    g_autofree double *points = g_new(double, (gsize)(count * dimension));
    for (int64_t cell = 0; cell < count; cell++) {
        const int64_t row = cell / columns;
        const double along[3] = {((double)(cell % columns) + 0.5) / columns, ((double)row + 0.5) / rows, slice};
        for (int axis = 0; axis < dimension; axis++)
            points[cell * dimension + axis] =
                problem->least[axis] / 2 + problem->most[axis] / 2 + (along[axis] - 0.5) * spans[axis];
    }
    Prediction *prediction = sum_at(solution, count, points, RASTER_TOLERANCE, watch, error);
    if (prediction) {
        prediction->columns = columns;
        prediction->rows = rows;
    }
    return prediction;
}

static void prediction_clear(void *data)
{
    Prediction *prediction = data;
    g_free(prediction->points);
    g_free(prediction->values);
    g_free(prediction->warning);
}

Prediction *prediction_ref(Prediction *prediction)
{
    return g_atomic_rc_box_acquire(prediction);
}

void prediction_unref(Prediction *prediction)
{
    if (prediction)
        g_atomic_rc_box_release_full(prediction, prediction_clear);
}
