#include "model/problem/measurements.h"

#include "model/base/number.h"
#include "model/base/remarks.h"

#include <inttypes.h>
#include <math.h>

static const double LARGEST_NOISE = 1e100;

GapRule measurements_gap_rule(const ProblemSpec *spec)
{
    return (GapRule){spec->fit.wanted || spec->missing, spec->fit.wanted, spec->missing};
}

static int column_at(const GArray *columns, guint index)
{
    return g_array_index(columns, int, index);
}

GArray *measurements_select_noise(const ProblemSpec *spec, const Table *table, const GArray *values,
                                  GError **error)
{
    if (!values || values->len != 1) {
        g_autofree char *columns = table_describe_columns(table);
        g_set_error(error, MODEL_ERROR, MODEL_ERROR_INPUT,
                    "say with --values which one column of %s to fit; %s", table_name(table), columns);
        return NULL;
    }
    g_autoptr(GArray) noise =
        spec->noise ? table_select(table, spec->noise, error) : g_array_new(false, false, sizeof(int));
    if (noise && spec->noise && (noise->len != 1 || column_at(noise, 0) == column_at(values, 0))) {
        g_set_error(error, MODEL_ERROR, MODEL_ERROR_INPUT,
                    "--noise takes one column, and not that of the values");
        return NULL;
    }
    return g_steal_pointer(&noise);
}

static TableAxis axis_at(const Table *table, const GArray *columns, guint index)
{
    return table_axis_named(table_column_name(table, column_at(columns, index)));
}

static bool orient(const ProblemSpec *spec, const Table *table, GArray *columns, GStrvBuilder *notes,
                   GError **error)
{
    if (columns->len != 2)
        return !spec->fit.lonlat ||
               MODEL_FAIL(error, MODEL_ERROR_INPUT,
                          "--lonlat needs two coordinates, longitude and latitude, and not %u", columns->len);
    const TableAxis first = axis_at(table, columns, 0), second = axis_at(table, columns, 1);
    if (!spec->fit.lonlat && MIN(first, second) == TABLE_AXIS_LONGITUDE &&
        MAX(first, second) == TABLE_AXIS_LATITUDE)
        remark(notes,
               "longitude and latitude count as plain numbers; --lonlat measures on the Earth, in kilometres");
    if (spec->fit.lonlat && (first == TABLE_AXIS_LATITUDE || second == TABLE_AXIS_LONGITUDE)) {
        const int latitude = column_at(columns, 0);
        g_array_append_val(g_array_remove_index(columns, 0), latitude);
        remark(notes, "the columns' names put latitude first, so they were exchanged: x is the longitude");
    }
    return true;
}

GArray *measurements_select_coordinates(const ProblemSpec *spec, const Table *table, const GArray *taken,
                                        GStrvBuilder *notes, GError **error)
{
    g_autoptr(GArray) columns = spec->coords ? NULL : table_guess_coordinates(table, taken);
    if (!columns)
        columns = table_select_coordinates(table, spec->coords, taken, error);
    for (guint i = 0; columns && i < columns->len; i++)
        if (column_at(columns, i) == column_at(taken, 0)) {
            g_set_error(error, MODEL_ERROR, MODEL_ERROR_INPUT,
                        "column %d cannot be both a coordinate and the values", column_at(taken, 0) + 1);
            return NULL;
        }
    return columns && orient(spec, table, columns, notes, error) ? g_steal_pointer(&columns) : NULL;
}

bool measurements_check_degrees(const Table *table, const double *points, GError **error)
{
    for (int64_t i = 0; i < 2 * table_row_count(table); i++)
        if (fabs(points[i]) > (i % 2 ? 90 : 540))
            return MODEL_FAIL(error, MODEL_ERROR_INPUT,
                              "%s, line %" PRId64 ": %s is no %s; --lonlat takes degrees, the longitude first",
                              table_name(table), table_line(table, i / 2), number_exact(points[i]).text,
                              i % 2 ? "latitude" : "longitude");
    return true;
}

static double wrap(double longitude, double from)
{
    return longitude - 360 * floor((longitude - from) / 360);
}

static double span_from(const Problem *problem, double from)
{
    double least = INFINITY, most = -INFINITY;
    for (int64_t i = 0; i < problem->n; i++) {
        const double longitude = isnan(from) ? problem->points[2 * i] : wrap(problem->points[2 * i], from);
        least = fmin(least, longitude);
        most = fmax(most, longitude);
    }
    return most - least;
}

/* A region across the date line, or across 0 when degrees run to 360, would seem to circle the Earth. */
static void join_longitudes(Problem *problem, GStrvBuilder *notes)
{
    static const double WORTHWHILE = 90;
    const double from = span_from(problem, 0) < span_from(problem, -180) ? 0 : -180;
    if (span_from(problem, from) > span_from(problem, NAN) - WORTHWHILE)
        return;
    for (int64_t i = 0; i < problem->n; i++)
        problem->points[2 * i] = wrap(problem->points[2 * i], from);
    remark(notes, "longitudes count from %s degrees, which keeps the region in one piece",
           from == 0 ? "0 to 360" : "-180 to 180");
}

static bool read_noise(Problem *problem, const Table *table, int column, GError **error)
{
    problem->noise = model_new_doubles(problem->n, error);
    if (!problem->noise || !table_column_numbers(table, column, problem->noise, 1, error))
        return false;
    for (int64_t i = 0; i < problem->n; i++)
        if (!(problem->noise[i] >= 0 && problem->noise[i] <= LARGEST_NOISE))
            return MODEL_FAIL(
                error, MODEL_ERROR_INPUT,
                "%s, line %" PRId64 ", column %d: the noise is a standard deviation, and cannot be %s",
                table_name(table), table_line(table, i), column + 1, number_exact(problem->noise[i]).text);
    return true;
}

bool measurements_finish(Problem *problem, const Table *table, const GArray *coordinates, const GArray *noise,
                         GStrvBuilder *notes, GError **error)
{
    if (problem->spec->fit.lonlat && !measurements_check_degrees(table, problem->points, error))
        return false;
    /* A second file without names is then read in the same order. */
    if (coordinates->len == 2 && column_at(coordinates, 0) > column_at(coordinates, 1)) {
        g_free(problem->spec->coords);
        problem->spec->coords =
            g_strdup_printf("%d,%d", column_at(coordinates, 0) + 1, column_at(coordinates, 1) + 1);
    }
    if (problem->spec->fit.lonlat)
        join_longitudes(problem, notes);
    return noise->len == 0 || read_noise(problem, table, column_at(noise, 0), error);
}
