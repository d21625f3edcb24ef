/* From a spec to a problem: its points and right-hand sides are generated or read, and then get their entries.
 */
#include "model/array/mapping.h"
#include "model/base/number.h"
#include "model/problem/kernel.h"
#include "model/problem/layout.h"
#include "model/problem/measurements.h"
#include "model/problem/problem_private.h"
#include "model/problem/rhs.h"
#include "model/problem/stored.h"
#include "model/problem/title.h"
#include "model/problem/typed.h"

#include <string.h>

enum { LEAST_BYTES_PER_POINT = 400 }; /* for any method */

static bool check_spec(const ProblemSpec *spec, GError **error)
{
    if (!spec->points_path && (spec->n < 1 || spec->n > PROBLEM_MAX_POINTS))
        return MODEL_FAIL(error, MODEL_ERROR_INPUT, "the number of points must lie between 1 and %s",
                          number_count(PROBLEM_MAX_POINTS).text);
    if (!spec->points_path && (spec->dimension < 1 || spec->dimension > 3))
        return MODEL_FAIL(error, MODEL_ERROR_INPUT, "the dimension must be 1, 2 or 3");
    if (!spec->points_path && spec->layout > LAYOUT_CIRCLE && spec->dimension != 2)
        return MODEL_FAIL(error, MODEL_ERROR_INPUT,
                          "the layout %s lies in the plane, so the dimension must be 2",
                          layout_names[spec->layout]);
    if (spec->kind == PROBLEM_MATRIX && !spec->points_path)
        return MODEL_FAIL(error, MODEL_ERROR_INPUT,
                          "--matrix needs --points, to tell which unknowns are near each other");
    if (spec->imaginary && !spec->values)
        return MODEL_FAIL(error, MODEL_ERROR_INPUT, "--imaginary needs --values");
    return true;
}

/* ---- Generated points ---- */

static bool generate_points(Problem *problem, GError **error)
{
    /* The library would refuse too, but only after gigabytes of points had been drawn. */
    g_autofree char *what = g_strdup_printf("a problem of %s points", number_count(problem->n).text);
    if (!model_check(memory_require((double)problem->n * LEAST_BYTES_PER_POINT, what), error))
        return false;
    problem->points = model_new_doubles(problem->n * problem->dimension, error);
    if (problem->points && problem_spec_is_drawn(problem->spec))
        memcpy(problem->points, g_bytes_get_data(problem->spec->drawn, NULL),
               g_bytes_get_size(problem->spec->drawn));
    else if (problem->points)
        layout_fill(problem->spec->layout, problem->n, problem->dimension, problem->spec->seed,
                    problem->points);
    return problem->points != NULL;
}

/* ---- Points from files ---- */

/* The file of points, and the parts that its columns play. */
typedef struct {
    Table *table;
    GArray *coordinates;
    GArray *noise; /* of a fit: one column or none */
    GStrvBuilder *notes, *doubts;
} Reading;

static void reading_clear(Reading *reading)
{
    table_free(reading->table);
    g_clear_pointer(&reading->coordinates, g_array_unref);
    g_clear_pointer(&reading->noise, g_array_unref);
    g_strv_builder_unref(reading->notes);
    g_strv_builder_unref(reading->doubts);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Reading, reading_clear)

static void add_columns(GArray *list, const GArray *more)
{
    if (more)
        g_array_append_vals(list, more->data, more->len);
}

