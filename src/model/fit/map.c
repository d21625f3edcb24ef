#include "model/fit/map.h"

#include "model/base/interrupt.h"
#include "model/base/remarks.h"
#include "model/fit/process.h"

#include <math.h>

enum { MOST_GRID_POINTS = 50000000, BYTES_PER_POINT = 200 };
enum { PICTURE_SIDE = 200, SLICE_SIDE = 80, LINE_POINTS = 2000, LEAST_SIDE = 8 };

static const double PLANE_MARGIN = 0.02;

/* More points have their deviations estimated. */
enum { FEW_POINTS = 2048 };
static const double ACCURACY = 0.01, WORST_DEVIATION_ERROR = 0.1;

/* ---- Predicting ---- */

static bool judge_map(const Fit *fit, const Design *targets, int64_t checked, FitMap *map, GError **error)
{
    g_autoptr(GStrvBuilder) warnings = g_strv_builder_new();
    g_autoptr(GStrvBuilder) notes = g_strv_builder_new();
    map->far = g_new(bool, (gsize)map->count);
    if (!model_check(
            points_find_far(design_points(fit->design), fit->reach, map->count, targets->sites, map->far),
            error))
        return false;
    for (int64_t i = 0; i < map->count; i++)
        map->far_count += map->far[i];
    if (map->estimated)
        remark(map->deviation_error <= WORST_DEVIATION_ERROR ? notes : warnings,
               "the deviations are estimated: at %s of the points they are within %s of the exact ones",
               number_count(checked).text, number_share(map->deviation_error).text);
    map->warnings = g_strv_builder_end(warnings);
    map->notes = g_strv_builder_end(notes);
    return true;
}

/* Takes over the points. */
static FitMap *predict_at(const Fit *fit, int64_t count, double *points, Watch watch, GError **error)
{
    g_autoptr(FitMap) map = g_atomic_rc_box_new0(FitMap);
    map->count = count;
    map->points = points;
    g_autoptr(Design) targets = design_new_at(fit->problem, count, points, error);
    if (!targets || !(map->values = model_new_doubles(count, error)) ||
        !(map->deviations = model_new_doubles(count, error)))
        return NULL;
    Forecast forecast = {map->values, .variances = map->deviations};
    watch.activity = "Predicting";
    if (!process_predict(fit->process, targets,
                         fit->problem->spec->fit.exact || count <= FEW_POINTS ? 0 : ACCURACY, &forecast, watch,
                         error))
        return NULL;
    const double offset = design_offset(fit->problem);
    for (int64_t i = 0; i < count; i++) {
        map->values[i] += offset;
        map->deviations[i] = sqrt(map->deviations[i]);
    }
    map->estimated = forecast.report.checked > 0;
    map->deviation_error = forecast.report.error;
    return judge_map(fit, targets, forecast.report.checked, map, error) ? g_steal_pointer(&map) : NULL;
}

/* A picture needs no such warning, since it fades those places. */
static FitMap *warn_of_far_points(const Fit *fit, FitMap *map)
{
    if (!map)
        return NULL;
    g_autoptr(GStrvBuilder) warnings = g_strv_builder_new();
    g_strv_builder_addv(warnings, (const char **)map->warnings);
    g_autofree char *reach = fit_distance_text(fit, fit->reach, number_rounded);
    if (map->far_count > 0)
        remark(warnings,
               "%s of the %s new points %s far from all data, over %s away, where the map is little "
               "more than a guess: heed the deviations",
               number_count(map->far_count).text, number_count(map->count).text,
               map->far_count == 1 ? "lies" : "lie", reach);
    g_strfreev(map->warnings);
    map->warnings = g_strv_builder_end(warnings);
    return map;
}

FitMap *fit_map_at(const Fit *fit, int64_t count, const double *points, Watch watch, GError **error)
{
    double *copy = g_memdup2(points, sizeof *points * (gsize)(count * fit->problem->dimension));
    return warn_of_far_points(fit, predict_at(fit, count, copy, watch, error));
}

/* ---- Grids ---- */

/* Along each axis, the points are origin + (first + i) step. */
typedef struct {
    double origin[3], first[3], step[3], count[3];
} Lattice;

/* Three steps of 0.1 are 0.3. */
static double without_rounding(double value)
{
    return g_ascii_strtod(number_rounded(value, DBL_DIG).text, NULL);
}

static FitMap *predict_on(const Fit *fit, const Lattice *lattice, Watch watch, GError **error)
{
    const int dimension = MIN(fit->problem->dimension, 3);
    int64_t shape[3] = {1, 1, 1};
    for (int axis = 0; axis < dimension; axis++)
        shape[axis] = (int64_t)lattice->count[axis];
    const int64_t count = shape[0] * shape[1] * shape[2];
    double *points = model_new_doubles(count * dimension, error);
    if (!points)
        return NULL;
    int64_t stride = 1;
    for (int axis = 0; axis < dimension; stride *= shape[axis++])
        for (int64_t i = 0; i < count; i++) {
            const int64_t along = i / stride % shape[axis];
            const double at =
                lattice->origin[axis] + (lattice->first[axis] + (double)along) * lattice->step[axis];
            points[i * dimension + axis] =
                i == along * stride ? without_rounding(at) : points[along * stride * dimension + axis];
        }
    FitMap *map = predict_at(fit, count, points, watch, error);
    for (int axis = 0; map && axis < 3; axis++)
        map->shape[axis] = shape[axis];
    return map;
}

