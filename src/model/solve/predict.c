/* The library's matrices are square, so the sum is one fast product on the union of the old and the new sites,
 * with zero weights on the new ones. Where either set is small, summing the entries is quicker, and exact. */
#include "model/solve/predict.h"

#include "model/base/handles.h"
#include "model/base/number.h"
#include "model/problem/sites.h"

#include <math.h>
#include <string.h>

enum { PRODUCT_ENTRIES_PER_SITE = 500 }; /* building a product costs at least as much */
enum { RASTER_SIDE = 150, RASTER_LINE_CELLS = 2000 };
static const double RASTER_MARGIN =
    0.0271; /* no round number, which would put cell centres on a grid's points */
static const double RASTER_TOLERANCE = 1e-4;

/* Equal sites are merged, and their weights added. */
typedef struct {
    int64_t count;
    double *points;
    int64_t *place; /* of each old site, then of each new one */
    double *weights;
    double *sums;
} Union;

static void union_clear(Union *sites)
{
    g_free(sites->points);
    g_free(sites->place);
    g_free(sites->weights);
    g_free(sites->sums);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Union, union_clear)

static bool merge_sites(const Solution *solution, const Prediction *prediction, Union *sites, GError **error)
{
    const Problem *problem = solution->problem;
    const int64_t total = problem->n + prediction->count;
    const size_t point_size = sizeof(double) * (size_t)problem->dimension;
    sites->points = model_new_doubles(total * problem->dimension, error);
    if (!sites->points)
        return false;
    /* x belongs to the columns of the matrix that was solved. */
    const double *old = problem->sources && !solution->settings.transpose ? problem->sources : problem->points;
    memcpy(sites->points, old, (size_t)problem->n * point_size);
    memcpy(sites->points + problem->n * problem->dimension, prediction->points,
           (size_t)prediction->count * point_size);

    g_autofree Site *sorted = sites_sorted(total, problem->dimension, sites->points, error);
    if (!sorted)
        return false;
    sites->place = g_new0(int64_t, (gsize)total);
    for (int64_t i = 0; i < total; i++) {
        if (i == 0 || !sites_coincide(&sorted[i - 1], &sorted[i]))
            memcpy(sites->points + sites->count++ * problem->dimension, sorted[i].at, point_size);
        sites->place[sorted[i].row] = sites->count - 1;
    }
    return true;
}

static bool spread_weights(const Solution *solution, Union *sites, GError **error)
{
    const Problem *problem = solution->problem;
    const int parts = problem_parts(problem);
    sites->weights = model_new_doubles(sites->count * problem->rhs_count * parts, error);
    sites->sums = sites->weights ? model_new_doubles(sites->count * problem->rhs_count * parts, error) : NULL;
    if (!sites->sums)
        return false;
    const double *x = solution->x;
    for (int64_t column = 0; column < problem->rhs_count; column++)
        for (int64_t i = 0; i < problem->n; i++)
            for (int part = 0; part < parts; part++)
                sites->weights[(column * sites->count + sites->place[i]) * parts + part] += *x++;
    return true;
}

static bool sum_fast(const Solution *solution, const AifmmMatrix *matrix, Union *sites, double tolerance,
                     Watch watch, double *relative_error, GError **error)
{
    /* The weights of an interpolant are large and cancel, so the product must be better than the solve. */
    g_auto(Pipeline) pipeline = {matrix, solution->pipeline.options, .iterates = true,
                                 .product_tolerance = MAX(1e-14, tolerance / MIN(solution->condition, 1e4))};
    const int64_t count = solution->problem->rhs_count;
    watch.activity = "Predicting";
    return pipeline_assemble(&pipeline, watch, error) &&
           model_check(aifmm_product_apply(pipeline.product, AIFMM_PLAIN, count, sites->weights, sites->sums),
                       error) &&
           pipeline_check(&pipeline, count, sites->sums, sites->weights, relative_error, watch, error);
}

static void dot(int64_t count, int parts, const double *a, const double *b, double *sum)
{
    sum[0] = sum[parts - 1] = 0;
    for (int64_t j = 0; j < count; j++, a += parts, b += parts) {
        sum[0] += parts == 1 ? a[0] * b[0] : a[0] * b[0] - a[1] * b[1];
        if (parts == 2)
            sum[1] += a[0] * b[1] + a[1] * b[0];
    }
}