static bool choose_rows_and_columns(const ProblemSpec *spec, Reading *reading, const RhsSource *rhs,
                                    GError **error)
{
    Table *table = reading->table;
    if (spec->fit.wanted && !(reading->noise = measurements_select_noise(spec, table, rhs->columns[0], error)))
        return false;
    g_autoptr(GArray) used = g_array_new(false, false, sizeof(int));
    add_columns(used, rhs->columns[0]);
    add_columns(used, rhs->columns[1]);
    add_columns(used, reading->noise);
    reading->coordinates = spec->fit.wanted
                               ? measurements_select_coordinates(spec, table, used, reading->notes, error)
                               : table_select_coordinates(table, spec->coords, used, error);
    if (!reading->coordinates)
        return false;
    add_columns(used, reading->coordinates);
    formulas_list_columns(spec, table, reading->coordinates, used);
    const int64_t rows = table_row_count(table);
    if (!table_sift(table, used, measurements_gap_rule(spec), reading->doubts, error))
        return false;
    g_strv_builder_addv(reading->notes, (const char **)table_notes(table));
    const char *partner = spec->matrix_path    ? "--matrix"
                          : spec->rhs_path     ? "--rhs-file"
                          : spec->sources_path ? "--sources"
                                               : NULL;
    return !partner || table_row_count(table) == rows ||
           MODEL_FAIL(error, MODEL_ERROR_INPUT,
                      "%s. But %s goes row by row with the points: remove them from both",
                      table_notes(table)[0], partner);
}

static bool read_points(Problem *problem, Reading *reading, const RhsSource *rhs, GError **error)
{
    if (!choose_rows_and_columns(problem->spec, reading, rhs, error))
        return false;
    const Table *table = reading->table;
    const GArray *coordinates = reading->coordinates;
    problem->n = table_row_count(table);
    problem->lines = g_new(int64_t, (gsize)problem->n);
    for (int64_t i = 0; i < problem->n; i++)
        problem->lines[i] = table_line(table, i);
    problem->dimension = problem->spec->dimension = (int)coordinates->len;
    problem->coordinate_names = problem_column_names(table, coordinates);
    for (int axis = 0; axis < problem->dimension; axis++)
        problem->dated[axis] = table_column_has_dates(table, g_array_index(coordinates, int, axis));
    problem->points = table_points(table, coordinates, error);
    return problem->points &&
           (!problem->spec->fit.wanted ||
            measurements_finish(problem, table, coordinates, reading->noise, reading->notes, error));
}

static bool read_sources(Problem *problem, GStrvBuilder *notes, GError **error)
{
    int64_t count = 0;
    problem->sources = problem_read_points(problem, problem->spec->sources_path, NULL, &count, notes, error);
    if (!problem->sources || count == problem->n)
        return problem->sources != NULL;
    g_autofree char *name = file_display_name(problem->spec->sources_path);
    return MODEL_FAIL(error, MODEL_ERROR_INPUT, "%s has %s sources, but there are %s targets: each needs one",
                      name, number_count(count).text, number_count(problem->n).text);
}

static bool trace_curve(Problem *problem, const Table *table, GStrvBuilder *notes, GError **error)
{
    if (problem->dimension != 2)
        return MODEL_FAIL(error, MODEL_ERROR_INPUT, "--curve needs points in the plane, and these have %d %s",
                          problem->dimension, problem->dimension == 1 ? "coordinate" : "coordinates");
    if (!table && problem->spec->layout < LAYOUT_CIRCLE)
        return MODEL_FAIL(error, MODEL_ERROR_INPUT,
                          "--curve needs --points, or the layout circle, ellipse or l-shape");
    if (table && curve_repeats_its_start(problem->n, problem->points)) {
        problem->n--;
        remark(notes, "the curve's last row repeats its first, and was left out");
    }
    problem->curve = closed_curve_new(problem->n, problem->points, problem->lines, error);
    if (!problem->curve)
        return false;
    if (table && problem->curve->corner_count > 0)
        remark(notes, "the curve has %s %s, where its order is low unless the points are graded",
               number_count(problem->curve->corner_count).text,
               problem->curve->corner_count == 1 ? "corner" : "corners");
    else if (table && problem->curve->uneven)
        remark(notes, "the curve's points are so unevenly spaced that its weights are of low order");
    for (const char *const *name = curve_column_names; table && *name; name++)
        if (table_find_column(table, *name) >= 0)
            remark(notes, "--curve replaces the column %s of %s", *name, table_name(table));
    return true;
}

/* ---- Entries ---- */

