/* From a spec to a problem: its points and right-hand sides are generated or read, and then get their entries.
 */
#include "model/base/number.h"
#include "model/problem/kernel.h"
#include "model/problem/layout.h"
#include "model/problem/problem_private.h"

#include <math.h>

enum { LEAST_BYTES_PER_POINT = 400 }; /* for any method */

static bool check_spec(const ProblemSpec *spec, GError **error)
{
    if (!spec->points_path && (spec->n < 1 || spec->n > PROBLEM_MAX_POINTS))
        return MODEL_FAIL(error, MODEL_ERROR_INPUT, "the number of points must lie between 1 and %s",
                          number_count(PROBLEM_MAX_POINTS).text);
    if (!spec->points_path && (spec->dimension < 1 || spec->dimension > 3))
        return MODEL_FAIL(error, MODEL_ERROR_INPUT, "the dimension must be 1, 2 or 3");
    return true;
}

/* ---- Generated numbers ---- */

static bool generate_points(Problem *problem, GError **error)
{
    /* The library would refuse too, but only after gigabytes of points had been drawn. */
    g_autofree char *what = g_strdup_printf("a problem of %s points", number_count(problem->n).text);
    if (!model_check(memory_require((double)problem->n * LEAST_BYTES_PER_POINT, what), error))
        return false;
    problem->points = model_new_doubles(problem->n * problem->dimension, error);
    if (problem->points)
        layout_fill(problem->spec->layout, problem->n, problem->dimension, problem->spec->seed,
                    problem->points);
    return problem->points != NULL;
}

/* exp(i (7u + 3w)) cos(6v − 4u²), where u, v and w run from 0 to at most 1 across the points. */
static void fill_smooth_rhs(Problem *problem)
{
    const double extent = problem_extent(problem);
    for (int64_t i = 0; i < problem->n; i++) {
        double at[3] = {0, 0, 0};
        for (int axis = 0; axis < problem->dimension; axis++)
            at[axis] = (problem->points[i * problem->dimension + axis] - problem->least[axis]) / extent;
        const double phase = 7 * at[0] + 3 * at[2];
        for (int part = 0; part < problem_parts(problem); part++)
            problem->rhs[i * problem_parts(problem) + part] =
                (part == 0 ? cos(phase) : sin(phase)) * cos(6 * at[1] - 4 * at[0] * at[0]);
    }
}

static bool generate_rhs(Problem *problem, GError **error)
{
    const int64_t count = problem_length(problem);
    problem->rhs = model_new_doubles(count, error);
    if (!problem->rhs)
        return false;
    if (problem->spec->rhs == RHS_SMOOTH) {
        fill_smooth_rhs(problem);
        return true;
    }
    /* A seed of two words starts another stream than that of the points. */
    g_autoptr(GRand) random = g_rand_new_with_seed_array((const guint32[]){problem->spec->seed, 0}, 2);
    for (int64_t i = 0; i < count; i++)
        problem->rhs[i] = g_rand_double_range(random, -1, 1);
    return true;
}

/* ---- Numbers from files ---- */

/* A column without a name goes by its number. */
static GStrv column_names(const Table *table, const GArray *columns)
{
    GStrv names = g_new0(char *, columns->len + 1);
    for (guint i = 0; i < columns->len; i++) {
        const int column = g_array_index(columns, int, i);
        const char *name = table_column_name(table, column);
        names[i] = *name != '\0' ? g_strdup(name) : g_strdup_printf("column %d", column + 1);
    }
    return names;
}

/* `part` is 0 for the real parts and 1 for the imaginary ones. */
static bool read_rhs_part(Problem *problem, const Table *table, const GArray *columns, int part, GError **error)
{
    const int parts = problem_parts(problem);
    for (guint i = 0; i < columns->len; i++)
        if (!table_column_numbers(table, g_array_index(columns, int, i),
                                  problem->rhs + i * problem->n * parts + part, parts, error))
            return false;
    return true;
}

/* Returns the columns that it used. */
static GArray *read_rhs(Problem *problem, const Table *table, GError **error)
{
    g_autoptr(GArray) real = table_select(table, problem->spec->values, error);
    if (!real)
        return NULL;
    problem->rhs_count = real->len;
    problem->value_names = column_names(table, real);
    problem->rhs = model_new_doubles(problem_length(problem) * problem->rhs_count, error);
    if (!problem->rhs || !read_rhs_part(problem, table, real, 0, error))
        return NULL;
    if (!problem->spec->imaginary)
        return g_steal_pointer(&real);

    g_autoptr(GArray) imaginary = table_select(table, problem->spec->imaginary, error);
    if (imaginary && imaginary->len != real->len) {
        g_set_error(error, MODEL_ERROR, MODEL_ERROR_INPUT, "--imaginary needs one column for each of --values");
        return NULL;
    }
    if (!imaginary || !read_rhs_part(problem, table, imaginary, 1, error))
        return NULL;
    g_array_append_vals(real, imaginary->data, imaginary->len);
    return g_steal_pointer(&real);
}

static bool read_targets(Problem *problem, GStrvBuilder *notes, GError **error)
{
    const ProblemSpec *spec = problem->spec;
    g_autoptr(Table) table = table_read(spec->points_path, &spec->format, error);
    if (!table)
        return false;
    g_strv_builder_addv(notes, (const char **)table_notes(table));
    problem->n = table_row_count(table);
    problem->lines = g_new(int64_t, (gsize)problem->n);
    for (int64_t i = 0; i < problem->n; i++)
        problem->lines[i] = table_line(table, i);

    g_autoptr(GArray) values = spec->values ? read_rhs(problem, table, error) : NULL;
    if (spec->values && !values)
        return false;
    g_autoptr(GArray) coordinates = table_select_coordinates(table, spec->coords, values, error);
    if (!coordinates)
        return false;
    problem->dimension = (int)coordinates->len;
    problem->coordinate_names = column_names(table, coordinates);
    for (int axis = 0; axis < problem->dimension; axis++)
        problem->dated[axis] = table_column_has_dates(table, g_array_index(coordinates, int, axis));
    problem->points = table_points(table, coordinates, error);
    return problem->points != NULL;
}

static bool read_sources(Problem *problem, GStrvBuilder *notes, GError **error)
{
    int64_t count = 0;
    problem->sources = problem_read_points(problem, problem->spec->sources_path, &count, notes, error);
    if (!problem->sources || count == problem->n)
        return problem->sources != NULL;
    g_autofree char *name = table_display_name(problem->spec->sources_path);
    return MODEL_FAIL(error, MODEL_ERROR_INPUT, "%s has %s sources, but there are %s targets: each needs one",
                      name, number_count(count).text, number_count(problem->n).text);
}

Problem *problem_load(const ProblemSpec *spec, GError **error)
{
    g_autoptr(Problem) problem = problem_new(spec);
    if (!kernel_check(spec, &problem->scalar, error) || !check_spec(spec, error))
        return NULL;
    g_autoptr(GStrvBuilder) notes = g_strv_builder_new();
    problem->title = problem_spec_title(spec);

    if (!(spec->points_path ? read_targets(problem, notes, error) : generate_points(problem, error)))
        return NULL;
    if (spec->points_path && spec->sources_path && !read_sources(problem, notes, error))
        return NULL;
    problem_find_bounds(problem);
    if (!problem->rhs && !generate_rhs(problem, error))
        return NULL;
    problem->notes = g_strv_builder_end(notes);
    return kernel_attach(problem, error) ? g_steal_pointer(&problem) : NULL;
}