static bool sum_directly(const Solution *solution, const AifmmMatrix *matrix, Union *sites, int64_t count,
                         Watch watch, GError **error)
{
    const Problem *problem = solution->problem;
    const int64_t n = problem->n;
    const int parts = problem_parts(problem);
    g_autofree double *entries = model_new_doubles(n * parts, error);
    for (const int64_t *row = sites->place + n; row < sites->place + n + count; row++) {
        if (!entries || !watch_announce(watch, "Predicting", -1, error) ||
            !model_check(aifmm_matrix_entries(matrix, 1, row, n, sites->place, entries, 1), error))
            return false;
        for (int64_t column = 0; column < problem->rhs_count; column++)
            dot(n, parts, entries, solution->x + column * n * parts,
                sites->sums + (column * sites->count + *row) * parts);
    }
    return true;
}

static bool multiply(const Solution *solution, Union *sites, double tolerance, Watch watch,
                     Prediction *prediction, GError **error)
{
    const Problem *problem = solution->problem;
    const EntrySource *entries = &problem->entries;
    if (!entries->between)
        return MODEL_FAIL(error, MODEL_ERROR_INPUT,
                          "this matrix has no entries at new points, so it cannot predict");
    g_autoptr(AifmmMatrix) matrix = NULL;
    if (!model_check(entries->between(entries->data, sites->count, problem->dimension, sites->points, &matrix),
                     error))
        return false;
    if (problem->n * prediction->count <= PRODUCT_ENTRIES_PER_SITE * sites->count)
        return sum_directly(solution, matrix, sites, prediction->count, watch, error);
    return sum_fast(solution, matrix, sites, tolerance, watch, &prediction->error, error);
}

static void gather_values(const Problem *problem, const Union *sites, Prediction *prediction)
{
    const int parts = problem_parts(problem);
    double *value = prediction->values;
    for (int64_t column = 0; column < problem->rhs_count; column++)
        for (int64_t i = 0; i < prediction->count; i++)
            for (int part = 0; part < parts; part++)
                *value++ = sites->sums[(column * sites->count + sites->place[problem->n + i]) * parts + part];
}

Prediction *predict(const Solution *solution, int64_t count, const double *points, double tolerance,
                    Watch watch, GError **error)
{
    const Problem *problem = solution->problem;

    g_autoptr(Prediction) prediction = g_atomic_rc_box_new0(Prediction);
    prediction->count = count;
    prediction->points = g_memdup2(points, sizeof *points * (gsize)(count * problem->dimension));
    prediction->values = model_new_doubles(count * problem->rhs_count * problem_parts(problem), error);

    g_auto(Union) sites = {0};
    if (!prediction->values || !merge_sites(solution, prediction, &sites, error) ||
        !spread_weights(solution, &sites, error) ||
        !multiply(solution, &sites, tolerance, watch, prediction, error))
        return NULL;
    gather_values(problem, &sites, prediction);

    if (residual_is_far_above(prediction->error, tolerance))
        prediction->warning = g_strdup_printf("the predicted values have a relative error of about %s, for the "
                                              "solution's large weights cancel. A larger nugget would help",
                                              number_rounded(prediction->error, 1).text);
    return g_steal_pointer(&prediction);
}

Prediction *predict_raster(const Solution *solution, Watch watch, GError **error)
{
    const Problem *problem = solution->problem;
    const int dimension = MIN(problem->dimension, 3);
    const double extent = problem_extent(problem);
    double spans[3] = {0, 0, 0};
    for (int axis = 0; axis < MIN(dimension, 2); axis++)
        spans[axis] = fmin(problem->most[axis] - problem->least[axis], extent) + 2 * RASTER_MARGIN * extent;
    const double aspect = dimension == 1 ? 0 : spans[0] / spans[1];
    const int columns = dimension == 1 ? RASTER_LINE_CELLS : (int)ceil(RASTER_SIDE * sqrt(aspect));
    const int rows = dimension == 1 ? 1 : (int)ceil(RASTER_SIDE / sqrt(aspect));

    const int64_t count = (int64_t)columns * rows;
    g_autofree double *points = g_new(double, (gsize)(count * dimension));
    for (int64_t cell = 0; cell < count; cell++) {
        const int64_t row = cell / columns;
        const double along[3] = {((double)(cell % columns) + 0.5) / columns, ((double)row + 0.5) / rows, 0.5};
        for (int axis = 0; axis < dimension; axis++)
            points[cell * dimension + axis] =
                problem->least[axis] / 2 + problem->most[axis] / 2 + (along[axis] - 0.5) * spans[axis];
    }
    Prediction *prediction = predict(solution, count, points, RASTER_TOLERANCE, watch, error);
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