static bool is_latitude(const Problem *problem, int axis)
{
    return problem->spec->fit.lonlat && axis == 1;
}

static Lattice covering_lattice(const Problem *problem, double step)
{
    static const double SLACK = 1e-9;
    Lattice lattice = {.step = {step, step, step}, .count = {1, 1, 1}};
    for (int axis = 0; axis < MIN(problem->dimension, 3); axis++) {
        const double limit = is_latitude(problem, axis) ? floor(90 / step + SLACK) : INFINITY;
        lattice.first[axis] = fmax(floor(problem->least[axis] / step + SLACK), -limit);
        lattice.count[axis] = fmin(ceil(problem->most[axis] / step - SLACK), limit) - lattice.first[axis] + 1;
    }
    return lattice;
}

bool fit_check_grid(const Problem *problem, double step, GError **error)
{
    const Lattice lattice = covering_lattice(problem, step);
    const double count = lattice.count[0] * lattice.count[1] * lattice.count[2];
    if (!(count <= MOST_GRID_POINTS))
        return MODEL_FAIL(error, MODEL_ERROR_INPUT,
                          "a grid of step %s would have over %s points, for the measurements span %s; take a "
                          "larger step",
                          number_exact(step).text, number_count(MOST_GRID_POINTS).text,
                          number_rounded(problem_extent(problem), 3).text);
    return model_check(memory_require(count * BYTES_PER_POINT, "the grid"), error);
}

FitMap *fit_map_grid(const Fit *fit, double step, Watch watch, GError **error)
{
    const Lattice lattice = covering_lattice(fit->problem, step);
    return fit_check_grid(fit->problem, step, error)
               ? warn_of_far_points(fit, predict_on(fit, &lattice, watch, error))
               : NULL;
}

FitMap *fit_map_picture(const Fit *fit, double slice, Watch watch, GError **error)
{
    const Problem *problem = fit->problem;
    const bool line = problem->dimension == 1;
    const double margin = (line ? FIT_LINE_MARGIN : PLANE_MARGIN) * problem_extent(problem);
    Lattice lattice = {.origin[2] = problem->least[2] + slice * (problem->most[2] - problem->least[2]),
                       .count = {1, 1, 1}};
    double spans[2] = {1, 1};
    for (int axis = 0; axis < (line ? 1 : 2); axis++) {
        const double limit = is_latitude(problem, axis) ? 90 : INFINITY;
        lattice.origin[axis] = fmax(problem->least[axis] - margin, -limit);
        spans[axis] = fmin(problem->most[axis] + margin, limit) - lattice.origin[axis];
    }
    for (int axis = 0; axis < (line ? 1 : 2); axis++) {
        const double side =
            (problem->dimension == 3 ? SLICE_SIDE : PICTURE_SIDE) * sqrt(spans[axis] / spans[1 - axis]);
        lattice.count[axis] = line ? LINE_POINTS : fmax(ceil(side), LEAST_SIDE);
        lattice.step[axis] = spans[axis] / (lattice.count[axis] - 1);
    }
    return predict_on(fit, &lattice, watch, error);
}

/* ---- Keeping it ---- */

static void map_clear(void *data)
{
    FitMap *map = data;
    g_free(map->points);
    g_free(map->values);
    g_free(map->deviations);
    g_free(map->far);
    g_strfreev(map->warnings);
    g_strfreev(map->notes);
}

FitMap *fit_map_ref(FitMap *map)
{
    return g_atomic_rc_box_acquire(map);
}

void fit_map_unref(FitMap *map)
{
    if (map)
        g_atomic_rc_box_release_full(map, map_clear);
}

char *fit_map_caption(const Fit *fit, const FitMap *map)
{
    g_autofree char *start = fit_caption(fit);
    GString *text = g_string_new(start);
    for (char **warning = fit->warnings; *warning; warning++)
        g_string_append_printf(text, "; %s", *warning);
    if (map && map->estimated)
        g_string_append_printf(text, "; deviations estimated to %s", number_share(map->deviation_error).text);
    return g_string_free(text, false);
}

void fit_map_write(Csv *csv, const FitMap *map, const Problem *problem)
{
    csv_names(csv, problem_axis_columns(problem));
    csv_header(csv, "value,sd");
    for (int64_t i = 0; i < map->count && !interrupt_stops_writing(); i++) {
        problem_write_point(csv, problem, map->points + i * problem->dimension);
        csv_numbers(csv, 2, (double[]){map->values[i], map->deviations[i]});
        csv_end_row(csv);
    }
}

typedef struct {
    const FitMap *map;
    const Problem *problem;
} Sheet;

static void write_sheet(Csv *csv, void *data)
{
    const Sheet *sheet = data;
    fit_map_write(csv, sheet->map, sheet->problem);
}

bool fit_map_save(const FitMap *map, const Problem *problem, const char *caption, const char *path,
                  GError **error)
{
    return csv_save(path, caption, write_sheet, &(Sheet){map, problem}, error);
}