static bool choose_scalar(Problem *problem, const Array *stored, const RhsSource *rhs, GError **error)
{
    const ProblemSpec *spec = problem->spec;
    const bool needs_complex = rhs_source_is_complex(rhs) ||
                               formulas_scalar(&problem->formulas) == AIFMM_COMPLEX ||
                               (stored && array_scalar(stored) == AIFMM_COMPLEX);
    const bool built_in = !stored && !formulas_give_entries(spec);
    const bool is_complex =
        built_in ? problem_spec_kernel(spec, 1).kind == AIFMM_KERNEL_HELMHOLTZ : needs_complex;
    problem->scalar = is_complex ? AIFMM_COMPLEX : AIFMM_REAL;
    return is_complex || !needs_complex ||
           MODEL_FAIL(error, MODEL_ERROR_INPUT,
                      "complex values need the complex kernel helmholtz, a --formula or a --matrix");
}

static void doubt_curve(Problem *problem)
{
    if (!problem->curve || problem->entries.caveat)
        return;
    if (curve_is_rough(problem->curve))
        problem->entries.caveat = g_strdup_printf(
            "the curve is rough or has too few points, so its normals and weights may be off by about %s",
            number_rounded(problem->curve->doubt, 1).text);
    else if (curve_is_pinched(problem->curve))
        problem->entries.caveat =
            g_strdup("the curve comes closer to itself than its points are apart, so its weights "
                     "are a poor quadrature there. More points would help");
}

static bool load(Problem *problem, Reading *reading, GError **error)
{
    const ProblemSpec *spec = problem->spec;
    const Table *table = reading->table;
    GStrvBuilder *notes = reading->notes;
    g_auto(RhsSource) rhs = {0};
    g_autoptr(Array) stored = NULL;
    if (!rhs_source_open(&rhs, spec, table, error) ||
        !(table ? read_points(problem, reading, &rhs, error) : generate_points(problem, error)) ||
        (table && spec->sources_path && !read_sources(problem, notes, error)) ||
        (spec->curve && !trace_curve(problem, table, notes, error)) ||
        (spec->kind == PROBLEM_MATRIX && !(stored = stored_open(problem, error))))
        return false;
    problem_find_bounds(problem);
    if (spec->fit.wanted)
        return rhs_fill(problem, &rhs, error);
    const Columns columns = {problem->n,  problem->dimension,     table, reading->coordinates, spec->seed,
                             spec->curve, .curve = problem->curve};
    if (!formulas_compile(&problem->formulas, spec, columns, problem_extent(problem), error) ||
        !choose_scalar(problem, stored, &rhs, error) || !rhs_fill(problem, &rhs, error))
        return false;
    if (problem->formulas.name_an_axis && !spec->coords && problem->dimension > 1) {
        g_autofree char *names = g_strjoinv(", ", problem->coordinate_names);
        remark(notes, "%s all count as coordinates, though a formula names one; choose them with --coords",
               names);
    }
    if (stored)
        return stored_attach(problem, g_steal_pointer(&stored), notes, error);
    return (formulas_give_entries(spec) ? typed_attach : kernel_attach)(problem, error);
}

Problem *problem_load(const ProblemSpec *spec, GError **error)
{
    if (!check_spec(spec, error) ||
        (spec->kind <= PROBLEM_KERNEL && !spec->fit.wanted && !kernel_check(spec, error)))
        return NULL;
    g_auto(Reading) reading = {.notes = g_strv_builder_new(), .doubts = g_strv_builder_new()};
    if (spec->points_path && !(reading.table = table_read(spec->points_path, &spec->format, error)))
        return NULL;
    g_autoptr(Problem) problem = problem_new(spec);
    problem->title = problem_spec_title(spec);
    if (!load(problem, &reading, error))
        return NULL;
    doubt_curve(problem);
    problem->notes = g_strv_builder_end(reading.notes);
    problem->doubts = g_strv_builder_end(reading.doubts);
    return g_steal_pointer(&problem);
}
